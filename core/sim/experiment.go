package sim

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/events"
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

	// The estimated seconds that a warm-up may grow to while a run drifts, if its length is fixed or open.
	fixedPatience, openPatience = 1.5, 6
)

// groupsFor depends on the parts alone, so that runs of equal length can be paired.
func groupsFor(parts int64) int {
	return int(min(max(parts/partsPerGroup/2*2, leastGroups), mostGroups))
}

// An experiment is the replications of one line and allocation.
type experiment struct {
	model         *replicate.Model
	buffers       []int
	start         *replicate.Start
	stream        replicate.Stream
	warmUp        int64
	longestWarmUp int64
	workers       int

	samplers []*replicate.Sampler // by worker, once needed
	progress core.Progress
}

func newExperiment(ctx context.Context, line *core.Line, buffers []int, stream replicate.Stream, workers int, patience float64) (x *experiment, err error) {
	x = &experiment{model: replicate.NewModel(line), buffers: buffers, stream: stream, progress: core.Progress{Task: "simulate"}}
	x.workers = min(parallel.Workers(workers), mostGroups, MaxSlots/max(core.Slots(buffers), 1))
	x.samplers = make([]*replicate.Sampler, x.workers)
	cost := x.model.Cost()
	x.longestWarmUp = int64(patience / leastGroups / (cost.Draw + cost.Advance))
	x.start, err = x.model.NewStart(ctx, buffers)
	return x, err
}

// findWarmUp sets the first one to try, which is at most about limit steps.
func (x *experiment) findWarmUp(ctx context.Context, limit int64) (err error) {
	x.warmUp, err = x.start.WarmUp(ctx, x.sampler(0), x.streamOf(warmUpSearchRound, 0), max(limit, min(shortestWarmUpLimit, x.longestWarmUp)))
	return err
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
	var before *core.Evaluation
	for {
		// Whole blocks keep the times the same as in a run of any other length.
		round := int64(mostGroups * replicate.Lanes * x.model.Block)
		e, err := x.settled(ctx, (int64(parts)+round-1)/round*round)
		if err != nil {
			return nil, err
		}
		excess := (e.Error - e.Doubt) / (precision * e.Throughput)
		if excess < 1 && (e.Warning != "" || e.Error < precision*e.Throughput) {
			return e, nil
		}
		needed := float64(e.Parts) * max(excess*excess, 1)
		seconds := needed / replicate.Lanes * x.model.Cost().Measure
		if seconds > openPatience && before != nil && keepApart(before, e) {
			return e, nil
		} else if before = e; seconds > patientSeconds {
			return nil, core.ParamErrorf("precision", "%g would take about %.1g parts, which is hours of work; ask for less precision, or set parts to run that long", precision, needed)
		}
		// Aiming past the need makes it rare to stop on a spread that is low by chance.
		if parts = 1.4 * needed; parts > 64*float64(e.Parts) {
			parts = math.Sqrt(parts * float64(e.Parts))
		}
		if !x.model.Vectorised() { // whose warm-up is only a guess
			x.warmUp = max(x.warmUp, int64(parts)/int64(groupsFor(int64(parts))*replicate.Lanes)/8)
		}
		x.progress.Best, x.progress.HasBest = e.Throughput, true
	}
}

func (x *experiment) evaluation(groups []replicate.Measurement) *core.Evaluation {
	line := x.model.Line
	e := core.NewEvaluation(line, x.buffers, Evaluator{}.Name())
	elapsed, totals := 0.0, events.NewTotals(line)
	for _, m := range groups {
		for lane, parts := range m.Parts {
			e.Cycles = append(e.Cycles, m.Elapsed[lane]/float64(parts))
			e.Parts, elapsed = e.Parts+parts, elapsed+m.Elapsed[lane]
		}
		totals.Add(m.Totals)
	}
	e.Throughput, e.HasError, e.Sampled = float64(e.Parts)/elapsed, true, true
	x.judge(e, groups)
	for i, spent := range totals.Stations {
		for activity, shares := range [...][]float64{
			events.Starved: e.Starved, events.Busy: e.Busy, events.Down: e.Down, events.Blocked: e.Blocked, events.Waiting: e.Waiting, events.Resting: e.Resting,
		} {
			shares[i] = spent[activity] / replicate.Sum(spent[:])
		}
	}
	for b, area := range totals.Levels {
		if e.Levels[b] = area / totals.Time; line.IsTree() {
			e.Levels[b] = min(e.Levels[b], float64(x.buffers[b]))
		}
	}
	for c, crew := range line.Crews() {
		e.Crews = append(e.Crews, min(totals.Crews[c]/totals.Time/float64(crew.Members), 1))
	}
	for _, parts := range totals.Products {
		e.Products = append(e.Products, e.Throughput*parts/max(totals.Output, 1))
	}
	if x.model.Vectorised() {
		e.Total()
	} else if e.WIP, e.Sojourn = totals.WIP/totals.Time, totals.Sojourn/max(totals.Output, 1); line.IsTree() && !line.Assembles() && line.Yield(0) == 1 {
		e.Sojourn = e.WIP / e.Throughput // Little's law, which needs no part to pass through the whole line
	}
	return e
}
