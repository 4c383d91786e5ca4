package replicate

import (
	"cmp"
	"context"
	"math"

	"github.com/starline-lab/starline/core"
)

// Outputs returns the good parts that one shop makes in each of so many periods in a row, after a warm-up of so many parts.
// The model must go by events.
func (s *Start) Outputs(ctx context.Context, stream Stream, warmUp int64, period float64, periods int) ([]int, error) {
	sampler := s.model.NewSampler()
	run := s.eventRun(sampler, stream, 1)
	if !s.model.random {
		cycle := &cycleRun{model: s.model, buffers: s.buffers}
		if err := cycle.advance(ctx, sampler, 0); err != nil {
			return nil, err
		}
		run = cycle.steady
	}
	shop := run.shops[0]
	if err := shop.Make(ctx, sampler.room, shop.Output()+warmUp); err != nil {
		return nil, err
	}
	round := cmp.Or(s.model.rhythm.period, period)
	began, outputs := math.Ceil(shop.Now()/round)*round, make([]int, 0, periods)
	// A part that leaves just as a period ends belongs to it, whatever the rounding.
	const late = 1 + 1e-12
	for n, before := 0, int64(0); n <= periods; n++ {
		if err := cmp.Or(shop.Last(ctx, sampler.room, (began+float64(float64(n)*period))*late), ctx.Err()); err != nil {
			return nil, err
		}
		if n > 0 {
			outputs = append(outputs, int(shop.Output()-before))
		}
		if before = shop.Output(); n%16 == 0 {
			core.Report(ctx, core.Progress{Task: "outputs", Fraction: float64(n) / float64(periods)})
		}
	}
	return outputs, nil
}
