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
	if baseline == nil {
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
	watch := new(sampling.Watch)
	watch.Fresh.Store(true)
	if a.Baseline, err = evaluator.Evaluate(sampling.With(ctx, watch), r.Line, baseline); err != nil {
		return err
	}
	gain, gainError, least := proposed.Throughput/a.Baseline.Throughput-1, 0.0, leastExactGain
	if proposed.Parts == 0 {
		gainError = (proposed.Throughput+proposed.Error)/(a.Baseline.Throughput-a.Baseline.Error) - 1 - gain
	} else if gain, gainError, err = sim.Gain(proposed, a.Baseline); err != nil {
		return err
	} else {
		least = max(gainError, leastSimulatedGain)
	}
	if r.serves(a.Baseline, proposed) && (gain <= least || core.Slots(baseline) < core.Slots(proposed.Buffers)) {
		a.Proposed, a.Rejected = a.Baseline, &Rival{proposed.Buffers, gain, gainError}
	} else {
		a.Gain, a.GainError = gain, gainError
	}
	return nil
}

// serves reports whether the baseline answers the request with no more slots than the proposal.
func (r *Request) serves(baseline, proposed *core.Evaluation) bool {
	for i, slots := range baseline.Buffers {
		if r.Lower != nil && slots < r.Lower[i] || r.Upper != nil && slots > r.Upper[i] {
			return false
		}
	}
	spared := core.Slots(proposed.Buffers) - core.Slots(baseline.Buffers)
	if r.Slots != nil {
		return spared == 0
	}
	return spared >= 0 && baseline.Throughput-baseline.Error >= r.Throughput
}
