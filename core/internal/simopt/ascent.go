package simopt

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/internal/replicate"
)

const (
	// The ascent makes about this many iterations, and fewer, longer ones on a line with a long memory.
	iterations, leastIterations = 120, 70
	warmUpsPerIteration         = 3
	firstLength                 = 0.3 // the first iteration's share of the later ones' steps

	// A buffer whose slots are worth twice the price grows by the rate, which falls over the ascent.
	firstRate, lastRate = 0.15, 0.04
	maxGrowth           = 0.3

	maxTraceBytes = 100 << 20
)

// ascend improves the shape by stochastic gradient ascent. In each iteration every
// group runs a random rounding of it. A buffer then grows or shrinks in proportion
// to its size, and to how far the worth of its slots is from the common price. The
// result is the mean of the second half.
func (o *Optimizer) ascend(ctx context.Context, reg region.Region, seconds float64) error {
	stepSeconds := groups * (o.cost.Draw + o.cost.Advance + o.cost.Walk)
	all := seconds / stepSeconds
	// A path must be long enough to find its way along the line.
	longest := min(max(all/iterations, warmUpsPerIteration*float64(o.warmUp)), all/leastIterations, float64(maxTraceBytes/o.cost.TraceBytes))

	shape, mean := o.shape, meanShape{}
	for began, done := o.spent, 0.0; done < 1; done = (o.spent - began) / seconds {
		steps := max(int(longest*min(firstLength+2*done, 1)), 16)
		gradient, cycles, err := o.gradient(ctx, reg, shape, steps)
		if err != nil {
			return err
		}
		o.spent += float64(steps)*stepSeconds + groups*o.changeSeconds(reg.Slots)
		shape = step(reg, shape, gradient, firstRate*math.Pow(lastRate/firstRate, done))
		if o.shape = shape; done >= 0.5 {
			o.shape = mean.add(shape)
		}
		if err := o.found(reg.RoundAlong(o.shape, 0.5), cycles); err != nil {
			return err
		}
	}
	o.best = reg.RoundNearest(o.shape)
	return nil
}

// A meanShape averages the shapes that a noisy search passes through.
type meanShape struct {
	sum   []float64
	count float64
}

// add returns the mean so far.
func (m *meanShape) add(shape []float64) []float64 {
	if m.count++; m.sum == nil {
		m.sum = make([]float64, len(shape))
	}
	mean := make([]float64, len(shape))
	for i, slots := range shape {
		m.sum[i] += slots
		mean[i] = m.sum[i] / m.count
	}
	return mean
}

// gradient returns the sum of the groups' gradients, and each replication's time per part.
func (o *Optimizer) gradient(ctx context.Context, reg region.Region, shape []float64, steps int) (gradient, cycles []float64, err error) {
	if err := o.observer.Trying(groups); err != nil {
		return nil, nil, err
	}
	var gradients [groups][]float64
	stream, offset := o.nextStream(), o.random.Float64()
	cycles = make([]float64, groups*replicate.Lanes)
	err = o.each(ctx, groups, func(ctx context.Context, worker, group int) (err error) {
		run := o.runs[group].With(reg.Sample(shape, (offset+float64(group))/groups))
		began := run.Clock()
		gradients[group], err = o.sampler(worker).Gradient(ctx, stream.Of(group), run, steps)
		for lane, elapsed := range replicate.Since(run, began) {
			cycles[group*replicate.Lanes+lane] = elapsed / float64(steps)
		}
		o.runs[group] = run
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	for _, other := range gradients[1:] {
		for i, derivative := range other {
			gradients[0][i] += derivative
		}
	}
	return gradients[0], cycles, nil
}

// step returns shape moved along the gradient, at the price of a slot that keeps the total.
func step(r region.Region, shape, gradient []float64, rate float64) []float64 {
	if slices.Max(gradient) == 0 {
		return shape
	}
	for i := range gradient {
		gradient[i] /= cmp.Or(r.Price(i), math.Inf(1)) // a free buffer is as large as it may be
	}
	// No buffer is worthless, so slots have somewhere to go when the best ones are full.
	least := 1e-9 * slices.Max(gradient)
	return r.Shape(func(i int, perPrice float64) float64 {
		return shape[i] + (shape[i]+1)*min(rate*(max(gradient[i], least)*perPrice-1), maxGrowth)
	})
}

// found notes the best allocation, given its replications' times per part.
func (o *Optimizer) found(buffers []int, cycles []float64) error {
	o.best = buffers
	cycle, _ := replicate.MeanVariance(cycles)
	return o.observer.Found(buffers, 1/cycle, replicate.HalfWidth(cycles, 0)/(cycle*cycle), o.spent)
}
