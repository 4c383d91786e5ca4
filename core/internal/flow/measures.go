package flow

import (
	"math"

	"github.com/starline-lab/starline/core"
)

// ends holds how long a buffer starves the station after it and blocks the one before.
type ends struct{ empty, full float64 }

// Measure fills in e, whose Buffers hold a valid allocation.
//
// The downstream pass is accurate up to the bottleneck and the upstream pass
// from it on, so the two are joined there. Where several stations are the
// bottleneck as far as floating point can tell, the joins are averaged, which
// keeps mirror images symmetric.
func (s *Solver) Measure(e *core.Evaluation) {
	theta := s.solve(e.Buffers, 0)
	e.Throughput = theta * s.model.capacity
	below := s.passJustBelow(theta, e.Buffers)

	weights := e.Down                                     // overwritten below, once each has been used
	if s.limiter >= 0 && theta >= s.limit*(1-tolerance) { // a conveyor is the bottleneck
		weights[s.limiter+1] = 1
	} else {
		s.joinWeights(below, weights)
	}
	var upstream float64 // the weight of the joins at or before station i
	for i := range s.buffers {
		upstream += weights[i]
		w := upstream
		if w*(1-w) < 1e-11 { // all but rounding error lies to one side
			w = math.Round(w)
		}
		spareBefore := s.slack(i, below) - s.starved[i].value
		spareAfter := s.slack(i+1, below) - s.blocked[i+1].value
		down := ends{empty: s.starved[i+1].value, full: spareBefore}
		up := ends{empty: spareAfter, full: s.blocked[i].value}
		mean := ends{w*up.empty + (1-w)*down.empty, w*up.full + (1-w)*down.full}
		e.Starved[i+1], e.Blocked[i] = positive(mean.empty), positive(mean.full)
		if w*(1-w)*(math.Abs(up.full-down.full)+math.Abs(up.empty-down.empty)) < 1e-9*(mean.empty+mean.full) {
			e.Levels[i] = s.level(i, below, mean)
		} else {
			e.Levels[i] = min(w*s.level(i, below, up)+(1-w)*s.level(i, below, down), float64(e.Buffers[i]))
		}
		if h := s.model.link(i).handling; h != nil {
			before, after := h.waits(below, e.Buffers[i])
			e.Blocked[i], e.Starved[i+1] = e.Blocked[i]+theta*before, e.Starved[i+1]+theta*after
			e.Levels[i] += theta * h.travel * positive(1-e.Levels[i]/float64(max(e.Buffers[i], 1)))
			e.Levels[i] = withinSlots(e.Levels[i], e.Buffers[i])
		}
	}
	for i, load := range s.model.loads {
		working := theta * load
		if e.Busy[i], e.Down[i] = working, 0; s.model.links != nil {
			downtime := s.model.line.Station(i).Downtime()
			e.Busy[i], e.Down[i] = working/(1+downtime), working/(1+downtime)*downtime
		}
		blocked := 0.5 // the part of its idle time, if the passes do not tell
		if idle := e.Blocked[i] + e.Starved[i]; idle > 0 {
			blocked = e.Blocked[i] / idle
		}
		if i == 0 {
			blocked = 1
		} else if i == len(s.buffers) {
			blocked = 0
		}
		e.Blocked[i], e.Starved[i] = (1-working)*blocked, (1-working)*(1-blocked)
	}
	e.Total()
}

// passJustBelow leaves a successful pass as near to theta as it can, and
// returns the θ of that pass.
func (s *Solver) passJustBelow(theta float64, slots []int) float64 {
	if s.passed > 0 && theta < 0.999 { // no slack is so small that a closer pass would matter
		return s.passed
	}
	for gap := 1e-15; ; gap *= 4 {
		below := theta * (1 - gap)
		if s.model.conveys {
			s.convey(below, slots)
		}
		if _, feasible := s.pass(below); feasible || gap > 1e-9 {
			return below
		}
	}
}

// joinWeights weighs each station by how closely the two passes meet at it.
func (s *Solver) joinWeights(theta float64, weights []float64) {
	total := 0.0
	for i := range weights {
		miss := 1e-17 + positive(s.slack(i, theta)-(s.starved[i].value+s.blocked[i].value))
		weights[i] = 1 / (miss * miss)
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
}

// level returns the mean parts waiting in buffer i.
func (s *Solver) level(i int, theta float64, idle ends) float64 {
	b := &s.buffers[i]
	if b.slots == 0 {
		return 0
	}
	if s.model.links == nil { // a plain line
		return withinSlots(meanPosition(b.height, idle.empty, idle.full)-(1-idle.empty)-idle.full, b.slots)
	}
	// The chain that binds is the one that the idle times fit best.
	binding, miss := 0, math.Inf(-1)
	for n, c := range b.chains.list {
		span := 1 - theta*c.shift
		if q, _ := solveCurve(c.height, max(idle.full, idle.empty, 1e-300)/span); span*q > miss {
			binding, miss = n, span*q
		}
	}
	base, span := s.model.link(i).chains[binding].height(0), 1-theta*b.chains.list[binding].shift
	inner := b.chains.list[binding].height - base
	if !(inner > 1e-9) {
		return float64(b.slots) * (0.5 + (min(idle.full/span, 1)-min(idle.empty/span, 1))/2)
	}
	return withinSlots(meanBetweenMargins(inner, base/2, idle.empty/span, idle.full/span)/inner*float64(b.slots), b.slots)
}

func withinSlots(level float64, slots int) float64 {
	if level > float64(slots) {
		return float64(slots)
	}
	return positive(level)
}

// positive is max(0, x) without the built-in's slow care for NaN.
func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 0
}
