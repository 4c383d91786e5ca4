package reference

import (
	"math"

	"github.com/starline-lab/starline/core"
)

// SimulateEvents is the plainest simulation of the rules that a line can have. It follows every part,
// looks through all machines for each event, and shares no code with the real simulators.
// It measures at least so many good parts, over whole periods of the breaks, and returns nil on a standstill.
func SimulateEvents(line *core.Line, buffers []int, parts int, seed uint64) *core.Evaluation {
	s := newShop(line, buffers, seed)
	if !s.run(parts/10, s.breaksBegun()) || !s.run(parts, 0) { // the first is the warm-up
		return nil
	}
	return s.means()
}

// run measures anew, until so many good parts have left and the time is at least earliest. It returns false on a standstill.
func (s *shop) run(parts int, earliest float64) bool {
	s.resetSums()
	for s.output < parts {
		if !s.step(math.Inf(1)) {
			return false
		}
	}
	if period, _ := s.line.Period(); period > 0 {
		for end := period * math.Ceil(max(s.now, earliest)/period); s.now < end; {
			if !s.step(end) {
				return false
			}
		}
	}
	return true
}

// step completes the present instant, and goes on to the events of the next, or to limit if that comes first.
func (s *shop) step(limit float64) bool {
	s.move()
	if s.standsStill() {
		return false
	}
	s.startAndInterrupt()
	s.grantCrews()
	next := min(s.nextEvent(), limit)
	s.measure(next - s.now)
	s.now = next
	for _, st := range s.stations {
		st.followBreaks(s.now)
		for _, m := range st.machines {
			s.endTasks(m)
		}
	}
	return true
}

// standsStill reports whether no good part can leave any more: no cycle is under way and no part
// is about to arrive, or else parts only go round and round.
func (s *shop) standsStill() bool {
	const mostReturns = 1_000_000
	for _, m := range s.machines {
		if len(m.cycle) > 0 {
			return s.returns > mostReturns
		}
	}
	return math.IsInf(s.nextArrival(), 1)
}

func (s *shop) nextArrival() float64 {
	next := math.Inf(1)
	for _, b := range s.buffers {
		if len(b.parts) > 0 && b.parts[0].arrives > s.now {
			next = min(next, b.parts[0].arrives)
		}
	}
	return next
}

func (s *shop) nextEvent() float64 {
	next := s.nextArrival()
	for _, st := range s.stations {
		for _, b := range st.breaks {
			next = min(next, b.nextChange())
		}
	}
	for _, m := range s.machines {
		for t := range m.tasks {
			if t.state == running {
				next = min(next, t.ends)
			}
		}
	}
	return next
}
