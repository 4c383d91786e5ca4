package simopt

import (
	"cmp"
	"math"
	"slices"
)

// A priced region's allocations are those that leave too little of the budget for any further slot.

func (r Region) priced() bool { return r.Costs != nil }

// price returns what a slot of buffer i takes of the total.
func (r Region) price(i int) float64 {
	if r.priced() {
		return r.Costs[i]
	}
	return 1
}

func (r Region) total() float64 {
	if r.priced() {
		return r.Budget
	}
	return float64(r.Slots)
}

// Left returns what an allocation leaves of the budget. It forgives the rounding in a sum of prices.
func (r Region) Left(buffers []int) float64 {
	left := r.Budget * (1 + 1e-12)
	for i, slots := range buffers {
		left -= float64(r.Costs[i] * float64(slots))
	}
	return left
}

// A worth ranks the slot that buffer i gets when it grows to the given size.
type worth func(i, size int) float64

// spend makes buffers affordable by taking the slots of least worth, and then buys those of
// most worth while it can. It leaves the fixed buffer alone, and reports whether that is possible.
func (r Region) spend(buffers []int, fixed int, worth worth) bool {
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

// Even returns the allocation of a priced region whose buffers are most alike.
func (r Region) Even() []int {
	return r.roundNearest(r.fit(func(_ int, factor float64) float64 { return factor }))
}

// Thrifty returns the allocation of a priced region that would be best if each buffer lost in proportion to one over its size.
func (r Region) Thrifty() []int {
	dearest := slices.Max(r.Costs)
	return r.roundNearest(r.fit(func(i int, factor float64) float64 { return factor/math.Sqrt(r.Costs[i]/(dearest+1e-300)+1e-12) - 1 }))
}

// worth takes a buffer's gains to fall by a constant factor from lot to lot, as they do at its present size.
func (m *margins) worth(i, size int) float64 {
	const leastFall, mostFall, usualFall, noise = 0.98, 0.3, 0.7, 1e-9
	more, less, fall := max(m.more[i].gain, noise), max(-m.less[i].gain, noise), usualFall
	switch {
	case m.more[i].weight == 0:
		more = less * fall
	case m.less[i].weight == 0:
		less = more / fall
	default:
		fall = min(max(more/less, mostFall), leastFall)
	}
	if size > m.at[i] {
		return more / float64(m.lot) * math.Pow(fall, float64((size-m.at[i]-1)/m.lot))
	}
	return less / float64(m.lot) * math.Pow(fall, max(float64((size-m.at[i])/m.lot), -100))
}

// trades is promising for a priced region. Each trade changes one buffer by a lot or two, and
// lets the others make up for it: by their worth for their price, or with one of them first.
func (m *margins) trades(reg Region, buffers []int) [][]int {
	const mostTrades, mostPaired = 40, 30
	type trade struct {
		buffers []int
		gain    float64
	}
	var trades []trade
	for i := range buffers {
		for _, change := range []int{m.lot, -m.lot, 2 * m.lot, -2 * m.lot} {
			for first := -1; first < len(buffers) && buffers[i]+change >= reg.Lower[i] && buffers[i]+change <= reg.Upper[i]; first++ {
				if first == i || first >= 0 && len(buffers) > mostPaired && (first < i-2 || first > i+2) {
					continue
				}
				t := trade{buffers: slices.Clone(buffers)}
				t.buffers[i] += change
				forPrice := func(j, size int) float64 { return m.worth(j, size) / reg.Costs[j] }
				favoured := func(j, size int) float64 {
					if j == first {
						return math.Copysign(math.MaxFloat64, float64(-change))
					}
					return forPrice(j, size)
				}
				if reg.spend(t.buffers, i, favoured) && reg.spend(t.buffers, -1, forPrice) {
					t.gain = m.gainOf(t.buffers)
					trades = append(trades, t)
				}
			}
		}
	}
	slices.SortStableFunc(trades, func(a, b trade) int { return cmp.Compare(b.gain, a.gain) })
	allocations := [][]int{buffers}
	for _, t := range trades {
		if len(allocations) <= mostTrades && !slices.ContainsFunc(allocations, func(known []int) bool { return slices.Equal(known, t.buffers) }) {
			allocations = append(allocations, t.buffers)
		}
	}
	return allocations
}

// gainOf estimates that of an allocation, as if its buffers did not affect each other.
func (m *margins) gainOf(buffers []int) (gain float64) {
	for i, slots := range buffers {
		low, high := min(slots, m.at[i]), max(slots, m.at[i])
		for size, stride := low+1, max((high-low)/16, 1); size <= high; size += stride {
			gain += m.worth(i, size) * float64(min(stride, high-size+1)*cmp.Compare(slots, m.at[i]))
		}
	}
	return gain
}
