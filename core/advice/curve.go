package advice

import (
	"cmp"
	"context"
	"math"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// Curve returns, for a few totals of slots from the fewest up to twice the given one, the simulated
// evaluation of a good allocation. It uses the request's line, bounds, seed, workers and effort.
func Curve(ctx context.Context, r Request, slots int) (curve []*core.Evaluation, err error) {
	const effortShare, leastSpan = 0.1, 4
	lower, upper, err := search.Bounds(r.problem(0, nil))
	if err != nil {
		return nil, err
	}
	least, most := core.Slots(lower), 0
	for _, slots := range upper {
		most = min(most+slots, sim.MaxSlots)
	}
	r.Effort, r.Throughput, r.TimeLimit = effortShare*cmp.Or(r.Effort, 1), 0, 0
	span := min(max(2*slots-least, leastSpan*len(lower)), most-least)
	last := -1
	for _, share := range []float64{0, 0.06, 0.15, 0.3, 0.45, 0.7, 1} {
		total := least + int(math.Round(share*float64(span)))
		if total == last {
			continue
		}
		r.Slots, last = &total, total
		evaluator := r.simulation()
		evaluator.Parts *= 3
		solution, err := r.search(ctx, evaluator, r.settings(0))
		if core.IsStandstill(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		curve = append(curve, solution.Evaluation)
	}
	return curve, nil
}
