package replicate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A Start makes runs of one allocation. A recursion begins near its steady state, as far as the
// decomposition can say where that is; if it is wrong, the warm-up has more to forget. A plant begins with an empty line.
type Start struct {
	model       *Model
	buffers     []int
	approximate *core.Evaluation // nil for assembly, and part by part
	cycle       float64          // the time per part
}

// NewStart returns the start for an allocation.
func (m *Model) NewStart(ctx context.Context, buffers []int) (s *Start, err error) {
	s = &Start{model: m, buffers: buffers, cycle: 1 / m.Line.Capacity()}
	if m.Vectorised() && m.Line.Varies() && !m.Line.Assembles() {
		if s.approximate, err = (decomp.Evaluator{}).Evaluate(ctx, m.Line, buffers); err != nil {
			return nil, err
		}
		s.cycle = 1 / s.approximate.Throughput
	}
	return s, nil
}

// evenFlow returns a run in which buffer i is fullness(i) full, drawn anew for each lane.
func (s *Start) evenFlow(fullness func(i int) float64) recursion {
	if s.model.method == byTree {
		r := s.model.newTreeRun(s.buffers)
		r.flowEvenly(s.cycle, fullness)
		return r
	}
	r := s.model.newSeriesRun(s.buffers)
	r.flowEvenly(s.cycle, fullness)
	return r
}

// WarmRun returns a run that has made the given steps. It takes two rounds of the stream.
func (s *Start) WarmRun(ctx context.Context, sampler *Sampler, stream Stream, steps int64) (Run, error) {
	r := s.Run(sampler, stream)
	return r, sampler.Advance(ctx, stream.Next(), steps, r)
}

// Run returns one that has not been warmed up.
func (s *Start) Run(sampler *Sampler, stream Stream) (r Run) {
	random, bottleneck := rand.New(stream.Source()), s.model.Line.Bottleneck()
	switch {
	case !s.model.Vectorised():
		r = s.model.newPlantRun(s.buffers, stream, sampler.room)
	case !s.model.Line.Varies(): // its steady state is known
		r = s.evenFlow(func(i int) float64 { return float64(min(max(bottleneck-i, 0), 1)) })
	case s.approximate == nil:
		r = s.evenFlow(func(int) float64 { return random.Float64() })
	default:
		r = s.evenFlow(func(i int) float64 { return s.typicalFullness(i, random.Float64()) })
	}
	return r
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
	fillings    = 8    // an empty line may take the parts to fill its slots this often, even past the limit
	forgotten   = 0.02 // the share of the gap between the extreme starts that may remain
)

// WarmUp returns the steps after which a run has forgotten its start. It runs the
// line from empty and from full on the same times until the two agree, and doubles
// that. Where that would pass the limit, as on very long lines, it returns the limit.
func (s *Start) WarmUp(ctx context.Context, sampler *Sampler, stream Stream, limit int64) (int64, error) {
	steps := int64(leastWarmUp + s.model.totalMachines)
	if !s.model.Vectorised() {
		slots := int64(core.Slots(s.buffers))
		return s.model.newPlantRun(s.buffers, stream, sampler.room).warmUp(ctx, sampler.room, steps, max(limit, min(fillings*slots, 32*limit)))
	}
	if !s.model.Line.Varies() || steps >= limit {
		return steps, nil
	}
	if int64(core.Slots(s.buffers)) > 8*limit {
		return limit, nil
	}
	empty, full := s.evenFlow(func(int) float64 { return 0 }), s.evenFlow(func(int) float64 { return 1 })
	initial := s.gap(empty, full)
	sampler.seed(stream)
	for made := int64(0); 2*steps < limit; made, steps = steps, steps*3/2 {
		err := sampler.draw(ctx, steps-made, func(times simd.Times) {
			empty.Advance(times)
			full.Advance(times)
		})
		if err != nil || s.gap(empty, full) <= forgotten*initial {
			return 2 * steps, err
		}
	}
	return limit, nil
}

// gap returns how far two runs are from differing by a mere shift in time, summed over the lanes.
func (s *Start) gap(a, b recursion) (sum float64) {
	for lane := range Lanes {
		least, most := math.Inf(1), math.Inf(-1)
		for i := range s.model.machines {
			shift := a.latest(i)[lane] - b.latest(i)[lane]
			least, most = min(least, shift), max(most, shift)
		}
		sum += most - least
	}
	return sum
}
