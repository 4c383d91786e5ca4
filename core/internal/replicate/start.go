package replicate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/variate"
)

// A Start makes runs of one allocation. They begin near their steady state, as far as
// an approximation can say where that is; if it is wrong, the warm-up has more to forget.
type Start struct {
	model   *Model
	buffers []int
	cycle   float64 // the time per part

	// A buffer's level has a density that grows by the factor exp(slope) from empty to full.
	slopes []float64

	scarcePallets bool    // the buffers on their way share them with a queue before station 0
	palletSlope   float64 // of that queue

	// The clock gives most weight to the stations with the least to spare. Theirs is the pace
	// that lasts while buffers fill or drain, and a mean depends less on the start than one station does.
	weights []float64

	forgiving bool
}

// standing is the time per part, in the usual ones, that a forgiving run gives a line at a standstill.
const standing = 1e6

// Forgiving returns a start whose runs take a standstill for a pace of next to nothing, as searches do, and not for an error.
func (s *Start) Forgiving() *Start {
	forgiving := *s
	forgiving.forgiving = true
	return &forgiving
}

// NewStart returns the start for an allocation.
func (m *Model) NewStart(ctx context.Context, buffers []int) (*Start, error) {
	const leastSpare = 0.002
	line := m.Line
	if err := line.Standstill(); err != nil {
		return nil, err
	}
	s, spare := &Start{model: m, buffers: buffers, cycle: 1 / line.Capacity()}, leastSpare
	if m.random && (decomp.Evaluator{}).Check(line) == nil {
		e, err := decomp.Evaluator{}.Evaluate(ctx, line, buffers)
		if err != nil {
			return nil, err
		}
		s.cycle, s.slopes = 1/e.Throughput, slopesOf(e)
	} else { // short buffers tie the stations together, and leave them all time to spare
		if spare += 0.3 / (2 + float64(core.Slots(buffers))/float64(max(len(buffers), 1))); line.IsTree() {
			s.slopes = diffusionSlopes(line, buffers)
		} else {
			s.slopes = networkSlopes(line, buffers)
		}
	}
	if line.Pallets() > 0 && line.IsTree() && m.random {
		s.palletSlope, s.scarcePallets = palletSlopes(line, buffers, s.slopes)
	}
	s.weights = line.Capacities()
	for i, capacity := range s.weights {
		s.weights[i] = math.Pow(max(float64(capacity*s.cycle)-1, 0)+spare, -2)
	}
	total := Sum(s.weights)
	for i := range s.weights {
		s.weights[i] /= total
	}
	return s, nil
}

// A startingState gives what one replication begins with. Each call may draw anew.
type startingState interface {
	fullness(buffer int) float64

	// lingering returns the time left to those of a station's parallel machines that are caught in stops and long cycles.
	lingering(station int) []float64
}

// A uniformState has all buffers equally full.
type uniformState float64

func (u uniformState) fullness(int) float64  { return float64(u) }
func (uniformState) lingering(int) []float64 { return nil }

// A fluidState is that of a line without chance: full where the slower side is ahead, and else empty.
type fluidState struct {
	uniformState
	slopes []float64
}

func (f fluidState) fullness(i int) float64 {
	if f.slopes[i] > 0 {
		return 1
	}
	return 0
}

// A drawnState is rough from the start. A long line that began smooth would run too fast until it had grown so.
type drawnState struct {
	*Start
	random *rand.Rand
}

func (d drawnState) fullness(i int) float64 { return drawFullness(d.slopes[i], d.random.Float64()) }

// lingering takes one number from the stream whatever the station, so that a change to one leaves the others' starts as they were.
func (d drawnState) lingering(i int) (times []float64) {
	line, seed := d.model.Line, d.random.Uint64()
	station := line.Station(i)
	if station.Machines == 1 { // all of a cycle's time comes with its part
		return nil
	}
	cycles := 1 / (d.cycle * line.Yield(i) * float64(station.BatchSize()*station.Machines)) // of one machine, in a unit of time
	var kinds []core.Distribution
	var shares []float64
	for _, stop := range station.AllStops() { // those by the clock have a share of 0, and begin in their own way
		kinds, shares = append(kinds, stop.Time), append(shares, cycles*station.PerCycle(stop)*stop.Time.Mean())
	}
	if station.CV > 1 {
		kinds, shares = append(kinds, station.Cycle()), append(shares, cycles*station.Time)
	}
	source := new(rand.PCG)
	random := rand.New(source)
	for machine := 1; machine < station.Machines && kinds != nil; machine++ { // a run begins as one of them finishes a part
		source.Seed(seed, seed*uint64(2*machine+3))
		for n, u := 0, random.Float64(); n < len(kinds) && u >= 0; n++ {
			if u -= shares[n]; u < 0 {
				times = append(times, variate.Remainder(kinds[n], random))
			}
		}
	}
	return times
}

// evenFlow returns a recursion that makes a part each cycle.
func (s *Start) evenFlow(state startingState) recursion {
	if s.model.method == byTree {
		r := s.model.newTreeRun(s.buffers, s.weights)
		r.flowEvenly(s.cycle, state)
		return r
	}
	r := s.model.newSeriesRun(s.buffers, s.weights)
	r.flowEvenly(s.cycle, state)
	return r
}

// WarmRun returns a run that has made the given steps. It takes two rounds of the stream.
func (s *Start) WarmRun(ctx context.Context, sampler *Sampler, stream Stream, steps int64) (Run, error) {
	r := s.Run(sampler, stream)
	return r, sampler.Advance(ctx, stream.Next(), steps, r)
}

// Run returns one that has not been warmed up.
func (s *Start) Run(sampler *Sampler, stream Stream) Run {
	switch m := s.model; {
	case !m.random && m.Vectorised():
		return s.evenFlow(fluidState{slopes: s.slopes})
	case !m.random:
		return &cycleRun{model: m, buffers: s.buffers, forgiving: s.forgiving}
	case m.Vectorised():
		return s.evenFlow(drawnState{s, rand.New(stream.Source())})
	}
	return s.eventRun(sampler, stream, Lanes)
}
