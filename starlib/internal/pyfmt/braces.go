package pyfmt

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// Braces is Python's format.format(*args, **kwargs).
func Braces(format string, args starlark.Tuple, kwargs []starlark.Tuple) (string, error) {
	return (&fields{args: args, kwargs: kwargs}).expand(format)
}

type fields struct {
	args      starlark.Tuple
	kwargs    []starlark.Tuple
	automatic int  // the fields numbered so far
	manual    bool // some field has its own number
}

var (
	fieldPattern = regexp.MustCompile(`(?s)^\{([^.\[!:{}]*)((?:\.\w+|\[[^\]]+\])*)(?:!([rsa]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}`)
	stepPattern  = regexp.MustCompile(`\.(\w+)|\[([^\]]+)\]`)
)

func (f *fields) expand(format string) (string, error) {
	var out strings.Builder
	for at := strings.IndexAny(format, "{}"); at >= 0; at = strings.IndexAny(format, "{}") {
		out.WriteString(format[:at])
		if format = format[at:]; len(format) > 1 && format[1] == format[0] {
			out.WriteByte(format[0])
			format = format[2:]
			continue
		}
		m := fieldPattern.FindStringSubmatch(format)
		if m == nil {
			return "", fmt.Errorf("malformed field at %.20q; write {{ or }} for a brace", format)
		}
		text, err := f.field(m[1], m[2], m[3], m[4])
		if err != nil {
			return "", err
		}
		out.WriteString(text)
		format = format[len(m[0]):]
	}
	return out.String() + format, nil
}

func (f *fields) field(name, steps, conversion, spec string) (string, error) {
	value, err := f.argument(name)
	for _, step := range stepPattern.FindAllStringSubmatch(steps, -1) {
		if err == nil {
			value, err = follow(value, step[1], step[2])
		}
	}
	if err == nil && conversion != "" {
		convert, text := quoted, ""
		if conversion == "s" {
			convert = Str
		}
		text, err = convert(value)
		value = starlark.String(text)
	}
	if err == nil {
		spec, err = f.expand(spec)
	}
	if err != nil {
		return "", err
	}
	return Format(value, spec)
}

func (f *fields) argument(name string) (starlark.Value, error) {
	index, err := strconv.Atoi(name)
	switch {
	case name == "":
		index = f.automatic
		f.automatic++
	case err == nil && index >= 0:
		f.manual = true
	default:
		for _, pair := range f.kwargs {
			if pair[0] == starlark.String(name) {
				return pair[1], nil
			}
		}
		return nil, fmt.Errorf("keyword %s not found", name)
	}
	if f.manual && f.automatic > 0 {
		return nil, errors.New("cannot mix numbered fields like {0} with automatic ones like {}")
	}
	if index >= len(f.args) {
		return nil, fmt.Errorf("field %d has no argument: got %d", index, len(f.args))
	}
	return f.args[index], nil
}

// follow takes one step of a field such as {0.buffers[2]}.
func follow(v starlark.Value, attribute, key string) (starlark.Value, error) {
	var index starlark.Value = starlark.String(key)
	if n, err := strconv.Atoi(key); err == nil {
		index = starlark.MakeInt(n)
	}
	expression := "v[i]"
	if attribute != "" {
		expression = "v." + attribute
	}
	result, err := starlark.EvalOptions(&syntax.FileOptions{}, new(starlark.Thread), "field", expression, starlark.StringDict{"v": v, "i": index})
	if err != nil {
		return nil, errors.New(err.Error()) // without a position in the expression above
	}
	return result, nil
}
