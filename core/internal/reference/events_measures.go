package reference

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

func (s *shop) resetSums() {
	var slots []int
	for _, b := range s.buffers {
		slots = append(slots, b.slots)
	}
	s.sums, s.output, s.began = core.NewEvaluation(s.line, slots, "events"), 0, s.now
	if s.crews != nil {
		s.sums.Crews = make([]float64, len(s.crews))
	}
	if s.mix.Products != nil {
		s.sums.Products = make([]float64, len(s.mix.Products))
	}
}

func (s *shop) countGood(p *part) {
	s.output, s.sums.Sojourn = s.output+1, s.sums.Sojourn+s.now-p.born
	if s.sums.Products != nil {
		s.sums.Products[p.product]++
	}
}

// measure adds a time that passes in the present state.
func (s *shop) measure(passed float64) {
	e := s.sums
	for n, b := range s.buffers {
		e.Levels[n] += passed * float64(len(b.parts))
		e.WIP += passed * float64(len(b.parts))
	}
	for _, m := range s.machines {
		m.shareIn(e)[m.station.index] += passed / float64(m.station.Machines)
		e.WIP += passed * float64(m.holds)
	}
	for n, c := range s.crews {
		e.Crews[n] += passed * float64(c.busy) / float64(c.members)
	}
}

// shareIn returns the shares of e to which m's present state counts.
func (m *machine) shareIn(e *core.Evaluation) []float64 {
	switch inCycle := len(m.cycle) > 0; {
	case m.station.resting:
		return e.Resting
	case slices.ContainsFunc(m.clocks, func(c clock) bool { return c.task.down && c.task.state == running }):
		return e.Down
	case m.failed() || inCycle && m.cycle[0].state == waiting:
		return e.Waiting
	case inCycle && m.cycle[0].down:
		return e.Down
	case inCycle:
		return e.Busy
	case m.blockedBy > 0:
		return e.Blocked
	}
	return e.Starved
}

// means turns the sums into the evaluation.
func (s *shop) means() *core.Evaluation {
	e, time := s.sums, s.now-s.began
	e.Throughput, e.Sojourn, e.WIP = float64(s.output)/time, e.Sojourn/float64(s.output), e.WIP/time
	for _, sums := range [][]float64{e.Levels, e.Busy, e.Down, e.Blocked, e.Starved, e.Waiting, e.Resting, e.Crews, e.Products} {
		for i := range sums {
			sums[i] /= time
		}
	}
	return e
}
