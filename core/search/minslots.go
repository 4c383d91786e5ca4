package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/mention"
	"github.com/starline-lab/starline/core/internal/simopt"
	"github.com/starline-lab/starline/core/markov"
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
	if !(throughput > 0 && finite(throughput)) {
		return nil, core.ParamErrorf("throughput", "got %g, want a positive, finite number", throughput)
	}
	objective, target := p.Objective, s.Target
	p.Objective, s.Target = nil, nil
	if err := checkReachable(p.Line, throughput); err != nil {
		return nil, err
	}
	p.Evaluator = p.evaluator(s)
	_, simulates := p.Evaluator.(sim.Evaluator)
	d := totalSearch{bounds: bounds, throughput: throughput, limit: core.MaxSlots, ceiling: p.Line.Capacity()}
	if simulates {
		d.limit = sim.MaxSlots
	}
	if p.Line.Pallets() > 0 {
		if d.ceiling, err = palletCeiling(ctx, p.Line, throughput, s); err != nil {
			return nil, err
		}
	}
	guess, err := d.guess(ctx, flow.NewModel(p.Line), simulates || flow.Check(p.Line) != nil)
	if err != nil {
		return nil, err
	}
	r, err := start(ctx, "min_slots", p, s, bounds.withSlots(guess).even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	d.optimizer = newOptimizer(r)
	var result outcome
	switch p.Evaluator.(type) {
	case sim.Evaluator:
		result, err = d.simulate(guess)
	case markov.Evaluator:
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
	for extra := 0; err == nil && objective == nil && extra < 10 && solution.Stopped == LocalOptimum && solution.Throughput < throughput && core.Slots(solution.Buffers) < d.most(); extra++ {
		more, failure := d.finish(d.solve(bounds.withSlots(core.Slots(solution.Buffers)+1), nil))
		if more == nil {
			break
		}
		solution, err = more, failure
	}
	return solution, err
}

// checkReachable refuses a throughput at or above the bottleneck's. Only a line
// without chance in it reaches that one exactly.
func checkReachable(line *core.Line, throughput float64) error {
	i := line.Bottleneck()
	if capacity := line.Capacity(); throughput < capacity || throughput == capacity && !line.Varies() {
		return nil
	}
	return core.ParamErrorf("throughput", "no buffers can reach %g: the bottleneck, %v, has a rate of %g",
		mention.Throughput(throughput), mention.Station{Index: i, Name: line.Station(i).Name}, mention.Throughput(line.Capacity()))
}

// palletCeiling returns about the most that the pallets allow, or refuses a throughput above that.
func palletCeiling(ctx context.Context, line *core.Line, throughput float64, s Settings) (float64, error) {
	const ampleSlots, seconds = 200, 0.5
	buffers := slices.Repeat([]int{ampleSlots}, line.Len()-1)
	for i, station := range line.Stations()[:len(buffers)] {
		buffers[i] += 2*station.Batch + int(min(2*station.Transit*line.Capacity()/line.Yield(i), 1e4))
		for _, stop := range station.AllStops() {
			buffers[i] += int(min(10*stop.Time.Mean()*line.Capacity(), 1e4))
		}
	}
	for _, i := range line.MainPath() {
		if i < len(buffers) {
			buffers[i] = min(line.Pallets(), sim.MaxSlots/2/line.Len())
		}
	}
	if core.Slots(buffers) > sim.MaxSlots {
		return line.Capacity(), nil
	}
	e, err := sim.Evaluator{Seed: s.Seed, Workers: s.Workers, Parts: simopt.Parts(line, seconds)}.Evaluate(core.WithProgress(ctx, nil), line, buffers)
	if err != nil {
		return 0, err
	}
	if most := (e.Throughput + 2*e.Error) * (1 + tie); throughput <= most {
		return min(most, line.Capacity()), nil
	}
	return 0, core.ParamErrorf("throughput", "no buffers can reach %g: with %d pallets the line makes about %.4g at most",
		mention.Throughput(throughput), line.Pallets(), mention.Throughput(e.Throughput))
}

// A totalSearch looks for the least total whose optimum reaches a throughput.
type totalSearch struct {
	*optimizer
	bounds     region
	throughput float64
	limit      int     // the most slots that the evaluator takes
	ceiling    float64 // the throughput with slots to spare
	exponent   float64 // see nextTotal; 0 until it has been measured
}

func (d *totalSearch) most() int {
	return max(min(core.Slots(d.bounds.upper), d.limit), core.Slots(d.bounds.lower))
}

// guess returns the answer under the decomposition, or an estimate if that is slow to
// find or a rough one will do. It is only where the search begins.
func (d *totalSearch) guess(ctx context.Context, model *flow.Model, rough bool) (int, error) {
	estimate := model.Estimate(d.throughput*(1-1e-12), d.bounds.lower, d.bounds.upper)
	if rough { // a guess that is far too high would be slow to simulate
		estimate = min(estimate, 10_000+100*len(d.bounds.lower))
	}
	estimate = max(min(estimate, d.most()), core.Slots(d.bounds.lower))
	if estimate > core.MaxSlots {
		return 0, core.ParamErrorf("lower", "the lower bounds need %d slots, but the limit is %d", estimate, core.MaxSlots)
	}
	if rough {
		return estimate, nil
	}
	prover := model.NewProver()
	prover.Effort = baseEffort / 100
	buffers, _ := prover.Reach(ctx, flow.Question{
		Throughput: d.throughput * (1 - fineGap), Slots: d.most(), Lower: d.bounds.lower, Upper: d.bounds.upper, Stride: 1,
	})
	if buffers != nil {
		return core.Slots(buffers), nil
	}
	return estimate, ctx.Err()
}

// nearTarget is a relative distance from the throughput at which a whole evaluation must decide, not a scorer.
const nearTarget = 1e-8

// optimum is the probe that solves each total in full.
func (d *totalSearch) optimum(reg region) (outcome, float64, error) {
	solved, err := d.solve(reg, nil)
	if err == nil && math.Abs(d.best.value-d.throughput) < nearTarget*d.throughput && !d.run.watch.Sampled.Load() {
		err = d.confirm(d.ctx, &d.best)
	}
	return solved, d.best.value, err
}

// proveFewest finds the total by climbing, so that only it and the one below need a branch and bound.
func (d *totalSearch) proveFewest(guess int) (outcome, error) {
	_, err := d.fewest(guess, 0, func(reg region) (outcome, float64, error) {
		err := d.begin(reg, d.best.buffers)
		if err == nil {
			err = d.climb(reg, climbReach)
		}
		return outcome{}, d.best.value, err
	})
	if err != nil && !errors.As(err, new(unreachableError)) {
		return outcome{}, err
	}
	climbed := d.best
	result, err := d.fewest(core.Slots(climbed.buffers), 0, func(reg region) (outcome, float64, error) {
		if d.required = d.throughput * (1 - nearTarget); reg.slots == d.most() {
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
	r.Objective = func(e *core.Evaluation) (float64, error) {
		if e.Throughput < d.throughput && !slices.Equal(e.Buffers, buffers) {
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
	return d.climb(d.bounds.withSlots(core.Slots(buffers)), len(buffers))
}
