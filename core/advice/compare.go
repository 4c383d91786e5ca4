package advice

import (
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// A judge evaluates a baseline as the search did its proposal.
type judge interface {
	evaluateLike(ctx context.Context, proposed *core.Evaluation, buffers []int) (*core.Evaluation, error)

	// gain also returns the least one for which slots are moved.
	gain(proposed, baseline *core.Evaluation) (gain, gainError, least float64, err error)
}

type exactJudge struct{}

func (exactJudge) evaluateLike(ctx context.Context, proposed *core.Evaluation, buffers []int) (*core.Evaluation, error) {
	return chain.Evaluate(ctx, proposed.Line, buffers)
}

func (exactJudge) gain(proposed, baseline *core.Evaluation) (gain, gainError, least float64, err error) {
	const resolved = 1e-9 // by a proof
	gain, gainError = exactGain(proposed, baseline)
	return gain, gainError, resolved, nil
}

// A pairedJudge uses the random numbers of the proposal's fresh run.
type pairedJudge struct{ simulation sim.Evaluator }

func (j pairedJudge) evaluateLike(ctx context.Context, proposed *core.Evaluation, buffers []int) (*core.Evaluation, error) {
	return j.simulation.WithParts(proposed.Parts).Fresh().Evaluate(ctx, proposed.Line, buffers)
}

func (pairedJudge) gain(proposed, baseline *core.Evaluation) (gain, gainError, least float64, err error) {
	const shown = 5e-5 // by a report
	gain, gainError, err = sim.Gain(proposed, baseline)
	return gain, gainError, max(gainError, shown), err
}

// compare keeps the baseline unless the proposal is clearly better.
func (r *Request) compare(ctx context.Context, a *Advice, judge judge) (err error) {
	proposed, baseline := a.Proposed, r.Line.Buffers()
	if baseline == nil && r.Slots == nil && r.Line.PricesDiffer() {
		baseline, err = search.EvenCost(r.problem(0, nil), r.Line.Cost(proposed.Buffers))
	} else if baseline == nil {
		baseline, err = search.Even(r.problem(core.Slots(proposed.Buffers), nil))
	}
	if err != nil {
		return err
	} else if slices.Equal(baseline, proposed.Buffers) {
		a.Baseline = proposed
		return nil
	}
	if a.Baseline, err = judge.evaluateLike(ctx, proposed, baseline); core.IsStandstill(err) {
		a.standStill(r.Line, baseline, err)
		return nil
	} else if err != nil {
		return err
	}
	gain, gainError, least, err := judge.gain(proposed, a.Baseline)
	if err != nil {
		return err
	}
	if r.serves(a.Baseline, proposed) && (gain <= least || r.Throughput != 0 && r.Line.Cost(baseline) < r.Line.Cost(proposed.Buffers)) {
		a.Proposed, a.Rejected = a.Baseline, &Rival{proposed.Buffers, gain, gainError}
	} else {
		a.Gain, a.GainError = gain, gainError
	}
	return nil
}

// standStill records that the baseline does.
func (a *Advice) standStill(line *core.Line, baseline []int, cause error) {
	a.Baseline, a.Gain = core.NewEvaluation(line, baseline, a.Proposed.Method), math.Inf(1)
	a.Baseline.Warning = "with the allocation to compare with, " + cause.Error()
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
		return cost <= r.Line.Cost(proposed.Buffers) && baseline.SurelyReaches(r.Throughput)
	}
}
