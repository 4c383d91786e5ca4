package starlib

import (
	"fmt"
	"math"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

// A converter turns a script's value into a Go one, or says why it cannot.
type converter[T any] func(starlark.Value) (T, error)

// maxItems bounds the lists that builtins take.
const maxItems = 10_000_000

func wrongType(v starlark.Value, want string) error {
	return fmt.Errorf("got %s, want %s", v.Type(), want)
}

func toInt(v starlark.Value) (n int, err error) {
	if x, ok := v.(starlark.Float); ok {
		if float64(x) != math.Trunc(float64(x)) || math.IsInf(float64(x), 0) {
			return 0, fmt.Errorf("got %s, want a whole number", pyfmt.Float(float64(x)))
		}
		v, _ = starlark.NumberToInt(x)
	}
	whole, ok := v.(starlark.Int)
	if !ok {
		return 0, wrongType(v, "int")
	}
	if starlark.AsInt(whole, &n) != nil {
		return 0, fmt.Errorf("got %g, which is too large", float64(whole.Float()))
	}
	return n, nil
}

func atLeast(least int) converter[int] {
	return func(v starlark.Value) (int, error) {
		n, err := toInt(v)
		if err == nil && n < least {
			return 0, fmt.Errorf("got %d, want at least %d", n, least)
		}
		return n, err
	}
}

func toFloat(v starlark.Value) (float64, error) {
	x, ok := starlark.AsFloat(v)
	if !ok {
		return 0, wrongType(v, "a number")
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("got %s, want a finite number", pyfmt.Float(x))
	}
	return x, nil
}

func toPositive(v starlark.Value) (float64, error) {
	x, err := toFloat(v)
	if err == nil && x <= 0 {
		return 0, fmt.Errorf("got %g, want a positive number", x)
	}
	return x, err
}

func toSeed(v starlark.Value) (uint64, error) {
	if n, ok := v.(starlark.Int); ok {
		if seed, ok := n.Uint64(); ok {
			return seed, nil
		}
	}
	n, err := toInt(v)
	return uint64(n), err
}

// as converts to a type of Starlark value.
func as[T starlark.Value](want string) converter[T] {
	return func(v starlark.Value) (T, error) {
		value, ok := v.(T)
		if !ok {
			return value, wrongType(v, want)
		}
		return value, nil
	}
}

var (
	toCallable = as[starlark.Callable]("a function")
	toIterable = as[starlark.Iterable]("a list")
)

func toValue(v starlark.Value) (starlark.Value, error) { return v, nil }

func toBool(v starlark.Value) (bool, error) {
	b, err := as[starlark.Bool]("True or False")(v)
	return bool(b), err
}

func toString(v starlark.Value) (string, error) {
	s, err := as[starlark.String]("string")(v)
	return string(s), err
}

func toLine(v starlark.Value) (*core.Line, error) {
	l, err := as[lineValue]("a line, such as line(9) or line([1.0, 1.2, 0.9])")(v)
	return l.line, err
}

// oneOf accepts the given words.
func oneOf(words ...string) converter[string] {
	return func(v starlark.Value) (string, error) {
		word, err := toString(v)
		if err == nil && !slices.Contains(words, word) {
			return "", fmt.Errorf("got %q, want one of %s", word, listOf(words, stringValue))
		}
		return word, err
	}
}

func orNone[T any](convert converter[T]) converter[T] {
	return func(v starlark.Value) (zero T, err error) {
		if v == starlark.None {
			return zero, nil
		}
		return convert(v)
	}
}

// eachOf converts a sequence whose items are called noun in errors. The result is not nil.
func eachOf[T any](noun string, convert converter[T]) converter[[]T] {
	return func(v starlark.Value) ([]T, error) {
		sequence, ok := v.(starlark.Iterable)
		if _, isDict := v.(*starlark.Dict); !ok || isDict {
			return nil, wrongType(v, "a list")
		}
		if starlark.Len(v) > maxItems {
			return nil, fmt.Errorf("got %d items, but the limit is %d", starlark.Len(v), maxItems)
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

// oneOrEach accepts a list of n values, or one value for all.
func oneOrEach[T any](n int, noun string, convert converter[T]) converter[[]T] {
	return func(v starlark.Value) ([]T, error) {
		if _, isList := v.(starlark.Iterable); !isList {
			one, err := convert(v)
			return slices.Repeat([]T{one}, n), err
		}
		if length := starlark.Len(v); length != n {
			return nil, fmt.Errorf("got %d values, want %d: one for each %s, or one number for all", length, n, noun)
		}
		return eachOf(noun, convert)(v)
	}
}

func intValue(n int) starlark.Value       { return starlark.MakeInt(n) }
func floatValue(x float64) starlark.Value { return starlark.Float(x) }
func stringValue(s string) starlark.Value { return starlark.String(s) }

func listOf[T any](items []T, wrap func(T) starlark.Value) *starlark.List {
	values := make([]starlark.Value, len(items))
	for i, item := range items {
		values[i] = wrap(item)
	}
	return starlark.NewList(values)
}

// when returns value, or None if it is not present.
func when(present bool, value starlark.Value) starlark.Value {
	if !present {
		return starlark.None
	}
	return value
}
