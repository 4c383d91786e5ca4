package simopt

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/internal/replicate"
)

// Simultaneous perturbation, after Spall (IEEE Transactions on Automatic Control 37, 1992). It asks nothing of the line but its output.
const (
	perturbations = 200 // for each group
	leastPair     = 200 // parts of each run
	settlingShare = 0.1

	// A buffer of x slots is tried with so many more and fewer.
	leastSwing, swingShare = 0.6, 0.2

	// It moves by this share of that, times the pair's difference over the usual one.
	firstGain, lastGain = 0.12, 0.03
)

// perturb improves the shape. Each group runs it, from one state and on the same random numbers, with every buffer changed by a
// random sign and with the opposite changes. The shape moves towards the better of the two. The result is the mean of the last two thirds.
func (o *Optimizer) perturb(ctx context.Context, reg region.Region, seconds float64) error {
	var runs [groups]replicate.Run
	lanes, stream := 1.0, o.nextStream()
	for group := range runs {
		if runs[group] = o.start.Single(o.sampler(0), stream.Of(group)); runs[group] == nil {
			runs[group], lanes = o.runs[group].With(o.best), replicate.Lanes
		}
	}
	perStep := 2 * groups * o.cost.Advance * lanes / replicate.Lanes
	steps := max(int64(seconds/perturbations/perStep/(1+settlingShare)), leastPair)

	shape, mean, usual := o.shape, meanShape{}, 0.0
	for began, done, round := o.spent, 0.0, 0.0; done < 1; done, round = (o.spent-began)/seconds, round+1 {
		if err := o.observer.Trying(2 * groups); err != nil {
			return err
		}
		var pairs [groups][2][]int
		var ratios [groups]float64
		for group := range pairs {
			pairs[group] = o.pairAround(reg, shape)
		}
		settling := int64(settlingShare * float64(steps))
		if round == 0 {
			settling = max(settling, o.warmUp)
		}
		err := o.each(ctx, groups, func(ctx context.Context, worker, group int) (err error) {
			runs[group], ratios[group], err = comparePair(ctx, o.sampler(worker), runs[group], pairs[group], settling, steps)
			return err
		})
		if err != nil {
			return err
		}
		o.spent += float64(float64(steps+settling)*perStep) + 2*groups*o.changeSeconds(reg.Slots)*lanes/replicate.Lanes

		moved, gain := slices.Clone(shape), firstGain*math.Pow(lastGain/firstGain, done)
		for group, pair := range pairs {
			const mostUsual = 3 // so that a standstill is only a clear loss
			ratio := ratios[group]
			if usual > 0 {
				ratio = min(max(ratio, -mostUsual*math.Sqrt(usual)), mostUsual*math.Sqrt(usual))
			}
			usual += (float64(ratio*ratio) - usual) / min(groups*round+float64(group)+1, 20)
			for i := range moved {
				moved[i] += gain * float64(pair[0][i]-pair[1][i]) / 2 * ratio / math.Sqrt(usual+1e-18)
			}
		}
		shape = reg.Rescale(clamped(reg, moved))
		if o.shape = shape; done >= 1.0/3 {
			o.shape = mean.add(shape)
		}
		o.observer.Working(o.spent)
	}
	o.best = reg.RoundNearest(o.shape)
	return nil
}

func clamped(reg region.Region, shape []float64) []float64 {
	for i, slots := range shape {
		shape[i] = reg.Clamp(i, slots)
	}
	return shape
}

// pairAround returns two allocations on opposite sides of shape.
func (o *Optimizer) pairAround(reg region.Region, shape []float64) (pair [2][]int) {
	sides, offset := [2][]float64{slices.Clone(shape), slices.Clone(shape)}, o.random.Float64()
	for i, slots := range shape {
		swing := float64(2*o.random.IntN(2)-1) * (leastSwing + float64(swingShare*slots))
		sides[0][i], sides[1][i] = slots+swing, slots-swing
	}
	for side, shape := range sides {
		pair[side] = reg.Sample(reg.Rescale(clamped(reg, shape)), offset)
	}
	return pair
}

// comparePair returns the logarithm of the first allocation's throughput over the second's, and the run of the better.
func comparePair(ctx context.Context, sampler *replicate.Sampler, from replicate.Run, pair [2][]int, settling, steps int64) (replicate.Run, float64, error) {
	var runs [2]replicate.Run
	var times [2]float64
	for side, buffers := range pair {
		runs[side] = from.With(buffers)
		err := sampler.Advance(ctx, replicate.Stream{}, settling, runs[side]) // such runs draw their own times
		began := runs[side].Clock()
		if err = cmp.Or(err, sampler.Advance(ctx, replicate.Stream{}, steps, runs[side])); err != nil {
			return nil, 0, err
		}
		times[side] = max(replicate.Since(runs[side], began)[0], math.SmallestNonzeroFloat64)
	}
	ratio := min(max(math.Log(times[1]/times[0]), -1), 1)
	if ratio < 0 {
		return runs[1], ratio, nil
	}
	return runs[0], ratio, nil
}
