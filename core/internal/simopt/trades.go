package simopt

import (
	"cmp"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
)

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
func (m *margins) trades(reg region.Region, buffers []int) [][]int {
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
				if reg.Spend(t.buffers, i, favoured) && reg.Spend(t.buffers, -1, forPrice) {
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
