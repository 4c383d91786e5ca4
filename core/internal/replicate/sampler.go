package replicate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A Stream names a sequence of random numbers. Different streams are independent.
type Stream struct {
	Seed    uint64
	Purpose Purpose
	Round   int // which of the purpose's runs
	Group   int
}

// A Purpose keeps the random numbers that choose an allocation from those that judge it.
type Purpose uint8

// The purposes.
const (
	Evaluating Purpose = iota
	Confirming
	Searching
	Sizing // the choice of a total of slots
)

// Next returns the stream of the following round.
func (s Stream) Next() Stream {
	s.Round++
	return s
}

// Of returns the stream of a group.
func (s Stream) Of(group int) Stream {
	s.Group = group
	return s
}

// Source returns the stream as a generator.
func (s Stream) Source() *rand.PCG {
	// PCG states that differ in a few bits begin alike, so these only seed another.
	near := rand.NewPCG(s.Seed, uint64(s.Purpose)<<56|uint64(s.Group)<<48|uint64(s.Round))
	return rand.NewPCG(near.Uint64(), near.Uint64())
}

// A Sampler draws the times of a group. It serves one goroutine.
type Sampler struct {
	model    *Model
	services []service
	times    simd.Times
	room     scratch
}

// NewSampler returns a sampler that has yet to be seeded.
func (m *Model) NewSampler() *Sampler {
	// The further row keeps the stations from competing for a few sets of the cache.
	most := m.Block*Lanes + simd.Batch
	stride := most + Lanes
	return &Sampler{
		model: m, services: slices.Clone(m.services),
		times: simd.Times{Draws: make([]float32, stride*len(m.services)), Stride: stride},
		room:  scratch{bits: make([]uint32, most), exponents: make([]float32, most), ones: slices.Repeat([]float32{1}, most)},
	}
}

// Seed begins a stream. Each station has its own part of it, so a change to one
// station leaves the others' times as they were.
func (s *Sampler) Seed(stream Stream) {
	seeds := stream.Source()
	for i := range s.services {
		s.services[i].seed(seeds, &s.room)
	}
}

// Draw passes the times of the given steps to use, a block at a time. They last until use returns.
func (s *Sampler) Draw(ctx context.Context, steps int64, use func(simd.Times)) error {
	for ; steps > 0; steps -= int64(s.times.Steps) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.times.Steps = int(min(steps, int64(s.model.Block)))
		for i := range s.services {
			s.services[i].draw(s.times.Draws[i*s.times.Stride:][:s.times.Stride], s.times.Steps*Lanes, &s.room)
		}
		use(s.times)
	}
	return nil
}

// Drawn returns the sums of station i's working and repair times since the stream began.
func (s *Sampler) Drawn(i int) (work, down float64) {
	service := &s.services[i]
	return service.work * service.scale, service.down * service.scale
}
