package engine

import (
	"context"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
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

	Receiver    starlark.Value // of a method
	Declaration *Declaration
	Session     *Session

	ctx   context.Context
	given []starlark.Value
	err   error
}

// Context ends when the user interrupts. Long work must watch it.
func (c *Call) Context() context.Context { return c.ctx }

// Err returns the first fault in the arguments that were read.
func (c *Call) Err() error { return c.err }

// Value returns the argument for a parameter of the signature, or its default.
func (c *Call) Value(name string) starlark.Value {
	i := slices.Index(c.Declaration.names, name)
	if i < 0 {
		panic(fmt.Sprintf("%s declares no parameter %s", c.Declaration.Name, name))
	}
	if c.given[i] != nil {
		return c.given[i]
	}
	return c.Declaration.defaults[i]
}

// Has reports whether a parameter is other than None.
func (c *Call) Has(name string) bool { return c.Value(name) != starlark.None }

// Int accepts an int, or a float that is whole, such as 1e3.
func (c *Call) Int(name string) int { return Read(c, name, convert.Int) }

// Float accepts a finite float or an int.
func (c *Call) Float(name string) float64 { return Read(c, name, convert.Float) }

// Bool accepts True and False.
func (c *Call) Bool(name string) bool { return Read(c, name, convert.Bool) }

// String accepts a string.
func (c *Call) String(name string) string { return Read(c, name, convert.String) }

// Read converts a parameter's argument, and keeps the first fault.
func Read[T any](c *Call, name string, conversion convert.Func[T]) T {
	value, err := conversion(c.Value(name))
	if err != nil && c.err == nil {
		c.err = &core.ParamError{Param: name, Cause: err}
	}
	return value
}

// Optional is Read, but gives the zero value for None.
func Optional[T any](c *Call, name string, conversion convert.Func[T]) T {
	return Read(c, name, convert.OrNone(conversion))
}

// Passed reports whether the caller gave a parameter, even as None.
func (c *Call) Passed(name string) bool {
	return c.given[slices.Index(c.Declaration.names, name)] != nil
}

// Given returns the arguments that the caller gave, as pairs of name and value, in the signature's order.
func (c *Call) Given() (pairs []starlark.Tuple) {
	for i, value := range c.given {
		if value != nil {
			pairs = append(pairs, starlark.Tuple{starlark.String(c.Declaration.names[i]), value})
		}
	}
	return pairs
}

// Fail keeps err, unless there is an earlier fault.
func (c *Call) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Failf is Fail with a fault of the named parameter.
func (c *Call) Failf(name, format string, args ...any) {
	c.Fail(core.ParamErrorf(name, format, args...))
}

// Warn shows a warning, once for each text.
func (c *Call) Warn(text string) { c.Session.Engine.Console.Warn(text) }

// Workers returns the goroutines for the call, where 0 means one for each core.
func (c *Call) Workers() int {
	workers := Optional(c, "workers", convert.AtLeast(1))
	if workers == 0 && c.Session.crowded {
		return 1
	}
	return workers
}

// Callback calls a script's function on behalf of a parameter.
func (c *Call) Callback(param string, fn starlark.Value, args ...starlark.Value) (starlark.Value, error) {
	result, err := starlark.Call(c.Thread, fn, args, nil)
	if err != nil {
		return nil, &core.ParamError{Param: param, Cause: err}
	}
	return result, nil
}

// Ask is Callback, with the result converted.
func Ask[T any](c *Call, param string, conversion convert.Func[T], fn starlark.Value, args ...starlark.Value) (value T, err error) {
	result, err := c.Callback(param, fn, args...)
	if err != nil {
		return value, err
	}
	if value, err = conversion(result); err != nil {
		err = core.ParamErrorf(param, "the result of %s: %w", fn.(starlark.Callable).Name(), err)
	}
	return value, err
}
