// Package advice proposes buffers for a real line without any settings. It searches
// under the Markov chain where that is affordable, and otherwise under simulation,
// and then measures the gain on numbers that played no part in the choice.
package advice

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simopt"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// A Request says what to propose buffers for.
type Request struct {
	Line *core.Line

	// Give Slots to place, a Budget to spend on them, or a Throughput to reach at little
	// cost. With none, the line's own slots are redistributed. See [core.Line.Cost].
	Slots      *int
	Budget     *float64
	Throughput float64

	// Spend, in place of those, is new money for Options and for more slots; none is removed.
	// Options go with it, or with a Throughput to reach for the least new money.
	Spend   *float64
	Options []core.Option

	// Lower and Upper bound each buffer. Nil means the line's limits, if it has any.
	Lower, Upper []int

	Seed    uint64  // matters to a simulation only
	Workers int     // 0 means one for each core; the result is the same
	Effort  float64 // scales the work; 0 means 1

	// TimeLimit, unless 0, ends the search early. Measuring the gain then takes about a third as long again.
	TimeLimit time.Duration
}

// Advice is a proposal with something to compare it with. One evaluator gave both.
type Advice struct {
	Proposed *core.Evaluation

	// Baseline is the line's present allocation or, if it has none, an even split of the
	// proposal's slots. If no other allocation of its slots is clearly better, and it
	// is within the bounds, it is the proposal too. It is nil after an interruption.
	Baseline *core.Evaluation

	// Purchase is nil unless the request was for new money. The baseline is then the line as it is, with its fewest slots if it has none.
	Purchase *Purchase

	Cost   float64 // of the proposal's slots or, with a purchase, all new money
	Proven bool    // no allocation of these slots, or of this cost, is better under the Markov chain

	// Gain is the proposal's throughput over the baseline's, less 1. GainError is its 95%
	// half-width or, under the Markov chain, its bound. Both are 0 if the baseline is kept.
	// The gain is infinite if the baseline comes to a standstill.
	Gain, GainError float64

	// Rejected is the best allocation found, if the baseline was kept in its place.
	Rejected *Rival

	// Solution tells how the search went. Its allocation is the proposal.
	Solution *search.Solution
}

// A Rival is an allocation with its gain over the baseline.
type Rival struct {
	Buffers         []int
	Gain, GainError float64
}

// Allocate is [Advise] for the given slots.
func Allocate(ctx context.Context, line *core.Line, slots int, seed uint64) (*Advice, error) {
	return Advise(ctx, Request{Line: line, Slots: &slots, Seed: seed})
}

// Reach is [Advise] for a throughput.
func Reach(ctx context.Context, line *core.Line, throughput float64, seed uint64) (*Advice, error) {
	if throughput == 0 {
		return nil, core.ParamErrorf("throughput", "got 0, want a positive, finite number")
	}
	return Advise(ctx, Request{Line: line, Throughput: throughput, Seed: seed})
}

// Advise returns the best allocation that it finds for the real line. If it simulates, a
// throughput to reach lies below the proposal's 95% interval, unless the bottleneck's rate
// or the bounds are nearer than that.
//
// If ctx ends, it returns the best so far, if there is one, together with the context's error.
func Advise(ctx context.Context, r Request) (*Advice, error) {
	began := time.Now()
	if err := r.complete(); err != nil {
		return nil, err
	} else if r.buys() {
		return r.buy(ctx, began)
	}
	solution, judge, err := r.find(ctx, began)
	if solution == nil {
		return nil, err
	}
	a := &Advice{Proposed: solution.Evaluation, Solution: solution}
	if err == nil {
		err = r.compare(ctx, a, judge)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	} else if err != nil {
		solution.Stopped = search.Interrupted
	}
	solution.Buffers, solution.Evaluation = slices.Clone(a.Proposed.Buffers), a.Proposed
	solution.Throughput, solution.Objective = a.Proposed.Throughput, a.Proposed.Throughput
	solution.Method, solution.Elapsed, a.Proven = "advise", time.Since(began), solution.Proven
	a.Cost = r.Line.Cost(a.Proposed.Buffers)
	return a, err
}

// find returns the proposal, and the judge that can compare it with another allocation.
func (r *Request) find(ctx context.Context, began time.Time) (*search.Solution, judge, error) {
	solution, err := r.prove(ctx)
	if !errors.Is(err, errUnaffordable) {
		return solution, exactJudge{}, err
	}
	solution, err = r.search(ctx, r.simulation(), r.settings(r.timeLeft(began)))
	return solution, pairedJudge{r.simulation()}, err
}

// complete checks the request, and fills in its defaults.
func (r *Request) complete() error {
	switch {
	case r.Line == nil:
		return core.ParamErrorf("line", "missing")
	case r.Slots != nil && r.Throughput != 0:
		return core.ParamErrorf("throughput", "give slots or throughput, not both")
	case r.Budget != nil && (r.Slots != nil || r.Throughput != 0):
		return core.ParamErrorf("budget", "give only one of slots, throughput and budget")
	case r.Spend != nil && (r.Slots != nil || r.Budget != nil || r.Throughput != 0):
		return core.ParamErrorf("spend", "give only one of slots, throughput, budget and spend")
	case r.Spend != nil && !(*r.Spend >= 0 && *r.Spend <= math.MaxFloat64):
		return core.ParamErrorf("spend", "got %g, want a finite amount that is not negative", *r.Spend)
	case r.buys() && r.Spend == nil && r.Throughput == 0:
		return core.ParamErrorf("options", "give spend or throughput with them")
	case r.buys() && !(r.Throughput >= 0 && r.Throughput <= math.MaxFloat64):
		return core.ParamErrorf("throughput", "got %g, want a positive, finite number", r.Throughput)
	case r.Budget != nil || r.buys():
	case r.Slots == nil && r.Throughput == 0 && r.Line.Buffers() == nil:
		return core.ParamErrorf("slots", "missing, and the line has no buffers to redistribute; give slots or throughput")
	case r.Slots == nil && r.Throughput == 0:
		r.Slots = new(core.Slots(r.Line.Buffers()))
	}
	if r.Lower == nil {
		r.Lower = r.Line.MinBuffers()
	}
	if r.Upper == nil {
		r.Upper = r.Line.MaxBuffers()
	}
	r.Effort = cmp.Or(r.Effort, 1)
	if err := cmp.Or(r.settings(r.TimeLimit).Check(), r.Line.CheckOptions(r.Options)); err != nil || r.Budget == nil {
		return err
	}
	even, err := search.EvenCost(r.problem(0, nil), *r.Budget)
	if !r.Line.PricesDiffer() && r.simulation().Traits(r.Line).SlotsNeverHurt { // the budget is then a number of slots
		r.Slots = new(core.Slots(even))
	}
	return err
}

func (r *Request) buys() bool { return r.Spend != nil || r.Options != nil }

func (r *Request) settings(limit time.Duration) search.Settings {
	return search.Settings{Seed: r.Seed, Workers: r.Workers, Effort: r.Effort, TimeLimit: limit}
}

func (r *Request) problem(slots int, evaluator core.Evaluator) search.Problem {
	return search.Problem{Line: r.Line, Slots: slots, Evaluator: evaluator, Lower: r.Lower, Upper: r.Upper}
}

// timeLeft returns what remains of the time limit, or 0 if there is none.
func (r *Request) timeLeft(began time.Time) time.Duration {
	if r.TimeLimit == 0 {
		return 0
	}
	return max(r.TimeLimit-time.Since(began), 1)
}

func (r *Request) search(ctx context.Context, evaluator core.Evaluator, s search.Settings) (*search.Solution, error) {
	switch {
	case r.Slots != nil:
		return search.Optimize(ctx, r.problem(*r.Slots, evaluator), s)
	case r.Budget != nil:
		return search.Spend(ctx, r.problem(0, evaluator), *r.Budget, s)
	}
	return search.MinCost(ctx, r.problem(0, evaluator), r.Throughput, s)
}

// simulation returns the evaluator whose fresh runs confirm the proposal. A search for a throughput sets their length itself.
func (r *Request) simulation() sim.Evaluator {
	evaluator := sim.Evaluator{Seed: r.Seed, Workers: r.Workers}
	if r.Throughput == 0 {
		evaluator.Parts = simopt.Parts(r.Line, simopt.ForSlots(r.Line, r.Effort).Within(r.TimeLimit).Confirm)
	}
	return evaluator
}
