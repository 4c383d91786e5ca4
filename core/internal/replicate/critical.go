package replicate

import (
	"context"
	"math/bits"

	"github.com/starline-lab/starline/core/internal/simd"
)

// CriticalTimes advances a run by the given steps, and returns the time that each station's cycles,
// with their stops, take of the critical path, for each part. It takes two rounds of the stream.
func (s *Sampler) CriticalTimes(ctx context.Context, stream Stream, run Run, steps int) ([]float64, error) {
	stations, counted := s.model.Line.Len(), countedSteps(steps)
	times := make([]float64, stations)
	if own, ok := run.(selfDrawn); ok {
		return times, own.follow(ctx, s, int64(steps), true, times)
	}
	p := &path{crossings: make([]float64, stations), cycles: make([]uint16, steps*stations)}
	if err := s.follow(ctx, stream, run.(recursion), steps, p); err != nil {
		return nil, err
	}
	s.seed(stream)
	rest := p.cycles
	err := s.draw(ctx, int64(counted), func(block simd.Times) {
		for at, lanes := range rest[:block.Steps*stations] {
			for step, i := at/stations, at%stations; lanes != 0; lanes &= lanes - 1 {
				times[i] += float64(block.Draws[i*block.Stride+step*Lanes+bits.TrailingZeros16(lanes)])
			}
		}
		rest = rest[block.Steps*stations:]
	})
	for i := range times {
		times[i] *= s.model.scales[i] / float64(counted*Lanes)
	}
	return times, err
}
