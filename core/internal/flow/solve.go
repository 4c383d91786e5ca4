package flow

import (
	"math"
	"slices"
)

// A Solver finds the throughput of allocations of one model. It allocates no
// memory per call, and serves one goroutine.
type Solver struct {
	model   *Model
	buffers []buffer
	loads   []float64 // the model's, with what batches wait for slots
	limit   float64   // the greatest θ that the conveyors carry, and at most 1
	limiter int       // the conveyor that sets it, or -1

	// The last pass's least starvation and blocking of each station.
	starved, blocked []share
	passed           float64 // its θ if it succeeded, else 0

	_ [128]byte // see NewSolver
}

// A buffer is a link with its slots.
type buffer struct {
	curve      // of the first chain
	plain bool // the curve has a table, and says it all
	slots int

	chains *sizedChains // nil in a plain line

	// At θ, it suffices that both neighbours idle for balanced - θ·relief.
	balanced, relief float64
}

type sizedChains struct {
	list    []sized
	binding int // the one that last was the worst
}

// set gives the buffer its slots. Theta matters only to a conveyor.
func (b *buffer) set(l *link, theta float64, slots int) {
	if b.slots = slots; b.chains == nil {
		b.curve = newCurve(float64(slots) + 2)
		b.balanced, b.plain = 1/(b.height+1), b.table != nil
		return
	}
	var atZero, atOne float64
	list := b.chains.list
	for i := range list {
		c := l.chains[i].with(l.free(theta, slots))
		list[i], atZero, atOne = c, max(atZero, 1/(c.height+1)), max(atOne, (1-c.shift)/(c.height+1))
	}
	b.balanced, b.relief = atZero, atZero-atOne // the chord over the greatest of the chains' lines
	b.curve = newCurve(list[0].height)
	b.plain = b.table != nil && len(list) == 1
}

// A share is a share of time with its derivative by θ.
type share struct{ value, slope float64 }

const (
	tolerance = 1e-13 // the relative width of the final bracket on θ

	// After this many passes every other one bisects, which bounds their number.
	patience = 24
)

// NewSolver returns a solver for m.
func (m *Model) NewSolver() *Solver {
	k := len(m.loads)
	// The spare capacity keeps the solvers of different workers off each other's cache lines.
	shares := make([]share, 2*k, 2*k+8)
	s := &Solver{model: m, buffers: make([]buffer, k-1, k+3), starved: shares[:k], blocked: shares[k:]}
	if s.loads, s.limit, s.limiter = m.loads, 1, -1; m.handles {
		s.loads = slices.Clone(m.loads)
	}
	for i := range s.buffers {
		s.buffers[i].slots = -1
	}
	if m.links != nil {
		each := len(m.links[0].chains)
		chains, lists := make([]sizedChains, k-1, k+3), make([]sized, each*(k-1), each*k+8)
		for i := range chains {
			chains[i].list, s.buffers[i].chains = lists[each*i:each*(i+1)], &chains[i]
		}
	}
	return s
}

// Throughput returns the throughput of a valid allocation or, if that is below
// floor, possibly just an upper bound that is below floor too.
func (s *Solver) Throughput(slots []int, floor float64) float64 {
	capacity := s.model.capacity
	// The margin keeps a bound below floor through the rounding of the last product.
	return capacity * s.solve(slots, floor/capacity*(1-1e-15))
}

// solve returns θ by Newton's method. Each station's total time is convex in θ,
// so every step lands on an upper bound, and the passes that succeed give lower bounds.
func (s *Solver) solve(slots []int, floor float64) float64 {
	if floor > 1 {
		return 1
	}
	if s.model.handles {
		s.handle(0, slots)
	}
	if s.model.conveys {
		return s.solveWithConveyors(slots, floor)
	}
	low, high := min(s.load(slots), s.limit), s.limit
	theta := max(low, min(floor, high*(1-tolerance/2)))
	for passes := 1; ; passes++ {
		step, feasible := s.pass(theta)
		if feasible {
			low = max(low, theta)
		} else {
			high = min(high, theta)
		}
		high = max(low, min(high, theta+step))
		if high-low <= tolerance*high || high < floor {
			return high
		}
		theta = high * (1 - tolerance/2)
		if passes >= patience && passes%2 == 0 {
			theta = (low + high) / 2
		}
	}
}

// handle sets the loads and the limit for an allocation.
func (s *Solver) handle(theta float64, slots []int) {
	copy(s.loads, s.model.loads)
	s.limit, s.limiter = 1, -1
	for i, l := range s.model.links {
		if h := l.handling; h != nil {
			before, after := h.waits(theta, slots[i])
			if s.loads[i], s.loads[i+1] = s.loads[i]+before, s.loads[i+1]+after; h.limit(slots[i]) < s.limit {
				s.limit, s.limiter = h.limit(slots[i]), i
			}
		}
	}
}

// slack is the model's, less the waits.
func (s *Solver) slack(i int, theta float64) float64 { return 1 - theta*s.loads[i] }

// load sets the allocation, and returns a θ that it surely reaches: the one at
// which every buffer could be as often empty as full.
func (s *Solver) load(slots []int) float64 {
	loads := s.loads
	spare, work := 1.0, 1.0 // the least ratio so far
	var idleBefore, shiftBefore float64
	for i, load := range loads {
		var idle, shift float64
		if i < len(slots) {
			b := &s.buffers[i]
			if b.slots != slots[i] {
				b.set(s.model.link(i), 0, slots[i])
			}
			idle, shift = b.balanced, b.relief
		}
		if n, d := 1-(idleBefore+idle), load-(shiftBefore+shift); n*work < spare*d {
			spare, work = n, d
		}
		idleBefore, shiftBefore = idle, shift
	}
	return spare / work * (1 - 1e-15)
}

// pass carries starvation down the line and blocking up it at throughput theta.
// It returns the least of the stations' Newton steps, and whether all slack sufficed.
func (s *Solver) pass(theta float64) (step float64, feasible bool) {
	loads, buffers := s.loads, s.buffers
	starved, blocked := s.starved[:len(loads)], s.blocked[:len(loads)]
	// The two directions are independent, so the processor overlaps them.
	var down, up share
	for i, j := 0, len(buffers); j > 0; i, j = i+1, j-1 {
		down = buffers[i].carry(theta, loads[i], down)
		up = buffers[j-1].carry(theta, loads[j], up)
		starved[i+1], blocked[j-1] = down, up
	}
	spare, slope := math.MaxFloat64, 1.0 // the least ratio so far
	for i, load := range loads {
		n := (1 - theta*load) - (starved[i].value + blocked[i].value)
		d := load + (starved[i].slope + blocked[i].slope)
		if n*slope < spare*d {
			spare, slope = n, d
		}
	}
	s.passed = 0
	if spare > 0 {
		s.passed = theta
	}
	return spare / slope, spare > 0
}

// carry returns the idleness that a station passes across b, given its load
// and the idleness that reaches it from the other side. A station without
// slack passes on none, which keeps the Newton steps beyond it valid bounds.
func (b *buffer) carry(theta, load float64, in share) share {
	spare := (1 - theta*load) - in.value
	if i := segmentOf(spare); i < segments && b.plain {
		c, x := &b.table[i], offsetOf(spare)
		return share{c.value(x), -c.slope(x) * (load + in.slope)}
	}
	if spare <= 0 {
		return share{}
	}
	if b.chains == nil {
		q, slope := b.at(spare)
		return share{q, positive(-slope * (load + in.slope))}
	}
	idle := worst(b.chains.list, theta, spare, &b.chains.binding)
	return share{idle.value, positive(-idle.bySpare*(load+in.slope) + idle.byTheta)}
}
