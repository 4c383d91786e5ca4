package events

import "github.com/starline-lab/starline/core"

// How parts get from blocked machines into buffers, and from there onto free machines.

// A giver is a machine that waits to give by one of its outputs.
type giver struct {
	machine, output, cause int32
	since                  float64
}

// A visit is to a buffer or, by the complement of its index, to a source.
type visit struct{ place, cause int32 }

func (s *Shop) visit(place int32) { s.visits = append(s.visits, visit{place, s.cause}) }

func (s *Shop) visitAll() {
	for i := range s.stations {
		if s.stations[i].in == nil {
			s.visit(^int32(i))
		}
	}
	for b := range s.buffers {
		s.visit(int32(b))
	}
}

// stir visits a buffer that has a new part on offer, unless no machine could take it.
func (s *Shop) stir(b *buffer) {
	for _, st := range b.takers {
		if st.idle.count > 0 || st.filling >= 0 {
			s.visit(b.index)
			return
		}
	}
}

// give passes on a machine's only part, or blocks it.
func (s *Shop) give(m *machine, b *buffer, output int, returns bool) {
	switch next := b.only; {
	case next == nil || s.crowded || returns || b.parts.count == len(b.parts.items):
		if s.offer(b, m.part, returns) {
			break
		}
		fallthrough
	case next.idle.count == 0 && b.parts.count >= b.slots:
		s.do(m, Blocked)
		b.givers.add(giver{m.id, int32(output), s.cause, s.now})
		return
	case next.idle.count == 0:
		b.parts.add(m.part)
		b.area -= s.now
	default:
		taker := s.takeIdle(next)
		taker.part = m.part
		s.start(taker)
	}
	s.free(m)
}

// offer gives a finished part to a buffer, and reports whether there was room.
func (s *Shop) offer(b *buffer, p part, returns bool) bool {
	if b.direct && !s.crowded { // then a free machine means that the buffer is empty
		if taker := s.freeTaker(b); taker != nil {
			m := s.takeIdle(taker)
			m.part = p
			s.start(m)
			return true
		}
	} else if st := b.sole; st != nil && b.transit == 0 && !s.crowded {
		if st.filling >= 0 || st.idle.count > 0 {
			s.accept(st, p)
			return true
		}
	} else if b.transit == 0 {
		s.stir(b)
	}
	if b.parts.count < b.slots && b.givers.count == 0 || returns {
		s.put(b, p)
		return true
	}
	return false
}

func (s *Shop) put(b *buffer, p part) {
	if b.parts.count == len(b.parts.items) {
		b.parts.grow()
	}
	b.parts.add(p)
	if b.area -= s.now; b.transit > 0 {
		s.convey(b)
	}
}

// convey sends a conveyor's newest part on its way.
func (s *Shop) convey(b *buffer) {
	if b.arrivals.push(arrival{s.now + b.transit, s.cause}); b.parts.count == 1 {
		s.awaitFirst(b)
	}
}

func (s *Shop) awaitFirst(b *buffer) {
	first := b.arrivals.at(0)
	if b.arrived = b.parts.count > 0 && first.time <= s.now*s.instant; b.parts.count > 0 && !b.arrived {
		s.tasks[b.conveyor].cause, s.tasks[b.conveyor].status = first.cause, running
		s.schedule(b.conveyor, first.time)
	}
}

// isReady reports whether a part can be taken, from the buffer or straight from a blocked machine.
func (b *buffer) isReady() bool {
	if b.transit > 0 {
		return b.arrived
	}
	return b.parts.count+b.givers.count > 0
}

// free lets a machine that holds nothing take its next part. If that unblocks another, it goes on with that one.
func (s *Shop) free(m *machine) {
	for m != nil {
		st := m.station
		b := m.in
		switch {
		case !m.single || s.crowded:
			s.do(m, Starved)
			if st.idle.add(m.id); b != nil && b.sole != nil && !s.crowded {
				s.drain(b)
			} else {
				s.visitInputs(st)
			}
			return
		case b == nil:
			m.part = s.supplyPart(st)
			s.start(m)
			return
		case b.parts.count > 0:
			m.part, b.area = b.parts.pop(), b.area+s.now
			if s.start(m); b.givers.count == 0 || b.parts.count >= b.slots {
				return
			}
			var p part
			p, m = s.unblock(b)
			s.put(b, p)
		case b.givers.count > 0:
			cause := s.cause
			p, giver := s.unblock(b)
			m.part, cause, s.cause = p, s.cause, cause
			s.start(m)
			m, s.cause = giver, cause
		default:
			s.do(m, Starved)
			st.idle.add(m.id)
			return
		}
	}
}

// drain is flow for a buffer with a sole taker. It leaves blocked givers to a visit.
func (s *Shop) drain(b *buffer) {
	for st := b.sole; b.parts.count > 0 && (b.transit == 0 || b.arrived) && (st.filling >= 0 || st.idle.count > 0); {
		s.accept(st, s.pop(b))
	}
	if b.givers.count > 0 && (b.parts.count < b.slots || b.slots == 0) {
		s.visit(b.index)
	}
}

// accept gives a part to a station that has one input and a free machine.
func (s *Shop) accept(st *station, p part) {
	if st.filling < 0 {
		st.filling = s.takeIdle(st).id
	}
	if st.takes == 1 {
		s.load(st, p)
	} else if s.join(st, 0, p); st.joins == st.takes {
		s.loadJoined(st)
	}
}

func (s *Shop) loadJoined(st *station) {
	for n := range st.got {
		st.got[n], st.joins = 0, 0
	}
	s.sums.add(s.now, 1-st.takes)
	s.load(st, st.joined)
}

func (s *Shop) pop(b *buffer) part {
	p := b.parts.pop()
	if b.area += s.now; b.transit > 0 {
		b.arrivals.pop()
		s.awaitFirst(b)
	}
	return p
}

func (s *Shop) visitInputs(st *station) {
	if st.in == nil {
		s.visit(^st.index)
	}
	for _, link := range st.inputs {
		if s.buffers[link.Buffer].isReady() {
			s.visit(int32(link.Buffer))
		}
	}
}

// unblock takes a part from a buffer's first giver, and returns that machine if it is now empty.
func (s *Shop) unblock(b *buffer) (part, *machine) {
	g := *b.givers.at(0)
	m := &s.machines[g.machine]
	if s.tracing {
		s.traceRelease(b, g)
	}
	st := m.station
	if st.whole {
		b.givers.pop()
		return m.part, m
	}
	held := &m.held[g.output]
	p := held.pop()
	if m.pending--; held.count == 0 && st.rule != core.ByRoom {
		b.givers.pop()
	}
	if m.pending > 0 {
		return p, nil
	}
	for n := 0; st.rule == core.ByRoom && n < len(st.outputs); n++ {
		givers, at := &s.buffers[st.outputs[n].Buffer].givers, 0
		for givers.at(at).machine != m.id {
			at++
		}
		givers.remove(at)
	}
	return p, m
}

// flow moves parts into a buffer and out of it, until none can.
func (s *Shop) flow(b *buffer) {
	for {
		for b.givers.count > 0 && b.parts.count < b.slots {
			cause := s.cause
			p, giver := s.unblock(b)
			s.put(b, p)
			s.free(giver)
			s.cause = cause
		}
		if !b.isReady() {
			return
		}
		taker, input := b.takers[0], 0
		if len(b.takers) > 1 || len(taker.inputs) > 1 {
			taker, input = s.bestTaker(b)
		}
		if taker == nil || taker.filling < 0 && taker.idle.count == 0 {
			return
		}
		s.take(taker, input)
	}
}

// choose gives a machine's parts by room, or else makes it wait for all of its buffers.
func (s *Shop) choose(m *machine) {
	st, held := m.station, &m.held[0]
	for ; m.pending > 0; m.pending-- {
		var emptiest *buffer
		for _, link := range st.outputs {
			if link.Buffer != core.Exit {
				if b := &s.buffers[link.Buffer]; b.parts.count < b.slots && (emptiest == nil || b.parts.count < emptiest.parts.count) {
					emptiest = b
				}
			}
		}
		leaves := false
		for n := 0; n < len(st.outputs) && emptiest == nil && !leaves; n++ {
			link := st.outputs[n]
			if leaves = link.Buffer == core.Exit; !leaves && (link.Returns || s.takesAtOnce(&s.buffers[link.Buffer])) {
				emptiest = &s.buffers[link.Buffer]
			}
		}
		if emptiest == nil && !leaves {
			for _, link := range st.outputs {
				s.buffers[link.Buffer].givers.add(giver{m.id, 0, s.cause, s.now})
				s.stir(&s.buffers[link.Buffer]) // an assembly may have waited for just this part
			}
			return
		}
		if p := held.pop(); leaves {
			s.leave(p)
		} else if emptiest.direct && len(s.visits) == 0 {
			s.offer(emptiest, p, true)
		} else {
			s.put(emptiest, p)
			s.flow(emptiest)
		}
	}
	s.free(m)
}

// takesAtOnce reports whether a machine would take a part from a buffer that has no slots.
func (s *Shop) takesAtOnce(b *buffer) bool {
	if b.parts.count+b.givers.count > 0 {
		return false
	}
	taker, _ := s.bestTaker(b)
	return taker != nil
}
