package flow

import (
	"math"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/whole"
)

// A handling is what conveyors and batches do to a buffer even without any chance.
// It is zero for a buffer that has neither.
type handling struct {
	travel  float64 // the parts on the conveyor at θ = 1
	taken   float64 // the slots that they usually take
	jam     float64 // over the square of the slots, what a conveyor near its limit adds to the loads on each side, where times vary
	reserve float64 // the slots that conveyor and batches take, and so are no use against chance

	before, after lot // for the station before the buffer, and the one after
}

// A lot is the parts that a batch's machine must pass or get at once. For each of
// them that has no slot it waits for a cycle of its neighbour.
type lot struct{ parts, wait float64 }

func (b *builder) newHandling(i int, loads []float64) (h handling) {
	line := b.line
	from, to := line.Station(i), line.Station(i+1)
	common := whole.GCD(from.BatchSize(), to.BatchSize())
	lotOf := func(s core.Station, neighboursLoad float64) lot {
		if s.Batch <= 1 {
			return lot{}
		}
		return lot{float64(s.Batch - common), neighboursLoad / float64(s.Batch*s.Machines)}
	}
	h.travel = from.Transit * line.Capacity() / line.Yield(i+1)
	h.before, h.after = lotOf(from, loads[i+1]), lotOf(to, loads[i])
	h.taken = b.ConveyorUse * h.travel
	h.jam = b.ConveyorJam * h.travel * h.travel * min(math.Sqrt(b.pools[processing].at(i).variance/b.squares.at(i).variance), 1)
	h.reserve = h.taken + (h.before.parts+h.after.parts)/2
	return h
}

// free returns the slots that help against chance.
func (h *handling) free(slots int) float64 { return positive(float64(slots) - h.reserve) }

// waits returns what the lack of slots adds to the loads of the two stations.
func (h *handling) waits(slots int) (before, after float64) {
	room, jam := positive(float64(slots)-h.taken), h.jam/max(float64(slots)*float64(slots), 1)
	return jam + h.before.wait*positive(h.before.parts-room), jam + h.after.wait*positive(h.after.parts-room)
}

// limit returns the greatest θ that a conveyor with these slots can carry.
func (h *handling) limit(slots int) float64 {
	if h.travel == 0 {
		return math.Inf(1)
	}
	return float64(slots) / h.travel
}
