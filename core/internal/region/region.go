// Package region is the set of allocations that a search chooses from: those within
// bounds that use up a total, which is of slots or, where slots have prices, of money.
package region

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

// A Region has allocations once it has a total. Its slices are never changed.
type Region struct {
	Slots        int
	Lower, Upper []int

	// Costs, unless nil, price the slots. The total is then the Budget, and Slots says about how many that buys.
	Costs  []float64
	Budget float64

	// NeedNotSpend lets a search by simulation leave some of the total, since a slot may hurt.
	NeedNotSpend bool
}

// WithSlots returns the region for a total of slots, with upper bounds that can be reached.
func (r Region) WithSlots(slots int) Region {
	free, upper := slots-core.Slots(r.Lower), slices.Clone(r.Upper)
	for i, lower := range r.Lower {
		upper[i] = min(upper[i], lower+free)
	}
	return Region{Slots: slots, Lower: r.Lower, Upper: upper}
}

// WithTotal returns the region for a total, which is whole unless slots have prices.
func (r Region) WithTotal(total float64) Region {
	if !r.Priced() {
		return r.WithSlots(int(total))
	}
	r.Budget = total
	r.Slots = core.Slots(r.Thrifty())
	return r
}

// Even returns the allocation whose buffers are most alike.
func (r Region) Even() []int {
	if r.Priced() {
		return r.RoundNearest(r.Shape(func(_ int, factor float64) float64 { return factor }))
	}
	return r.Fit(make([]int, len(r.Lower)))
}

// Single reports whether the region has just one allocation.
func (r Region) Single() bool {
	if r.Priced() {
		return len(r.Lower) == 1 || r.Left(r.Upper) >= 0 || r.Left(r.Lower) < r.LeastPrice()
	}
	movable := 0
	for i, lower := range r.Lower {
		if lower < r.Upper[i] {
			movable++
		}
	}
	return movable < 2 || core.Slots(r.Upper) == r.Slots
}

// Outside returns the first buffer that breaks its bounds, or -1.
func (r Region) Outside(buffers []int) int {
	for i, slots := range buffers {
		if slots < r.Lower[i] || slots > r.Upper[i] {
			return i
		}
	}
	return -1
}

// Fit moves buffers into the region, in place, spreading the change evenly.
func (r Region) Fit(buffers []int) []int {
	if r.Priced() {
		copy(buffers, r.RoundNearest(r.Rescale(ShapeOf(buffers))))
		return buffers
	}
	for i := range buffers {
		buffers[i] = min(max(buffers[i], r.Lower[i]), r.Upper[i])
	}
	for missing := r.Slots - core.Slots(buffers); missing != 0; missing = r.Slots - core.Slots(buffers) {
		var open []int
		for i, slots := range buffers {
			if missing > 0 && slots < r.Upper[i] || missing < 0 && slots > r.Lower[i] {
				open = append(open, i)
			}
		}
		// The share of the first n open buffers, rounded so that odd slots go inwards.
		shareOf := func(n int) int { return (2*missing*n + len(open)*sign(missing)) / (2 * len(open)) }
		for n, i := range open {
			buffers[i] = min(max(buffers[i]+shareOf(n+1)-shareOf(n), r.Lower[i]), r.Upper[i])
		}
	}
	return buffers
}

func sign(n int) int { return min(max(n, -1), 1) }

// Room returns the most slots that can move from one buffer to another.
func (r Region) Room(buffers []int, from, to int) int {
	if from == to {
		return 0
	}
	return min(buffers[from]-r.Lower[from], r.Upper[to]-buffers[to])
}
