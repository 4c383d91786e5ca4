package region

import (
	"slices"

	"github.com/starline-lab/starline/core"
)

// The allocations of a total of slots, one by one.

// First returns the first allocation in lexicographic order.
func (r Region) First() []int {
	buffers := slices.Clone(r.Lower)
	r.packRight(buffers, r.Slots-core.Slots(r.Lower))
	return buffers
}

// packRight adds free slots to the last buffers, which are at their lower bounds.
func (r Region) packRight(buffers []int, free int) {
	for i := len(buffers) - 1; free > 0; i-- {
		added := min(free, r.Upper[i]-r.Lower[i])
		buffers[i], free = buffers[i]+added, free-added
	}
}

// Next steps to the following allocation in lexicographic order, if there is one.
func (r Region) Next(buffers []int) bool {
	free := 0
	for i := len(buffers) - 1; i >= 0; i-- {
		if free > 0 && buffers[i] < r.Upper[i] {
			buffers[i]++
			r.packRight(buffers, free-1)
			return true
		}
		free += buffers[i] - r.Lower[i]
		buffers[i] = r.Lower[i]
	}
	return false
}

// Around returns the allocations with one slot more than centre that are within one slot of it.
func (r Region) Around(centre []int) Region {
	near := Region{Slots: core.Slots(centre) + 1, Lower: make([]int, len(centre)), Upper: make([]int, len(centre))}
	for i, slots := range centre {
		near.Lower[i], near.Upper[i] = max(slots-1, r.Lower[i]), min(slots+1, r.Upper[i])
	}
	return near
}

// Vast reports that the region has far too many allocations and is slow to count.
// Each of n disjoint pairs of buffers that can trade a slot doubles the count.
func (r Region) Vast() bool {
	givers, takers, movable := 0, 0, 0
	for i, slots := range r.Even() {
		givers += sign(slots - r.Lower[i])
		takers += sign(r.Upper[i] - slots)
		movable += sign(r.Upper[i] - r.Lower[i])
	}
	return min(givers, takers, movable/2) > 500
}
