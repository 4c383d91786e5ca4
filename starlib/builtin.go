package starlib

import (
	"context"
	"errors"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/values"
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
}

// Register adds a builtin, or replaces the one of that name, for scripts and
// the modules that they load.
func (e *Engine) Register(b Builtin) error {
	inner := engine.Builtin{Name: b.Name, Signature: b.Signature, Topic: b.Topic, Doc: b.Doc, Example: b.Example}
	if b.Run != nil {
		inner.Run = func(c *engine.Call) (starlark.Value, error) {
			result, err := b.Run(&Call{Thread: c.Thread, Args: c.Args, Kwargs: c.Kwargs, inner: c})
			if exit := new(Exit); errors.As(err, &exit) {
				err = (*engine.Exit)(exit)
			}
			return result, err
		}
	}
	return e.inner.Register(inner)
}

// A Call holds the arguments of one call of a [Builtin].
//
// Its typed methods return a parameter's argument, or its default. On a bad one
// they return the zero value and keep an error that names the parameter. So read
// all arguments, and then check [Call.Err].
type Call struct {
	Thread *starlark.Thread
	Args   starlark.Tuple   // what *args takes
	Kwargs []starlark.Tuple // what **kwargs takes

	inner *engine.Call
}

// Context ends when the user interrupts. Long work must watch it.
func (c *Call) Context() context.Context { return c.inner.Context() }

// Err returns the first fault in the arguments that were read.
func (c *Call) Err() error { return c.inner.Err() }

// Value returns the argument for a parameter of the signature, or its default.
func (c *Call) Value(name string) starlark.Value { return c.inner.Value(name) }

// Has reports whether a parameter is other than None.
func (c *Call) Has(name string) bool { return c.inner.Has(name) }

// Int accepts an int, or a float that is whole, such as 1e3.
func (c *Call) Int(name string) int { return c.inner.Int(name) }

// Float accepts a finite float or an int.
func (c *Call) Float(name string) float64 { return c.inner.Float(name) }

// Bool accepts True and False.
func (c *Call) Bool(name string) bool { return c.inner.Bool(name) }

// String accepts a string.
func (c *Call) String(name string) string { return c.inner.String(name) }

// Line accepts a line.
func (c *Call) Line(name string) *core.Line { return values.ReadLine(c.inner, name) }

// Buffers accepts an allocation for line: a list, one number for every buffer,
// or None for the line's present allocation.
func (c *Call) Buffers(name string, line *core.Line) []int {
	return values.ReadBuffers(c.inner, name, line)
}
