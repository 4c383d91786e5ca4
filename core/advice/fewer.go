package advice

import (
	"cmp"
	"context"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// Negligible is a gain that is hardly worth any trouble.
const Negligible = 0.002

// asGood reports whether a paired run shows a loss of at most a quarter of that.
func asGood(gain, gainError float64) bool {
	return gain >= -Negligible/4 && gain-gainError >= -Negligible
}

// Fewer returns the allocation of the fewest slots that it finds to do as well as a reference, with its gain over that, or nil if none has fewer.
// It starts near a good allocation, and costs no more than the reference.
// It uses the request's line, bounds, seed, workers and effort, and up to a fifth of its work.
func Fewer(ctx context.Context, r Request, reference, near []int) (fewer *Rival, err error) {
	const trials, searchShare, runShare = 5, 0.015, 0.1
	effort := cmp.Or(r.Effort, 1)
	r.Effort, r.Throughput, r.Budget, r.TimeLimit = runShare*effort, 0, nil, 0
	lower, _, err := search.Bounds(r.problem(0, nil))
	if err != nil {
		return nil, err
	}
	simulation := r.simulation()
	base, err := simulation.Fresh().Evaluate(ctx, r.Line, reference)
	if err != nil {
		return nil, err
	}
	r.Effort = searchShare * effort
	short, enough := core.Slots(lower)-1, core.Slots(reference) // totals that fall short, and that do not
	step := max((enough-short+5)/10, 1)
	for trial := 0; trial < trials && enough-short > 1; trial++ {
		total := max(enough-step<<trial, (short+enough)/2) // the first most often ends the search
		if r.Slots = &total; fewer != nil {                // a search starts from the line's own buffers
			near = fewer.Buffers
		}
		if r.Line, err = r.Line.WithBuffers(near); err != nil {
			return nil, err
		}
		solution, err := r.search(ctx, simulation, r.settings(0))
		if core.IsStandstill(err) {
			short = total
			continue
		} else if err != nil {
			return nil, err
		}
		gain, gainError, err := sim.Gain(solution.Evaluation, base)
		switch {
		case err != nil:
			return nil, err
		case asGood(gain, gainError) && r.Line.Cost(solution.Buffers) <= r.Line.Cost(reference):
			fewer, enough = &Rival{solution.Buffers, gain, gainError}, total
		case trial == 0:
			return nil, nil
		default:
			short = total
		}
	}
	return fewer, nil
}
