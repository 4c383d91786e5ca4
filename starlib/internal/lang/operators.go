package lang

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/starlib/internal/pyfmt"
)

const (
	percentName   = "$percent"
	repeatName    = "$repeat"
	formatterName = "$formatter"
)

// operators are the functions that rewritten code calls.
var operators = starlark.StringDict{
	percentName:   operator(percent),
	repeatName:    operator(repeat),
	formatterName: operator(asFormatter),
}

func operator(apply func(args starlark.Tuple) (starlark.Value, error)) *starlark.Builtin {
	return starlark.NewBuiltin("operator", func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
		return apply(args)
	})
}

func percent(args starlark.Tuple) (starlark.Value, error) {
	if format, ok := args[0].(starlark.String); ok {
		text, err := pyfmt.Percent(string(format), args[1])
		return starlark.String(text), err
	}
	return starlark.Binary(syntax.PERCENT, args[0], args[1])
}

// repeat is the * operator, with a limit that keeps a slip from exhausting memory.
func repeat(args starlark.Tuple) (starlark.Value, error) {
	for i, operand := range args {
		switch operand.(type) {
		case starlark.String, starlark.Bytes, starlark.Tuple, *starlark.List:
			if times, ok := args[1-i].(starlark.Int); ok && float64(starlark.Len(operand))*float64(times.Float()) > MaxLength {
				return nil, fmt.Errorf("repeating this %s %v times would pass the limit of %d items", operand.Type(), times, MaxLength)
			}
		}
	}
	return starlark.Binary(syntax.STAR, args[0], args[1])
}

// asFormatter stands between a value and its attribute "format".
func asFormatter(args starlark.Tuple) (starlark.Value, error) {
	if format, ok := args[0].(starlark.String); ok {
		return formatter{format}, nil
	}
	return args[0], nil
}

// A formatter is a string whose one attribute is Python's format method.
type formatter struct{ starlark.Value }

func (formatter) AttrNames() []string { return nil }

func (f formatter) Attr(string) (starlark.Value, error) {
	return formatMethod.BindReceiver(f.Value), nil
}

var formatMethod = starlark.NewBuiltin("format", func(_ *starlark.Thread, b *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	text, err := pyfmt.Braces(string(b.Receiver().(starlark.String)), args, kwargs)
	if err != nil {
		return nil, errors.New("format: " + err.Error())
	}
	return starlark.String(text), nil
})
