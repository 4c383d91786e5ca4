package search

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/region"
)

// A Pool is a total that the stations share, in multiples of a step.
type Pool struct {
	Total, Step float64

	// Lower and Upper have one bound for all stations, or one for each. Nil means one step, and no limit.
	Lower, Upper []float64
}

// inSteps returns a value as a number of steps, without the error that binary fractions leave.
func inSteps(value, step float64) float64 {
	if n := math.Round(value / step); math.Abs(value/step-n) <= 1e-9*max(n, 1) {
		return n
	}
	return value / step
}

// Check returns the error for a pool that suits no line.
func (p Pool) Check() error {
	switch steps := inSteps(p.Total, p.Step); {
	case !(p.Step > 0 && finite(p.Step)):
		return core.ParamErrorf("step", "got %g, want a positive number", p.Step)
	case !(steps >= 1 && steps <= 1e9) || steps != math.Trunc(steps):
		return core.ParamErrorf("total", "got %g, want a multiple of the step %g, of 1 to 1e9 steps", p.Total, p.Step)
	case slices.ContainsFunc(p.Lower, func(x float64) bool { return !(x > 0) }):
		return core.ParamErrorf("lower", "every station needs more than 0")
	case slices.ContainsFunc(p.Upper, math.IsNaN):
		return core.ParamErrorf("upper", "got NaN, want a number")
	}
	return nil
}

func (p Pool) region(key Key, line *core.Line) (r region.Region, err error) {
	switch err := p.Check(); {
	case key != Machines && key != Rates && key != Times:
		return r, errors.New("only machines, rates and times can vary")
	case err != nil:
		return r, err
	case key == Machines && (p.Step != math.Trunc(p.Step) || p.Total > core.MaxMachines*float64(line.Len())):
		return r, fmt.Errorf("want a whole step, and at most %d for a station", core.MaxMachines)
	}
	total := inSteps(p.Total, p.Step)
	bounds := func(given []float64, usual float64, round func(float64) float64) (steps []int) {
		if len(given) > 1 && len(given) != line.Len() {
			err = fmt.Errorf("got %d bounds, want one, or %d, one for each station", len(given), line.Len())
		}
		for i := range line.Len() {
			bound := usual
			if len(given) > 0 {
				bound = round(inSteps(given[min(i, len(given)-1)], p.Step))
			}
			if key == Machines {
				bound = min(bound, math.Floor(core.MaxMachines/p.Step))
			}
			steps = append(steps, int(min(max(bound, 0), total+1)))
		}
		return steps
	}
	r.Lower, r.Upper = bounds(p.Lower, 1, math.Ceil), bounds(p.Upper, total, math.Floor)
	for i := range r.Lower {
		if err == nil && r.Lower[i] > r.Upper[i] {
			err = fmt.Errorf("no multiple of %g lies within the bounds of %v", p.Step, mention.Station{Index: i, Name: line.Station(i).Name})
		}
	}
	if least, most := core.Slots(r.Lower), core.Slots(r.Upper); err == nil && (least > int(total) || most < int(total)) {
		err = fmt.Errorf("the total is %g, but within their bounds %d stations take %g to %g", p.Total, line.Len(), float64(least)*p.Step, float64(most)*p.Step)
	}
	return r.WithSlots(int(total)), err
}
