package replicate

import (
	"context"

	"github.com/starline-lab/starline/core/internal/simd"
)

// EachTime passes n of station 0's times to see, and returns the sampler's own sums of them.
func (m *Model) EachTime(ctx context.Context, n int64, see func(time float64)) (work, down float64, err error) {
	s := m.NewSampler()
	s.seed(Stream{Seed: 1})
	err = s.draw(ctx, n/Lanes, func(times simd.Times) {
		for _, draw := range times.Draws[:times.Steps*Lanes] {
			see(m.scales[0] * float64(draw))
		}
	})
	return s.services[0].Work * m.scales[0], s.services[0].Down * m.scales[0], err
}
