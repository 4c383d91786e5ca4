package region

import (
	"cmp"
	"math"
	"slices"
)

// Priced reports whether the total is money. The allocations are then those that leave too little of it for any further slot.
func (r Region) Priced() bool { return r.Costs != nil }

// Price returns what a slot of buffer i takes of the total.
func (r Region) Price(i int) float64 {
	if r.Priced() {
		return r.Costs[i]
	}
	return 1
}

// Total returns the slots or the budget.
func (r Region) Total() float64 {
	if r.Priced() {
		return r.Budget
	}
	return float64(r.Slots)
}

// A Worth ranks the slot that buffer i gets when it grows to the given size.
type Worth func(i, size int) float64

// Spend makes buffers affordable by taking the slots of least worth, and then buys those of
// most worth while it can. It leaves the fixed buffer alone, and reports whether that is possible.
func (r Region) Spend(buffers []int, fixed int, worth Worth) bool {
	for _, sign := range []int{-1, 1} {
		for left := r.Left(buffers); sign > 0 || left < 0; left = r.Left(buffers) {
			best, room := -1, 0
			for i, slots := range buffers {
				free := max(sign*(r.Upper[i]-slots), sign*(r.Lower[i]-slots))
				if i == fixed || free <= 0 || sign > 0 && r.Costs[i] > left || sign < 0 && r.Costs[i] == 0 {
					continue
				}
				if best < 0 || float64(sign)*(worth(i, slots+max(sign, 0))-worth(best, buffers[best]+max(sign, 0))) > 0 {
					best, room = i, free
				}
			}
			if best < 0 {
				break
			}
			lot := math.Abs(left) / r.Costs[best] / float64(2*len(buffers)) // which keeps the rounds few
			buffers[best] += sign * max(int(min(lot, float64(room))), 1)
		}
	}
	return r.Left(buffers) >= 0
}

// Thrifty returns the allocation of a priced region that would be best if each buffer lost in proportion to one over its size.
func (r Region) Thrifty() []int {
	dearest := slices.Max(r.Costs)
	return r.RoundNearest(r.Shape(func(i int, factor float64) float64 { return factor/math.Sqrt(r.Costs[i]/(dearest+1e-300)+1e-12) - 1 }))
}

// Cost returns what an allocation takes of the total.
func (r Region) Cost(buffers []int) (cost float64) {
	for i, slots := range buffers {
		cost += float64(r.Price(i) * float64(slots))
	}
	return cost
}

// Left returns what an allocation leaves of the budget. It forgives the rounding in a sum of prices.
func (r Region) Left(buffers []int) float64 { return r.Budget*(1+1e-12) - r.Cost(buffers) }

// LeastPrice returns that of the cheapest slots that are not free, or 1.
func (r Region) LeastPrice() (least float64) {
	for _, cost := range r.Costs {
		least = min(cmp.Or(least, cost), cmp.Or(cost, least))
	}
	return cmp.Or(least, 1)
}

// Below returns the greatest total that does not afford what the given one just does.
func (r Region) Below(total float64) float64 {
	if r.Priced() {
		return total - 1e-9*max(total, r.LeastPrice())
	}
	return total - 1
}

// Affordable yields a priced region's allocations, and reports whether it got through all.
// It gives up after it has looked at the given number, most of which leave money unspent.
func (r Region) Affordable(mostVisits int, yield func([]int) bool) (complete bool) {
	buffers, visits := slices.Clone(r.Lower), 0
	var fill func(i int) bool
	fill = func(i int) bool {
		if visits++; i == len(buffers) {
			for j, slots := range buffers {
				if slots < r.Upper[j] && r.Costs[j] <= r.Left(buffers) {
					return visits < mostVisits
				}
			}
			return yield(slices.Clone(buffers))
		}
		for ; buffers[i] <= r.Upper[i] && r.Left(buffers) >= 0; buffers[i]++ {
			if !fill(i + 1) {
				return false
			}
		}
		buffers[i] = r.Lower[i]
		return true
	}
	return fill(0)
}
