package events

// Which machine gets a part, and how assemblies, batches and sources are loaded.

// freeTaker is bestTaker for a direct buffer.
func (s *Shop) freeTaker(b *buffer) *station {
	for _, st := range b.takers {
		if st.idle.count > 0 {
			if st.stoppers && len(b.takers) > 1 {
				st, _ = s.bestTaker(b)
			}
			return st
		}
	}
	return nil
}

// bestTaker returns the station that gets a buffer's next part, if any can take it, and which of its inputs that is.
func (s *Shop) bestTaker(b *buffer) (best *station, input int) {
	stopped := false
	for _, st := range b.takers {
		if st.filling < 0 && st.idle.count == 0 {
			continue
		}
		n := 0
		for st.inputs[n].Buffer != int(b.index) {
			n++
		}
		switch {
		case len(st.inputs) > 1 && !s.wants(st, n):
		case st.filling >= 0 || len(b.takers) == 1:
			return st, n
		case best == nil || stopped && s.firstRunning(st) >= 0:
			best, input, stopped = st, n, s.firstRunning(st) < 0
		}
	}
	return best, input
}

// wants reports whether an assembly takes a part from an input now. The last ones are taken together.
func (s *Shop) wants(st *station, input int) bool {
	if lacking := st.inputs[input].Count - st.got[input]; lacking != 1 {
		return lacking > 1
	}
	for n, link := range st.inputs {
		if lacking := link.Count - st.got[n]; lacking > 1 || lacking == 1 && n != input && !s.buffers[link.Buffer].isReady() {
			return false
		}
	}
	return true
}

// firstRunning returns the place among a station's idle machines of the first that is not stopped, or -1.
func (s *Shop) firstRunning(st *station) int {
	for n := 0; n < st.idle.count && st.resting == 0; n++ {
		if s.machines[*st.idle.at(n)].stopped == 0 {
			return n
		}
	}
	return -1
}

func (s *Shop) takeIdle(st *station) *machine {
	if st.stoppers {
		return &s.machines[st.idle.remove(max(s.firstRunning(st), 0))]
	}
	return &s.machines[st.idle.pop()]
}

// take gives a station a part from an input and, if that is the last, those from the others.
func (s *Shop) take(st *station, input int) {
	cause := s.cause
	if len(st.inputs) == 1 {
		p, giver, crossed := s.takeFrom(st.in)
		if s.accept(st, p); giver != nil {
			s.cause = crossed
			s.free(giver)
			s.cause = cause
		}
		return
	}
	if st.filling < 0 {
		st.filling = s.takeIdle(st).id
	}
	type release struct {
		giver *machine
		cause int32
	}
	released, last := make([]release, 0, 4), st.inputs[input].Count-st.got[input] == 1
	for n := range st.inputs {
		// One machine's only part may have been on offer to two of the inputs.
		link := &st.inputs[n]
		if b := &s.buffers[link.Buffer]; n == input || last && st.got[n] < link.Count && b.isReady() {
			p, giver, crossed := s.takeFrom(b)
			if s.join(st, n, p); giver != nil {
				released = append(released, release{giver, crossed})
			}
			if n != input && b.givers.count > 0 {
				s.visit(b.index)
			}
		}
	}
	if st.joins == st.takes {
		if s.loadJoined(st); st.filling >= 0 || st.idle.count > 0 {
			s.visitInputs(st)
		}
	}
	for _, r := range released {
		s.cause = r.cause
		s.free(r.giver)
	}
	s.cause = cause
}

// takeFrom returns a buffer's next part. If that empties a machine, it also returns that, and what caused it.
func (s *Shop) takeFrom(b *buffer) (p part, giver *machine, cause int32) {
	if b.parts.count == 0 {
		cause = s.cause
		p, giver = s.unblock(b)
		cause, s.cause = s.cause, cause
		return p, giver, cause
	}
	return s.pop(b), nil, 0
}

// join adds a part to the one that is being put together. That is as old as its part from station 0, or else its oldest.
func (s *Shop) join(st *station, input int, p part) {
	older, product := st.joined, st.joined.product()
	if st.joins == 0 || p.main() && !older.main() || p.main() == older.main() && p.born() < older.born() {
		older = p
	}
	if st.got[input]++; input == 0 && st.got[0] == 1 {
		product = p.product()
	}
	st.joined, st.joins = older&^productBits|part(product), st.joins+1
}

// load puts a part on the machine that fills, and starts that if it is full.
func (s *Shop) load(st *station, p part) {
	m := &s.machines[st.filling]
	if m.part = p; st.batch > 1 {
		if m.parts = append(m.parts, p); len(m.parts) < st.batch {
			return
		}
		m.part = m.parts[0]
	}
	st.filling = -1
	s.start(m)
}

// supply loads a source's free machines, as far as there are pallets.
func (s *Shop) supply(st *station) {
	for (st.filling >= 0 || st.idle.count > 0) && (st.index > 0 || s.pallets != 0) {
		if st.filling < 0 {
			st.filling = s.takeIdle(st).id
		}
		if st.index == 0 && s.pallets > 0 {
			s.pallets--
		}
		s.load(st, s.supplyPart(st))
	}
}

func (s *Shop) supplyPart(st *station) part {
	var product uint8
	if s.plan.mix.Products != nil {
		product = s.plan.product(st, st.started)
		st.started++
	}
	s.sums.add(s.now, 1)
	return newPart(s.now, product, st.index == 0)
}

// product returns that of a station's nth part.
func (p *Plan) product(st *station, n int64) (product uint8) {
	if p.sequence != nil {
		return p.sequence[n%int64(len(p.sequence))]
	}
	u := uniform(&st.fates)
	for n := 0; n < len(p.mix.Products) && u >= 0; n++ {
		if share := p.mix.Products[n].Share; share > 0 {
			product, u = uint8(n), u-share
		}
	}
	return product
}
