package events

// Whatever happens at an instant was waiting for the task that ended then. So each task has one cause,
// and the chain of causes from the latest good part is the critical path.

type trace struct {
	tracing, timing bool  // whether there are causes, and whether those are tasks or crossings
	cause, last     int32 // of what is happening, and of the latest good part; 0 for none
	causes          []Cause
}

// A Cause is a station's task, or the crossing of a buffer from its taker to a giver that was blocked.
type Cause struct {
	earlier, place int32
	weight         float32
}

// Trace begins to note causes, in a store that it may reuse: the tasks' times, or else the crossings.
func (s *Shop) Trace(timing bool, store []Cause) {
	s.trace = trace{tracing: true, timing: timing, causes: append(store[:0], Cause{})}
	for id := range s.tasks {
		s.tasks[id].cause, s.tasks[id].began = 0, s.now
	}
	for i := range s.visits {
		s.visits[i].cause = 0
	}
	for i := range s.buffers {
		for n, b := 0, &s.buffers[i]; b.transit > 0 && n < b.parts.count; n++ {
			b.arrivals.at(n).cause = 0
		}
		for n := range s.buffers[i].givers.count {
			s.buffers[i].givers.at(n).cause = 0
		}
	}
}

// Causes returns how many have been noted.
func (s *Shop) Causes() int { return len(s.causes) }

// Follow ends the tracing, and returns the store. It adds to sums what the critical path meets among
// the first so many causes: by station its time, or by buffer the good parts that a slot would gain.
func (s *Shop) Follow(counted int, sums []float64) []Cause {
	for at := s.last; at > 0; at = s.causes[at].earlier {
		if int(at) < counted {
			sums[s.causes[at].place] += float64(s.causes[at].weight)
		}
	}
	store := s.causes
	s.trace = trace{}
	return store
}

func (s *Shop) note(place int32, weight float64) {
	s.causes = append(s.causes, Cause{s.cause, place, float32(weight)})
	s.cause = int32(len(s.causes) - 1)
}

func (s *Shop) traceEnd(t *task) {
	switch s.cause = t.cause; {
	case t.kind == cycling && s.timing:
		s.note(s.machines[t.owner].station.index, s.now-t.began)
	case t.kind == wearing || t.kind == mending: // whoever gets its crew now takes up the machine's own chain
		s.cause = s.tasks[t.owner].cause
	case t.kind >= awaitingBreak:
		s.cause = s.tasks[s.stations[t.owner].first].cause
	}
}

// traceRelease gives a giver its cause. One that did not have to wait keeps its own.
func (s *Shop) traceRelease(b *buffer, g giver) {
	if g.since == s.now {
		s.cause = g.cause
	} else if !s.timing {
		s.note(b.index, s.plan.perPart[b.index])
	}
}
