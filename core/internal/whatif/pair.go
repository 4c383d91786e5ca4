package whatif

import (
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simd"
)

// An Estimate is a value, with the variance of its noise.
type Estimate struct{ Value, Variance float64 }

// A Pair compares two allocations on many lines that are nearly the same.
type Pair struct {
	Buffers, Against []int

	lanes  int
	warmUp int64
	step   float64 // seconds
	setUp  float64 // likewise, for each line
}

// NewPair finds the warm-up on a typical line, within about the given seconds.
func NewPair(ctx context.Context, line *core.Line, buffers, against []int, stream replicate.Stream, seconds float64) (*Pair, error) {
	const byEvents, setUpPerStation = 4, 3e-5 // lanes; seconds
	model := replicate.NewModel(line)
	p, cost := &Pair{Buffers: buffers, Against: against, lanes: replicate.Lanes, setUp: setUpPerStation * float64(line.Len())}, model.Cost()
	if !model.Vectorised() {
		p.lanes = byEvents
	}
	allocations := p.allocations()
	p.step = (cost.Draw + float64(len(allocations))*cost.Advance) * float64(p.lanes) / replicate.Lanes
	for _, buffers := range allocations {
		start, err := model.NewStart(ctx, buffers)
		if err != nil {
			return nil, err
		}
		steps, err := start.Forgiving().WarmUp(ctx, model.NewSampler(), stream, max(int64(seconds/p.step), leastSteps))
		if err != nil {
			return nil, err
		}
		p.warmUp = max(p.warmUp, steps/2) // without its margin, since the runs begin near their steady state
	}
	return p, nil
}

func (p *Pair) allocations() [][]int {
	return slices.CompactFunc([][]int{p.Buffers, p.Against}, slices.Equal)
}

// Least returns the seconds for a line below which its warm-up and its set-up would take most of them.
func (p *Pair) Least() float64 { return 2*p.setUp + 3*float64(max(p.warmUp, leastSteps/3))*p.step }

// Steps returns how many a run of some seconds makes.
func (p *Pair) Steps(seconds float64) int64 { return max(int64((seconds-p.setUp)/p.step), leastSteps) }

// Run returns the gain of one allocation on a line over the other on the line as it was before, which may be the same,
// and the throughput of the first, in about the given seconds.
func (p *Pair) Run(ctx context.Context, line, before *core.Line, stream replicate.Stream, seconds float64) (gain, throughput Estimate, err error) {
	steps := p.Steps(seconds)
	if before != line {
		steps = max(steps/2, leastSteps)
	}
	warmUp := min(max(p.warmUp, steps/16), steps/2)
	steps -= warmUp
	var times [][]float64
	run := func(line *core.Line, allocations ...[]int) error {
		model := replicate.NewModel(line)
		sampler, runs, began := model.NewSampler(), []replicate.Run{}, []simd.Row{}
		for _, buffers := range allocations {
			start, err := model.NewStart(ctx, buffers)
			if err != nil {
				return err
			}
			runs = append(runs, start.Few(sampler, stream, p.lanes))
		}
		if err := sampler.Advance(ctx, stream.Next(), warmUp, runs...); err != nil {
			return err
		}
		for _, run := range runs {
			began = append(began, run.Clock())
		}
		err := sampler.Advance(ctx, stream.Next().Next(), steps, runs...)
		for n, run := range runs {
			elapsed := replicate.Since(run, began[n])
			times = append(times, elapsed[:p.lanes])
		}
		return err
	}
	if before == line {
		err = run(line, p.allocations()...)
	} else if err = run(line, p.Buffers); err == nil {
		err = run(before, p.Against)
	}
	if err != nil {
		return gain, throughput, err
	}
	gain = ratio(times[len(times)-1], times[0])
	gain.Value--
	return gain, ratio(slices.Repeat([]float64{float64(steps)}, p.lanes), times[0]), nil
}

// ratio returns that of the sums of two samples, which are paired.
func ratio(above, below []float64) Estimate {
	n, value := float64(len(below)), replicate.Sum(above)/replicate.Sum(below)
	squares := 0.0
	for i := range below {
		squares += math.Pow((above[i]-float64(value*below[i]))*n/replicate.Sum(below), 2)
	}
	return Estimate{value, squares / (n * max(n-1, 1))}
}
