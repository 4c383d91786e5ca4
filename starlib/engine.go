// Package starlib runs Starline's scripts: Starlark, made comfortable for Python
// users, with the solvers of package core as builtins.
//
// A Go program embeds it with [New], and adds builtins with [Engine.Register]:
//
//	engine := starlib.New(starlib.Options{})
//	err := engine.Register(starlib.Builtin{
//		Name: "double", Signature: "x", Doc: "Return twice x.",
//		Run: func(c *starlib.Call) (starlark.Value, error) {
//			return starlark.Float(2 * c.Float("x")), c.Err()
//		},
//	})
package starlib

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/scripts"
	"github.com/starline-lab/starline/starlib/internal/builtins"
	"github.com/starline-lab/starline/starlib/internal/cleanup"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/study"
	"github.com/starline-lab/starline/starlib/internal/values"
)

// Options configure an [Engine]. The zero value works.
type Options struct {
	// Stdout receives results, and Stderr warnings and progress. Nil means the
	// process's own. Colour and progress bars appear on terminals only.
	Stdout, Stderr io.Writer

	Args  []string // the list argv
	Shard Shard    // the share of checkpointed sweeps to compute; zero means all

	// Refresh computes again the checkpointed cases that another revision of the solvers stored.
	Refresh bool

	// Rescue makes a sweep without a checkpoint write its finished cases to a temporary file if it is cut short.
	Rescue bool
}

// An Engine holds the variables that scripts define. It runs one script at a time.
type Engine struct {
	inner  *engine.Engine
	sweeps *study.Runner
	inputs int // the interactive inputs so far
}

// New returns an engine with all of Starline's builtins.
func New(options Options) *Engine {
	if options.Stdout == nil {
		options.Stdout = os.Stdout
	}
	if options.Stderr == nil {
		options.Stderr = os.Stderr
	}
	e := &Engine{inner: engine.New(options.Stdout, options.Stderr, scripts.Files), sweeps: &study.Runner{Shard: study.Shard(options.Shard), Refresh: options.Refresh, Rescue: options.Rescue}}
	builtins.Register(e.inner, e.sweeps, options.Args)
	return e
}

// RunFile runs the script at path. Its variables stay in the engine.
//
// An error's text is ready to show to the script's author. If ctx ends first,
// the error is an [*Interrupted]; if the script calls exit, an [*Exit].
func (e *Engine) RunFile(ctx context.Context, path string) error {
	source, err := lang.ReadFile(path)
	if err == nil {
		_, err = e.run(ctx, source)
	}
	return err
}

// Run is [Engine.RunFile] for the script that r holds, with a name for messages.
func (e *Engine) Run(ctx context.Context, name string, r io.Reader) error {
	source, err := lang.ReadSource(name, r)
	if err == nil {
		_, err = e.run(ctx, source)
	}
	return err
}

// Eval runs code as the REPL does, and returns the value of its last statement
// if that is an expression, or else None. Errors are as for [Engine.RunFile].
func (e *Engine) Eval(ctx context.Context, code string) (starlark.Value, error) {
	e.inputs++
	return e.run(ctx, lang.Source{Name: fmt.Sprintf("<input %d>", e.inputs), Text: code, Directory: ".", Interactive: true})
}

func (e *Engine) run(ctx context.Context, source lang.Source) (starlark.Value, error) {
	value, unfinished, err := e.inner.Run(ctx, source)
	var exit *engine.Exit
	switch {
	case errors.As(err, &exit):
		return nil, &Exit{exit.Status}
	case err != nil && ctx.Err() != nil:
		return nil, &Interrupted{Best: unfinished, cause: ctx.Err()}
	case err == nil && e.sweeps.Shard.Count > 0 && !e.sweeps.Sharded() && !source.Interactive:
		return nil, fmt.Errorf("%s has no sweep with a checkpoint, so there was nothing to share out", source.Name)
	}
	return value, err
}

// Interrupted is the error of a run whose context ended.
type Interrupted struct {
	Best  starlark.Value // the best so far of the search that was running, the finished cases of the sweep, or nil
	cause error
}

func (*Interrupted) Error() string { return "interrupted" }

// Unwrap returns the context's error.
func (i *Interrupted) Unwrap() error { return i.cause }

// Exit is the error of a run that ended on purpose: the script called exit, or
// a shard finished its share.
type Exit struct{ Status int }

func (e *Exit) Error() string { return (*engine.Exit)(e).Error() }

// CleanUp is for a program that is about to die of a signal. It removes the temporary files
// of saves that are under way, rescues sweeps, and restores the terminal. No engine can be used after it.
func CleanUp() { cleanup.Run() }

// Get returns the variable or builtin of that name, or nil.
func (e *Engine) Get(name string) starlark.Value { return e.inner.Interpreter.Main.Get(name) }

// Set assigns a variable. A nil value removes it.
func (e *Engine) Set(name string, value starlark.Value) {
	if value == nil {
		e.inner.Interpreter.Main.Unset(name)
	} else {
		e.inner.Interpreter.Main.Set(name, value)
	}
}

// Variables returns the sorted names of the variables.
func (e *Engine) Variables() []string { return e.inner.Interpreter.Main.Variables() }

// Names returns the sorted names of the variables and builtins.
func (e *Engine) Names() []string { return e.inner.Interpreter.Main.Names() }

// Print writes a value and a newline to the engine's output, as print does.
func (e *Engine) Print(value starlark.Value) error {
	text, err := e.inner.Text(value)
	if err != nil {
		return err
	}
	return e.inner.Console.Print(text + "\n")
}

// Keywords returns the names of the parameters of a builtin or a script's function.
func (e *Engine) Keywords(callable starlark.Value) (names []string) {
	return e.inner.Keywords(callable)
}

// LineValue returns line as scripts see it.
func (*Engine) LineValue(line *core.Line) starlark.Value { return values.Line{Line: line} }

// EvaluationValue returns an evaluation as scripts see it.
func (*Engine) EvaluationValue(e *core.Evaluation) starlark.Value {
	return values.Evaluation{Evaluation: e}
}
