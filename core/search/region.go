package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/mention"
)

// A region is the set of allocations with a given total, within bounds.
type region struct {
	slots        int
	lower, upper []int
}

// bounds returns the problem's checked bounds, as a region without a total.
func (p Problem) bounds() (region, error) {
	if p.Line == nil {
		return region{}, core.ParamErrorf("line", "missing")
	}
	r := region{lower: p.Lower, upper: p.Upper}
	if r.lower == nil {
		r.lower = p.Line.MinBuffers()
	}
	if r.upper == nil {
		r.upper = p.Line.MaxBuffers()
	}
	if least := p.Line.LeastBuffers(); r.lower == nil {
		r.lower = least
	} else if len(r.lower) == len(least) {
		r.lower = slices.Clone(r.lower)
		for i, slots := range r.lower {
			if slots == 0 {
				r.lower[i] = least[i]
			}
		}
	}
	if r.upper == nil {
		r.upper = slices.Repeat([]int{core.MaxSlots}, p.Line.Len()-1)
	}
	if err := p.Line.CheckBuffers("lower", r.lower); err != nil {
		return r, err
	}
	if err := p.Line.CheckBuffers("upper", r.upper); err != nil {
		return r, err
	}
	for i, lower := range r.lower {
		if lower > r.upper[i] {
			return r, core.ParamErrorf("lower", "%v: the lower bound %d is above the upper bound %d", mention.Buffer(i), lower, r.upper[i])
		}
	}
	return r, nil
}

// region returns the problem's allocations, of which there is at least one.
func (p Problem) region() (region, error) {
	r, err := p.bounds()
	switch {
	case err != nil:
		return r, err
	case p.Slots < 0:
		return r, core.ParamErrorf("slots", "got %d, but slots cannot be negative", p.Slots)
	case p.Slots > core.MaxSlots:
		return r, core.ParamErrorf("slots", "got %d, but the limit is %d", p.Slots, core.MaxSlots)
	case core.Slots(p.Line.LeastBuffers()) > p.Slots:
		return r, core.ParamErrorf("slots", "got %d, but each buffer with a transit time needs a slot, which makes %d", p.Slots, core.Slots(p.Line.LeastBuffers()))
	case core.Slots(r.lower) > p.Slots:
		return r, core.ParamErrorf("lower", "the lower bounds need %d slots, but there are only %d", core.Slots(r.lower), p.Slots)
	case core.Slots(r.upper) < p.Slots:
		return r, core.ParamErrorf("upper", "the upper bounds hold only %d slots, but there are %d to place", core.Slots(r.upper), p.Slots)
	}
	return r.withSlots(p.Slots), nil
}

// withSlots returns the region for a total, with upper bounds that can be reached.
func (r region) withSlots(slots int) region {
	free, upper := slots-core.Slots(r.lower), slices.Clone(r.upper)
	for i, lower := range r.lower {
		upper[i] = min(upper[i], lower+free)
	}
	return region{slots, r.lower, upper}
}

// single reports whether the region has just one allocation.
func (r region) single() bool {
	movable := 0
	for i, lower := range r.lower {
		if lower < r.upper[i] {
			movable++
		}
	}
	return movable < 2 || core.Slots(r.upper) == r.slots
}

// checkTotal returns an error for param unless buffers has a number for each buffer, and they
// sum to the region's slots. They may be outside the bounds, and even negative.
func (r region) checkTotal(param string, line *core.Line, buffers []int) error {
	if len(buffers) != len(r.lower) {
		return line.CheckBuffers(param, buffers)
	}
	if total := core.Slots(buffers); total != r.slots {
		return core.ParamErrorf(param, "got an allocation of %d slots, want %d", total, r.slots)
	}
	return nil
}

// outside returns the first buffer that breaks its bounds, or -1.
func (r region) outside(buffers []int) int {
	for i, slots := range buffers {
		if slots < r.lower[i] || slots > r.upper[i] {
			return i
		}
	}
	return -1
}

// check returns an error for param unless buffers lies in the region.
func (r region) check(param string, line *core.Line, buffers []int) error {
	if err := cmp.Or(line.CheckBuffers(param, buffers), r.checkTotal(param, line, buffers)); err != nil {
		return err
	}
	if i := r.outside(buffers); i >= 0 {
		return core.ParamErrorf(param, "%v: got %d slots, want %d to %d by the bounds", mention.Buffer(i), buffers[i], r.lower[i], r.upper[i])
	}
	return nil
}

// fit moves buffers into the region, in place, spreading the change evenly.
func (r region) fit(buffers []int) []int {
	for i := range buffers {
		buffers[i] = min(max(buffers[i], r.lower[i]), r.upper[i])
	}
	for missing := r.slots - core.Slots(buffers); missing != 0; missing = r.slots - core.Slots(buffers) {
		var open []int
		for i, slots := range buffers {
			if missing > 0 && slots < r.upper[i] || missing < 0 && slots > r.lower[i] {
				open = append(open, i)
			}
		}
		// The share of the first n open buffers, rounded so that odd slots go inwards.
		shareOf := func(n int) int { return (2*missing*n + len(open)*sign(missing)) / (2 * len(open)) }
		for n, i := range open {
			buffers[i] = min(max(buffers[i]+shareOf(n+1)-shareOf(n), r.lower[i]), r.upper[i])
		}
	}
	return buffers
}

func sign(n int) int { return min(max(n, -1), 1) }

// even returns the most even allocation.
func (r region) even() []int { return r.fit(make([]int, len(r.lower))) }

// guess returns a cheap, good allocation.
func (r region) guess(ctx context.Context, model *flow.Model) []int {
	if r.single() || !model.Holds() {
		return r.even()
	}
	return r.fit(model.Spread(ctx, r.slots, r.lower, r.upper))
}

// room returns the most slots that can move from one buffer to another.
func (r region) room(buffers []int, from, to int) int {
	if from == to {
		return 0
	}
	return min(buffers[from]-r.lower[from], r.upper[to]-buffers[to])
}

// Even returns the most even allocation of p.Slots within the bounds.
func Even(p Problem) ([]int, error) {
	r, err := p.region()
	if err != nil {
		return nil, err
	}
	return r.even(), nil
}

// Bounds returns the fewest and the most slots that each of a problem's buffers may have, whatever the total.
func Bounds(p Problem) (lower, upper []int, err error) {
	r, err := p.bounds()
	return slices.Clone(r.lower), slices.Clone(r.upper), err
}
