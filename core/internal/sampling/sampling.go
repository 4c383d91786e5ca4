// Package sampling makes a [core.SamplingEvaluator] of a user's evaluator that calls a simulation and declares
// nothing. All that passes through such a function is its context, so that carries the facts.
package sampling

import (
	"context"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
)

// A Watch notices the simulations under an evaluator.
type Watch struct{ sampled atomic.Bool }

type key struct{}

type request struct {
	watch *Watch
	fresh bool
}

// Over returns a context in which simulations tell w that they run.
func (w *Watch) Over(ctx context.Context) context.Context {
	return context.WithValue(ctx, key{}, request{watch: w})
}

// Sampled reports whether any has.
func (w *Watch) Sampled() bool { return w.sampled.Load() }

// Fresh returns evaluator with fresh random numbers for the simulations that it calls.
func (w *Watch) Fresh(evaluator core.Evaluator) core.Evaluator { return fresh{evaluator, w} }

type fresh struct {
	core.Evaluator
	watch *Watch
}

func (f fresh) Evaluate(ctx context.Context, line *core.Line, buffers []int) (*core.Evaluation, error) {
	return f.Evaluator.Evaluate(context.WithValue(ctx, key{}, request{f.watch, true}), line, buffers)
}

// Begin notes that a simulation starts, and reports whether it must be a fresh one.
func Begin(ctx context.Context) (fresh bool) {
	r, watched := ctx.Value(key{}).(request)
	if watched {
		r.watch.sampled.Store(true)
	}
	return r.fresh
}
