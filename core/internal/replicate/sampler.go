package replicate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core/internal/events"
	"github.com/starline-lab/starline/core/internal/simd"
	"github.com/starline-lab/starline/core/internal/variate"
)

// A Sampler is the room that one goroutine needs to advance runs.
//
// Its methods take a stream for the times of a recursion. Other runs draw their own.
type Sampler struct {
	model    *Model
	services []variate.Service
	times    simd.Times
	made     [Lanes]int64 // as the changeovers count
	room     *variate.Scratch
	choices  []uint16
	causes   []events.Cause

	cycleSteps int64 // see Overhead
}

// NewSampler returns a sampler.
func (m *Model) NewSampler() *Sampler {
	// The further row keeps the stations from competing for a few sets of the cache.
	most := m.Block*Lanes + simd.Batch
	s := &Sampler{model: m, room: variate.NewScratch(most), times: simd.Times{Stride: most + Lanes}}
	if m.Vectorised() {
		s.services, s.times.Draws = slices.Clone(m.services), make([]float32, s.times.Stride*len(m.services))
		for i := range s.services {
			s.services[i].Detach()
		}
	}
	return s
}

// Overhead returns the steps of one lane that finding cycles has taken since the last call. No [Cost] foresees them.
func (s *Sampler) Overhead() (steps int64) {
	steps, s.cycleSteps = s.cycleSteps, 0
	return steps
}

// seed begins a stream. Each station has its own part of it, so a change to one
// station leaves the others' times as they were.
func (s *Sampler) seed(stream Stream) {
	seeds := stream.Source()
	for i := range s.services {
		s.services[i].Seed(seeds, s.room)
	}
	for lane := range s.made {
		s.made[lane] = partsMadeBefore(seeds)
	}
}

// partsMadeBefore draws where in their rounds of changeovers a replication's stations begin. They all count the same parts.
func partsMadeBefore(seeds *rand.PCG) int64 { return int64(seeds.Uint64() >> 24) }

// draw passes the times of the given steps to use, a block at a time. They last until use returns.
func (s *Sampler) draw(ctx context.Context, steps int64, use func(simd.Times)) error {
	for ; steps > 0; steps -= int64(s.times.Steps) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.times.Steps = int(min(steps, int64(s.model.Block)))
		for i := range s.services {
			draws := s.times.Draws[i*s.times.Stride:][:s.times.Stride]
			s.services[i].Draw(draws, s.times.Steps*Lanes, s.room)
			s.services[i].AddChangeovers(draws, s.times.Steps, &s.made, s.room)
		}
		for lane := range s.made {
			s.made[lane] += int64(s.times.Steps)
		}
		use(s.times)
	}
	return nil
}

// Advance makes the given steps with each run, on the same times.
func (s *Sampler) Advance(ctx context.Context, stream Stream, steps int64, runs ...Run) error {
	if !s.model.Vectorised() {
		for _, run := range runs {
			if err := run.(selfDrawn).advance(ctx, s, steps); err != nil {
				return err
			}
		}
		return nil
	}
	s.seed(stream)
	return s.draw(ctx, steps, func(times simd.Times) {
		for _, run := range runs {
			run.(recursion).Advance(times)
		}
	})
}

// A Recording is the times of some steps of a vectorised model. Goroutines may share it.
type Recording []simd.Times

// Record returns the times that Advance would use.
func (s *Sampler) Record(ctx context.Context, stream Stream, steps int64) (r Recording, err error) {
	s.seed(stream)
	err = s.draw(ctx, steps, func(times simd.Times) {
		times.Draws = slices.Clone(times.Draws)
		r = append(r, times)
	})
	return r, err
}

// Advance makes the recorded steps.
func (r Recording) Advance(run Run) {
	for _, times := range r {
		run.(recursion).Advance(times)
	}
}

// A Measurement is what a group saw.
type Measurement struct {
	Parts   [Lanes]int64 // the first lanes may have one more than the last
	Elapsed simd.Row     // for those

	events.Totals // a recursion fills in the stations, the levels, the time and the output
	Drift         Drift
}

// Measure fills in m for its parts, and tells made of the parts as it goes.
func (s *Sampler) Measure(ctx context.Context, stream Stream, run Run, m *Measurement, made func(parts int64)) error {
	m.Totals = events.NewTotals(s.model.Line)
	if own, ok := run.(selfDrawn); ok {
		return own.measure(ctx, s, m, made)
	}
	s.seed(stream)
	idle, began, done := make([]simd.Idle, len(m.Stations)), MarkOf(run, len(m.Stations)), int64(0)
	half := m.Parts[Lanes-1] / 2
	if block := int64(s.model.Block); half > block { // whole blocks keep the times the same as in a run of any other length
		half -= half % block
	}
	var halfway simd.Row
	for stage, steps := range []int64{half, m.Parts[Lanes-1], m.Parts[0]} {
		err := s.draw(ctx, steps-done, func(times simd.Times) {
			run.(recursion).Measure(times, idle)
			made(int64(times.Steps) * Lanes)
		})
		if err != nil {
			return err
		}
		if done = steps; stage == 0 {
			halfway = run.Clock()
		}
		for lane, elapsed := range Since(run, began.clock) {
			if m.Parts[lane] == steps {
				m.Elapsed[lane] = elapsed
			}
		}
	}
	elapsed := Since(run, began.clock)
	m.Time, m.Output, m.Drift = Sum(elapsed[:]), float64(done*Lanes), began.Drift(run)
	for lane := 0; lane < Lanes && m.Time > 0; lane++ {
		m.Drift.addTrend((halfway[lane]-began.clock[lane])*Lanes/m.Time, float64(half)/float64(done), elapsed[lane]*Lanes/m.Time)
	}
	for i := range idle {
		t, service := &m.Stations[i], &s.services[i]
		t[events.Starved], t[events.Blocked] = Sum(idle[i].Starved[:]), Sum(idle[i].Blocked[:])
		t[events.Busy], t[events.Down] = service.Work*service.Scale(), service.Down*service.Scale()
		if s.model.method == bySeries && i > 0 {
			m.Levels[i-1] = Sum(idle[i].Waiting[:])
		} else if s.model.method == byTree && i < len(m.Levels) {
			m.Levels[i] = Sum(idle[i].Waiting[:])
		}
	}
	return nil
}
