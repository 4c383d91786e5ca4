package advice

import (
	"context"
	"errors"
	"math/big"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// Limits on the Markov chain at an effort of 1, in estimated seconds of one core.
const (
	solveSeconds = 0.3

	// A branch and bound prunes all but a small share of the allocations. Past
	// this time for trying them all, it is not likely to end within proofSeconds.
	enumerationSeconds = 1e5

	proofSeconds = 15
)

// chain refuses what is far beyond solveSeconds, as a search for a throughput may come to ask.
var chain = markov.Evaluator{MaxStates: 2_000_000}

var errUnaffordable = errors.New("the Markov chain is too slow for this request")

// prove searches under the Markov chain, or returns errUnaffordable.
func (r *Request) prove(ctx context.Context) (*search.Solution, error) {
	if err := r.checkAffordable(ctx); err != nil {
		return nil, err
	}
	s := r.settings(r.TimeLimit)
	if s.MaxWork = proofSeconds * r.Effort; r.Throughput != 0 {
		s.MaxWork *= 2 // for the total that reaches the throughput, and the one below
	}
	solution, err := r.search(ctx, chain, s)
	if errors.As(err, new(*markov.TooLargeError)) || err == nil && solution.Stopped == search.ProofLimit {
		return nil, errUnaffordable
	}
	return solution, err
}

func (r *Request) checkAffordable(ctx context.Context) error {
	if chain.Check(r.Line, r.Line.LeastBuffers()) != nil {
		return errUnaffordable
	}
	p := r.problem(0, nil)
	even, err := r.evenGuess(ctx)
	if err != nil {
		return errUnaffordable // the simulation's search says what is wrong
	}
	seconds := chain.Cost(r.Line, even)
	if present := r.Line.Buffers(); seconds > solveSeconds*r.Effort || present != nil && chain.Cost(r.Line, present) > 5*solveSeconds*r.Effort {
		return errUnaffordable
	}
	if r.Slots == nil && r.Line.PricesDiffer() {
		return r.checkEnumerable(r.Line.Cost(even))
	}
	p.Slots = core.Slots(even)
	count, err := search.Count(ctx, p)
	if err != nil || new(big.Float).SetInt(count).Cmp(big.NewFloat(enumerationSeconds*r.Effort/seconds)) > 0 {
		return errUnaffordable
	}
	return nil
}

// evenGuess returns an even allocation of about the answer's slots.
func (r *Request) evenGuess(ctx context.Context) ([]int, error) {
	p := r.problem(0, nil)
	if r.Slots != nil {
		p.Slots = *r.Slots
	} else if r.Budget != nil {
		return search.EvenCost(p, *r.Budget)
	} else if guess, err := search.MinSlots(ctx, p, r.Throughput, r.guessing()); err == nil {
		p.Slots = core.Slots(guess.Buffers)
	} else if pallets := r.Line.Pallets(); pallets > 0 && r.Upper == nil { // a brief simulation may not refuse for the chain
		p.Slots = min(pallets, sim.MaxSlots) * r.Line.NumBuffers()
	} else if p.Slots = core.Slots(r.Upper); r.Upper == nil { // the decomposition may not refuse for the real line
		return nil, err
	}
	return search.Even(p)
}

// checkEnumerable refuses to try every allocation of about the given cost, unless that takes seconds.
func (r *Request) checkEnumerable(cost float64) error {
	left := proofSeconds / 3 * r.Effort
	if r.Budget != nil {
		cost = *r.Budget
	} else { // several budgets are tried
		left /= 2
	}
	if !search.Affordable(r.problem(0, nil), cost, func(buffers []int) bool {
		left -= chain.Cost(r.Line, buffers)
		return left > 0
	}) {
		return errUnaffordable
	}
	return nil
}

// guessing returns the settings for a search that only says about how many slots a throughput takes.
func (r *Request) guessing() search.Settings {
	const roughEffort = 0.02
	if (decomp.Evaluator{}).Check(r.Line) != nil {
		return search.Settings{Seed: r.Seed, Workers: r.Workers, Effort: roughEffort}
	}
	return search.Settings{MaxEvaluations: 1}
}
