package core

import (
	"fmt"
	"math"
	"slices"
	"strings"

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

// CrewCapacities returns the throughput that each crew could sustain if it never waited. It is infinite for one whose work does not grow with that.
func (l *Line) CrewCapacities() []float64 { return slices.Clone(l.crewCapacities) }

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

// Standstill returns a [*StandstillError] if the line must come to one, whatever its buffers, and else nil.
func (l *Line) Standstill() error {
	if l.standstill == "" {
		return nil
	}
	return &StandstillError{Waits: l.standstill}
}

func (l *Line) findCapacities() error {
	l.yields, l.capacities = make([]float64, l.Len()), make([]float64, l.Len())
	intakes := l.intakes()
	var flows *balance.Flows
	if l.tree {
		for i := l.Len() - 1; i >= 0; i-- {
			after, s := 1.0, &l.stations[i]
			if i < len(l.places) {
				after = l.yields[l.Next(i)]
			}
			l.yields[i], l.capacities[i] = after*(1-s.Scrap), after*(intakes[i]*(1-s.Scrap))
		}
	} else {
		flows = l.balance(false)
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
		l.crewCapacities = append(l.crewCapacities, l.crewCapacity(crew, flows))
	}
	return nil
}

// intakes returns the most parts that each station can work on in a unit of time.
func (l *Line) intakes() []float64 {
	intakes, inOrder, lots := make([]float64, l.Len()), l.tree, l.keepsLots()
	for i, s := range l.stations {
		switches := 0.0 // which may be fewer where parts overtake each other, or some are lost
		if inOrder = inOrder && s.Machines == 1 && s.Batch <= 1; inOrder && !s.Stops.IsZero() {
			switches = l.switches
		}
		inOrder = inOrder && (s.Scrap == 0 || l.mix.Sequence == nil)
		for _, t := range s.Products.Items() {
			if !lots && t.Time < s.Time {
				s.Rate, s.Time = 1/t.Time, t.Time
			}
		}
		intakes[i] = s.intake(switches)
	}
	return intakes
}

// keepsLots reports whether every station's cycles are sure to have the mix's shares. A sequence
// can fall into step with batches, counted inputs or a choice, so that a station meets only its quickest product.
func (l *Line) keepsLots() bool {
	sequence, group := l.mix.Sequence, 1
	if sequence == nil {
		return true
	}
	for i, s := range l.stations {
		group *= s.BatchSize()
		for n, link := range l.inputs[i] {
			if n == 0 {
				group *= link.Count
			}
			if len(l.places[link.Buffer].Takers) > 1 {
				return false
			}
		}
		if s.Gives.Rule == ByRoom || group > MaxSequence {
			return false
		}
	}
	for n := range sequence {
		if sequence[n] != sequence[n/group*group] || len(sequence)%group != 0 {
			return whole.GCD(group, len(sequence)) == 1
		}
	}
	return true
}

// balance returns the flows through a network in the long run. If shaken, no two chances are alike by coincidence.
func (l *Line) balance(shaken bool) *balance.Flows {
	shakes := 0.0
	shake := func(chance float64) float64 {
		if shakes++; !shaken {
			return chance
		}
		return chance * (1 + 1e-3*math.Sin(shakes*shakes))
	}
	stations := make([]balance.Station, l.Len())
	for i, s := range l.stations {
		good, total, shares := 1-min(shake(s.Scrap), (1+s.Scrap)/2), 0.0, make([]float64, len(l.outputs[i]))
		for n, link := range l.outputs[i] {
			if shares[n] = 1; s.Gives.Rule == ByChance {
				shares[n] = shake(link.Share)
				total += shares[n]
			}
		}
		if stations[i].Chooses = s.Gives.Rule == ByRoom; total == 0 {
			total = 1
		}
		for n, link := range l.outputs[i] {
			stations[i].Gives = append(stations[i].Gives, balance.Link{Buffer: link.Buffer, Parts: good * float64(link.Count) * (shares[n] / total)})
		}
		for _, link := range l.inputs[i] {
			stations[i].Takes = append(stations[i].Takes, balance.Link{Buffer: link.Buffer, Parts: float64(link.Count)})
		}
	}
	return balance.Solve(stations, len(l.places))
}

// shareWork bounds the throughput by each station together with those that could work in its place.
func (l *Line) shareWork(flows *balance.Flows, intakes []float64) {
	after := make([][]bool, l.Len())
	leadsTo := func(i, j int) bool {
		if after[i] == nil {
			after[i] = l.reach([]int{i}, func(i int, visit func(int)) { l.eachTaker(i, false, visit) })
		}
		return after[i][j]
	}
	most := func(stations []int) float64 {
		var limits []balance.Limit
		for _, i := range stations {
			limits = append(limits, balance.Limit{Work: map[int]float64{i: 1}, Most: intakes[i]})
		}
		return flows.Most(limits...)
	}
	greatest, groups := 0.0, make([][]int, l.Len())
	for i := range l.stations {
		group := slices.DeleteFunc(flows.Partners(i), func(j int) bool { return j != i && (leadsTo(i, j) || leadsTo(j, i)) })
		if group[0] < i && slices.Equal(group, groups[group[0]]) {
			l.capacities[i] = l.capacities[group[0]]
			continue
		}
		if groups[i], l.capacities[i] = group, most(group); !math.IsInf(l.capacities[i], 1) {
			greatest = max(greatest, l.capacities[i])
		}
	}
	if greatest == 0 { // every station has a way round it
		all := make([]int, l.Len())
		for i := range all {
			all[i] = i
		}
		greatest = min(most(all), maxMagnitude)
	}
	for i := range l.capacities {
		if l.yields[i] = l.capacities[i] / intakes[i]; l.capacities[i] > greatest { // it never holds the line back
			l.capacities[i], l.yields[i] = greatest, max(greatest/intakes[i], 1)
		}
	}
}

// findStandstill notes an assembly whose inputs must come to differ by more than any buffer holds.
func (l *Line) findStandstill(flows *balance.Flows) error {
	if flows.Unbalanced < 0 && l.assembles {
		flows = l.balance(true)
	}
	if flows.Unbalanced < 0 {
		return nil
	}
	// Of the assemblies after the place where the counts first disagree, blame one whose inputs have a common origin.
	for i, reached := range l.Downstream(flows.Unbalanced) {
		var names []string
		origins, shared := make([]bool, l.Len()), false
		for _, link := range l.inputs[i] {
			if !reached || len(l.inputs[i]) == 1 {
				break
			}
			names = append(names, fmt.Sprintf("%q", l.names[link.Buffer]))
			for j, upstream := range l.Upstream(l.places[link.Buffer].Givers...) {
				shared, origins[j] = shared || upstream && origins[j], origins[j] || upstream
			}
		}
		if shared {
			l.standstill = fmt.Sprintf("%q comes to wait for parts from one of %s, while another is full and its station waits for room. Scrap, chance or the counts make their numbers differ without end",
				labelsOf(l.stations)[i], strings.Join(names, " and "))
			return nil
		}
	}
	if i := slices.IndexFunc(l.outputs, func(links []Link) bool {
		return slices.ContainsFunc(links, func(link Link) bool { return link.Returns })
	}); i >= 0 && !l.assembles {
		return l.stations[i].faultf("gives", i, "the pieces that it returns multiply faster than they leave")
	}
	l.standstill = fmt.Sprintf("%q comes to wait for good, since the parts around it cannot come in the numbers that are taken", labelsOf(l.stations)[flows.Unbalanced])
	return nil
}

// crewCapacity leaves out failures by the clock, which come less often when they wait, and changeovers between products.
func (l *Line) crewCapacity(crew Crew, flows *balance.Flows) float64 {
	limit, perGoodPart, lots := balance.Limit{Work: map[int]float64{}}, 0.0, l.keepsLots()
	var shift *Station // whose breaks all of the crew's stations have, if any
	common := true
	for i, s := range l.stations {
		for _, t := range s.Products.Items() {
			if !lots && t.Time < s.Time {
				s.Rate, s.Time = 1/t.Time, t.Time
			}
		}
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
