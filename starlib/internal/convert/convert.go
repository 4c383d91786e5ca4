// Package convert turns a script's values into Go ones, with errors that say what was wanted, and back.
package convert

import (
	"fmt"
	"math"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// A Func turns a script's value into a Go one, or says why it cannot.
type Func[T any] func(starlark.Value) (T, error)

// MaxItems bounds the lists that builtins take.
const MaxItems = 10_000_000

// WrongType returns the error for a value of another type than wanted.
func WrongType(v starlark.Value, want string) error {
	return fmt.Errorf("got %s, want %s", v.Type(), want)
}

// Int accepts an int, or a float that is whole, such as 1e3.
func Int(v starlark.Value) (n int, err error) {
	if x, ok := v.(starlark.Float); ok {
		if float64(x) != math.Trunc(float64(x)) || math.IsInf(float64(x), 0) {
			return 0, fmt.Errorf("got %s, want a whole number", pyfmt.Float(float64(x)))
		}
		v, _ = starlark.NumberToInt(x)
	}
	whole, ok := v.(starlark.Int)
	if !ok {
		return 0, WrongType(v, "int")
	}
	if starlark.AsInt(whole, &n) != nil {
		return 0, fmt.Errorf("got %g, which is too large", float64(whole.Float()))
	}
	return n, nil
}

// AtLeast is Int with a lower limit.
func AtLeast(least int) Func[int] {
	return func(v starlark.Value) (int, error) {
		n, err := Int(v)
		if err == nil && n < least {
			return 0, fmt.Errorf("got %d, want at least %d", n, least)
		}
		return n, err
	}
}

// Float accepts a finite float or an int.
func Float(v starlark.Value) (float64, error) {
	x, ok := starlark.AsFloat(v)
	if !ok {
		return 0, WrongType(v, "a number")
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("got %s, want a finite number", pyfmt.Float(x))
	}
	return x, nil
}

// Positive is Float above zero.
func Positive(v starlark.Value) (float64, error) {
	x, err := Float(v)
	if err == nil && x <= 0 {
		return 0, fmt.Errorf("got %g, want a positive number", x)
	}
	return x, err
}

// Seed accepts any int of 64 bits.
func Seed(v starlark.Value) (uint64, error) {
	if n, ok := v.(starlark.Int); ok {
		if seed, ok := n.Uint64(); ok {
			return seed, nil
		}
	}
	n, err := Int(v)
	return uint64(n), err
}

// As converts to a type of Starlark value.
func As[T starlark.Value](want string) Func[T] {
	return func(v starlark.Value) (T, error) {
		value, ok := v.(T)
		if !ok {
			return value, WrongType(v, want)
		}
		return value, nil
	}
}

// Callable accepts a function, and Iterable a list or the like.
var (
	Callable = As[starlark.Callable]("a function")
	Iterable = As[starlark.Iterable]("a list")
)

// Value accepts anything.
func Value(v starlark.Value) (starlark.Value, error) { return v, nil }

// Bool accepts True and False.
func Bool(v starlark.Value) (bool, error) {
	b, err := As[starlark.Bool]("True or False")(v)
	return bool(b), err
}

// String accepts a string.
func String(v starlark.Value) (string, error) {
	s, err := As[starlark.String]("string")(v)
	return string(s), err
}

// OneOf accepts the given words.
func OneOf(words ...string) Func[string] {
	return func(v starlark.Value) (string, error) {
		word, err := String(v)
		if err == nil && !slices.Contains(words, word) {
			return "", fmt.Errorf("got %q, want one of %s", word, ListOf(words, StringValue))
		}
		return word, err
	}
}

// OrNone gives the zero value for None.
func OrNone[T any](convert Func[T]) Func[T] {
	return func(v starlark.Value) (zero T, err error) {
		if v == starlark.None {
			return zero, nil
		}
		return convert(v)
	}
}

// EachOf converts a sequence whose items are called noun in errors. The result is not nil.
func EachOf[T any](noun string, convert Func[T]) Func[[]T] {
	return func(v starlark.Value) ([]T, error) {
		sequence, ok := v.(starlark.Iterable)
		if _, isDict := v.(*starlark.Dict); !ok || isDict {
			return nil, WrongType(v, "a list")
		}
		if starlark.Len(v) > MaxItems {
			return nil, fmt.Errorf("got %d items, but the limit is %d", starlark.Len(v), MaxItems)
		}
		items := make([]T, 0, max(starlark.Len(v), 0))
		for item := range starlark.Elements(sequence) {
			converted, err := convert(item)
			if err != nil {
				return nil, fmt.Errorf("%s %d: %w", noun, len(items), err)
			}
			items = append(items, converted)
		}
		return items, nil
	}
}

// OneOrEach accepts a list of n values, or one value for all.
func OneOrEach[T any](n int, noun string, convert Func[T]) Func[[]T] {
	return func(v starlark.Value) ([]T, error) {
		if _, isList := v.(starlark.Iterable); !isList {
			one, err := convert(v)
			return slices.Repeat([]T{one}, n), err
		}
		if length := starlark.Len(v); length != n {
			return nil, fmt.Errorf("got %d values, want %d: one for each %s, or one number for all", length, n, noun)
		}
		return EachOf(noun, convert)(v)
	}
}

// IntValue, FloatValue and StringValue suit ListOf.
func IntValue(n int) starlark.Value       { return starlark.MakeInt(n) }
func FloatValue(x float64) starlark.Value { return starlark.Float(x) }
func StringValue(s string) starlark.Value { return starlark.String(s) }

// ListOf returns a new list of the wrapped items.
func ListOf[T any](items []T, wrap func(T) starlark.Value) *starlark.List {
	values := make([]starlark.Value, len(items))
	for i, item := range items {
		values[i] = wrap(item)
	}
	return starlark.NewList(values)
}

// When returns value, or None if it is not present.
func When(present bool, value starlark.Value) starlark.Value {
	if !present {
		return starlark.None
	}
	return value
}
