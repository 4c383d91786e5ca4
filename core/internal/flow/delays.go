package flow

import (
	"iter"
	"slices"

	"github.com/starline-lab/starline/core"
)

// A scale is a kind of delay, by its length.
type scale int

const (
	processing scale = iota
	shortRepairs
	longRepairs
	scales
)

// A delay is what something adds to the time for a part, in the model's unit of time.
type delay struct{ mean, variance float64 }

func (d delay) plus(weight float64, other delay) delay {
	return delay{d.mean + float64(weight*other.mean), d.variance + float64(weight*other.variance)}
}

// stopsOf yields the delays of a station's breakdowns and further stops.
func stopsOf(line *core.Line, i int, load float64) iter.Seq[delay] {
	s := line.Station(i)
	of := func(share, mean, secondMoment float64) delay {
		down, repair := load*share/(1+s.Downtime()), mean*line.Capacity()/line.Yield(i)/float64(s.Machines)
		return delay{down, secondMoment * down * repair}
	}
	return func(yield func(delay) bool) {
		cv := s.Repair.CV()
		if s.Repair.IsZero() {
			cv = 1
		}
		more := !s.Fails() || yield(of(s.MTTR/s.MTBF, s.MTTR, 1+cv*cv))
		for _, stop := range s.Stops.List() {
			clustering := 1.0
			if stop.Parts > 0 {
				clustering = positive(1 - s.PerCycle(stop)) // one in every cycle is as steady as the work
			}
			more = more && yield(of(s.PerCycle(stop)*stop.Time.Mean()*s.Rate, stop.Time.Mean(), clustering+stop.Time.CV()*stop.Time.CV()))
		}
	}
}

// delaysOf returns each station's delays by scale, or only the first scale if nothing stops. A repair is long or short beside the line's typical one.
func (c Constants) delaysOf(line *core.Line, loads []float64) (own [][]delay) {
	const tiny = 1e-100
	var all delay
	own = [][]delay{make([]delay, len(loads))}
	for i, load := range loads {
		s := line.Station(i)
		work := max(load/(1+s.Downtime()), tiny)
		own[processing][i] = delay{work, max(s.CV*s.CV*float64(s.BatchSize())+s.Scrap/2, 1e-24) * work * work}
		for d := range stopsOf(line, i, load) {
			all = all.plus(1, d)
		}
	}
	if all.variance < tiny {
		return own
	}
	own = append(own, make([]delay, len(loads)), make([]delay, len(loads)))
	for i, load := range loads {
		for d := range stopsOf(line, i, load) {
			ratio := min(d.variance/max(d.mean, tiny)/(c.LongRepair*all.variance/all.mean), 1/tiny)
			long := ratio * ratio / (1 + ratio*ratio)
			d.mean /= float64(line.Station(i).Machines) // which seldom all stop, so the same variance comes from longer, slighter losses
			own[shortRepairs][i], own[longRepairs][i] = own[shortRepairs][i].plus(1-long, d), own[longRepairs][i].plus(long, d)
		}
	}
	return own
}

// A pool holds the delays that reach each station from up and down the line, its own included.
type pool struct{ up, down []delay }

// newPool weighs each further station by the reach.
func newPool(own []delay, reach float64) pool {
	const farthest = 0.95 // so that the parts of a long line keep their own character
	p, reach := pool{slices.Clone(own), slices.Clone(own)}, min(reach, farthest)
	for i, j := 1, len(own)-2; j >= 0; i, j = i+1, j-1 {
		p.up[i], p.down[j] = p.up[i].plus(reach, p.up[i-1]), p.down[j].plus(reach, p.down[j+1])
	}
	return p
}

// at returns those that meet in a buffer.
func (p pool) at(buffer int) delay { return p.up[buffer].plus(1, p.down[buffer+1]) }

// paced returns the time to which each station is held: that of the slowest before it or the slowest after it, whichever is less.
func paced(times []float64) []float64 {
	up, down := slices.Clone(times), slices.Clone(times)
	for i, j := 1, len(times)-2; j >= 0; i, j = i+1, j-1 {
		up[i], down[j] = max(up[i], up[i-1]), max(down[j], down[j+1])
	}
	for i := range up {
		up[i] = min(up[i], down[i])
	}
	return up
}
