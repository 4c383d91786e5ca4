package sim

import (
	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
)

// What the replications' spread cannot be trusted to show, and so sets a least error.

// often is how many events a run must expect for its spread to show them.
const often = 100

// unseenVariance returns the variance that rare events add to the mean time per part of a run. One counts for at most the given time.
func unseenVariance(e *core.Evaluation, most float64) (variance float64) {
	line, parts := e.Line, float64(e.Parts)
	if !replicate.IsRandom(line) {
		return 0
	}
	mix := line.Mix()
	scrapped := 0.0 // the most that a station's lost cycles add
	for i, s := range line.Stations() {
		of := func(events, time float64) float64 {
			lost := min(time/float64(s.Machines), most) / parts
			return float64(events * lost * lost)
		}
		cycles := parts / (float64(s.BatchSize()) * line.Yield(i))
		if events := cycles * lost(line, i); events < often {
			scrapped = max(scrapped, of(events, s.Time))
		}
		if cycles < often && line.Yield(i) > 1 { // it lies on a rare route
			variance += of(cycles, s.Time)
		}
		if s.Products.IsZero() {
			variance += tailVariance(s.Cycle(), cycles, of)
		}
		for n := 0; n < len(mix.Products) && !s.Products.IsZero(); n++ {
			cycle, own := s.CycleOf(mix.Products[n].Name), cycles*mix.Products[n].Share
			if variance += tailVariance(cycle, own, of); own < often && mix.Sequence == nil {
				variance += of(own, cycle.Mean())
			}
		}
		for _, stop := range s.AllStops() {
			events := parts * replicate.StopsPerPart(line, i, stop)
			if stop.Every > 0 || stop.Switch && mix.Sequence != nil && stop.Time.CV() == 0 { // runs cover whole periods of these, or sample them evenly
				continue
			}
			if events < often {
				variance += of((1+float64(stop.Time.CV()*stop.Time.CV()))*events, stop.Time.Mean())
				continue
			}
			if variance += tailVariance(stop.Time, events, of); stop.Parts > 0 { // each replication meets one more or one fewer, and by chance all may do alike
				variance += of(float64(len(e.Cycles))/4, stop.Time.Mean())
			}
		}
	}
	return variance + scrapped
}

// lost returns the share of a station's cycles that chance makes in vain: on a tree up to the end, and else at the station itself.
func lost(line *core.Line, i int) float64 {
	s, kept := line.Station(i), line.Yield(i)
	if !line.IsTree() {
		kept = 1 - s.Scrap
	}
	return 1 - kept*(1-s.Rework)
}

// tailVariance returns what the far tail of a time adds, if so many draws seldom reach it. of gives that for some events of a length.
func tailVariance(d core.Distribution, draws float64, of func(events, time float64) float64) (variance float64) {
	if squared := d.CV() * d.CV(); squared > 1 && draws < often*squared*squared {
		return of(squared*draws, d.Mean())
	}
	if outliers, chance := outliersOf(d); draws*chance*float64(len(outliers)) < often {
		for _, time := range outliers {
			variance += of(draws*chance, time)
		}
	}
	return variance
}

// outliersOf returns the measured times that lie far above the rest, and the chance of each.
func outliersOf(d core.Distribution) (outliers []float64, chance float64) {
	const deviations = 10
	if d.Family() != core.Samples {
		return nil, 0
	}
	times := d.Parameters()
	for _, time := range times {
		if time > d.Mean()*(1+float64(deviations*d.CV())) {
			outliers = append(outliers, time)
		}
	}
	return outliers, 1 / float64(len(times))
}

// conveyorError returns by how much the ends of a run may shift its throughput where a conveyor is the bottleneck.
// Its parts then go round in the same bunches for good, and in much the same way in every replication.
func conveyorError(e *core.Evaluation) (halfWidth float64) {
	const near = 1.02
	line := e.Line
	if !replicate.IsRandom(line) {
		return 0
	}
	for i, slots := range e.Buffers {
		if carried := float64(slots) * line.BufferYield(i); carried < near*e.Throughput*line.Buffer(i).Transit {
			halfWidth = max(halfWidth, e.Throughput*carried*float64(len(e.Cycles))/float64(e.Parts))
		}
	}
	return halfWidth
}
