package advice

import (
	"cmp"
	"context"
	"math"
	"slices"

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

// Steps returns what some amounts of new money buy, up to twice what a purchase took. Each step makes clearly more than the one
// before, for more money; the purchase is among them. It uses the request's line, options, bounds, seed, workers and effort.
func Steps(ctx context.Context, r Request, purchase *Advice) (steps []*Advice, err error) {
	const effortShare = 0.1
	scale := purchase.Cost
	for n := 0; purchase.Cost == 0 && n < len(r.Options); n++ {
		scale += r.Options[n].Cost / 2
	}
	r.Effort, r.Throughput, r.TimeLimit = effortShare*cmp.Or(r.Effort, 1), 0, 0
	all := []*Advice{purchase}
	for _, share := range []float64{0, 0.12, 0.25, 0.5, 0.75, 1.3, 1.6, 2} {
		r.Spend = new(share * scale)
		if a, err := Advise(ctx, r); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err == nil { // too little may not pay for the slots that are required, or to keep the line running
			all = append(all, a)
		}
	}
	slices.SortStableFunc(all, func(a, b *Advice) int { return cmp.Compare(a.Cost, b.Cost) })
	for _, a := range all {
		for a == purchase && len(steps) > 0 && steps[len(steps)-1].Proposed.Throughput >= a.Proposed.Throughput {
			steps = steps[:len(steps)-1]
		}
		if last := len(steps) - 1; last < 0 || a == purchase || a.Cost > steps[last].Cost && a.Proposed.Throughput > (1+Negligible)*steps[last].Proposed.Throughput {
			steps = append(steps, a)
		}
	}
	return steps, nil
}
