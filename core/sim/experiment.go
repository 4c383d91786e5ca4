package sim

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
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

// run measures the given parts.
func (x *experiment) run(ctx context.Context, parts int64) (*core.Evaluation, error) {
	groups := make([]replicate.Measurement, groupsFor(parts))
	lanes := int64(len(groups) * replicate.Lanes)
	var done atomic.Int64
	made := func(more int64) {
		progress := x.progress
		progress.Fraction = float64(done.Add(more)) / float64(parts)
		core.Report(ctx, progress)
	}
	err := parallel.Each(ctx, x.workers, len(groups), func(ctx context.Context, worker, group int) error {
		m := &groups[group]
		for lane := range m.Parts {
			m.Parts[lane] = (parts + lanes - 1 - int64(group*replicate.Lanes+lane)) / lanes
		}
		run, err := x.start.WarmRun(ctx, x.sampler(worker), x.streamOf(warmUpRound, group), x.warmUp)
		if err != nil {
			return err
		}
		return x.sampler(worker).Measure(ctx, x.streamOf(measuredRound, group), run, m, made)
	})
	if err != nil {
		return nil, err
	}
	return x.evaluation(groups), nil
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
		if needed/replicate.Lanes*x.model.Cost().Measure > patientSeconds {
			return nil, core.ParamErrorf("precision", "%g would take about %.1g parts, which is hours of work; ask for less precision, or set parts to run that long", precision, needed)
		}
		// Aiming past the need makes it rare to stop on a spread that is low by chance.
		if parts = 1.4 * needed; parts > 64*float64(e.Parts) {
			parts = math.Sqrt(parts * float64(e.Parts))
		}
		x.progress.Best, x.progress.HasBest = e.Throughput, true
	}
}

func (x *experiment) evaluation(groups []replicate.Measurement) *core.Evaluation {
	line := x.model.Line
	e := core.NewEvaluation(line, x.buffers, Evaluator{}.Name())
	elapsed, covered := 0.0, 0.0
	for _, m := range groups {
		for lane, parts := range m.Parts {
			e.Cycles = append(e.Cycles, m.Elapsed[lane]/float64(parts))
			e.Parts, elapsed = e.Parts+parts, elapsed+m.Elapsed[lane]
		}
		covered += float64(m.Covered)
	}
	e.Throughput, e.HasError, e.Sampled = float64(e.Parts)/elapsed, true, true
	e.Error = replicate.HalfWidth(e.Cycles, unseenVariance(e, math.Inf(1))) * e.Throughput * e.Throughput
	e.Error = max(e.Error, conveyorError(e))
	sums := make([]replicate.Totals, line.Len())
	for i := range sums {
		sum := &sums[i]
		for _, m := range groups {
			sum.Add(m.Stations[i])
		}
		all := sum.Starved + sum.Busy + sum.Down + sum.Blocked
		e.Starved[i], e.Busy[i], e.Down[i], e.Blocked[i] = sum.Starved/all, sum.Busy/all, sum.Down/all, sum.Blocked/all
		if i < len(e.Levels) {
			e.Levels[i] = min(sum.Waiting*e.Throughput/covered, float64(x.buffers[i]))
		}
	}
	if x.model.Vectorised() {
		e.Total()
	} else {
		e.TotalFrom(func(i int) (float64, float64) {
			return sums[i].Loaded * e.Throughput / covered, sums[i].Held * e.Throughput / covered
		})
	}
	return e
}
