package reference

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

// finish makes the pieces of m's parts, and scraps or routes each. Those that are sure to leave or to return do so at once.
func (s *shop) finish(m *machine) {
	var pieces []*part
	st := m.station
	cut := func(whole *part, outputs []core.Link) {
		for range outputs[0].Count {
			piece := *whole
			piece.on, piece.outputs, piece.refused = m, outputs, false
			pieces = append(pieces, &piece)
		}
	}
	for _, p := range m.loaded {
		if st.Gives.Rule != core.ToEach {
			cut(p, st.outputs)
			continue
		}
		for n := range st.outputs {
			cut(p, st.outputs[n:n+1])
		}
	}
	m.loaded, m.blockedBy, m.holds, s.finished = m.loaded[:0], len(pieces), len(pieces), append(s.finished, pieces...)
	for _, p := range pieces {
		if s.happens(st.Scrap) {
			s.unload(p)
			s.pallets += p.pallets
			continue
		}
		if st.Gives.Rule == core.ByChance && len(p.outputs) > 1 {
			n := s.pick(len(st.outputs), func(n int) float64 { return st.outputs[n].Share })
			p.outputs = st.outputs[n : n+1]
		}
		if len(p.outputs) == 1 && neverBlocks(p.outputs[0]) {
			s.give(p, p.outputs[0])
		}
	}
}

func neverBlocks(output core.Link) bool { return output.Buffer == core.Exit || output.Returns }

// unload takes a finished part off its machine.
func (s *shop) unload(p *part) {
	m, n := p.on, slices.Index(s.finished, p)
	s.finished = slices.Delete(s.finished, n, n+1)
	if m.blockedBy, m.holds = m.blockedBy-1, m.holds-1; m.blockedBy == 0 {
		s.turns++
		m.idleSince = s.turns
	}
}

// give moves a finished part to the back of a buffer, or out of the line.
func (s *shop) give(p *part, output core.Link) {
	s.unload(p)
	if output.Buffer == core.Exit {
		s.pallets, s.returns = s.pallets+p.pallets, 0
		s.countGood(p)
		return
	}
	if output.Returns {
		s.returns++
	}
	b := s.buffers[output.Buffer]
	p.arrives, b.parts = s.now+b.Transit, append(b.parts, p)
}

// move moves parts until none can. Free slots are filled before machines load, and only then does a part do without a slot.
func (s *shop) move() {
	for moved := true; moved; {
		s.fillSlots()
		moved = s.loadMachines() || s.passWithoutSlot()
	}
}

func (s *shop) fillSlots() {
	for n := 0; n < len(s.finished); {
		if output, found := s.emptiest(s.finished[n]); found {
			s.give(s.finished[n], output)
		} else {
			n++
		}
	}
}

// emptiest returns the first of p's outputs that holds the fewest parts, among those with a free slot.
func (s *shop) emptiest(p *part) (best core.Link, found bool) {
	for _, output := range p.outputs {
		if output.Buffer == core.Exit {
			continue
		}
		b := s.buffers[output.Buffer]
		if len(b.parts) < b.slots && (!found || len(b.parts) < len(s.buffers[best.Buffer].parts)) {
			best, found = output, true
		}
	}
	return best, found
}

// passWithoutSlot moves the part that has been blocked longest among those that some output can take, and reports whether there is one.
func (s *shop) passWithoutSlot() bool {
	for _, p := range s.finished {
		for _, output := range p.outputs {
			if neverBlocks(output) {
				s.give(p, output)
				return true
			}
			if b := s.buffers[output.Buffer]; b.handsOver() && s.offer(p, b) {
				return true
			}
		}
		p.refused = true
	}
	return false
}

// handsOver reports whether b's takers get their next part straight from a machine.
func (b *buffer) handsOver() bool { return b.slots == 0 && len(b.parts) == 0 }
