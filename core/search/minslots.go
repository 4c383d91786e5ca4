package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/sim"
)

// MinSlots returns the optimum, as by [Optimize], for the fewest slots with
// which it reaches the throughput. It ignores p.Slots. The solution is proven
// if the optimum with one slot fewer is proven to miss.
//
// Under simulation the slots are few, and the throughput lies below the solution's
// 95% interval, unless the bottleneck's rate or the bounds are nearer than that.
//
// An objective only chooses among the allocations of those slots that reach the
// throughput, and s.Target only cuts that choice short. If another limit ends
// the search early, the solution may have too many slots, or miss the throughput.
func MinSlots(ctx context.Context, p Problem, throughput float64, s Settings) (*Solution, error) {
	bounds, err := p.bounds()
	if err != nil {
		return nil, err
	}
	return minTotal(ctx, p, bounds, throughput, s)
}

func minTotal(ctx context.Context, p Problem, bounds region.Region, throughput float64, s Settings) (*Solution, error) {
	if !(throughput > 0 && finite(throughput)) {
		return nil, core.ParamErrorf("throughput", "got %g, want a positive, finite number", throughput)
	}
	objective, target := p.Objective, s.Target
	p.Objective, p.Evaluator, s.Target = nil, p.evaluator(s), nil
	can := abilitiesOf(p.Evaluator, p.Line)
	d := totalSearch{line: p.Line, bounds: bounds, throughput: throughput, limit: core.MaxSlots}
	if can.simulator != nil || bounds.Priced() {
		d.limit = sim.MaxSlots
	}
	if err := cmp.Or(s.Check(), d.findCeiling(ctx, &can, s)); err != nil {
		return nil, err
	}
	guess, err := d.guess(ctx, flow.NewModel(p.Line), can.simulator != nil || flow.Check(p.Line) != nil)
	if err != nil {
		return nil, err
	}
	r, err := start(ctx, "min_slots", p, s, bounds.WithTotal(guess).Even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	d.optimizer = newOptimizer(r)
	var result outcome
	switch {
	case r.simulator != nil:
		result, err = d.simulate(guess)
	case r.bounder != nil && !bounds.Priced():
		result, err = d.proveFewest(guess)
	default:
		result, err = d.fewest(guess, 0, d.optimum)
	}
	if err == nil && objective != nil {
		r.Target = target
		result, err = outcome{reason: LocalOptimum}, d.choose(objective)
	}
	solution, err := d.finish(result, err)
	// Where the caller's evaluator simulates, a fresh run may fall short although the search's own did not.
	for extra := 0; err == nil && objective == nil && extra < 10 && solution.Stopped == LocalOptimum && !solution.Evaluation.Reaches(throughput) && bounds.Cost(solution.Buffers) < d.most(); extra++ {
		more, failure := d.finish(d.solve(bounds.WithTotal(bounds.Cost(solution.Buffers)+bounds.LeastPrice()), nil))
		if more == nil {
			break
		}
		solution, err = more, failure
	}
	return solution, err
}

// A totalSearch looks for the least total whose optimum reaches a throughput.
type totalSearch struct {
	*optimizer
	line       *core.Line
	bounds     region.Region
	throughput float64
	limit      int     // the most slots that the evaluator takes
	ceiling    float64 // the throughput with slots to spare
	ample      *limit  // unless nil, slots beyond which only that limit holds the line back
	ampleKnown bool    // it has been simulated
	exponent   float64 // see nextTotal; 0 until it has been measured
}

func (d *totalSearch) least() float64 { return d.bounds.Cost(d.bounds.Lower) }

func (d *totalSearch) most() float64 {
	return max(min(d.bounds.Cost(d.bounds.Upper), float64(d.limit)*d.bounds.LeastPrice()), d.least())
}

// guess returns the answer under the decomposition, or an estimate if that is slow to
// find or a rough one will do. It is only where the search begins.
func (d *totalSearch) guess(ctx context.Context, model *flow.Model, rough bool) (float64, error) {
	lower, upper := d.bounds.Lower, d.bounds.Upper
	slots, most := core.Slots(lower)+2*len(lower), min(core.Slots(upper), d.limit)
	if d.line.Beyond() == "" {
		slots = model.Estimate(d.throughput*(1-1e-12), lower, upper)
	}
	if rough { // a guess that is far too high would be slow to simulate
		slots = min(slots, 10_000+100*len(lower))
	}
	if slots = max(min(slots, most), core.Slots(lower)); slots > core.MaxSlots {
		return 0, core.ParamErrorf("lower", "the lower bounds need %d slots, but the limit is %d", slots, core.MaxSlots)
	}
	if !rough {
		prover := model.NewProver()
		prover.Effort = baseEffort / 100
		if buffers, _ := prover.Reach(ctx, flow.Question{Throughput: d.throughput * (1 - fineGap), Slots: most, Lower: lower, Upper: upper, Stride: 1}); buffers != nil {
			return min(d.bounds.Cost(buffers), d.most()), nil
		}
	}
	return min(d.bounds.Cost(d.bounds.WithSlots(slots).Even()), d.most()), ctx.Err()
}

// nearTarget is a relative distance from the throughput at which a whole evaluation must decide, not a scorer.
const nearTarget = 1e-8

// optimum is the probe that solves each total in full.
func (d *totalSearch) optimum(reg region.Region) (outcome, float64, error) {
	solved, err := d.solve(reg, nil)
	if err != nil || math.Abs(d.best.value-d.throughput) >= nearTarget*d.throughput || d.run.sampled() {
		return solved, d.best.value, err
	}
	if err = d.confirm(d.ctx, &d.best); err == nil && d.best.evaluation.Reaches(d.throughput) {
		return solved, max(d.best.value, d.throughput), nil
	}
	return solved, d.best.value, err
}

// proveFewest finds the total by climbing, so that only it and the one below need a branch and bound.
func (d *totalSearch) proveFewest(guess float64) (outcome, error) {
	_, err := d.fewest(guess, 0, func(reg region.Region) (outcome, float64, error) {
		err := d.begin(reg, d.best.buffers)
		if err == nil {
			err = d.climb(region.Product{reg}, 0, climbReach)
		}
		return outcome{}, d.best.value, err
	})
	if err != nil && !errors.As(err, new(unreachableError)) {
		return outcome{}, err
	}
	climbed := d.best
	result, err := d.fewest(d.bounds.Cost(climbed.buffers), 0, func(reg region.Region) (outcome, float64, error) {
		if d.required = d.throughput * (1 - nearTarget); reg.Total() == d.most() {
			d.required = 0 // the refusal tells what the most slots reach
		}
		return d.optimum(reg)
	})
	if err != nil && d.best.value < min(d.throughput, climbed.value) {
		d.best = climbed
	}
	return result, err
}

// choose climbs the objective among the allocations that reach the throughput.
func (d *totalSearch) choose(objective func(*core.Evaluation) (float64, error)) error {
	r, buffers := d.run, d.best.buffers
	cost := d.bounds.Cost(buffers)
	r.Objective = func(e *core.Evaluation) (float64, error) {
		if (!e.Reaches(d.throughput) || d.bounds.Cost(e.Buffers) > cost) && !slices.Equal(e.Buffers, buffers) {
			return -math.MaxFloat64, nil
		}
		return objective(e)
	}
	for i := range r.scorers {
		r.scorers[i] = objectiveScorer{run: r}
	}
	d.forget()
	d.count-- // it has been counted
	if _, err := d.first(buffers); err != nil {
		return err
	}
	return d.climb(region.Product{d.bounds.WithSlots(core.Slots(buffers))}, 0, len(buffers))
}
