package replicate

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
)

// A Start makes runs of one allocation. They begin near their steady state, as far as
// an approximation can say where that is; if it is wrong, the warm-up has more to forget.
type Start struct {
	model   *Model
	buffers []int
	cycle   float64 // the time per part

	// A buffer's level has a density that grows by the factor exp(slope) from empty to full.
	slopes []float64

	// The clock gives most weight to the stations with the least to spare. Theirs is the pace
	// that lasts while buffers fill or drain, and a mean depends less on the start than one station does.
	weights []float64
}

// NewStart returns the start for an allocation.
func (m *Model) NewStart(ctx context.Context, buffers []int) (*Start, error) {
	const leastSpare = 0.002
	line := m.Line
	s, spare := &Start{model: m, buffers: buffers, cycle: 1 / line.Capacity()}, leastSpare
	if m.random && (decomp.Evaluator{}).Check(line) == nil {
		e, err := decomp.Evaluator{}.Evaluate(ctx, line, buffers)
		if err != nil {
			return nil, err
		}
		s.cycle, s.slopes = 1/e.Throughput, slopesOf(e)
	} else { // short buffers tie the stations together, and leave them all time to spare
		s.slopes, spare = diffusionSlopes(line, buffers), spare+0.3/(2+float64(core.Slots(buffers))/float64(len(buffers)))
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

// slopesOf returns those that give the decomposition's mean levels: an inverse Langevin function, here in Padé form.
func slopesOf(e *core.Evaluation) []float64 {
	slopes := make([]float64, len(e.Buffers))
	for i, slots := range e.Buffers {
		mean := (e.Levels[i] + e.Blocked[i] + 1e-9) / (float64(slots) + e.Blocked[i] + e.Starved[i+1] + 2e-9)
		lean := min(max(2*mean-1, -1+1e-12), 1-1e-12)
		slopes[i] = 2 * lean * (3 - lean*lean) / (1 - lean*lean)
	}
	return slopes
}

// diffusionSlopes takes each buffer to lie between the slowest station of the branch that fills it, and the slowest of all others.
func diffusionSlopes(line *core.Line, buffers []int) []float64 {
	type pace struct{ capacity, scv float64 }
	slower := func(a, b pace) pace {
		if b.capacity < a.capacity {
			return b
		}
		return a
	}
	own, feeders := make([]pace, line.Len()), line.Feeders()
	for i, station := range line.Stations() {
		if own[i] = (pace{line.CapacityOf(i), variability(station)}); i < len(buffers) && station.Transit > 0 {
			own[i].capacity = min(own[i].capacity, float64(buffers[i])*line.Yield(line.Next(i))/station.Transit)
		}
	}
	branch, others := slices.Clone(own), make([]pace, line.Len())
	for i := range buffers {
		branch[line.Next(i)] = slower(branch[line.Next(i)], branch[i])
	}
	others[len(buffers)].capacity = math.Inf(1)
	slopes := make([]float64, len(buffers))
	for next := len(buffers); next > 0; next-- {
		for pass := range 2 { // each feeder sees those before it, and then those after it
			seen := slower(others[next], own[next])
			for _, i := range feeders[next] {
				if pass == 0 {
					others[i] = seen
				}
				others[i], seen = slower(others[i], seen), slower(seen, branch[i])
			}
			slices.Reverse(feeders[next])
		}
	}
	for i, slots := range buffers {
		in, out := branch[i], others[i]
		slopes[i] = 2 * (in.capacity - out.capacity) / min(in.capacity, out.capacity) * float64(slots) / (in.scv + out.scv + 1e-9)
	}
	return slopes
}

// variability returns the variance of the parts that a station makes in a long time, over their mean.
func variability(s core.Station) float64 {
	mean := s.Time * (1 + s.Downtime())
	scv := s.CV * s.CV
	for _, stop := range s.AllStops() {
		length, spread := stop.Time.Mean()/mean, stop.Time.CV()*stop.Time.CV()
		if stop.Parts == 0 {
			spread++
		}
		scv += float64(s.PerCycle(stop) * length * length * spread)
	}
	return float64(scv*float64(s.BatchSize())) + s.Scrap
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

func (d drawnState) fullness(i int) float64 {
	depth, rate := d.random.Float64(), math.Abs(d.slopes[i])
	if rate > 1e-6 {
		depth = -math.Log1p(depth*math.Expm1(-rate)) / rate
	}
	if d.slopes[i] > 0 {
		return 1 - depth
	}
	return depth
}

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
	for _, stop := range station.AllStops() {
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
				times = append(times, remainder(kinds[n], random))
			}
		}
	}
	return times
}

// remainder draws what is left of a time that is under way, as if that were gamma distributed. Long ones are met more often.
func remainder(d core.Distribution, random *rand.Rand) float64 {
	share, variance := random.Float64(), d.CV()*d.CV()
	if d.CV() < leastCV {
		return share * d.Mean()
	}
	return share * distuv.Gamma{Alpha: 1/variance + 1, Beta: 1 / (variance * d.Mean()), Src: random}.Rand()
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
		return &cycleRun{model: m, buffers: s.buffers}
	case m.Vectorised():
		return s.evenFlow(drawnState{s, rand.New(stream.Source())})
	}
	seeds := stream.Source()
	state := drawnState{s, rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64()))}
	r := &plantRun{model: s.model, weights: s.weights, plants: make([]*plant, Lanes)}
	for lane := range r.plants {
		r.plants[lane] = s.model.newPlant(s.buffers, seeds, sampler.room)
		r.plants[lane].flowEvenly(s.model.Line, s.cycle, state)
	}
	return r
}
