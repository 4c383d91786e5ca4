package advice

import (
	"context"
	"errors"
	"math/big"
	"time"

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

	// proofSeconds is real time, since a branch and bound does work that no count of evaluations shows.
	proofSeconds = 10
)

// chain refuses what is far beyond solveSeconds, as a search for a throughput may come to ask.
var chain = markov.Evaluator{MaxStates: 2_000_000}

var errUnaffordable = errors.New("the Markov chain is too slow for this request")

// prove searches under the Markov chain, or returns errUnaffordable.
func (r *Request) prove(ctx context.Context) (*search.Solution, error) {
	if err := r.checkAffordable(ctx); err != nil {
		return nil, err
	}
	limit := max(time.Duration(proofSeconds*r.Effort*float64(time.Second)), 1)
	if r.Slots == nil {
		limit *= 2 // for the total that reaches the throughput, and the one below
	}
	ownLimit := r.TimeLimit == 0 || r.TimeLimit > limit
	if !ownLimit {
		limit = r.TimeLimit
	}
	solution, err := r.search(ctx, chain, limit)
	if errors.As(err, new(*markov.TooLargeError)) || err == nil && ownLimit && solution.Stopped == search.TimeLimit {
		return nil, errUnaffordable
	}
	return solution, err
}

func (r *Request) checkAffordable(ctx context.Context) error {
	if chain.Check(r.Line, r.Line.LeastBuffers()) != nil {
		return errUnaffordable
	}
	p := r.problem(0, nil)
	if r.Slots != nil {
		p.Slots = *r.Slots
	} else if guess, err := search.MinSlots(ctx, p, r.Throughput, r.guessing()); err == nil {
		p.Slots = core.Slots(guess.Buffers)
	} else if pallets := r.Line.Pallets(); pallets > 0 && r.Upper == nil { // a brief simulation may not refuse for the chain
		p.Slots = min(pallets, sim.MaxSlots) * (r.Line.Len() - 1)
	} else if p.Slots = core.Slots(r.Upper); r.Upper == nil { // the decomposition may not refuse for the real line
		return errUnaffordable
	}
	even, err := search.Even(p)
	if err != nil {
		return errUnaffordable // the simulation's search says what is wrong
	}
	seconds := chain.Cost(r.Line, even)
	if present := r.Line.Buffers(); seconds > solveSeconds*r.Effort || present != nil && chain.Cost(r.Line, present) > 5*solveSeconds*r.Effort {
		return errUnaffordable
	}
	count, err := search.Count(ctx, p)
	if err != nil || new(big.Float).SetInt(count).Cmp(big.NewFloat(enumerationSeconds*r.Effort/seconds)) > 0 {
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
