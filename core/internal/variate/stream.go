package variate

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A Stream hands out a service's times one by one.
type Stream struct {
	left  int
	times [simd.Batch]float64
	draws [2 * simd.Batch]float32
	Service
}

// Start returns a stream with its own generators.
func (s Service) Start(seeds *rand.PCG, room *Scratch) Stream {
	s.Detach()
	s.Seed(seeds, room)
	return Stream{Service: s}
}

// Next returns a time. It is small enough to be inlined.
func (s *Stream) Next(room *Scratch) float64 {
	if s.left--; s.left < 0 {
		s.refill(room)
	}
	return s.times[s.left]
}

//go:noinline
func (s *Stream) refill(room *Scratch) {
	s.Draw(s.draws[:], simd.Batch, room)
	for i := range s.times {
		s.times[i] = float64(s.draws[i]) * s.scale
	}
	s.left = simd.Batch - 1
}

// Remainder draws what is left of a time that is under way, as if that were gamma distributed. Long ones are met more often.
func Remainder(d core.Distribution, random *rand.Rand) float64 {
	share, variance := random.Float64(), d.CV()*d.CV()
	if d.CV() < LeastCV {
		return share * d.Mean()
	}
	return share * distuv.Gamma{Alpha: 1/variance + 1, Beta: 1 / (variance * d.Mean()), Src: random}.Rand()
}
