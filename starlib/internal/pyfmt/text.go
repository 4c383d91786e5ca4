// Package pyfmt formats Starlark values as Python does, for str, format,
// string.format and the % operator.
package pyfmt

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
)

// MaxDepth is the deepest nesting of data that can be printed, saved or swept.
const MaxDepth = 1000

// ErrTooDeep refuses data that would overflow the stack.
var ErrTooDeep = errors.New("the value is nested more than 1000 deep")

// A Summarizer is a value that prints at more length than it shows inside a list.
type Summarizer interface {
	Summary() string
}

// Str is Python's str.
func Str(v starlark.Value) (string, error) {
	switch v := v.(type) {
	case starlark.String:
		return string(v), nil
	case Summarizer:
		return v.Summary(), nil
	}
	return Repr(v)
}

// Repr is Starlark's repr, with Python's floats.
func Repr(v starlark.Value) (string, error) {
	var out strings.Builder
	err := writeRepr(&out, v, 0, map[starlark.Value]bool{})
	return out.String(), err
}

func writeRepr(out *strings.Builder, v starlark.Value, depth int, open map[starlark.Value]bool) (err error) {
	var brackets string
	switch v := v.(type) {
	case starlark.Float:
		out.WriteString(Float(float64(v)))
		return nil
	case *starlark.List:
		brackets = "[]"
	case *starlark.Dict:
		brackets = "{}"
	case starlark.Tuple:
		brackets = "()"
	default:
		out.WriteString(v.String())
		return nil
	}
	if depth > MaxDepth {
		return ErrTooDeep
	}
	out.WriteByte(brackets[0])
	defer out.WriteByte(brackets[1])
	if tuple, ok := v.(starlark.Tuple); ok {
		if len(tuple) == 1 {
			defer out.WriteByte(',')
		}
	} else if open[v] {
		out.WriteString("...")
		return nil
	} else {
		open[v] = true
		defer delete(open, v)
	}
	separator := ""
	for item := range starlark.Elements(v.(starlark.Iterable)) {
		out.WriteString(separator)
		separator, err = ", ", writeRepr(out, item, depth+1, open)
		if dict, ok := v.(*starlark.Dict); ok && err == nil {
			value, _, _ := dict.Get(item)
			out.WriteString(": ")
			err = writeRepr(out, value, depth+1, open)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Float is Python's repr of a float: the shortest text that reads back as x.
func Float(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case size != 0 && size < 1e-4 || size >= 1e16:
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}
