package engine

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/spell"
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

	Long bool // it may take long enough for a progress bar
}

// A Declaration is a builtin with its signature worked out.
type Declaration struct {
	Builtin
	Value      *starlark.Builtin // once it is registered
	names      []string
	defaults   []starlark.Value // nil for a required parameter
	positional int
	rest       bool // it takes *args
	keywords   bool // it takes **kwargs
}

// Declare works out a builtin's signature, whose defaults may be the known values.
func Declare(b Builtin, known starlark.StringDict) (*Declaration, error) {
	if b.Name == "" || b.Run == nil {
		return nil, errors.New("a builtin needs a Name and a Run")
	}
	parsed, err := starlark.EvalOptions(&syntax.FileOptions{}, new(starlark.Thread), "signature", "lambda "+b.Signature+": None", known)
	fn, ok := parsed.(*starlark.Function)
	if !ok {
		return nil, fmt.Errorf("the signature of %s is invalid: %v", b.Name, err)
	}
	d := &Declaration{Builtin: b, rest: fn.HasVarargs(), keywords: fn.HasKwargs()}
	for i := range NamedParameters(fn) {
		name, _ := fn.Param(i)
		d.names, d.defaults = append(d.names, name), append(d.defaults, fn.ParamDefault(i))
	}
	d.positional = len(d.names) - fn.NumKwonlyParams()
	return d, nil
}

// Takes reports whether the builtin has a parameter.
func (d *Declaration) Takes(name string) bool { return slices.Contains(d.names, name) }

// Bind returns the builtin as a method of receiver, which Run finds in [Call.Receiver].
func (d *Declaration) Bind(receiver starlark.Value) *starlark.Builtin {
	return starlark.NewBuiltin(d.Name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return d.invoke(&Call{Thread: thread, Session: sessionOf(thread, nil), Receiver: receiver}, args, kwargs)
	}).BindReceiver(receiver)
}

// NamedParameters counts fn's parameters without *args and **kwargs, which come last.
func NamedParameters(fn *starlark.Function) int {
	n := fn.NumParams()
	for _, starred := range []bool{fn.HasVarargs(), fn.HasKwargs()} {
		if starred {
			n--
		}
	}
	return n
}

// maxDepth ends runaway recursion through callbacks, each level of which holds a search.
const maxDepth = 20

// invoke is the wrapper that every builtin passes through.
func (d *Declaration) invoke(c *Call, args starlark.Tuple, kwargs []starlark.Tuple) (result starlark.Value, err error) {
	s := c.Session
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
	c.Declaration, c.ctx, s.Unfinished = d, s.ctx, nil
	if err := c.bind(args, kwargs); err != nil {
		return nil, err
	}
	if d.Long && !s.busy {
		report, end := s.Engine.Console.Begin(d.Name)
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
	d := c.Declaration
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
