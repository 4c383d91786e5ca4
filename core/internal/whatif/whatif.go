// Package whatif measures, by paired runs, what changes to a line would gain, and where its critical path lies.
// Work is counted in the estimated seconds of [replicate.Cost], so results depend on the seed alone.
package whatif

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simd"
)

const (
	groups       = 2
	replications = groups * replicate.Lanes
	leastSteps   = 500
	patience     = 16 // times its seconds that a warm-up may take while the line drifts
)

// A Simulator makes runs of one line, and of lines that differ from it in one station.
type Simulator interface {
	replicate.Simulator
	Coupled(line *core.Line, station int) replicate.Simulator
	Shares(other replicate.Simulator) bool
}

// A Study compares changes with one line and allocation. It serves one goroutine.
type Study struct {
	line      *core.Line
	simulator Simulator
	cost      replicate.Cost
	buffers   []int
	start     *replicate.Start
	stream    replicate.Stream
	workers   int
	warmUp    int64
}

// New finds the warm-up within the given seconds.
func New(ctx context.Context, line *core.Line, simulator Simulator, buffers []int, seed uint64, workers int, seconds float64) (s *Study, err error) {
	s = &Study{line: line, simulator: simulator, cost: simulator.Cost(), buffers: buffers, stream: replicate.Stream{Seed: seed, Purpose: replicate.Comparing}, workers: parallel.Workers(workers)}
	if s.start, err = s.simulator.NewStart(ctx, buffers); err != nil {
		return nil, err
	}
	limit := max(int64(seconds/s.cost.Measure), leastSteps)
	s.warmUp, err = s.start.Settle(ctx, s.simulator.NewSampler(), s.nextStream(), limit, patience*limit)
	return s, err
}

// nextStream returns a stream with four rounds that have not been used.
func (s *Study) nextStream() replicate.Stream {
	s.stream.Round += 4
	return s.stream
}

// Shares returns the share of the time that each station is on the critical path, and so holds up the whole line.
func (s *Study) Shares(ctx context.Context, seconds float64) ([]float64, error) {
	const mostBytes = 64 << 20
	line, cost := s.line, s.cost
	all := max(int(seconds/groups/(cost.Measure+cost.Draw+cost.Walk)), leastSteps)
	rounds := 1 + all*2*cost.TraceBytes/mostBytes
	var times [groups][]float64
	var elapsed [groups]float64
	stream := s.nextStream()
	s.stream.Round += 2 * rounds
	err := parallel.Each(ctx, s.workers, groups, func(ctx context.Context, _, group int) error {
		sampler, stream := s.simulator.NewSampler(), stream.Of(group)
		run, err := s.start.WarmRun(ctx, sampler, stream, s.warmUp)
		times[group] = make([]float64, line.Len())
		for round := 0; err == nil && round < rounds; round++ {
			var critical []float64
			stream = stream.Next().Next()
			began := run.Clock()
			critical, err = sampler.CriticalTimes(ctx, stream, run, all/rounds)
			for i, time := range critical {
				times[group][i] += time
			}
			passed := replicate.Since(run, began)
			elapsed[group] += replicate.Sum(passed[:]) / float64(all/rounds*replicate.Lanes)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	whole := replicate.Sum(times[0]) + replicate.Sum(times[1])
	if slices.ContainsFunc(line.Transits(), func(time float64) bool { return time > 0 }) { // conveyors take the rest
		whole = max(whole, elapsed[0]+elapsed[1])
	}
	for i := range times[0] {
		times[0][i] = (times[0][i] + times[1][i]) / max(whole, math.SmallestNonzeroFloat64)
	}
	return times[0], nil
}

// A Trial is a changed line or allocation, with what has been measured of it.
type Trial struct {
	Line    *core.Line // differs in one station at most
	Station int
	Buffers []int

	simulator   replicate.Simulator
	steps       int64
	base, saved [replications]float64 // the time that the unchanged line took, and how much less this did
	luck        [replications]float64 // see replicate.Variant
	doubt       [groups]float64       // about the runs that drifted, as a share times the steps
	verdict     [groups]replicate.Verdict
}

func (s *Study) prepare(t *Trial) {
	if t.simulator == nil {
		t.simulator = s.simulator.Coupled(t.Line, t.Station)
	}
}

// batchSize is how many trials run on one drawing of the times. Their states should fit a core's cache.
func (s *Study) batchSize() int {
	return min(max(1<<20/s.cost.RunBytes(core.Slots(s.buffers)), 8), 32)
}

// Steps returns how many each of the trials can make in the given seconds.
func (s *Study) Steps(trials []*Trial, seconds float64) int64 {
	own := s.cost
	step := float64(1+len(trials)/s.batchSize()) * (own.Draw + own.Advance)
	for _, t := range trials {
		s.prepare(t)
		cost := t.simulator.Cost()
		if step += cost.Advance; s.simulator.Shares(t.simulator) {
			step += 2 * cost.Draw / float64(t.Line.Len())
		} else {
			step += cost.Draw
		}
	}
	return max(int64(seconds/groups/step), leastSteps)
}

// Run makes further steps with the trials and the unchanged line, on the same new random numbers. Some are a warm-up.
func (s *Study) Run(ctx context.Context, trials []*Trial, steps int64) error {
	// A change may move the bottleneck, and the buffers must then fill or drain.
	warmUp := min(max(2*s.warmUp, steps/16), steps/3)
	batches, stream := slices.Collect(slices.Chunk(trials, s.batchSize())), s.nextStream()
	for _, t := range trials {
		s.prepare(t)
		t.steps += steps - warmUp
	}
	return parallel.Each(ctx, s.workers, groups*len(batches), func(ctx context.Context, _, task int) error {
		return s.runBatch(ctx, batches[task/groups], stream.Of(task%groups), warmUp, steps-warmUp)
	})
}

func (s *Study) runBatch(ctx context.Context, trials []*Trial, stream replicate.Stream, warmUp, steps int64) error {
	sampler := s.simulator.NewSampler()
	var variants []replicate.Variant
	for _, t := range append([]*Trial{{simulator: s.simulator, Buffers: s.buffers}}, trials...) {
		start, err := t.simulator.NewStart(ctx, t.Buffers)
		if err != nil {
			return err
		}
		variants = append(variants, replicate.Variant{Simulator: t.simulator, Station: t.Station, Run: start.Forgiving().Run(sampler, stream), Luck: new(simd.Row)})
	}
	err := sampler.AdvanceVariants(ctx, stream.Next(), warmUp, variants)
	began := make([]replicate.Mark, len(variants))
	for i, v := range variants {
		began[i], *v.Luck = replicate.MarkOf(v.Run, s.line.Len()), simd.Row{}
	}
	if err = cmp.Or(err, sampler.AdvanceVariants(ctx, stream.Next().Next(), steps, variants)); err != nil {
		return err
	}
	verdictOn := func(i int) replicate.Verdict {
		drift := began[i].Drift(variants[i].Run)
		return drift.Verdict()
	}
	base, baseVerdict := replicate.Since(variants[0].Run, began[0].Clock()), verdictOn(0)
	for i, t := range trials {
		verdict := verdictOn(i + 1)
		if t.doubt[stream.Group] += float64((verdict.Doubt() + baseVerdict.Doubt()) * float64(steps)); verdict.Doubt() < baseVerdict.Doubt() {
			verdict = baseVerdict
		}
		if verdict.Doubt() > 0 {
			t.verdict[stream.Group] = verdict
		}
		for lane, elapsed := range replicate.Since(variants[i+1].Run, began[i+1].Clock()) {
			t.base[stream.Group*replicate.Lanes+lane] += base[lane]
			t.saved[stream.Group*replicate.Lanes+lane] += base[lane] - elapsed
			t.luck[stream.Group*replicate.Lanes+lane] += variants[i+1].Luck[lane]
		}
	}
	return nil
}

// Gain returns by how much a trial's throughput exceeds the line's, as a fraction, with
// a half-width that holds with 95% confidence for that many trials together.
func (s *Study) Gain(t *Trial, together int) (gain, halfWidth float64) {
	base, saved := replicate.Sum(t.base[:]), replicate.Sum(t.saved[:])
	gain = saved / (base - saved)
	var residuals [replications]float64
	for i := range residuals {
		residuals[i] = (t.saved[i] - gain*(t.base[i]-t.saved[i])) * replications / (base - saved)
	}
	shift, variance := withoutLuck(residuals, t.luck, 1e-6*base/replications)
	quantile := distuv.StudentsT{Sigma: 1, Nu: replications - 2}.Quantile(1 - 0.025/float64(together))
	// The ends of a run may be a part off, even without any chance. Batches are cut at random, and so show in the spread.
	return gain + shift, quantile*math.Sqrt(variance+s.unseenVariance(t)) + 1/float64(t.steps) + t.Doubt()
}

// Doubt returns the part of a gain's half-width that allows for runs which had not settled.
func (t *Trial) Doubt() float64 { return max(t.doubt[0], t.doubt[1]) / float64(t.steps) }

// Reason says what had not settled.
func (t *Trial) Reason() string {
	return slices.MaxFunc(t.verdict[:], func(a, b replicate.Verdict) int { return cmp.Compare(a.Doubt(), b.Doubt()) }).Reason(t.Line)
}

// withoutLuck regresses residuals, whose mean is zero, on a control whose expectation is zero. It returns the line's value
// there, with its variance. A control that spreads less than the least is mere rounding, and is left out.
func withoutLuck(residuals, luck [replications]float64, least float64) (mean, variance float64) {
	meanLuck, luckVariance := replicate.MeanVariance(luck[:])
	if _, variance = replicate.MeanVariance(residuals[:]); luckVariance < least*least {
		return 0, variance
	}
	slope, spread := 0.0, luckVariance*replications*(replications-1)
	for i, residual := range residuals {
		slope += residual * (luck[i] - meanLuck) / spread
	}
	for i := range residuals {
		residuals[i] -= float64(slope * luck[i])
	}
	mean, variance = replicate.MeanVariance(residuals[:])
	return mean, variance * (replications - 1) / (replications - 2) * (1 + replications*meanLuck*meanLuck/spread)
}

// unseenVariance stands in for that of stops which a trial has met too seldom for its spread to show them.
func (s *Study) unseenVariance(t *Trial) (variance float64) {
	const often = 100
	line := s.line
	before, after := line.Station(t.Station), t.Line.Station(t.Station)
	for _, stop := range before.AllStops() {
		if met := replicate.StopsPerPart(line, t.Station, stop) * float64(t.steps*replications); met < often && stop.MTBF > 0 {
			lost := func(s core.Station) float64 { // for each part
				return (1-s.Scrap)/s.Capacity() - s.Time*s.Attempts()/float64(s.Machines*s.BatchSize())/(1-s.Rest())
			}
			change := (lost(before) - lost(after)) * line.Capacity() / line.Yield(t.Station)
			variance += change * change / (1 + met)
		}
	}
	return variance
}
