package search

import (
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core/internal/region"
)

// A MoveKind is a built-in way to change an allocation.
type MoveKind int

const (
	// PresetMoves is BlockMoves for the classic preset. Otherwise it is
	// UnitMoves, mixed with larger ones out of large buffers.
	PresetMoves MoveKind = iota

	// UnitMoves move one slot, mostly to a buffer nearby.
	UnitMoves

	// BlockMoves are the paper's: any number of a random buffer's slots go to
	// any buffer. That may be no slots, or the same buffer.
	BlockMoves
)

// A transfer moves slots between two buffers.
type transfer struct{ from, to, slots int }

func (m transfer) apply(buffers []int) {
	buffers[m.from] -= m.slots
	buffers[m.to] += m.slots
}

// draw returns a random transfer within the region, possibly of no slots.
func draw(r region.Region, kind MoveKind, buffers []int, random *rand.Rand) transfer {
	n := len(buffers)
	if kind == BlockMoves {
		from, to := random.IntN(n), random.IntN(n)
		return transfer{from, to, random.IntN(r.Room(buffers, from, to) + 1)}
	}
	for range 4 * n {
		from := random.IntN(n)
		var to int
		if random.Float64() < 0.75 {
			to = from + (1+int(random.ExpFloat64()))*(2*random.IntN(2)-1)
		} else {
			to = random.IntN(n)
		}
		if to < 0 || to >= n || r.Room(buffers, from, to) == 0 {
			continue
		}
		m := transfer{from, to, 1}
		if room := r.Room(buffers, from, to); kind == PresetMoves && room >= 8 {
			m.slots = int(math.Pow(float64(room)/2, random.Float64()))
		}
		return m
	}
	return transfer{}
}

// move changes a vector at random, within one of its regions, and reports whether it did.
func (s *Space) move(vector []int, kind MoveKind, random *rand.Rand) bool {
	part := 0
	if s.varies() {
		for part = random.IntN(len(s.regions)); s.regions[part].Single(); { // not all are
			part = random.IntN(len(s.regions))
		}
	}
	own := s.regions.Part(vector, part)
	m := draw(s.regions[part], kind, own, random)
	if kind == PresetMoves && part > 0 { // most of a station's time or machines can never be spared
		m.slots = (m.slots + 3) / 4
	}
	if m.apply(own); kind == PresetMoves && part > 0 && random.Float64() < 0.8 {
		s.follow(vector, part, m)
	}
	return m.slots > 0
}

// follow lets machines that have moved take their share of the work along, or leave some of their rate behind.
func (s *Space) follow(vector []int, part int, m transfer) {
	if s.keys[part] != Machines {
		return
	}
	machines := s.regions.Part(vector, part)
	if times, pool := s.part(vector, Times); times != nil {
		share := float64(times[m.from]*m.slots) / float64(machines[m.from]+m.slots)
		transfer{m.from, m.to, min(int(math.Round(share)), pool.Room(times, m.from, m.to))}.apply(times)
	} else if rates, pool := s.part(vector, Rates); rates != nil {
		share := float64(rates[m.to]*m.slots) / float64(machines[m.to])
		transfer{m.to, m.from, min(int(math.Round(share)), pool.Room(rates, m.to, m.from))}.apply(rates)
	}
}
