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
	queue   float64 // over θ², those that wait at its end even when it is the bottleneck
	jam     float64 // what a conveyor at its limit adds to the loads on each side, where times vary
	reserve float64 // the slots that batches take, and so are no use against chance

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
	h.reserve = (h.before.parts + h.after.parts) / 2
	if h.travel > 0 {
		cv := min(math.Sqrt(b.pools[processing].at(i).variance/b.squares.at(i).variance), 1)
		h.jam, h.queue = b.ConveyorJam*cv, b.ConveyorQueue*cv*loads[i]*loads[i+1]
	}
	return h
}

// free returns the slots that help against chance.
func (h *handling) free(theta float64, slots int) float64 {
	return positive(float64(slots) - theta*h.travel - h.reserve)
}

// waits returns what the lack of slots adds to the loads of the two stations.
func (h *handling) waits(theta float64, slots int) (before, after float64) {
	room, crowding := positive(float64(slots)-theta*h.travel), theta*h.travel/max(float64(slots), 1)
	jam := h.jam * crowding * crowding
	return jam + h.before.wait*positive(h.before.parts-room), jam + h.after.wait*positive(h.after.parts-room)
}

// limit returns the greatest θ that a conveyor with these slots can carry.
func (h *handling) limit(slots int) float64 {
	if h.travel == 0 {
		return math.Inf(1)
	}
	return 2 * float64(slots) / (h.travel + math.Sqrt(h.travel*h.travel+4*h.queue*float64(slots)))
}
