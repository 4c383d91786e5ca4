package sim

import (
	"cmp"
	"context"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/sampling"
)

// maxKeptBytes is the most memory for a scorer's times. Beyond it they are drawn anew for each allocation.
const maxKeptBytes = 128 << 20

// searchParts returns the length of the runs that compare allocations, which is the same for all.
func (s Evaluator) searchParts(line *core.Line) int64 {
	return cmp.Or(s.Parts, replicate.TellingParts(line))
}

func keepsTimes(model *replicate.Model, parts int64) bool {
	const bytesPerTime = 6 // with the warm-up and padding
	return model.Vectorised() && float64(parts+shortestWarmUpLimit*replicate.Lanes)*float64(model.Line.Len())*bytesPerTime <= maxKeptBytes
}

// Cost implements [core.FastEvaluator].
func (s Evaluator) Cost(line *core.Line, _ []int) float64 {
	parts, model := s.searchParts(line), replicate.NewModel(line)
	cost := model.Cost()
	if keepsTimes(model, parts) {
		cost.Draw = 0
	}
	return 1.3 * float64(parts) / replicate.Lanes * (cost.Draw + cost.Advance)
}

// NewScorer returns a scorer that runs every allocation on the same times, in one group of replications.
func (s Evaluator) NewScorer(ctx context.Context, line *core.Line, typical []int) (core.Scorer, error) {
	if err := s.Check(line, typical); err != nil {
		return nil, err
	}
	sampling.Begin(ctx)
	parts := s.searchParts(line)
	steps := (parts + replicate.Lanes - 1) / replicate.Lanes
	x, err := newExperiment(ctx, line, typical, replicate.Stream{Seed: s.Seed, Purpose: replicate.Evaluating}, 1, fixedPatience)
	if err != nil {
		return nil, err
	}
	x.start = x.start.Forgiving()
	limit := max(steps/8, shortestWarmUpLimit)
	if x.warmUp, err = x.start.Settle(ctx, x.sampler(0), x.streamOf(warmUpSearchRound, 0), limit, x.longestWarmUp); err != nil {
		return nil, err
	}
	c := &scorer{model: x.model, phases: [...]phase{
		{stream: x.streamOf(measuredRound+1, 0), steps: min(x.warmUp, limit)},
		{stream: x.streamOf(measuredRound, 0), steps: steps},
	}}
	if c.typical, err = x.start.WarmRun(ctx, x.sampler(0), x.streamOf(warmUpRound, 0), x.warmUp); err != nil || !keepsTimes(x.model, parts) {
		return c, err
	}
	for i := range c.phases {
		p := &c.phases[i]
		if p.kept, err = x.sampler(0).Record(ctx, p.stream, p.steps); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// A scorer changes the buffers of a run of the typical allocation, lets it settle, and measures it.
type scorer struct {
	model   *replicate.Model
	typical replicate.Run
	phases  [2]phase
	sampler *replicate.Sampler // once needed
}

type phase struct {
	stream replicate.Stream
	steps  int64
	kept   replicate.Recording // nil if they take too much memory
}

// Share returns a scorer for another goroutine, which uses the same times.
func (c *scorer) Share() core.Scorer {
	return &scorer{model: c.model, typical: c.typical, phases: c.phases}
}

func (c *scorer) advance(ctx context.Context, p *phase, run replicate.Run) error {
	if p.kept != nil {
		p.kept.Advance(run)
		return ctx.Err()
	}
	if c.sampler == nil {
		c.sampler = c.model.NewSampler()
	}
	return c.sampler.Advance(ctx, p.stream, p.steps, run)
}

func (c *scorer) Throughput(ctx context.Context, buffers []int, _ float64) (float64, error) {
	run, settling, measured := c.typical.With(buffers), &c.phases[0], &c.phases[1]
	if err := c.advance(ctx, settling, run); err != nil {
		return 0, err
	}
	began := run.Clock()
	if err := c.advance(ctx, measured, run); err != nil {
		return 0, err
	}
	elapsed := replicate.Since(run, began)
	if throughput := float64(measured.steps*replicate.Lanes) / replicate.Sum(elapsed[:]); c.model.Line.IsTree() || throughput > 1e-4*c.model.Line.Capacity() {
		return throughput, nil
	}
	return 0, nil // a standstill
}
