package simopt

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simd"
)

const (
	maxRaceBytes = 200 << 20

	// negligible is a gain in throughput that is not worth any more work.
	negligible = 2e-5

	// sure is the standard errors by which a difference counts as known.
	sure = 2.5
)

// A contender is an allocation that runs on the same times as others.
type contender struct {
	buffers []int
	runs    [groups]replicate.Run
	elapsed [groups * replicate.Lanes]float64
}

// gainOver returns by how much c's throughput exceeds the other's, as a fraction, with the standard error.
func (c *contender) gainOver(other *contender) (gain, standardError float64) {
	var saved [len(c.elapsed)]float64
	for i := range saved {
		saved[i] = other.elapsed[i] - c.elapsed[i]
	}
	mean, variance := replicate.MeanVariance(saved[:])
	elapsed := replicate.Sum(other.elapsed[:]) / float64(len(saved))
	return mean / elapsed, math.Sqrt(variance) / elapsed
}

// changeSeconds is the time to give a run other buffers.
func (o *Optimizer) changeSeconds(slots int) float64 {
	return 0.25e-9*float64(o.cost.RunBytes(slots)) + 1e-6*float64(o.line.Len()) + 20e-6
}

// mostContenders returns how many fit into memory together.
func (o *Optimizer) mostContenders(slots int) int {
	return max(maxRaceBytes/(groups*o.cost.RunBytes(slots)), 2)
}

// stepsFor returns the steps that some contenders can make in the given seconds.
func (o *Optimizer) stepsFor(contenders int, seconds float64) int64 {
	return max(int64(seconds/(groups*(o.cost.Draw+float64(contenders)*o.cost.Advance))), 16)
}

// enter returns contenders that have left the present runs, and settled for up to the given steps.
func (o *Optimizer) enter(ctx context.Context, allocations [][]int, settling int64) ([]*contender, error) {
	if err := o.observer.Trying(len(allocations)); err != nil {
		return nil, err
	}
	contenders := make([]*contender, len(allocations))
	for i, buffers := range allocations {
		contenders[i] = &contender{buffers: buffers}
		o.spent += groups * o.changeSeconds(core.Slots(buffers))
	}
	err := o.advance(ctx, contenders, max(min(o.warmUp/2, settling), 1))
	for _, c := range contenders {
		clear(c.elapsed[:])
	}
	return contenders, err
}

// advance runs the contenders on new, common times. Where several workers share a
// group each draws those times for itself, so the result is the same.
func (o *Optimizer) advance(ctx context.Context, contenders []*contender, steps int64) error {
	const leastShare = 8 // contenders, for the drawing to pay
	stream, shares := o.nextStream(), max(min(len(o.samplers)/groups, len(contenders)/leastShare), 1)
	o.spent += float64(steps) * groups * (o.cost.Draw + float64(len(contenders))*o.cost.Advance)
	return o.each(ctx, groups*shares, func(ctx context.Context, worker, task int) error {
		group, share := task%groups, task/groups
		own := contenders[share*len(contenders)/shares : (share+1)*len(contenders)/shares]
		runs, began := make([]replicate.Run, len(own)), make([]simd.Row, len(own))
		for i, c := range own {
			if c.runs[group] == nil {
				c.runs[group] = o.runs[group].With(c.buffers)
			}
			runs[i], began[i] = c.runs[group], c.runs[group].Clock()
		}
		err := o.sampler(worker).Advance(ctx, stream.Of(group), steps, runs...)
		for i, c := range own {
			for lane, elapsed := range replicate.Since(runs[i], began[i]) {
				c.elapsed[group*replicate.Lanes+lane] += elapsed
			}
		}
		return err
	})
}

// race finds the best of some allocations by successive halving, and makes it the
// best so far. The first stays to the end, and wins ties. It reports whether that one
// has surely won.
func (o *Optimizer) race(ctx context.Context, allocations [][]int, seconds float64) (settled bool, err error) {
	var distinct [][]int
	for _, buffers := range allocations {
		if !slices.ContainsFunc(distinct, func(known []int) bool { return slices.Equal(known, buffers) }) {
			distinct = append(distinct, buffers)
		}
	}
	distinct = distinct[:min(len(distinct), o.mostContenders(core.Slots(distinct[0])))]
	if o.best = distinct[0]; len(distinct) == 1 {
		return true, nil
	}
	stages := math.Ceil(math.Log2(float64(len(distinct)))) + 1
	field, err := o.enter(ctx, distinct, o.stepsFor(len(distinct), seconds/stages)/4)
	if err != nil {
		return false, err
	}
	first, made := field[0], int64(0)
	for range int(stages) {
		steps := o.stepsFor(len(field), seconds/stages)
		if err := o.advance(ctx, field, steps); err != nil {
			return false, err
		}
		made += steps
		slices.SortStableFunc(field, func(a, b *contender) int {
			return cmp.Compare(replicate.Sum(a.elapsed[:]), replicate.Sum(b.elapsed[:]))
		})
		leader, kept := field[0], field[:1]
		for rank, c := range field[1:] {
			behind, standardError := c.gainOver(leader)
			if c == first || rank < max(len(field)/2, 2) && behind+sure*standardError > negligible {
				kept = append(kept, c)
			}
		}
		field = kept
		if behind, standardError := first.gainOver(leader); len(field) == 1 || len(field) == 2 && field[1] == first && behind+sure*standardError <= negligible {
			break
		}
	}
	winner := field[0]
	o.runs = winner.runs
	cycles := winner.elapsed[:]
	for i := range cycles {
		cycles[i] /= float64(made)
	}
	return len(field) == 1, o.found(winner.buffers, cycles)
}
