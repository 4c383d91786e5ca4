package starlib

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/spell"
)

// A Builtin declares a function for scripts. Argument checking, help and
// completion all follow from the declaration.
type Builtin struct {
	Name string

	// Signature lists the parameters as a def does, such as "line, slots, *, seed=0".
	Signature string

	Topic   string // the heading under which help() lists it
	Doc     string // its first line is the summary
	Example string // code that runs as it stands

	// Run does the work. A sweep may call it from several goroutines.
	Run func(*Call) (starlark.Value, error)

	long bool // it may take long enough for a progress bar
}

// A declaration is a builtin with its signature worked out.
type declaration struct {
	Builtin
	value      *starlark.Builtin
	names      []string
	defaults   []starlark.Value // nil for a required parameter
	positional int
	rest       bool // it takes *args
	keywords   bool // it takes **kwargs
}

// Register adds a builtin, or replaces the one of that name, for scripts and
// the modules that they load.
func (e *Engine) Register(b Builtin) error {
	if b.Name == "" || b.Run == nil {
		return errors.New("a builtin needs a Name and a Run")
	}
	known := starlark.StringDict{}
	for _, d := range e.builtins {
		known[d.Name] = d.value
	}
	parsed, err := starlark.EvalOptions(&syntax.FileOptions{}, new(starlark.Thread), "signature", "lambda "+b.Signature+": None", known)
	fn, ok := parsed.(*starlark.Function)
	if !ok {
		return fmt.Errorf("the signature of %s is invalid: %v", b.Name, err)
	}
	d := &declaration{Builtin: b, rest: fn.HasVarargs(), keywords: fn.HasKwargs()}
	for i := range namedParameters(fn) {
		name, _ := fn.Param(i)
		d.names, d.defaults = append(d.names, name), append(d.defaults, fn.ParamDefault(i))
	}
	d.positional = len(d.names) - fn.NumKwonlyParams()
	d.value = starlark.NewBuiltin(b.Name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return d.invoke(e.sessionOf(thread), thread, args, kwargs)
	})
	e.builtins = append(slices.DeleteFunc(e.builtins, func(old *declaration) bool { return old.Name == b.Name }), d)
	e.interpreter.Predeclare(b.Name, d.value)
	return nil
}

// namedParameters counts fn's parameters without *args and **kwargs, which come last.
func namedParameters(fn *starlark.Function) int {
	n := fn.NumParams()
	for _, starred := range []bool{fn.HasVarargs(), fn.HasKwargs()} {
		if starred {
			n--
		}
	}
	return n
}

// declarationOf returns the declaration of a builtin value, or nil.
func (e *Engine) declarationOf(value starlark.Value) *declaration {
	for _, d := range e.builtins {
		if builtin, ok := value.(*starlark.Builtin); ok && builtin == d.value {
			return d
		}
	}
	return nil
}

// Keywords returns the names of the parameters of a builtin or a script's function.
func (e *Engine) Keywords(callable starlark.Value) (names []string) {
	if d := e.declarationOf(callable); d != nil {
		return slices.Clone(d.names)
	}
	if fn, ok := callable.(*starlark.Function); ok {
		for i := range namedParameters(fn) {
			name, _ := fn.Param(i)
			names = append(names, name)
		}
	}
	return names
}

// maxDepth ends runaway recursion through callbacks, each level of which holds a search.
const maxDepth = 20

// invoke is the wrapper that every builtin passes through.
func (d *declaration) invoke(s *session, thread *starlark.Thread, args starlark.Tuple, kwargs []starlark.Tuple) (result starlark.Value, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
		if s.depth--; err != nil {
			result, err = nil, fmt.Errorf("%s: %w", d.Name, err)
		}
	}()
	if s.depth++; s.depth > maxDepth {
		return nil, fmt.Errorf("recursion is too deep: builtins are nested more than %d deep", maxDepth)
	}
	c := &Call{Thread: thread, declaration: d, session: s, ctx: s.ctx}
	if err := c.bind(args, kwargs); err != nil {
		return nil, err
	}
	if d.long && !s.busy {
		report, end := s.engine.console.Begin(d.Name)
		c.ctx, s.busy = core.WithProgress(s.ctx, report), true
		defer func() { end(); s.busy = false }()
	}
	if result, err = d.Run(c); c.err != nil {
		return nil, c.err
	}
	if result == nil {
		result = starlark.None
	}
	return result, err
}

func (c *Call) bind(args starlark.Tuple, kwargs []starlark.Tuple) error {
	d := c.declaration
	c.given = make([]starlark.Value, len(d.names))
	taken := copy(c.given[:d.positional], args)
	if c.Args = args[taken:]; len(c.Args) > 0 && !d.rest {
		return fmt.Errorf("got %d positional arguments, want at most %d; see help(%s)", len(args), d.positional, d.Name)
	}
	for _, pair := range kwargs {
		name := string(pair[0].(starlark.String))
		switch i := slices.Index(d.names, name); {
		case i >= 0 && c.given[i] != nil:
			return fmt.Errorf("got two values for parameter %s", name)
		case i >= 0:
			c.given[i] = pair[1]
		case d.keywords:
			c.Kwargs = append(c.Kwargs, pair)
		default:
			return unexpectedKeyword(name, d.names)
		}
	}
	for i, name := range d.names {
		if c.given[i] == nil && d.defaults[i] == nil {
			return fmt.Errorf("missing argument for %s", name)
		}
	}
	return nil
}

func unexpectedKeyword(name string, known []string) error {
	return fmt.Errorf("unexpected keyword argument %q%s", name, spell.Suggest(name, known))
}
