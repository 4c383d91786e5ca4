package reference

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

// loadMachines offers the first part of each buffer, lets each source load one, and reports whether any moved.
func (s *shop) loadMachines() (moved bool) {
	for _, b := range s.buffers {
		if p := b.arrived(s.now); p != nil && s.offer(p, b) {
			moved = true
		}
	}
	for _, st := range s.stations {
		if len(st.inputs) == 0 && s.loadSource(st) {
			moved = true
		}
	}
	return moved
}

// arrived returns b's first part unless it travels, or nil.
func (b *buffer) arrived(now float64) *part {
	if len(b.parts) == 0 || b.parts[0].arrives > now {
		return nil
	}
	return b.parts[0]
}

func (s *shop) loadSource(st *station) bool {
	m, needsPallet := st.nextToLoad(), st.index == 0 && s.line.Pallets() > 0
	if m == nil || needsPallet && s.pallets == 0 {
		return false
	}
	p := &part{born: s.now}
	if needsPallet {
		p.pallets, s.pallets = 1, s.pallets-1
	}
	if sequence := s.mix.Sequence; sequence != nil {
		p.product = s.mix.Index(sequence[st.started%len(sequence)])
	} else if products := s.mix.Products; products != nil {
		p.product = s.pick(len(products), func(n int) float64 { return products[n].Share })
	}
	st.started++
	s.load(m, p)
	return true
}

// A claim is that of a free machine to a part. The greater wins.
type claim int

const (
	whileStopped claim = iota
	whileEmpty
	whileFilling
)

func (m *machine) claim() claim {
	switch {
	case m.holds > 0:
		return whileFilling
	case m.stopped():
		return whileStopped
	}
	return whileEmpty
}

// nextToLoad returns the free machine with the greatest claim that has been idle longest, or nil. So one fills at a time.
func (st *station) nextToLoad() (next *machine) {
	for _, m := range st.machines {
		if len(m.cycle) > 0 || m.blockedBy > 0 {
			continue
		}
		if next == nil || m.claim() > next.claim() || m.claim() == next.claim() && m.idleSince < next.idleSince {
			next = m
		}
	}
	return next
}

// offer gives p, the next part of b, to the taker with the greatest claim, and reports whether any can take it.
func (s *shop) offer(p *part, b *buffer) bool {
	var taker *machine
	var taken []*part
	for _, i := range b.Takers {
		if m := s.stations[i].nextToLoad(); m != nil && (taker == nil || m.claim() > taker.claim()) {
			if parts := s.wouldTake(m, p, b); parts != nil {
				taker, taken = m, parts
			}
		}
	}
	if taker != nil {
		s.take(taker, taken)
	}
	return taker != nil
}

// wouldTake returns, by input, what m can take if p is the next part of b: that alone, or the last of every input, or nil.
func (s *shop) wouldTake(m *machine, p *part, b *buffer) []*part {
	inputs := m.station.inputs
	lacksSeveral := func(n int) bool { return len(m.gathered[n]) < inputs[n].Count-1 }
	parts, offered := make([]*part, len(inputs)), slices.IndexFunc(inputs, func(in core.Link) bool { return s.buffers[in.Buffer] == b })
	if parts[offered] = p; lacksSeveral(offered) {
		return parts
	}
	for n, in := range inputs {
		if n != offered {
			if parts[n] = s.ready(in.Buffer, parts); parts[n] == nil || lacksSeveral(n) {
				return nil
			}
		}
	}
	return parts
}

// ready returns the part that an assembly can take from a buffer along with some others, or nil.
// A part that goes by room is to be had only after it has had its own choice.
func (s *shop) ready(b int, others []*part) *part {
	if !s.buffers[b].handsOver() {
		return s.buffers[b].arrived(s.now)
	}
	for _, p := range s.finished {
		if slices.ContainsFunc(p.outputs, func(out core.Link) bool { return out.Buffer == b }) && !slices.Contains(others, p) {
			if _, hasSlot := s.emptiest(p); !hasSlot && (len(p.outputs) == 1 || p.refused) {
				return p
			}
		}
	}
	return nil
}

// take moves parts, which are by input, to m.
func (s *shop) take(m *machine, parts []*part) {
	complete := true
	for n, in := range m.station.inputs {
		if p, b := parts[n], s.buffers[in.Buffer]; p != nil {
			if b.handsOver() {
				s.unload(p)
			} else {
				b.parts = b.parts[1:]
			}
			m.gathered[n], m.holds = append(m.gathered[n], p), m.holds+1
		}
		complete = complete && len(m.gathered[n]) == in.Count
	}
	if complete {
		s.load(m, m.assemble())
	}
}

// assemble takes away what m has gathered, and returns it as one part.
func (m *machine) assemble() *part {
	first := m.gathered[0][0]
	whole := &part{product: first.product, born: first.born, fromFirst: first.fromFirst}
	for n, parts := range m.gathered {
		for _, p := range parts {
			if p.fromFirst && !whole.fromFirst || p.fromFirst == whole.fromFirst && p.born < whole.born {
				whole.born, whole.fromFirst = p.born, p.fromFirst
			}
			whole.pallets += p.pallets
		}
		m.gathered[n], m.holds = parts[:0], m.holds-len(parts)
	}
	return whole
}

// load adds a part to m's batch, and begins the cycle if that is full.
func (s *shop) load(m *machine, p *part) {
	p.fromFirst = p.fromFirst || m.station.index == 0
	if m.loaded, m.holds = append(m.loaded, p), m.holds+1; len(m.loaded) == m.station.BatchSize() {
		s.planCycle(m)
	}
}
