package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
)

// MinSlots returns the optimum, as by [Optimize], for the fewest slots with
// which it reaches the throughput. It ignores p.Slots. The solution is proven
// if the optimum with one slot fewer is proven to miss.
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
	d := descent{bounds: bounds, throughput: throughput}
	guess, err := d.guess(ctx, flow.NewModel(p.Line))
	if err != nil {
		return nil, err
	}
	r, err := start(ctx, "min_slots", p, s, bounds.withSlots(guess).even())
	if err != nil {
		return nil, err
	}
	defer r.release()
	d.optimizer = newOptimizer(r)
	result, err := d.search(guess)
	if err == nil && objective != nil {
		r.Target = target
		result, err = outcome{reason: LocalOptimum}, d.choose(objective)
	}
	solution, err := d.finish(result, err)
	// A fresh simulation may fall short where the search's own just reached the throughput.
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
	slowest := line.Station(i)
	if capacity := slowest.Capacity(); throughput < capacity || throughput == capacity && !line.Varies() {
		return nil
	}
	name := fmt.Sprintf("station %d", i)
	if slowest.Name != "" {
		name += fmt.Sprintf(" (%q)", slowest.Name)
	}
	return core.ParamErrorf("throughput", "no buffers can reach %g: the bottleneck, %s, has a rate of %g", throughput, name, slowest.Capacity())
}

// A descent looks for the least total whose optimum reaches a throughput.
type descent struct {
	*optimizer
	bounds     region
	throughput float64
}

func (d *descent) most() int { return min(core.Slots(d.bounds.upper), core.MaxSlots) }

// guess returns the answer under the decomposition, or an estimate if that is slow to find.
func (d *descent) guess(ctx context.Context, model *flow.Model) (int, error) {
	estimate := model.Estimate(d.throughput*(1-1e-12), d.bounds.lower, d.bounds.upper)
	estimate = max(min(estimate, d.most()), core.Slots(d.bounds.lower))
	if estimate > core.MaxSlots {
		return 0, core.ParamErrorf("lower", "the lower bounds need %d slots, but the limit is %d", estimate, core.MaxSlots)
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

// search gallops from the guess until it has the answer between two totals, and then bisects.
func (d *descent) search(slots int) (result outcome, err error) {
	misses, reaches := core.Slots(d.bounds.lower)-1, math.MaxInt
	var kept candidate
	missProven := true
	for step := 1; reaches-1 > misses; step *= 2 {
		solved, err := d.solve(d.bounds.withSlots(slots), nil)
		if err == nil && math.Abs(d.best.value-d.throughput) < 1e-8*d.throughput && !d.run.watch.Sampled.Load() {
			err = d.confirm(d.ctx, &d.best) // so close that the reported figure must decide
		}
		reached := d.best.value >= d.throughput
		if reached || reaches == math.MaxInt && d.best.buffers != nil {
			kept, result = d.best, solved
		}
		switch {
		case err != nil:
			d.best = kept
			return outcome{}, err
		case reached:
			reaches, slots = slots, slots-step
		case slots == core.MaxSlots:
			return outcome{}, core.ParamErrorf("throughput", "no number of slots reaches %g under this evaluator; the most gives %g", d.throughput, d.best.value)
		case slots == d.most():
			return outcome{}, core.ParamErrorf("throughput", "the bounds allow %d slots at most, which reach %g, not %g", slots, d.best.value, d.throughput)
		default:
			misses, missProven, slots = slots, solved.proven, min(slots+step, d.most())
		}
		if slots <= misses || slots >= reaches {
			slots, step = misses+(reaches-misses)/2, d.most()/2
		}
	}
	d.best, result.proven = kept, result.proven && missProven
	return result, nil
}

// choose climbs the objective among the allocations that reach the throughput.
func (d *descent) choose(objective func(*core.Evaluation) (float64, error)) error {
	r, buffers := d.run, d.best.buffers
	r.Objective = func(e *core.Evaluation) (float64, error) {
		if e.Throughput < d.throughput && !slices.Equal(e.Buffers, buffers) {
			return -math.MaxFloat64, nil
		}
		return objective(e)
	}
	for i := range r.judges {
		r.judges[i] = judge{run: r}
	}
	d.forget()
	d.count-- // it has been counted
	if _, err := d.first(buffers); err != nil {
		return err
	}
	return d.climb(d.bounds.withSlots(core.Slots(buffers)), len(buffers))
}
