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
	for i, s := range line.Stations() {
		add := func(events, time float64) {
			lost := min(time/float64(s.Machines), most) / parts
			variance += float64(events * lost * lost)
		}
		for _, stop := range s.AllStops() {
			if events := parts * replicate.StopsPerPart(line, i, stop); events < often {
				add((1+float64(stop.Time.CV()*stop.Time.CV()))*events, stop.Time.Mean())
			} else if stop.Parts > 0 { // each replication meets one more or one fewer, and by chance all may do alike
				add(float64(len(e.Cycles))/4, stop.Time.Mean())
			}
		}
		outliers, share := outliersOf(s.Work)
		if each := parts * share / (float64(s.BatchSize()) * line.Yield(i)); each*float64(len(outliers)) < often {
			for _, time := range outliers {
				add(each, time)
			}
		}
	}
	return variance
}

// outliersOf returns the measured times that lie far above the rest, and the chance of each.
func outliersOf(d core.Distribution) (outliers []float64, chance float64) {
	const deviations = 10
	if d.IsZero() || d.Family() != core.Samples {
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
	for i, slots := range e.Buffers {
		if carried := float64(slots) * line.Yield(line.Next(i)); carried < near*e.Throughput*line.Station(i).Transit && replicate.IsRandom(line) {
			halfWidth = max(halfWidth, e.Throughput*carried*float64(len(e.Cycles))/float64(e.Parts))
		}
	}
	return halfWidth
}
