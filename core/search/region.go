package search

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/region"
)

// bounds returns the problem's checked bounds, as a region without a total.
func (p Problem) bounds() (region.Region, error) {
	if p.Line == nil {
		return region.Region{}, core.ParamErrorf("line", "missing")
	}
	if p.Line.NumBuffers() == 0 {
		return region.Region{}, core.ParamErrorf("line", "it has no buffers to put slots in")
	}
	r := region.Region{Lower: p.Lower, Upper: p.Upper}
	if r.Lower == nil {
		r.Lower = p.Line.MinBuffers()
	}
	if r.Upper == nil {
		r.Upper = p.Line.MaxBuffers()
	}
	if least := p.Line.LeastBuffers(); r.Lower == nil {
		r.Lower = least
	} else if len(r.Lower) == len(least) {
		r.Lower = slices.Clone(r.Lower)
		for i, slots := range r.Lower {
			if slots == 0 {
				r.Lower[i] = least[i]
			}
		}
	}
	if r.Upper == nil {
		r.Upper = slices.Repeat([]int{core.MaxSlots}, p.Line.NumBuffers())
	}
	if err := p.Line.CheckBuffers("lower", r.Lower); err != nil {
		return r, err
	}
	if err := p.Line.CheckBuffers("upper", r.Upper); err != nil {
		return r, err
	}
	for i, lower := range r.Lower {
		if lower > r.Upper[i] {
			return r, core.ParamErrorf("lower", "%v: the lower bound %d is above the upper bound %d", mention.BufferOf(p.Line, i), lower, r.Upper[i])
		}
	}
	return r, nil
}

// region returns the problem's allocations, of which there is at least one.
func (p Problem) region() (region.Region, error) {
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
	case core.Slots(r.Lower) > p.Slots:
		return r, core.ParamErrorf("lower", "the lower bounds need %d slots, but there are only %d", core.Slots(r.Lower), p.Slots)
	case core.Slots(r.Upper) < p.Slots:
		return r, core.ParamErrorf("upper", "the upper bounds hold only %d slots, but there are %d to place", core.Slots(r.Upper), p.Slots)
	}
	return r.WithSlots(p.Slots), nil
}

// checkTotal returns an error for param unless buffers has a number for each buffer, and they
// sum to the region's slots. They may be outside the bounds, and even negative.
func checkTotal(r region.Region, param string, line *core.Line, buffers []int) error {
	if len(buffers) != len(r.Lower) {
		return line.CheckBuffers(param, buffers)
	}
	if total := core.Slots(buffers); total != r.Slots {
		return core.ParamErrorf(param, "got an allocation of %d slots, want %d", total, r.Slots)
	}
	return nil
}

// checkWithin returns an error for param unless buffers lies in the region.
func checkWithin(r region.Region, param string, line *core.Line, buffers []int) error {
	if err := cmp.Or(line.CheckBuffers(param, buffers), checkTotal(r, param, line, buffers)); err != nil {
		return err
	}
	if i := r.Outside(buffers); i >= 0 {
		return core.ParamErrorf(param, "%v: got %d slots, want %d to %d by the bounds", mention.BufferOf(line, i), buffers[i], r.Lower[i], r.Upper[i])
	}
	return nil
}

// guess returns a cheap, good allocation.
func guess(ctx context.Context, r region.Region, model *flow.Model) []int {
	if r.Priced() {
		return r.Thrifty()
	}
	if r.Single() || !model.Holds() {
		return r.Even()
	}
	return r.Fit(model.Spread(ctx, r.Slots, r.Lower, r.Upper))
}

// Even returns the most even allocation of p.Slots within the bounds.
func Even(p Problem) ([]int, error) {
	r, err := p.region()
	if err != nil {
		return nil, err
	}
	return r.Even(), nil
}

// Bounds returns the fewest and the most slots that each of a problem's buffers may have, whatever the total.
func Bounds(p Problem) (lower, upper []int, err error) {
	r, err := p.bounds()
	return slices.Clone(r.Lower), slices.Clone(r.Upper), err
}

// Count returns the number of allocations of p.Slots within the bounds.
func Count(ctx context.Context, p Problem) (*big.Int, error) {
	r, err := p.region()
	if err != nil {
		return nil, err
	}
	return r.Count(ctx)
}
