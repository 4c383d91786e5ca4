// Package simopt allocates slots by simulation, in time linear in the stations.
//
// It climbs the gradient that the critical path gives, over fractional slots;
// races some roundings of the result, and jumps to whole batches; and on lines short
// enough polishes the winner by moving single slots. Where the order of events
// can change, simultaneous perturbation corrects the gradient. docs/methods.md has the details.
//
// Work is counted in the estimated seconds of [replicate.Cost], so a result
// depends on the seed alone, not on the machine or the workers.
package simopt

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/internal/replicate"
)

// groups is the number of groups of replications that a search runs.
const groups = 2

// An Observer follows a search. Its errors end it.
type Observer interface {
	// Trying announces that some more allocations are about to be simulated.
	Trying(allocations int) error

	// Found gives the best allocation so far, its estimated throughput with the
	// 95% half-width, and the seconds of work since the optimizer was made.
	Found(buffers []int, throughput, halfWidth, spent float64) error

	// Working gives only those seconds.
	Working(spent float64)
}

// An Optimizer searches one line, for one total of slots after another. It serves one goroutine.
type Optimizer struct {
	line      *core.Line
	simulator replicate.Simulator
	cost      replicate.Cost
	observer  Observer
	stream    replicate.Stream
	random    *rand.Rand
	samplers  []*replicate.Sampler // by worker, once needed
	spent     float64

	runs   [groups]replicate.Run // in a steady state, of the best allocation or one near it
	start  *replicate.Start
	warmUp int64

	best  []int
	shape []float64 // the best fractional allocation
}

// New returns an optimizer. Workers is as for [parallel.Workers].
func New(line *core.Line, simulator replicate.Simulator, seed uint64, workers int, observer Observer) *Optimizer {
	stream := replicate.Stream{Seed: seed, Purpose: replicate.Searching}
	return &Optimizer{
		line: line, simulator: simulator, cost: simulator.Cost(), observer: observer, stream: stream, random: rand.New(stream.Source()),
		samplers: make([]*replicate.Sampler, parallel.Workers(workers)),
	}
}

// nextStream returns a stream with two rounds that have not been used.
func (o *Optimizer) nextStream() replicate.Stream {
	o.stream = o.stream.Next().Next()
	return o.stream
}

func (o *Optimizer) sampler(worker int) *replicate.Sampler {
	if o.samplers[worker] == nil {
		o.samplers[worker] = o.simulator.NewSampler()
	}
	return o.samplers[worker]
}

// each runs tasks on the workers, and counts the work that their samplers did not foresee.
func (o *Optimizer) each(ctx context.Context, tasks int, do func(ctx context.Context, worker, task int) error) error {
	var overhead atomic.Int64
	err := parallel.Each(ctx, len(o.samplers), tasks, func(ctx context.Context, worker, task int) error {
		defer func() { overhead.Add(o.sampler(worker).Overhead()) }()
		return do(ctx, worker, task)
	})
	o.spent += float64(float64(overhead.Load()) * o.cost.Advance / replicate.Lanes)
	return err
}

// The shares of a search's work. The polish gets the rest or, if the line is too long for it, the ascent does.
const (
	warmUpShare   = 0.03
	startShare    = 0.02
	ascentShare   = 0.3
	roundingShare = 0.08
	leastShare    = 0.8 // for all after the start

	patience = 16 // times its share that a warm-up may take while the line drifts
)

// roundings is how many ways to round the shape are raced, beside the nearest.
const roundings = 8

// Allocate returns the best allocation that about the given seconds find. It
// tries the starts, of which there must be one, and what it has found before.
func (o *Optimizer) Allocate(ctx context.Context, reg region.Region, starts [][]int, seconds float64) ([]int, error) {
	began := o.spent
	if err := o.begin(ctx, reg, starts, seconds); err != nil {
		return nil, err
	}
	// A line that is slow to fill may take all the seconds to warm up, and must still be searched.
	deadline := max(began+seconds, o.spent+leastShare*seconds)
	if reg.NeedNotSpend {
		deadline -= trimShare * seconds
	}
	improve := o.improve
	if isTangled(o.line) {
		improve = o.improveTangled
	}
	if !reg.Single() {
		if err := improve(ctx, reg, starts, seconds, deadline); err != nil {
			return nil, err
		}
	}
	if reg.NeedNotSpend {
		return o.trim(ctx, reg, trimShare*seconds)
	}
	return o.best, nil
}

// improve goes from the start to the best allocation, by the deadline.
func (o *Optimizer) improve(ctx context.Context, reg region.Region, starts [][]int, seconds, deadline float64) error {
	ascent, jumping := deadline-o.spent-roundingShare*seconds, 0.0
	if o.Jumps() {
		jumping = jumpShare * seconds
	}
	if o.canPolish(reg, (1-ascentShare-roundingShare)*seconds) {
		ascent = ascentShare * seconds
	} else {
		ascent -= jumping
	}
	rivals := append([][]int{o.Resize(reg)}, starts...)
	if err := o.ascend(ctx, reg, ascent); err != nil {
		return err
	}
	if err := o.raceRoundings(ctx, reg, rivals, roundingShare*seconds); err != nil {
		return err
	}
	if err := o.jump(ctx, reg, min(jumping, deadline-o.spent)); err != nil {
		return err
	}
	return o.polish(ctx, reg, deadline-o.spent)
}

// raceRoundings races the best allocation against other roundings of the shape, and some rivals.
func (o *Optimizer) raceRoundings(ctx context.Context, reg region.Region, rivals [][]int, seconds float64) error {
	rivals = slices.Concat([][]int{o.best}, rivals)
	for i := range roundings {
		rivals = append(rivals, reg.RoundAlong(o.shape, (float64(i)+0.5)/roundings))
	}
	_, err := o.race(ctx, rivals, seconds)
	return err
}

// Sketch is a rough Allocate, by the gradient alone.
func (o *Optimizer) Sketch(ctx context.Context, reg region.Region, starts [][]int, seconds float64) ([]int, error) {
	if err := o.begin(ctx, reg, starts, seconds); err != nil {
		return nil, err
	}
	if isTangled(o.line) {
		err := o.checkedAscent(ctx, reg, seconds)
		return o.best, err
	}
	err := o.ascend(ctx, reg, seconds)
	return o.best, err
}

// begin brings the runs and the shape into reg. The first time, the shape is the best of the starts.
func (o *Optimizer) begin(ctx context.Context, reg region.Region, starts [][]int, seconds float64) error {
	if o.Begun() {
		// A total far from the last one has another steady state.
		before := core.Slots(o.best) + len(o.best)
		o.best, o.shape = o.Resize(reg), reg.Rescale(o.shape)
		if revived, _, err := o.Revive(ctx, reg, o.best); err != nil {
			return err
		} else if !slices.Equal(revived, o.best) {
			o.best, o.shape, before = revived, region.ShapeOf(revived), 0
		}
		if after := reg.Slots + len(o.best); 4*after < 5*before && 4*before < 5*after {
			return nil
		}
		return o.warm(ctx, o.best, warmUpShare*seconds)
	}
	first, _, err := o.Revive(ctx, reg, starts[0])
	if err == nil {
		err = o.warm(ctx, first, warmUpShare*seconds)
	}
	if err != nil {
		return err
	}
	_, err = o.race(ctx, slices.Concat([][]int{first}, starts), startShare*seconds)
	o.shape = region.ShapeOf(o.best)
	return err
}

// warm replaces the runs by ones in the steady state of buffers, as far as the seconds allow.
func (o *Optimizer) warm(ctx context.Context, buffers []int, seconds float64) error {
	start, err := o.simulator.NewStart(ctx, buffers)
	if err != nil {
		return err
	}
	start = start.Forgiving()
	o.start = start
	stepSeconds := (groups + 1) * (o.cost.Draw + o.cost.Advance)
	limit := int64(seconds / stepSeconds)
	if o.warmUp, err = start.Settle(ctx, o.sampler(0), o.nextStream(), limit, patience*limit); err != nil {
		return err
	}
	o.spent += float64(o.warmUp) * stepSeconds
	stream := o.nextStream()
	return o.each(ctx, groups, func(ctx context.Context, worker, group int) (err error) {
		o.runs[group], err = start.WarmRun(ctx, o.sampler(worker), stream.Of(group), o.warmUp)
		return err
	})
}

// Begun reports whether there is a best allocation to resize.
func (o *Optimizer) Begun() bool { return o.shape != nil }

// Resize returns the best allocation so far, with slots added or taken so that
// it lies in reg. It simulates nothing, and follows the best fractional allocation.
func (o *Optimizer) Resize(reg region.Region) []int {
	return reg.Approach(o.best, reg.Rescale(o.shape))
}
