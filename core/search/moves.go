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
