package replicate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A Start makes runs of one allocation. They begin near their steady state, as far as the
// decomposition can say where that is; if it is wrong, the warm-up has more to forget.
type Start struct {
	model       *Model
	buffers     []int
	approximate *core.Evaluation // nil for assembly and pallets
	cycle       float64          // the time per part

	bottlenecks []int // without an approximation: how many stations of least capacity each one's parts have passed
}

// NewStart returns the start for an allocation.
func (m *Model) NewStart(ctx context.Context, buffers []int) (s *Start, err error) {
	const tie = 1.002
	line := m.Line
	s = &Start{model: m, buffers: buffers, cycle: 1 / line.Capacity()}
	switch {
	case !m.random || line.Pallets() > 0:
	case line.Assembles():
		s.bottlenecks = make([]int, line.Len())
		for i, capacity := range line.Capacities() {
			if capacity < tie*line.Capacity() {
				s.bottlenecks[i]++
			}
			if i < len(buffers) {
				s.bottlenecks[line.Next(i)] += s.bottlenecks[i]
			}
		}
	default:
		if s.approximate, err = (decomp.Evaluator{}).Evaluate(ctx, line, buffers); err != nil {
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
func (s *Start) Run(sampler *Sampler, stream Stream) Run {
	random, bottleneck := rand.New(stream.Source()), s.model.Line.Bottleneck()
	fullness := func(i int) float64 { return s.typicalFullness(i, random.Float64()) }
	switch {
	case !s.model.Vectorised():
		plants := s.model.newPlantRun(s.buffers, stream, sampler.room)
		for lane := 0; lane < Lanes && s.model.random && s.model.Line.Pallets() == 0; lane++ {
			plants.plants[lane].startLate(s.startingTimes(fullness))
		}
		return plants
	case !s.model.random: // its steady state is known
		return s.evenFlow(func(i int) float64 { return float64(min(max(bottleneck-i, 0), 1)) })
	}
	return s.evenFlow(fullness)
}

// longBuffer is the slots from which a buffer may take longer to fill or drain than a warm-up lasts.
const longBuffer = 200

// startingTimes returns when the stations of an empty line must begin for its long buffers to be about so full.
func (s *Start) startingTimes(fullness func(i int) float64) []float64 {
	line := s.model.Line
	times := make([]float64, line.Len())
	for i, slots := range slices.Backward(s.buffers) {
		if times[i] = times[line.Next(i)]; slots >= longBuffer {
			times[i] -= float64(fullness(i) * float64(slots) * s.cycle * line.Yield(line.Next(i)))
		}
	}
	first := slices.Min(times)
	for i := range times {
		times[i] -= first
	}
	return times
}

// typicalFullness turns a uniform number into how full a buffer starts, about the
// decomposition's mean. A long line that started smooth would run too fast until it had grown rough.
func (s *Start) typicalFullness(i int, u float64) float64 {
	e := s.approximate
	if e == nil { // a long buffer is full unless a bottleneck feeds it, and empty if all do
		if passed := s.bottlenecks[i]; s.buffers[i] >= longBuffer && (passed == 0 || passed == s.bottlenecks[len(s.buffers)]) {
			return float64(1 - min(passed, 1))
		}
		return u
	}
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
	steps := int64(leastWarmUp+s.model.totalMachines+4*s.model.rhythm.batched) + min(s.model.crewMemory(), limit/2)
	if !s.model.Vectorised() {
		slots := int64(core.Slots(s.buffers))
		return s.model.newPlantRun(s.buffers, stream, sampler.room).warmUp(ctx, sampler.room, steps, limit, max(limit, min(fillings*slots, 32*limit)))
	}
	if !s.model.random || steps >= limit {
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

// crewMemory returns the steps in which parallel machines forget that they all began at work, with
// fresh parts. Until some are caught in long cycles and repairs they make too much, and no buffer shows that.
func (m *Model) crewMemory() int64 {
	const lifetimes = 4
	longest := 0.0
	for _, station := range m.Line.Stations() {
		if station.Machines == 1 {
			continue
		}
		longest = max(longest, station.Time*station.CV*station.CV)
		for _, stop := range station.AllStops() {
			longest = max(longest, stop.Time.Mean()*max(stop.Time.CV()*stop.Time.CV(), 1))
		}
	}
	return int64(min(lifetimes*longest*m.Line.Capacity(), math.MaxInt32))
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
