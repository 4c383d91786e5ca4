package flow

import "github.com/starline-lab/starline/core"

// Measure fills in e, whose Buffers hold a valid allocation.
//
// The downstream pass is accurate up to the bottleneck and the upstream pass
// from it on, so the two are joined there. Where several stations are the
// bottleneck as far as floating point can tell, the joins are averaged, which
// keeps mirror images symmetric.
func (s *Solver) Measure(e *core.Evaluation) {
	theta := s.solve(e.Buffers, 0)
	e.Throughput = theta * s.model.capacity
	below := s.passJustBelow(theta)

	weights := e.Down // overwritten below, once each has been used
	s.joinWeights(below, weights)
	var upstream float64 // the weight of the joins at or before station i
	for i := range s.buffers {
		upstream += weights[i]
		spareBefore := s.model.slack(i, below) - s.starved[i].value
		spareAfter := s.model.slack(i+1, below) - s.blocked[i+1].value
		for _, join := range [2]struct{ weight, full, empty float64 }{
			{1 - upstream, spareBefore, s.starved[i+1].value},
			{upstream, s.blocked[i].value, spareAfter},
		} {
			if join.weight > 1e-14 {
				full, empty := max(0, join.full), max(0, join.empty)
				e.Blocked[i] += join.weight * full
				e.Starved[i+1] += join.weight * empty
				e.Levels[i] += join.weight * s.level(i, below, empty, full)
			}
		}
	}
	for i, load := range s.model.loads {
		working, downtime := theta*load, s.model.line.Station(i).Downtime()
		e.Busy[i] = working / (1 + downtime)
		e.Down[i] = e.Busy[i] * downtime
		if idle := e.Blocked[i] + e.Starved[i]; idle > 0 {
			scale := (1 - working) / idle
			e.Blocked[i] *= scale
			e.Starved[i] *= scale
		}
	}
	e.Total()
}

// passJustBelow leaves a successful pass as near to theta as it can, and
// returns the θ of that pass.
func (s *Solver) passJustBelow(theta float64) float64 {
	for gap := 1e-15; ; gap *= 4 {
		below := theta * (1 - gap)
		if _, feasible := s.pass(below); feasible || gap > 1e-9 {
			return below
		}
	}
}

// joinWeights weighs each station by how closely the two passes meet at it.
func (s *Solver) joinWeights(theta float64, weights []float64) {
	total := 0.0
	for i := range weights {
		miss := max(1e-17, s.model.slack(i, theta)-(s.starved[i].value+s.blocked[i].value))
		weights[i] = 1 / (miss * miss)
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
}

// level returns the mean parts waiting in buffer i, given how long the station
// after it is starved and the one before it is blocked.
func (s *Solver) level(i int, theta, empty, full float64) float64 {
	b := &s.buffers[i]
	if b.slots == 0 {
		return 0
	}
	l := s.model.links[i]
	empty, full = empty/l.span(theta), full/l.span(theta)
	mean := meanPosition(b.height, empty, full)
	if l.base == plainLink.base {
		mean = (mean - (1 - empty) - full) / l.gain
	} else {
		mean = meanBetweenMargins(b.height, l.base/2, empty, full) / l.gain
	}
	return min(max(mean, 0), float64(b.slots))
}

func meanBetweenMargins(m, margin, empty, full float64) float64 { return 0 }
