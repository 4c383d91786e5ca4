// Package advice proposes buffers for a real line without any settings. It finds
// the decomposition's optimum, and then refines and confirms it with the Markov
// chain where that is affordable, and otherwise by simulation.
package advice

import (
	"context"
	"errors"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
)

// Advice is a proposal with something to compare it with. One evaluator gave both.
type Advice struct {
	Proposed *core.Evaluation

	// Baseline is the line's present allocation or, if it has none, an even
	// split of the proposal's slots. With equal slots it is never the better one.
	Baseline *core.Evaluation

	Proven bool // no allocation of these slots is better under the Markov chain
}

// Allocate proposes how to place the given slots. The seed matters to a simulation only.
func Allocate(ctx context.Context, line *core.Line, slots int, seed uint64) (*Advice, error) {
	first, err := approximate(ctx, line, slots, nil)
	if err != nil {
		return nil, err
	}
	k, err := newChecker(ctx, line, first, seed, true)
	if err != nil {
		return nil, err
	}
	return k.advise(ctx, slots)
}

// Reach proposes few slots that reach a throughput. If it simulates, the target
// lies below the proposal's 95% interval, unless the bottleneck's rate is nearer than that.
func Reach(ctx context.Context, line *core.Line, throughput float64, seed uint64) (*Advice, error) {
	guess, err := search.MinSlots(ctx, search.Problem{Line: line}, throughput, search.Settings{})
	if err != nil {
		return nil, err
	}
	for _, mayBeExact := range []bool{true, false} {
		var k *checker
		var advice *Advice
		if k, err = newChecker(ctx, line, guess.Buffers, seed, mayBeExact); err == nil {
			advice, err = newQuest(k, throughput, core.Slots(guess.Buffers)).run(ctx)
		}
		if tooLarge := new(markov.TooLargeError); !errors.As(err, &tooLarge) {
			return advice, err
		}
	}
	return nil, err
}

// approximate returns the decomposition's optimum, within upper unless that is nil.
func approximate(ctx context.Context, line *core.Line, slots int, upper []int) ([]int, error) {
	best, err := search.Optimize(ctx, search.Problem{Line: line, Slots: slots, Upper: upper}, search.Settings{})
	if err != nil {
		return nil, err
	}
	return best.Buffers, nil
}

func (k *checker) advise(ctx context.Context, slots int) (*Advice, error) {
	buffers, proven, err := k.refine(ctx, slots)
	if err != nil {
		return nil, err
	}
	return k.confirm(ctx, buffers, proven)
}

// confirm evaluates a proposal and its baseline on numbers that played no part in choosing it.
func (k *checker) confirm(ctx context.Context, buffers []int, proven bool) (a *Advice, err error) {
	baseline := k.line.Buffers()
	if baseline == nil {
		if baseline, err = search.Even(search.Problem{Line: k.line, Slots: core.Slots(buffers)}); err != nil {
			return nil, err
		}
	}
	a = &Advice{Proven: proven}
	if a.Baseline, err = k.evaluator(confirming).Evaluate(ctx, k.line, baseline); err != nil {
		return nil, err
	}
	if a.Proposed = a.Baseline; !slices.Equal(buffers, baseline) {
		if a.Proposed, err = k.evaluator(confirming).Evaluate(ctx, k.line, buffers); err != nil {
			return nil, err
		}
	}
	if core.Slots(baseline) == core.Slots(buffers) && a.Proposed.Throughput <= a.Baseline.Throughput*(1+1e-9) {
		a.Proposed = a.Baseline
	}
	return a, nil
}
