// Package values holds lines, results, tables and generators as scripts see them.
package values

import (
	"fmt"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/starlib/internal/plain"
)

// Immutable supplies the methods that all of our unchanging values share.
type Immutable struct{}

func (Immutable) Freeze()              {}
func (Immutable) Truth() starlark.Bool { return true }
func (Immutable) Hash() (uint32, error) {
	return 0, fmt.Errorf("this value cannot be a key; use tuple(x.buffers) or a name")
}

// fields lists the attributes of a Go value. Lists are made anew on each access,
// so scripts may change them.
type fields[T any] []struct {
	name string
	get  func(T) starlark.Value
}

const toDictName = "to_dict"

// get returns a field of value, or nil.
func (f fields[T]) get(value T, name string) starlark.Value {
	for _, field := range f {
		if field.name == name {
			return field.get(value)
		}
	}
	return nil
}

// attr returns a field of value or the receiver's method to_dict, or nil.
func (f fields[T]) attr(receiver record, value T, name string) (starlark.Value, error) {
	if name != toDictName {
		return f.get(value, name), nil
	}
	return toDict(receiver), nil
}

// A record is a value that can stand as a dict.
type record interface {
	starlark.Value
	plain.Record
}

// toDict returns the method of that name. It is bound to its receiver, so that a sweep can follow it back.
func toDict(receiver record) starlark.Value {
	return method(toDictName, 0, func(starlark.Tuple) (starlark.Value, error) { return plain.Copy(receiver) }).BindReceiver(receiver)
}

func (f fields[T]) names(methods ...string) []string {
	names := append(methods, toDictName)
	for _, field := range f {
		names = append(names, field.name)
	}
	return names
}

func (f fields[T]) dict(value T) *starlark.Dict {
	dict := starlark.NewDict(len(f))
	for _, field := range f {
		_ = dict.SetKey(starlark.String(field.name), field.get(value)) // a new dict takes any string
	}
	return dict
}

// method returns a bound method that takes a fixed number of positional arguments.
func method(name string, arity int, run func(args starlark.Tuple) (starlark.Value, error)) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if len(args) != arity || len(kwargs) > 0 {
			return nil, fmt.Errorf("%s: got %d arguments, want %d without keywords", name, len(args)+len(kwargs), arity)
		}
		result, err := run(args)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return result, nil
	})
}

// CompareByText compares values that have no order, and whose text determines them.
func CompareByText(op syntax.Token, a, b starlark.Value) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, fmt.Errorf("values of type %s have no order", a.Type())
	}
	return (a.String() == b.String()) == (op == syntax.EQL), nil
}
