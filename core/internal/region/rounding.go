package region

import (
	"cmp"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// Clamp returns x within buffer i's bounds.
func (r Region) Clamp(i int, x float64) float64 {
	return min(max(x, float64(r.Lower[i])), float64(r.Upper[i]))
}

// Shape returns the fractional allocation size(i, factor), within the bounds, for
// the factor that uses up the slots. size must not fall as the factor rises.
func (r Region) Shape(size func(i int, factor float64) float64) []float64 {
	const mostFree = 1 << 20 // slots without a price, for the resolution
	shape := make([]float64, len(r.Lower))
	total := func(logFactor float64) (sum float64) {
		factor := math.Exp(logFactor)
		for i := range shape {
			shape[i] = r.Clamp(i, size(i, factor))
			sum += float64(r.Price(i) * shape[i])
		}
		return sum
	}
	low, high := -40.0, 40.0
	slots := r.Slots
	if r.Priced() {
		slots = int(min(r.Budget/r.LeastPrice(), core.MaxSlots)) + mostFree
	}
	for high-low > max(1e-3/float64(slots+len(shape)), 1e-13) {
		if middle := (low + high) / 2; total(middle) > r.Total() {
			high = middle
		} else {
			low = middle
		}
	}
	total(low)
	return shape
}

// Rescale returns shape in r, with the places on the machines kept in proportion too.
func (r Region) Rescale(shape []float64) []float64 {
	return r.Shape(func(i int, factor float64) float64 { return (shape[i]+1)*factor - 1 })
}

// RoundAlong rounds the running totals of shape, plus an offset between 0 and 1.
// So no stretch of the line is off by a whole slot, and a random offset leaves no bias.
func (r Region) RoundAlong(shape []float64, offset float64) []int {
	return r.Approach(roundTotals(shape, offset), shape)
}

// Sample is RoundAlong for a run that only measures the gradient, and so need not keep to a budget.
func (r Region) Sample(shape []float64, offset float64) []int {
	if r.Priced() {
		return roundTotals(shape, offset)
	}
	return r.RoundAlong(shape, offset)
}

func roundTotals(shape []float64, offset float64) []int {
	buffers, total := make([]int, len(shape)), offset
	for i, slots := range shape {
		buffers[i] = int(total+slots) - int(total)
		total += slots
	}
	return buffers
}

// RoundNearest rounds up the buffers with the greatest fractions.
func (r Region) RoundNearest(shape []float64) []int {
	buffers := make([]int, len(shape))
	for i, slots := range shape {
		buffers[i] = int(slots)
	}
	return r.Approach(buffers, shape)
}

// Approach returns buffers in r. It only adds slots, or only takes them, where
// that brings a buffer nearest to shape, which must lie in r.
func (r Region) Approach(buffers []int, shape []float64) []int {
	buffers = slices.Clone(buffers)
	for i, slots := range buffers {
		buffers[i] = min(max(slots, r.Lower[i]), r.Upper[i])
	}
	if r.Priced() {
		r.Spend(buffers, -1, func(i, size int) float64 { return shape[i] - float64(size) })
		return buffers
	}
	for missing := r.Slots - core.Slots(buffers); missing != 0; missing = r.Slots - core.Slots(buffers) {
		sign := cmp.Compare(missing, 0)
		lack := func(i int) float64 { return float64(sign) * (shape[i] - float64(buffers[i])) }
		room := func(i int) int { return max(sign*(r.Upper[i]-buffers[i]), sign*(r.Lower[i]-buffers[i])) }
		var open []int
		for i := range buffers {
			if room(i) > 0 {
				open = append(open, i)
			}
		}
		slices.SortStableFunc(open, func(i, j int) int { return cmp.Compare(lack(j), lack(i)) })
		// Those that lack the most go first, in lots that keep the rounds few.
		lot := max(sign*missing/len(open)/2, 1)
		enough := lack(open[0]) - float64(lot)
		for _, i := range open {
			if lack(i) > enough {
				moved := sign * min(lot, room(i), sign*missing)
				buffers[i], missing = buffers[i]+moved, missing-moved
			}
		}
	}
	return buffers
}

// ShapeOf returns an allocation as a fractional one.
func ShapeOf(buffers []int) (shape []float64) {
	for _, slots := range buffers {
		shape = append(shape, float64(slots))
	}
	return shape
}
