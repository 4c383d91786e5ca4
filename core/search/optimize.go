package search

import (
	"context"
	"errors"
	"slices"

	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/region"
)

// Optimize returns the best allocation by the strongest method for the evaluator:
//
//   - under the decomposition, the proven optimum, by dynamic programming;
//   - under the Markov chain, the proven optimum, by branch and bound;
//   - under simulation, the best that the gradient of the critical path, and then
//     races of allocations on common random numbers, find in a fixed amount of work;
//   - under any other evaluator, or with an objective, the local optimum that
//     moving slots reaches from the decomposition's optimum.
//
// With pools to vary it proves the optimum if that takes seconds: under the first two by bounding
// each value of the pools by its capacity, and else by trying all. Otherwise it anneals, and climbs.
func Optimize(ctx context.Context, p Problem, s Settings) (*Solution, error) {
	if len(p.Vary) > 0 {
		return optimizeDesign(ctx, p, s)
	}
	reg, err := p.region()
	if err != nil {
		return nil, err
	}
	return optimize(ctx, p, reg, s)
}

func optimize(ctx context.Context, p Problem, reg region.Region, s Settings) (*Solution, error) {
	r, err := start(ctx, "optimize", p, s, reg.Even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	o := newOptimizer(r)
	return o.finish(o.solve(reg, nil))
}

// An optimizer finds the optimum for one total of slots after another, and
// keeps what they have in common.
type optimizer struct {
	*tracker
	prover  *flow.Prover
	guide   *optimizer // for the decomposition's optimum, if that is not the evaluator and can hold the line
	windows windowBounds

	required float64 // a throughput below which a branch and bound need not find the optimum

	simulation *simulation // if the objective is the simulated throughput
}

func newOptimizer(r *run) *optimizer {
	o := &optimizer{tracker: r.newTracker()}
	if r.maximisesDecomposition() {
		o.prover = r.model.NewProver()
		return o
	}
	if r.simulator != nil && r.Objective == nil {
		o.simulation = newSimulation(o.tracker)
		return o
	}
	if !r.model.Holds() {
		return o
	}
	guide := &run{
		Problem: Problem{Line: r.Line, Evaluator: decomp.Evaluator{}}, abilities: abilitiesOf(decomp.Evaluator{}, r.Line), model: r.model,
		caller: r.untimed, untimed: r.untimed, timed: r.timed,
	}
	guide.firstScorer, guide.scorers = guide.newScorer, []objectiveScorer{{run: guide}}
	o.guide = newOptimizer(guide)
	return o
}

// solve leaves the best allocation of reg in the tracker. A hint, if any, is the
// optimum for a nearby total.
func (o *optimizer) solve(reg region.Region, hint []int) (outcome, error) {
	if o.simulation != nil {
		o.forget()
		return o.simulation.allocate(reg)
	}
	if err := o.begin(reg, hint); err != nil || reg.Single() {
		return outcome{Complete, !reg.Priced() || o.run.SlotsNeverHurt}, err
	}
	if reg.Priced() {
		return o.tryAffordable(reg)
	}
	if o.prover != nil {
		return o.prove(reg)
	}
	if o.run.bounder != nil && o.run.Objective == nil {
		return outcome{Complete, true}, o.branchAndBound(reg)
	}
	return outcome{reason: LocalOptimum}, o.climb(region.Product{reg}, 0, len(reg.Lower))
}

// begin leaves a good allocation of reg in the tracker.
func (o *optimizer) begin(reg region.Region, hint []int) error {
	o.forget()
	r := o.run
	if o.count > 0 {
		if err := o.check(); err != nil {
			return err
		}
	}
	var first []int
	switch {
	case o.guide != nil && !reg.Priced():
		if _, err := o.guide.solve(reg, nil); o.guide.best.buffers == nil || r.caller.Err() != nil {
			return errors.Join(err, r.caller.Err())
		}
		first = o.guide.best.buffers
	case hint != nil:
		first = reg.Fit(slices.Clone(hint))
	default:
		first, _ = r.revive(reg, guess(r.timed, reg, r.model))
	}
	_, err := o.first(first)
	if err == nil && o.guide != nil && hint != nil && !reg.Single() && o.count < o.budget {
		_, err = o.try(reg.Fit(slices.Clone(hint)), o.best.value)
	}
	return err
}
