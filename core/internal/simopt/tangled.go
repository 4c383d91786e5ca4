package simopt

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/region"
)

// The critical path assumes that a slot leaves the order of events alone. At a choice, a merge or a crew it does not:
// the gradient may then lead far astray, a slot may hurt, and too few in the wrong place may stop the line for good.

func isTangled(line *core.Line) bool { return !line.KeepsOrder() && line.Beyond() != "" }

// The shares of the work on such a line. The last races get the rest.
const (
	checkedAscentShare = 0.14
	perturbationShare  = 0.62
	trimShare          = 0.15
)

// improveTangled is improve for such a line.
func (o *Optimizer) improveTangled(ctx context.Context, reg region.Region, _ [][]int, _, deadline float64) error {
	seconds := deadline - o.spent
	if err := o.checkedAscent(ctx, reg, checkedAscentShare*seconds); err != nil {
		return err
	}
	if o.Jumps() {
		if err := o.jump(ctx, reg, jumpShare/2*seconds); err != nil {
			return err
		}
	}
	rivals := [][]int{o.best}
	if err := o.perturb(ctx, reg, perturbationShare*max((deadline-o.spent)/(1-checkedAscentShare), seconds/2)); err != nil {
		return err
	}
	left := max(deadline-o.spent, roundingShare*seconds)
	if !o.canPolish(reg, left/2) && !o.Jumps() {
		return o.raceRoundings(ctx, reg, rivals, left)
	}
	if err := o.raceRoundings(ctx, reg, rivals, left/2); err != nil {
		return err
	} else if !o.canPolish(reg, left/2) {
		return o.jump(ctx, reg, left/2)
	}
	return o.polish(ctx, reg, left/2)
}

// checkedAscent goes as far of the ascent's way as a race bears out.
func (o *Optimizer) checkedAscent(ctx context.Context, reg region.Region, seconds float64) error {
	const raceShare = 0.35
	before, first := o.shape, o.best
	if err := o.ascend(ctx, reg, (1-raceShare)*seconds); err != nil {
		return err
	}
	shapes, rivals := [][]float64{o.shape}, [][]int{o.best}
	for _, share := range []float64{0.6, 0.3} {
		shape := make([]float64, len(before))
		for i := range shape {
			shape[i] = before[i] + float64(share*(o.shape[i]-before[i]))
		}
		shapes, rivals = append(shapes, shape), append(rivals, reg.RoundNearest(shape))
	}
	shapes, rivals = append(shapes, before), append(rivals, first)
	_, err := o.race(ctx, rivals, raceShare*seconds)
	o.shape = shapes[slices.IndexFunc(rivals, func(buffers []int) bool { return slices.Equal(buffers, o.best) })]
	return err
}

// Revive returns buffers, unless they bring the line to a standstill. It then gives more to those that were full, for as long as
// the total allows. It also returns the lower bounds that this has shown.
func (o *Optimizer) Revive(ctx context.Context, reg region.Region, buffers []int) (_, lower []int, _ error) {
	const tries, steps = 200, 100
	if o.line.IsTree() || !o.line.Assembles() {
		return buffers, reg.Lower, nil
	}
	reg.Lower = slices.Clone(reg.Lower)
	for range tries {
		start, err := o.simulator.NewStart(ctx, buffers)
		if err != nil {
			return nil, nil, err
		}
		_, err = start.WarmRun(ctx, o.sampler(0), o.nextStream(), steps+4*int64(o.largestBatch()))
		var standstill *core.StandstillError
		if !errors.As(err, &standstill) {
			return buffers, reg.Lower, err
		}
		open := slices.DeleteFunc(standstill.Full, func(b int) bool { return buffers[b] >= reg.Upper[b] })
		if len(open) == 0 {
			break
		}
		for _, b := range open {
			reg.Lower[b] = buffers[b]
		}
		b := slices.MinFunc(open, func(a, b int) int { return cmp.Compare(reg.Price(a), reg.Price(b)) })
		if reg.Lower[b] = min(buffers[b]+1+buffers[b]/16, reg.Upper[b]); reg.Cost(reg.Lower) > reg.Total() {
			reg.Lower[b] = buffers[b]
			break
		}
		buffers = reg.Fit(slices.Clone(buffers))
	}
	return buffers, reg.Lower, nil
}

// trim races the best allocation against those that have less in one buffer, for as long as one of them wins.
func (o *Optimizer) trim(ctx context.Context, reg region.Region, seconds float64) ([]int, error) {
	const rounds, mostRivals = 3, 48
	for range rounds {
		before, rivals := o.best, [][]int(nil)
		for _, i := range o.random.Perm(len(before)) {
			for _, slots := range []int{reg.Lower[i], (reg.Lower[i] + before[i]) / 2} {
				rivals = append(rivals, slices.Clone(before))
				rivals[len(rivals)-1][i] = slots
			}
		}
		rivals = slices.Concat([][]int{before, reg.Lower}, rivals[:min(len(rivals), mostRivals)])
		if _, err := o.race(ctx, rivals, seconds/rounds); err != nil {
			return nil, err
		} else if slices.Equal(before, o.best) {
			break
		}
	}
	return o.best, nil
}
