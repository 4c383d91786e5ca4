package starlib

import (
	"context"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A session is the state of one Starlark thread.
type session struct {
	engine *Engine
	ctx    context.Context // for the builtin that the thread calls next

	depth int            // the builtins that are running, each inside a callback of the one before
	busy  bool           // a long builtin is running, and has the progress bar
	best  starlark.Value // of an interrupted search

	// For the workers of a sweep.
	inSweep  bool
	crowded  bool                      // the other workers take the other cores
	fileRead func(path, digest string) // tells a checkpoint what the present case depends on
}

const sessionKey = "starline"

func (s *session) newThread() *starlark.Thread {
	thread := new(starlark.Thread)
	thread.SetLocal(sessionKey, s)
	return thread
}

// sessionOf returns the thread's session. A thread that an embedder made gets a new one.
func (e *Engine) sessionOf(thread *starlark.Thread) *session {
	s, ok := thread.Local(sessionKey).(*session)
	if !ok {
		s = &session{engine: e, ctx: context.Background()}
		thread.SetLocal(sessionKey, s)
	}
	return s
}

// under makes the builtins that the thread calls use ctx, until the result is called.
func (s *session) under(ctx context.Context) (restore func()) {
	before := s.ctx
	s.ctx = ctx
	return func() { s.ctx = before }
}

// A drawable value prints to fit the terminal.
type drawable interface {
	draw(render.Style) string
}

// text returns a value as print shows it.
func (e *Engine) text(value starlark.Value) (string, error) {
	if d, ok := value.(drawable); ok {
		return d.draw(render.StyleOf(e.options.Stdout)), nil
	}
	return pyfmt.Str(value)
}
