package core

import (
	"cmp"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/balance"
	"github.com/starline-lab/starline/core/internal/whole"
)

// MinYield is the fewest good parts that must leave the line for each one that enters a station.
// Below it no simulation would end.
const MinYield = 0.001

// Bottleneck returns the index of the first station with the least of the [Line.Capacities].
func (l *Line) Bottleneck() int { return l.bottleneck }

// Capacity returns the least of the stations' and the crews' capacities, which no allocation can exceed.
func (l *Line) Capacity() float64 {
	if c := l.BottleneckCrew(); c >= 0 {
		return l.crewCapacities[c]
	}
	return l.capacities[l.bottleneck]
}

// Capacities returns the throughput of good, finished parts that each station could sustain alone. Stations that share their work count together.
func (l *Line) Capacities() []float64 { return slices.Clone(l.capacities) }

// CapacityOf returns one of the Capacities.
func (l *Line) CapacityOf(i int) float64 { return l.capacities[i] }

// BottleneckCrew returns the index of the crew of least capacity if that is below every station's, and else -1.
func (l *Line) BottleneckCrew() int {
	if l.crews == nil || slices.Min(l.crewCapacities) >= l.capacities[l.bottleneck]*(1-1e-9) {
		return -1
	}
	return slices.Index(l.crewCapacities, slices.Min(l.crewCapacities))
}

// Yield returns the good parts that leave the line for each one that enters station i. Where stations share their work, it is typical.
func (l *Line) Yield(i int) float64 { return l.yields[i] }

// BufferYield is Yield for a part that enters buffer b.
func (l *Line) BufferYield(b int) float64 {
	passing := 0.0
	for _, i := range l.places[b].Takers {
		if l.tree {
			return l.yields[i]
		}
		passing += float64(l.inputs[i][slices.IndexFunc(l.inputs[i], func(link Link) bool { return link.Buffer == b })].Count) / l.yields[i]
	}
	return 1 / passing
}

func (l *Line) findCapacities() error {
	l.yields, l.capacities = make([]float64, l.Len()), make([]float64, l.Len())
	var flows *balance.Flows
	if !l.tree {
		flows = l.balance(false)
	}
	quickest := l.quickest(flows)
	intakes := l.intakes(quickest)
	if l.tree {
		for i := l.Len() - 1; i >= 0; i-- {
			after, s := 1.0, &l.stations[i]
			if i < len(l.places) {
				after = l.yields[l.Next(i)]
			}
			l.yields[i], l.capacities[i] = after*(1-s.Scrap), after*(intakes[i]*(1-s.Scrap))
		}
	} else {
		l.shareWork(flows, intakes)
		if err := l.findStandstill(flows); err != nil {
			return err
		}
	}
	for i, s := range slices.Backward(l.stations) {
		if l.yields[i] < MinYield && l.tree {
			return s.faultf("scrap", i, "only %.2g of its parts would leave the line, but the least yield is %g", l.yields[i], MinYield)
		} else if l.yields[i] < MinYield {
			return s.faultf("gives", i, "it would work on %.4g parts for each good one that leaves the line, but the limit is %g", 1/l.yields[i], 1/MinYield)
		}
	}
	l.bottleneck = slices.Index(l.capacities, slices.Min(l.capacities))
	for _, crew := range l.crews {
		l.crewCapacities = append(l.crewCapacities, l.crewCapacity(crew, quickest, flows))
	}
	return l.checkStoppers()
}

// checkStoppers refuses breaks and failures by the clock that would leave a simulation no time for the parts.
func (l *Line) checkStoppers() error {
	const mostForPart = 1e4
	for i, s := range l.stations {
		for _, stop := range s.Stops.List() {
			if between := max(stop.MTBF+stop.Time.Mean(), stop.Every); (stop.Clock || stop.Every > 0) && mostForPart*between*l.Capacity() < 1 {
				return s.faultf("stops", i, "one comes every %g, which is over 10,000 times for each part that the line can make", between)
			}
		}
	}
	return nil
}

// intakes returns the most parts that each of the stations can work on in a unit of time.
func (l *Line) intakes(stations []Station) []float64 {
	// Changeovers between products may be fewer where parts overtake each other, or some are lost.
	intakes, inOrder := make([]float64, l.Len()), make([]bool, l.Len())
	for i, s := range stations {
		inOrder[i] = l.mix.Products != nil && s.Machines == 1 && s.Batch <= 1
		if in := l.inputs[i]; in != nil && inOrder[i] {
			buffer := l.places[in[0].Buffer]
			giver, out := stations[buffer.Givers[0]], l.outputs[buffer.Givers[0]]
			thinned := giver.Scrap > 0 || len(out) > 1 && giver.Gives.Rule == ByChance
			inOrder[i] = len(buffer.Givers)+len(buffer.Takers) == 2 && inOrder[buffer.Givers[0]] && in[0].Count == 1 && giver.Gives.Rule != ByRoom &&
				!slices.ContainsFunc(out, func(link Link) bool { return link.Count > 1 }) && (!thinned || l.mix.Sequence == nil)
		}
		if inOrder[i] {
			intakes[i] = s.intake(l.switches)
		} else {
			intakes[i] = s.intake(0)
		}
	}
	return intakes
}

// quickest returns the stations with the least mean cycles that they might have. A sequence can fall
// into step with batches, counted inputs or a choice, so that a station meets only its quickest product.
func (l *Line) quickest(flows *balance.Flows) []Station {
	sequence := l.mix.Sequence
	if sequence == nil {
		return l.stations
	}
	stations := l.Stations()
	for i := range stations {
		s, group := &stations[i], 1
		if s.Products.IsZero() {
			continue
		}
		for j, upstream := range l.Upstream(i) {
			if upstream && group <= MaxSequence {
				if group *= l.stations[j].BatchSize(); l.inputs[j] != nil {
					group *= l.inputs[j][0].Count
				}
			}
		}
		splitsLots := len(sequence)%group != 0
		for n := 0; n < len(sequence) && !splitsLots; n++ {
			splitsLots = sequence[n] != sequence[n/group*group]
		}
		if splitsLots && whole.GCD(group, len(sequence)) > 1 || flows != nil && len(flows.Partners(i)) > 1 {
			s.Time = slices.MinFunc(s.Products.Items(), func(a, b ProductTime) int { return cmp.Compare(a.Time, b.Time) }).Time
			s.Rate = 1 / s.Time
		}
	}
	return stations
}

// crewCapacity leaves out failures by the clock, which come less often when they wait, and changeovers between products.
func (l *Line) crewCapacity(crew Crew, stations []Station, flows *balance.Flows) float64 {
	limit, perGoodPart := balance.Limit{Work: map[int]float64{}}, 0.0
	var shift *Station // whose breaks all of the crew's stations have, if any
	common := true
	for i, s := range stations {
		work := 0.0
		if s.Operators == crew.Name {
			work = s.ManualShare() * s.Time * s.Attempts()
		}
		for _, stop := range s.Stops.List() {
			if stop.Crew == crew.Name {
				work += s.PerCycle(stop) * stop.Time.Mean()
			}
		}
		if work /= float64(s.BatchSize()); work == 0 {
			continue
		} else if shift == nil {
			shift = &l.stations[i]
		}
		limit.Work[i], perGoodPart, common = work, perGoodPart+work/l.yields[i], common && slices.Equal(s.breaks(), shift.breaks())
	}
	if limit.Most = float64(crew.Members); shift == nil {
		return math.Inf(1)
	} else if common {
		limit.Most *= 1 - shift.Rest()
	}
	if flows == nil {
		return limit.Most / perGoodPart
	}
	return flows.Most(limit)
}
