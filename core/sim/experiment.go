package sim

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simd"
)

// The rounds of an experiment's stream. The measured times have one to
// themselves, so that allocations with different warm-ups still share them.
const (
	warmUpSearchRound = 0
	warmUpRound       = 1 // and the next
	measuredRound     = 3
)

const (
	leastGroups, mostGroups = 2, 16

	// partsPerGroup makes more groups, and so more cores, wait until their warm-ups are a small part of the work.
	partsPerGroup = 1 << 23

	shortestWarmUpLimit = 2048
)

// groupsFor depends on the parts alone, so that runs of equal length can be paired.
func groupsFor(parts int64) int {
	return int(min(max(parts/partsPerGroup/2*2, leastGroups), mostGroups))
}

// An experiment is the replications of one line and allocation.
type experiment struct {
	model   *replicate.Model
	buffers []int
	start   *replicate.Start
	stream  replicate.Stream
	warmUp  int64
	workers int

	samplers []*replicate.Sampler // by worker, once needed
	progress core.Progress
}

// newExperiment finds the warm-up, which is at most limit steps.
func newExperiment(ctx context.Context, line *core.Line, buffers []int, stream replicate.Stream, workers int, limit int64) (x *experiment, err error) {
	x = &experiment{model: replicate.NewModel(line), buffers: buffers, stream: stream, progress: core.Progress{Task: "simulate"}}
	x.workers = min(parallel.Workers(workers), mostGroups, MaxSlots/max(core.Slots(buffers), 1))
	x.samplers = make([]*replicate.Sampler, x.workers)
	if x.start, err = x.model.NewStart(ctx, buffers); err != nil {
		return nil, err
	}
	x.warmUp, err = x.start.WarmUp(ctx, x.sampler(0), x.streamOf(warmUpSearchRound, 0), max(limit, shortestWarmUpLimit))
	return x, err
}

func (x *experiment) sampler(worker int) *replicate.Sampler {
	if x.samplers[worker] == nil {
		x.samplers[worker] = x.model.NewSampler()
	}
	return x.samplers[worker]
}

func (x *experiment) streamOf(round, group int) replicate.Stream {
	stream := x.stream.Of(group)
	stream.Round = round
	return stream
}

// A measurement is what one group saw.
type measurement struct {
	elapsed  simd.Row // in each lane, for its share of the parts
	parts    [replicate.Lanes]int64
	stations []totals
	steps    int64 // that the totals cover
}

// totals are a station's sums of time over the parts.
type totals struct{ waiting, starved, busy, down, blocked float64 }

// run measures the given parts.
func (x *experiment) run(ctx context.Context, parts int64) (*core.Evaluation, error) {
	groups := make([]measurement, groupsFor(parts))
	lanes := int64(len(groups) * replicate.Lanes)
	var done atomic.Int64
	made := func(steps int) {
		progress := x.progress
		progress.Fraction = float64(done.Add(int64(steps))*replicate.Lanes) / float64(parts)
		core.Report(ctx, progress)
	}
	err := parallel.Each(ctx, x.workers, len(groups), func(ctx context.Context, worker, group int) error {
		m := &groups[group]
		for lane := range m.parts {
			m.parts[lane] = (parts + lanes - 1 - int64(group*replicate.Lanes+lane)) / lanes
		}
		return x.measure(ctx, x.sampler(worker), group, m, made)
	})
	if err != nil {
		return nil, err
	}
	return x.evaluation(groups), nil
}

// measure fills in m for its parts, of which the first lanes may have one more than the last.
func (x *experiment) measure(ctx context.Context, sampler *replicate.Sampler, group int, m *measurement, made func(steps int)) error {
	run, err := x.start.WarmRun(ctx, sampler, x.streamOf(warmUpRound, group), x.warmUp)
	if err != nil {
		return err
	}
	sampler.Seed(x.streamOf(measuredRound, group))
	idle, began := make([]simd.Idle, x.model.Line.Len()), run.Clock()
	for _, steps := range []int64{m.parts[replicate.Lanes-1], m.parts[0]} {
		err := sampler.Draw(ctx, steps-m.steps, func(times simd.Times) {
			run.Measure(times, idle)
			made(times.Steps)
		})
		if err != nil {
			return err
		}
		m.steps = steps
		for lane, elapsed := range run.Since(began) {
			if m.parts[lane] == steps {
				m.elapsed[lane] = elapsed
			}
		}
	}
	m.stations = make([]totals, len(idle))
	for i := range idle {
		t := &m.stations[i]
		t.waiting, t.starved, t.blocked = replicate.Sum(idle[i].Waiting[:]), replicate.Sum(idle[i].Starved[:]), replicate.Sum(idle[i].Blocked[:])
		t.busy, t.down = sampler.Drawn(i)
	}
	return nil
}

// refine makes ever longer runs until the half-width is below precision times the throughput.
func (x *experiment) refine(ctx context.Context, precision float64) (*core.Evaluation, error) {
	parts := float64(leastGroups * replicate.Lanes * max(x.warmUp, 1000))
	for {
		// Whole blocks keep the times the same as in a run of any other length.
		round := int64(mostGroups * replicate.Lanes * x.model.Block)
		e, err := x.run(ctx, (int64(parts)+round-1)/round*round)
		if err != nil {
			return nil, err
		}
		excess := e.Error / (precision * e.Throughput)
		if excess < 1 {
			return e, nil
		}
		needed := float64(e.Parts) * excess * excess
		if needed/replicate.Lanes*x.model.Cost().Measure() > patientSeconds {
			return nil, core.ParamErrorf("precision", "%g would take about %.1g parts, which is hours of work; ask for less precision, or set parts to run that long", precision, needed)
		}
		// Aiming past the need makes it rare to stop on a spread that is low by chance.
		if parts = 1.4 * needed; parts > 64*float64(e.Parts) {
			parts = math.Sqrt(parts * float64(e.Parts))
		}
		x.progress.Best, x.progress.HasBest = e.Throughput, true
	}
}

func (x *experiment) evaluation(groups []measurement) *core.Evaluation {
	line := x.model.Line
	e := core.NewEvaluation(line, x.buffers, Evaluator{}.Name())
	elapsed, covered := 0.0, 0.0
	for _, m := range groups {
		for lane, parts := range m.parts {
			e.Cycles = append(e.Cycles, m.elapsed[lane]/float64(parts))
			e.Parts, elapsed = e.Parts+parts, elapsed+m.elapsed[lane]
		}
		covered += float64(m.steps * replicate.Lanes)
	}
	e.Throughput, e.HasError = float64(e.Parts)/elapsed, true
	e.Error = replicate.HalfWidth(e.Cycles, rareFailureVariance(line, e.Parts, math.Inf(1))) * e.Throughput * e.Throughput
	for i := range line.Len() {
		var sum totals
		for _, m := range groups {
			t := m.stations[i]
			sum = totals{sum.waiting + t.waiting, sum.starved + t.starved, sum.busy + t.busy, sum.down + t.down, sum.blocked + t.blocked}
		}
		all := sum.starved + sum.busy + sum.down + sum.blocked
		e.Starved[i], e.Busy[i], e.Down[i], e.Blocked[i] = sum.starved/all, sum.busy/all, sum.down/all, sum.blocked/all
		if i > 0 {
			e.Levels[i-1] = min(sum.waiting*e.Throughput/covered, float64(x.buffers[i-1]))
		}
	}
	e.Total()
	return e
}

// rareFailureVariance returns the variance that stations add to the mean time per
// part, if they fail too seldom for the replications' spread to show it. A failure
// counts for at most the given time.
func rareFailureVariance(line *core.Line, parts int64, most float64) (variance float64) {
	const enough = 100
	for i := range line.Len() {
		s := line.Station(i)
		if failures := float64(parts) * s.Time / s.MTBF; s.Fails() && failures < enough {
			lost := min(s.MTTR/float64(s.Machines), most) / float64(parts)
			variance += 2 * failures * lost * lost
		}
	}
	return variance
}
