// Package engine declares builtins, checks their arguments and runs them. It knows no builtin, and no value of Starline's.
package engine

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/progress"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// An Engine holds an interpreter with its builtins, and the console that they write to.
type Engine struct {
	Interpreter *lang.Interpreter
	Console     *progress.Console

	stdout   io.Writer
	builtins []*Declaration
}

// New returns an engine without builtins. load falls back on bundled.
func New(stdout, stderr io.Writer, bundled fs.FS) *Engine {
	return &Engine{Interpreter: lang.New(bundled), Console: progress.NewConsole(stdout, stderr), stdout: stdout}
}

// Register adds a builtin, or replaces the one of that name. Its defaults may be earlier builtins.
func (e *Engine) Register(b Builtin) error {
	known := starlark.StringDict{}
	for _, d := range e.builtins {
		known[d.Name] = d.Value
	}
	d, err := Declare(b, known)
	if err != nil {
		return err
	}
	d.Value = starlark.NewBuiltin(b.Name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return d.invoke(&Call{Thread: thread, Session: sessionOf(thread, e)}, args, kwargs)
	})
	e.builtins = append(slices.DeleteFunc(e.builtins, func(old *Declaration) bool { return old.Name == b.Name }), d)
	e.Interpreter.Predeclare(b.Name, d.Value)
	return nil
}

// Builtins returns the declarations, in the order of their registration.
func (e *Engine) Builtins() []*Declaration { return slices.Clone(e.builtins) }

// DeclarationOf returns the declaration of a builtin value, or nil.
func (e *Engine) DeclarationOf(value starlark.Value) *Declaration {
	for _, d := range e.builtins {
		if builtin, ok := value.(*starlark.Builtin); ok && builtin == d.Value {
			return d
		}
	}
	return nil
}

// Keywords returns the names of the parameters of a builtin or a script's function.
func (e *Engine) Keywords(callable starlark.Value) (names []string) {
	if d := e.DeclarationOf(callable); d != nil {
		return slices.Clone(d.names)
	}
	if fn, ok := callable.(*starlark.Function); ok {
		for i := range NamedParameters(fn) {
			name, _ := fn.Param(i)
			names = append(names, name)
		}
	}
	return names
}

// Run runs source until it ends or ctx does. If it was interrupted, unfinished is what the
// builtin that was running had to show for its work, or nil.
func (e *Engine) Run(ctx context.Context, source lang.Source) (value, unfinished starlark.Value, err error) {
	s := &Session{Engine: e, ctx: ctx}
	value, err = e.Interpreter.Run(ctx, s.NewThread(), source)
	return value, s.Unfinished, err
}

// Exit is the error of a run that ends on purpose.
type Exit struct{ Status int }

func (e *Exit) Error() string { return fmt.Sprintf("exit status %d", e.Status) }

// A Drawable value prints to fit the terminal.
type Drawable interface {
	Draw(render.Style) string
}

// Style returns the present style of the results' destination.
func (e *Engine) Style() render.Style { return render.StyleOf(e.stdout) }

// Text returns a value as print shows it.
func (e *Engine) Text(value starlark.Value) (string, error) {
	if d, ok := value.(Drawable); ok {
		return d.Draw(e.Style()), nil
	}
	return pyfmt.Str(value)
}
