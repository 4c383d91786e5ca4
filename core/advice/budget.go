package advice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simopt"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// completeCosts checks a request that spends money, and turns a budget for slots of one price into a number of them.
func (r *Request) completeCosts() error {
	costs := r.Line.SlotCosts()
	if r.Budget == nil && (r.Throughput == 0 || costs == nil) {
		return nil
	}
	if costs == nil {
		costs = slices.Repeat([]float64{1}, r.Line.Len()-1)
	}
	lower, upper, err := search.Bounds(r.problem(0, nil))
	if err != nil {
		return err
	}
	for i, cost := range costs {
		if cost == 0 && (r.Upper == nil || r.Upper[i] >= core.MaxSlots) {
			return core.ParamErrorf("slot_costs", "%s has free slots and no upper bound, so it would never have enough; give it a cost or a most", bufferName(r.Line, i))
		} else if cost == 0 {
			lower[i] = upper[i]
		}
	}
	region, alike := simopt.Region{Lower: lower, Upper: upper, Costs: costs}, slices.Min(costs) == slices.Max(costs) && costs[0] > 0
	if r.Budget == nil {
		if !alike {
			r.priced = &region
		}
		return nil
	}
	switch region.Budget = *r.Budget; {
	case !(region.Budget >= 0 && region.Budget <= math.MaxFloat64):
		return core.ParamErrorf("budget", "got %g, want a finite amount that is not negative", region.Budget)
	case region.Left(lower) < 0:
		return core.ParamErrorf("budget", "got %.10g, but the fewest slots that the buffers must have cost %.10g", region.Budget, r.Line.Cost(lower))
	}
	switch slots := core.Slots(region.Thrifty()); {
	case max(slots, core.Slots(region.Even())) > sim.MaxSlots:
		return core.ParamErrorf("budget", "%.10g buys more than the limit of %d slots", region.Budget, sim.MaxSlots)
	case alike:
		r.Slots = &slots
	default:
		r.priced = &region
	}
	return nil
}

func bufferName(line *core.Line, i int) string {
	if name := line.Station(i).Name; name != "" {
		return fmt.Sprintf("the buffer after %q", name)
	}
	return fmt.Sprint("buffer ", i)
}

// A buyer finds the best allocation that a budget affords, with its throughput.
type buyer func(ctx context.Context, region simopt.Region) (*core.Evaluation, error)

// buy answers a request whose slots differ in price.
func (r *Request) buy(ctx context.Context, began time.Time) (solution *search.Solution, err error) {
	solution = &search.Solution{Stopped: search.LocalOptimum}
	region := *r.priced
	if r.Budget == nil { // the fewest slots are a way to the throughput, though not the cheapest
		plain := *r
		plain.priced, plain.Lower, plain.Effort = nil, region.Lower, r.Effort/2
		if solution, err = plain.find(ctx, began); err != nil || solution.Stopped == search.TimeLimit {
			return solution, err
		}
		region.Budget = r.Line.Cost(solution.Buffers)
	}
	p := &purchase{Request: r, solution: solution, began: began, report: func(progress core.Progress) { core.Report(ctx, progress) }}
	buy := p.enumerate
	if p.enumerable(region) {
		solution.Stopped, solution.Proven = search.Complete, !r.Line.Has(func(s core.Station) bool { return s.Scrap > 0 })
	} else {
		buy, solution.Proven = p.simulated(), false
	}
	if r.Budget == nil {
		err = p.cheapest(ctx, region, buy)
	} else {
		solution.Evaluation, err = buy(ctx, region)
		solution.Evaluation = cmp.Or(solution.Evaluation, p.estimate)
	}
	if solution.Evaluation == nil {
		return nil, err
	}
	solution.Evaluator, solution.Proven = solution.Evaluation.Method, solution.Proven && err == nil && solution.Stopped == search.Complete
	return solution, err
}

// A purchase is the state of buy.
type purchase struct {
	*Request
	began    time.Time
	solution *search.Solution
	estimate *core.Evaluation // the simulation's best so far
	report   func(core.Progress)
}

var errTimeLimit = errors.New("the time limit has passed")

// Trying implements [simopt.Observer].
func (p *purchase) Trying(allocations int) error {
	if p.TimeLimit > 0 && time.Since(p.began) > p.TimeLimit {
		p.solution.Stopped = search.TimeLimit
		return errTimeLimit
	}
	p.solution.Evaluations += int64(allocations)
	progress := core.Progress{Task: "advise"}
	if p.estimate != nil && p.estimate.Throughput > 0 {
		progress.Best, progress.HasBest = p.estimate.Throughput, true
	}
	p.report(progress)
	return nil
}

// Found implements [simopt.Observer].
func (p *purchase) Found(buffers []int, throughput, halfWidth, _ float64) error {
	p.estimate = &core.Evaluation{Line: p.Line, Buffers: buffers, Method: "simulate", Throughput: throughput, Error: halfWidth, HasError: true}
	return nil
}

// simulated returns the buyer that searches by simulation, and evaluates on fresh random numbers.
func (p *purchase) simulated() buyer {
	const probeShare = 0.25 // of the work, for each budget on the way to a throughput
	optimizer, work := simopt.New(p.Line, p.Seed, p.Workers, p), simopt.ForSlots(p.Line, p.Effort).Within(p.TimeLimit)
	evaluator := sim.Evaluator{Seed: p.Seed, Workers: p.Workers, Parts: simopt.Parts(p.Line, work.Confirm)}
	if p.Budget == nil {
		work.Search, evaluator.Parts = probeShare*work.Search, max(evaluator.Parts, p.solution.Evaluation.Parts)
	}
	return func(ctx context.Context, region simopt.Region) (*core.Evaluation, error) {
		starts := [][]int{region.Thrifty(), region.Even()}
		region.Slots = core.Slots(starts[0])
		_ = p.Found(starts[0], 0, 0, 0)
		best, err := optimizer.Allocate(ctx, region, starts, work.Search)
		if errors.Is(err, errTimeLimit) {
			best = p.estimate.Buffers
		} else if err != nil {
			return nil, err
		}
		return evaluator.Evaluate(fresh(ctx), p.Line, best)
	}
}

// affordable yields the allocations that leave too little of the budget for any further slot, until it has looked at a great many.
func affordable(region simopt.Region, yield func([]int) bool) (complete bool) {
	const mostVisits = 200_000
	buffers, visits := slices.Clone(region.Lower), 0
	var fill func(i int) bool
	fill = func(i int) bool {
		if visits++; i == len(buffers) {
			for j, slots := range buffers {
				if slots < region.Upper[j] && region.Costs[j] <= region.Left(buffers) {
					return visits < mostVisits
				}
			}
			return yield(slices.Clone(buffers))
		}
		for ; buffers[i] <= region.Upper[i] && region.Left(buffers) >= 0; buffers[i]++ {
			if !fill(i + 1) {
				return false
			}
		}
		buffers[i] = region.Lower[i]
		return true
	}
	return fill(0)
}

// enumerable reports whether the Markov chain can try every allocation that spends the budget.
func (p *purchase) enumerable(region simopt.Region) bool {
	left := proofSeconds / 2 * p.Effort
	if p.Budget == nil { // which tries several budgets
		left /= 2
	}
	if present := p.Line.Buffers(); present != nil {
		left -= chain.Cost(p.Line, present)
	}
	return (p.Budget != nil || p.solution.Evaluation.Parts == 0) && affordable(region, func(buffers []int) bool {
		left -= 2 * chain.Cost(p.Line, buffers)
		return left > 0
	})
}

// enumerate is the buyer that tries them all. More slots never lower the throughput, so it need not try those that leave money unspent.
func (p *purchase) enumerate(ctx context.Context, region simopt.Region) (best *core.Evaluation, err error) {
	affordable(region, func(buffers []int) bool {
		var e *core.Evaluation
		if e, err = chain.Evaluate(ctx, p.Line, buffers); err == nil && (best == nil || e.Throughput > best.Throughput) {
			best = e
		}
		return err == nil && p.Trying(1) == nil
	})
	return best, err
}

// cheapest lowers the budget by bisection, from that of an allocation that reaches the throughput.
func (p *purchase) cheapest(ctx context.Context, region simopt.Region, buy buyer) error {
	const firstCut = 0.1
	least := p.Line.Cost(region.Lower)
	step := math.Inf(1) // the least that a slot costs, unless it is free
	for _, cost := range region.Costs {
		step = min(step, cmp.Or(cost, step))
	}
	misses, reaches, cut := math.Inf(-1), region.Budget, firstCut
	for reaches > least && p.solution.Stopped != search.TimeLimit {
		// The last budget is just below the cost of the best, and so shows that nothing cheaper will do.
		justBelow := reaches * (1 - 1e-9)
		if region.Budget = max(reaches*(1-cut), (misses+reaches)/2, least); reaches-misses <= step {
			region.Budget = justBelow
		}
		if misses >= justBelow || !p.solution.Proven && reaches-misses <= simopt.Tolerance*reaches {
			break
		}
		e, err := buy(ctx, region)
		switch {
		case err != nil:
			return err
		case e.Throughput-simopt.Margin(e.Error, p.Line.Capacity()-p.Throughput) >= p.Throughput:
			p.solution.Evaluation, reaches, cut = e, p.Line.Cost(e.Buffers), min(2*cut, 0.5)
		default:
			misses = region.Budget
		}
	}
	return nil
}
