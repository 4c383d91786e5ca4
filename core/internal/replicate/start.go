package replicate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A Start makes runs of one allocation that begin near its steady state. The
// decomposition says where that is; if it is wrong, the warm-up has more to forget.
type Start struct {
	model       *Model
	approximate *core.Evaluation
	cycle       float64 // the time per part
}

// NewStart returns the start for an allocation.
func (m *Model) NewStart(ctx context.Context, buffers []int) (*Start, error) {
	approximate, err := decomp.Evaluator{}.Evaluate(ctx, m.Line, buffers)
	if err != nil {
		return nil, err
	}
	s := &Start{model: m, approximate: approximate, cycle: 1 / approximate.Throughput}
	if !m.Line.Varies() {
		s.cycle = 1 / m.Line.Capacity()
	}
	return s, nil
}

// evenFlow returns a run in which buffer i is fullness(i) full, drawn anew for each lane.
func (s *Start) evenFlow(fullness func(i int) float64) *Run {
	r := s.model.newRun(s.approximate.Buffers)
	var clock simd.Row
	for i, machines := range s.model.machines {
		station := s.model.Line.Station(i)
		empty, full := station.Time*(1+station.Downtime())-float64(machines-1)*s.cycle, float64(r.remembered(i))*s.cycle
		for lane := range clock {
			if i == 0 {
				clock[lane] = s.cycle * float64(s.model.totalMachines) // so that no departure is negative
			} else {
				clock[lane] += empty + fullness(i-1)*(full-empty)
			}
		}
		set := func(row *simd.Row, cycles int) {
			for lane, time := range clock {
				row[lane] = max(time+float64(cycles)*s.cycle, 0)
			}
		}
		for age := range r.remembered(i) {
			set(r.Departure(i, age), -age)
		}
		for j := range r.Crew(i) {
			set(&r.Crew(i)[j], j+1)
		}
	}
	return r
}

// WarmRun returns a run from random levels that has made the given steps.
// It takes two rounds of the stream.
func (s *Start) WarmRun(ctx context.Context, sampler *Sampler, stream Stream, steps int64) (*Run, error) {
	random, bottleneck := rand.New(stream.Source()), s.model.Line.Bottleneck()
	fullness := func(i int) float64 { return s.typicalFullness(i, random.Float64()) }
	if !s.model.Line.Varies() { // its steady state is known
		fullness = func(i int) float64 { return float64(min(max(bottleneck-i, 0), 1)) }
	}
	r := s.evenFlow(fullness)
	sampler.Seed(stream.Next())
	return r, sampler.Draw(ctx, steps, r.Advance)
}

// typicalFullness turns a uniform number into how full a buffer starts, about the
// decomposition's mean. A long line that started smooth would run too fast until it had grown rough.
func (s *Start) typicalFullness(i int, u float64) float64 {
	e := s.approximate
	mean := (e.Levels[i] + e.Blocked[i] + 1e-9) / (float64(e.Buffers[i]) + e.Blocked[i] + e.Starved[i+1] + 2e-9)
	// The level is about exponential from the nearer end. The rate that gives
	// the mean is an inverse Langevin function, here in Padé form.
	depth, lean := u, min(math.Abs(1-2*mean), 1-1e-12)
	if rate := 2 * lean * (3 - lean*lean) / (1 - lean*lean); rate > 1e-6 {
		depth = -math.Log1p(u*math.Expm1(-rate)) / rate
	}
	if mean > 0.5 {
		return 1 - depth
	}
	return depth
}

const (
	leastWarmUp = 64
	forgotten   = 0.02 // the share of the gap between the extreme starts that may remain
)

// WarmUp returns the steps after which a run has forgotten its start. It runs the
// line from empty and from full on the same times until the two agree, and doubles
// that. Where that would pass the limit, as on very long lines, it returns the limit.
func (s *Start) WarmUp(ctx context.Context, sampler *Sampler, stream Stream, limit int64) (int64, error) {
	steps := int64(leastWarmUp + s.model.totalMachines)
	if !s.model.Line.Varies() || steps >= limit {
		return steps, nil
	}
	if int64(core.Slots(s.approximate.Buffers)) > 8*limit {
		return limit, nil
	}
	empty, full := s.evenFlow(func(int) float64 { return 0 }), s.evenFlow(func(int) float64 { return 1 })
	initial := gap(empty, full)
	sampler.Seed(stream)
	for made := int64(0); 2*steps < limit; made, steps = steps, steps*3/2 {
		err := sampler.Draw(ctx, steps-made, func(times simd.Times) {
			empty.Advance(times)
			full.Advance(times)
		})
		if err != nil || gap(empty, full) <= forgotten*initial {
			return 2 * steps, err
		}
	}
	return limit, nil
}

// gap returns how far two runs are from differing by a mere shift in time, summed over the lanes.
func gap(a, b *Run) (sum float64) {
	for lane := range Lanes {
		least, most := math.Inf(1), math.Inf(-1)
		for i := range a.model.machines {
			shift := a.Departure(i, 0)[lane] - b.Departure(i, 0)[lane]
			least, most = min(least, shift), max(most, shift)
		}
		sum += most - least
	}
	return sum
}
