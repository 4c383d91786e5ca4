package engine

import (
	"context"

	"go.starlark.net/starlark"
)

// A Session is the state of one Starlark thread.
type Session struct {
	Engine *Engine // nil on an embedder's own thread, until that calls a registered builtin

	// Unfinished is what an interrupted builtin had to show for its work.
	Unfinished starlark.Value

	// For the workers of a sweep.
	InSweep bool
	Inputs  *Inputs
	crowded bool // the other workers take the other cores

	ctx   context.Context // for the builtin that the thread calls next
	depth int             // the builtins that are running, each inside a callback of the one before
	busy  bool            // a long builtin is running, and has the progress bar
}

const sessionKey = "starline"

// NewThread returns a thread with this session.
func (s *Session) NewThread() *starlark.Thread {
	thread := new(starlark.Thread)
	thread.SetLocal(sessionKey, s)
	return thread
}

// NewWorker returns the session for one of a sweep's workers.
func (s *Session) NewWorker(ctx context.Context, workers int) *Session {
	return &Session{Engine: s.Engine, InSweep: true, Inputs: s.Inputs, crowded: s.crowded || workers > 1, ctx: ctx, depth: s.depth, busy: true}
}

// sessionOf returns the thread's session. A thread that an embedder made gets a new one.
func sessionOf(thread *starlark.Thread, e *Engine) *Session {
	s, ok := thread.Local(sessionKey).(*Session)
	if !ok {
		s = &Session{ctx: context.Background()}
		thread.SetLocal(sessionKey, s)
	}
	if s.Engine == nil {
		s.Engine = e
	}
	return s
}

// Under makes the builtins that the thread calls use ctx, until the result is called.
func (s *Session) Under(ctx context.Context) (restore func()) {
	before := s.ctx
	s.ctx = ctx
	return func() { s.ctx = before }
}
