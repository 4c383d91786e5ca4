package search

import (
	"errors"
	"math"

	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/region"
)

const (
	// An optimum is proven when no allocation is better by this much. Both are
	// within the promised 1e-9; the coarse one lets long buffers be proven in strides.
	fineGap   = 2e-12
	coarseGap = 9e-10

	// The effort of a proof without a time limit: several seconds.
	baseEffort       = 400_000_000
	effortPerStation = 50_000

	longBuffer = 200
)

// prove improves the tracker's allocation until it is the decomposition's optimum.
// It asks the prover for ever better ones, until one just above the best fails.
func (o *optimizer) prove(reg region.Region) (outcome, error) {
	o.resetEffort()
	ask := flow.Question{Slots: reg.Slots, Lower: reg.Lower, Upper: reg.Upper, Stride: 1}
	ceiling, gap := o.run.model.NewSolver().Throughput(reg.Upper, 0), fineGap
	mean := reg.Slots / len(reg.Lower)
	if mean >= longBuffer {
		gap = coarseGap
	}
	if mean >= longBuffer && ceiling > o.best.value*(1+gap) {
		// Long buffers make the passes slow, and the objective smooth enough to climb.
		if err := o.climb(region.Product{reg}, 0, 1); err != nil {
			return outcome{}, err
		}
		for ask.Stride = mean / longBuffer; ask.Stride > 1; ask.Stride = max(ask.Stride/3, 1) {
			ask.Throughput = o.best.value * (1 + gap)
			if better, err := o.prover.Reach(o.ctx, ask); better == nil {
				return proofOutcome(err)
			}
		}
	}

	for step := 0.0; ceiling > o.best.value*(1+gap); {
		if err := o.check(); err != nil {
			return outcome{}, err
		}
		before := o.best.value
		ask.Throughput = max(min(before+step, (before+ceiling)/2), before*(1+gap))
		better, err := o.prover.Reach(o.ctx, ask)
		if err != nil {
			return proofOutcome(err)
		}
		if better == nil {
			ceiling, step = ask.Throughput, 0
			continue
		}
		if _, err := o.try(reg.Fit(better), noFloor); err != nil {
			return outcome{}, err
		}
		if o.best.value <= before { // the two differ by rounding alone
			if gap *= 2; gap > 1e-9 {
				return outcome{reason: ProofLimit}, nil
			}
		}
		step = 2 * (o.best.value - before)
	}
	return outcome{Complete, true}, nil
}

// resetEffort allows another proof, unless one for a nearby total has run out.
func (o *optimizer) resetEffort() {
	if o.prover.Effort < 0 {
		return
	}
	o.prover.Effort = baseEffort + effortPerStation*int64(o.run.Line.Len())
	if o.run.TimeLimit > 0 {
		o.prover.Effort = math.MaxInt64
	}
}

func proofOutcome(err error) (outcome, error) {
	if errors.Is(err, flow.ErrEffort) {
		return outcome{reason: ProofLimit}, nil
	}
	return outcome{Complete, true}, err
}
