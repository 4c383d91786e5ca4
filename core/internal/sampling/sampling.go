// Package sampling lets a search learn that its evaluator simulates, even from
// inside a user's function, and then ask it for a run with fresh random numbers.
package sampling

import (
	"context"
	"sync/atomic"
)

// A Watch passes those two facts through a context.
type Watch struct {
	Sampled atomic.Bool // set by the simulation
	Fresh   atomic.Bool // set by the search
}

type key struct{}

// With returns a context that carries w.
func With(ctx context.Context, w *Watch) context.Context { return context.WithValue(ctx, key{}, w) }

// Begin notes that a simulation starts, and reports whether it must be a fresh one.
func Begin(ctx context.Context) (fresh bool) {
	w, ok := ctx.Value(key{}).(*Watch)
	if !ok {
		return false
	}
	w.Sampled.Store(true)
	return w.Fresh.Load()
}
