package starlib

import (
	"context"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
)

// A Call holds the arguments of one call of a [Builtin].
//
// Its typed methods return a parameter's argument, or its default. On a bad one
// they return the zero value and keep an error that names the parameter. So read
// all arguments, and then check [Call.Err].
type Call struct {
	Thread *starlark.Thread
	Args   starlark.Tuple   // what *args takes
	Kwargs []starlark.Tuple // what **kwargs takes

	declaration *declaration
	session     *session
	ctx         context.Context
	given       []starlark.Value
	err         error
}

// Context ends when the user interrupts. Long work must watch it.
func (c *Call) Context() context.Context { return c.ctx }

// Err returns the first fault in the arguments that were read.
func (c *Call) Err() error { return c.err }

// Value returns the argument for a parameter of the signature, or its default.
func (c *Call) Value(name string) starlark.Value {
	i := slices.Index(c.declaration.names, name)
	if i < 0 {
		panic(fmt.Sprintf("%s declares no parameter %s", c.declaration.Name, name))
	}
	if c.given[i] != nil {
		return c.given[i]
	}
	return c.declaration.defaults[i]
}

// Has reports whether a parameter is other than None.
func (c *Call) Has(name string) bool { return c.Value(name) != starlark.None }

// Int accepts an int, or a float that is whole, such as 1e3.
func (c *Call) Int(name string) int { return read(c, name, toInt) }

// Float accepts a finite float or an int.
func (c *Call) Float(name string) float64 { return read(c, name, toFloat) }

// Bool accepts True and False.
func (c *Call) Bool(name string) bool { return read(c, name, toBool) }

// String accepts a string.
func (c *Call) String(name string) string { return read(c, name, toString) }

// Line accepts a line.
func (c *Call) Line(name string) *core.Line { return read(c, name, toLine) }

// Buffers accepts an allocation for line: a list, one number for every buffer,
// or None for the line's present allocation.
func (c *Call) Buffers(name string, line *core.Line) []int {
	if line == nil {
		return nil
	}
	if !c.Has(name) {
		if line.Buffers() == nil {
			c.failf(name, "missing, and the line has no buffers of its own; give a list of %d, or one number for all", line.Len()-1)
		}
		return line.Buffers()
	}
	buffers := read(c, name, oneOrEach(line.Len()-1, "buffer", toInt))
	if c.err == nil {
		c.err = line.CheckBuffers(name, buffers)
	}
	return buffers
}

func read[T any](c *Call, name string, convert converter[T]) T {
	value, err := convert(c.Value(name))
	if err != nil && c.err == nil {
		c.err = &core.ParamError{Param: name, Cause: err}
	}
	return value
}

// optional is read, but gives the zero value for None.
func optional[T any](c *Call, name string, convert converter[T]) T {
	return read(c, name, orNone(convert))
}

// passed reports whether the caller gave a parameter, even as None.
func (c *Call) passed(name string) bool {
	return c.given[slices.Index(c.declaration.names, name)] != nil
}

func (c *Call) failf(name, format string, args ...any) {
	if c.err == nil {
		c.err = core.ParamErrorf(name, format, args...)
	}
}

// workers returns the goroutines for the call, where 0 means one for each core.
func (c *Call) workers() int {
	workers := optional(c, "workers", atLeast(1))
	if workers == 0 && c.session.crowded {
		return 1
	}
	return workers
}

// callback calls a script's function on behalf of a parameter.
func (c *Call) callback(param string, fn starlark.Value, args ...starlark.Value) (starlark.Value, error) {
	result, err := starlark.Call(c.Thread, fn, args, nil)
	if err != nil {
		return nil, &core.ParamError{Param: param, Cause: err}
	}
	return result, nil
}

// ask is callback, with the result converted.
func ask[T any](c *Call, param string, convert converter[T], fn starlark.Value, args ...starlark.Value) (value T, err error) {
	result, err := c.callback(param, fn, args...)
	if err != nil {
		return value, err
	}
	if value, err = convert(result); err != nil {
		err = core.ParamErrorf(param, "the result of %s: %w", fn.(starlark.Callable).Name(), err)
	}
	return value, err
}
