package sim

import (
	"context"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/sampling"
)

// MaxPeriods is the most that [Evaluator.Outputs] lists.
const MaxPeriods = 10_000_000

// Outputs returns the good parts in each of so many periods in a row, in one replication after its warm-up. The first
// begins at a whole round of the line's breaks. The warning is as an evaluation's. Of the settings, only the seed counts.
func (s Evaluator) Outputs(ctx context.Context, line *core.Line, buffers []int, period float64, periods int) (outputs []int, warning string, err error) {
	const trialParts = 20_000
	s = Evaluator{Seed: s.Seed, Parts: trialParts}
	parts := period * float64(periods) * line.Capacity()
	switch err := s.Check(line, buffers); {
	case err != nil:
		return nil, "", err
	case !(period > 0):
		return nil, "", core.ParamErrorf("period", "got %g, want a positive time", period)
	case periods < 1 || periods > MaxPeriods:
		return nil, "", core.ParamErrorf("periods", "got %d, want 1 to 10,000,000", periods)
	case parts*replicate.NewEventModel(line).Cost().Advance/replicate.Lanes > patientSeconds:
		return nil, "", core.ParamErrorf("periods", "%d periods of %g are about %.1g parts, which is hours of work; ask for fewer", periods, period, parts)
	}
	sampling.Begin(ctx)
	// A trial with many replications shows how long the line takes to settle.
	x, err := newExperiment(ctx, line, buffers, replicate.Stream{Seed: s.Seed, Purpose: replicate.Evaluating}, 0, fixedPatience)
	if err == nil {
		err = x.findWarmUp(ctx, x.longestWarmUp/32)
	}
	if err != nil {
		return nil, "", err
	}
	trial, err := x.settled(core.WithProgress(ctx, nil), trialParts)
	if err != nil {
		return nil, "", err
	}
	start, err := replicate.NewEventModel(line).NewStart(ctx, buffers)
	if err == nil {
		outputs, err = start.Outputs(ctx, x.streamOf(measuredRound+2, 0), 4*x.warmUp, period, periods)
	}
	return outputs, trial.Warning, err
}
