package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/sim"
)

// Spend is [Optimize] for slots that cost at most a budget; see [core.Line.Cost]. It ignores p.Slots.
// Unless it simulates, it tries every allocation that leaves too little for a further slot.
func Spend(ctx context.Context, p Problem, budget float64, s Settings) (*Solution, error) {
	reg, err := p.affordable(budget)
	if err != nil {
		return nil, err
	}
	reg.NeedNotSpend = !abilitiesOf(p.evaluator(s), p.Line).SlotsNeverHurt
	return optimize(ctx, p, reg, s)
}

// MinCost is [MinSlots] for the least cost.
func MinCost(ctx context.Context, p Problem, throughput float64, s Settings) (*Solution, error) {
	bounds, err := p.pricedBounds()
	if err != nil {
		return nil, err
	}
	return minTotal(ctx, p, bounds, throughput, s)
}

// Affordable yields the allocations that [Spend] would try, and reports whether it got through all.
func Affordable(p Problem, budget float64, yield func(buffers []int) bool) (complete bool) {
	reg, err := p.affordable(budget)
	return err == nil && reg.Priced() && reg.Affordable(mostVisits, yield)
}

// EvenCost returns the most even allocation that a budget affords.
func EvenCost(p Problem, budget float64) ([]int, error) {
	reg, err := p.affordable(budget)
	if err != nil {
		return nil, err
	}
	return reg.Even(), nil
}

// pricedBounds returns the bounds with the slots' prices, unless those are all the same. Free slots are all taken.
func (p Problem) pricedBounds() (region.Region, error) {
	r, err := p.bounds()
	if err != nil || !p.Line.PricesDiffer() {
		return r, err
	}
	r.Lower, r.Costs = slices.Clone(r.Lower), p.Line.SlotCosts()
	for i, cost := range r.Costs {
		if cost == 0 && r.Upper[i] >= core.MaxSlots {
			return r, core.ParamErrorf("slot_costs", "%s has free slots and no upper bound, so it would never have enough; give it a cost or a most", bufferName(p.Line, i))
		} else if cost == 0 {
			r.Lower[i] = r.Upper[i]
		}
	}
	return r, nil
}

func bufferName(line *core.Line, i int) string {
	if name := line.Station(line.Buffer(i).Givers[0]).Name; name != "" && !line.NamesBuffers() {
		return fmt.Sprintf("the buffer after %q", name)
	}
	return mention.BufferOf(line, i).String()
}

// affordable returns the region of a budget. For slots of one price that is a number of them.
func (p Problem) affordable(budget float64) (region.Region, error) {
	bounds, err := p.pricedBounds()
	if err != nil {
		return bounds, err
	}
	r := bounds
	if r.Budget = budget; !r.Priced() {
		r.Costs = slices.Repeat([]float64{p.Line.SlotCost(0)}, len(r.Lower))
	}
	switch {
	case !(budget >= 0 && finite(budget)):
		return r, core.ParamErrorf("budget", "got %g, want a finite amount that is not negative", budget)
	case r.Left(r.Lower) < 0:
		return r, core.ParamErrorf("budget", "got %.10g, but the fewest slots that the buffers must have cost %.10g", budget, r.Cost(r.Lower))
	}
	if r = r.WithTotal(budget); max(r.Slots, core.Slots(r.Even())) > sim.MaxSlots {
		return r, core.ParamErrorf("budget", "%.10g buys more than the limit of %d slots", budget, sim.MaxSlots)
	}
	if !bounds.Priced() {
		return bounds.WithSlots(r.Slots), nil
	}
	return r, nil
}

// mostVisits bounds the allocations that are looked at to find those that spend a budget.
const mostVisits = 200_000

// tryAffordable leaves those out that do not spend the budget, so it is a proof only if a slot never hurts.
func (o *optimizer) tryAffordable(reg region.Region) (_ outcome, err error) {
	var batch [][]int
	flush := func() bool {
		err, batch = o.tryAll(batch, o.best.value), batch[:0]
		return err == nil
	}
	complete := reg.Affordable(mostVisits, func(buffers []int) bool {
		batch = append(batch, buffers)
		return len(batch) < leafBatch || flush()
	})
	if err != nil || !flush() || !complete {
		return outcome{reason: ProofLimit}, err
	}
	return outcome{Complete, o.run.SlotsNeverHurt && o.run.Objective == nil}, nil
}
