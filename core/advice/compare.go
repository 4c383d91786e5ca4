package advice

import (
	"context"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sampling"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// The least gain for which slots are moved: what a proof resolves, and what a report shows.
const (
	leastExactGain     = 1e-9
	leastSimulatedGain = 5e-5
)

// compare evaluates the baseline as the search did the proposal, and keeps it unless the proposal is clearly better.
func (r *Request) compare(ctx context.Context, a *Advice) (err error) {
	proposed, baseline := a.Proposed, r.Line.Buffers()
	if baseline == nil && r.priced != nil {
		region := *r.priced
		region.Budget = r.Line.Cost(proposed.Buffers)
		baseline = region.Even()
	} else if baseline == nil {
		if baseline, err = search.Even(r.problem(core.Slots(proposed.Buffers), nil)); err != nil {
			return err
		}
	}
	if slices.Equal(baseline, proposed.Buffers) {
		a.Baseline = proposed
		return nil
	}
	var evaluator core.Evaluator = chain
	if proposed.Parts > 0 {
		evaluator = sim.Evaluator{Seed: r.Seed, Workers: r.Workers, Parts: proposed.Parts}
	}
	if a.Baseline, err = evaluator.Evaluate(fresh(ctx), r.Line, baseline); err != nil {
		return err
	}
	gain, gainError, least := 0.0, 0.0, leastExactGain
	if proposed.Parts == 0 {
		gain, gainError = exactGain(proposed, a.Baseline)
	} else if gain, gainError, err = sim.Gain(proposed, a.Baseline); err != nil {
		return err
	} else {
		least = max(gainError, leastSimulatedGain)
	}
	if r.serves(a.Baseline, proposed) && (gain <= least || r.Throughput != 0 && r.Line.Cost(baseline) < r.Line.Cost(proposed.Buffers)) {
		a.Proposed, a.Rejected = a.Baseline, &Rival{proposed.Buffers, gain, gainError}
	} else {
		a.Gain, a.GainError = gain, gainError
	}
	return nil
}

// fresh returns a context in which simulations use the random numbers that no search sees.
func fresh(ctx context.Context) context.Context {
	watch := new(sampling.Watch)
	watch.Fresh.Store(true)
	return sampling.With(ctx, watch)
}

// exactGain returns the gain of one solution of the Markov chain over another, with its bound.
func exactGain(changed, base *core.Evaluation) (gain, bound float64) {
	gain = changed.Throughput/base.Throughput - 1
	return gain, (changed.Throughput+changed.Error)/(base.Throughput-base.Error) - 1 - gain
}

// serves reports whether the baseline answers the request at no greater expense than the proposal.
func (r *Request) serves(baseline, proposed *core.Evaluation) bool {
	for i, slots := range baseline.Buffers {
		if r.Lower != nil && slots < r.Lower[i] || r.Upper != nil && slots > r.Upper[i] {
			return false
		}
	}
	switch cost := r.Line.Cost(baseline.Buffers); {
	case r.Budget != nil:
		return cost <= *r.Budget*(1+1e-12)
	case r.Slots != nil:
		return core.Slots(proposed.Buffers) == core.Slots(baseline.Buffers)
	default:
		return cost <= r.Line.Cost(proposed.Buffers) && baseline.Throughput-baseline.Error >= r.Throughput
	}
}
