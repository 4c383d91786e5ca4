package pyfmt

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.starlark.net/starlark"
)

var conversionPattern = regexp.MustCompile(`(?s)^%(\([^)]*\))?([-+ #0]*)(\*|\d*)(\.(?:\*|\d*))?[hlL]?(.?)`)

// Percent is Python's format % values.
func Percent(format string, values starlark.Value) (string, error) {
	args, isTuple := values.(starlark.Tuple)
	if !isTuple {
		args = starlark.Tuple{values}
	}
	mapping, isMapping := values.(starlark.Mapping)
	next := func() (starlark.Value, error) {
		if len(args) == 0 {
			return nil, errors.New("not enough arguments for format string")
		}
		first := args[0]
		args = args[1:]
		return first, nil
	}
	var out strings.Builder
	for at := strings.IndexByte(format, '%'); at >= 0; at = strings.IndexByte(format, '%') {
		m := conversionPattern.FindStringSubmatch(format[at:])
		out.WriteString(format[:at])
		if format = format[at+len(m[0]):]; m[0] == "%%" {
			out.WriteByte('%')
			continue
		}
		s, err := percentSpec(m[2], m[3], m[4], m[5], next)
		if err != nil {
			return "", err
		}
		var value starlark.Value
		if m[1] == "" {
			value, err = next()
		} else if !isMapping {
			err = fmt.Errorf("the format %s needs a dict, got %s", m[0], values.Type())
		} else {
			value, err = lookUp(mapping, starlark.String(m[1][1:len(m[1])-1]))
		}
		if err != nil {
			return "", err
		}
		text, err := s.convert(value)
		if err != nil {
			return "", err
		}
		out.WriteString(text)
	}
	if len(args) > 0 && !isMapping {
		return "", errors.New("too many arguments for format string")
	}
	return out.String() + format, nil
}

func lookUp(mapping starlark.Mapping, key starlark.Value) (starlark.Value, error) {
	value, found, err := mapping.Get(key)
	if err == nil && !found {
		err = fmt.Errorf("key %v not found", key)
	}
	return value, err
}

func percentSpec(flags, width, precision, kind string, next func() (starlark.Value, error)) (s spec, err error) {
	if kind == "" || !strings.Contains("srac"+"diuoxX"+"eEfFgG", kind) {
		return s, fmt.Errorf("unknown conversion %q; write %%%% for a percent sign", "%"+kind)
	}
	size := func(text string) (int, error) {
		if text == "*" {
			value, err := next()
			if err != nil {
				return 0, err
			}
			if _, ok := value.(starlark.Int); !ok {
				return 0, fmt.Errorf("* in a format needs an int, got %s", value.Type())
			}
			if text = value.String(); text[0] == '-' {
				text, flags = text[1:], flags+"-"
			}
		}
		return parseSize(text, 0)
	}
	s = spec{kind: kind, align: ">", precision: -1, alternate: strings.Contains(flags, "#")}
	if s.width, err = size(width); err == nil && precision != "" {
		s.precision, err = size(precision[1:])
	}
	if strings.Contains(flags, "-") {
		s.align = "<"
	} else if strings.Contains(flags, "0") && !strings.Contains("srac", kind) {
		s.fill, s.align = "0", "="
	}
	for _, sign := range []string{" ", "+"} {
		if strings.Contains(flags, sign) {
			s.sign = sign
		}
	}
	return s, err
}

func (s spec) convert(v starlark.Value) (string, error) {
	switch char, isString := v.(starlark.String); {
	case s.kind == "s", s.kind == "c" && isString && utf8.RuneCountInString(string(char)) == 1:
		str, err := Str(v)
		return s.text(str), err
	case s.kind == "r", s.kind == "a":
		str, err := quoted(v)
		return s.text(str), err
	case !isNumber(v):
		return "", fmt.Errorf("%%%s format requires a number, got %s", s.kind, v.Type())
	case strings.Contains("eEfFgG", s.kind):
		return s.number(v)
	}
	n, err := starlark.NumberToInt(AsNumber(v))
	if _, isFloat := v.(starlark.Float); isFloat && !strings.Contains("diu", s.kind) {
		err = fmt.Errorf("%%%s format requires an int, got float", s.kind)
	}
	if err != nil {
		return "", err
	}
	return s.integer(n.BigInt())
}

// quoted is Repr, but with the single quotes that Python prefers round a string.
func quoted(v starlark.Value) (string, error) {
	text, err := Repr(v)
	if s, ok := v.(starlark.String); ok && !strings.Contains(string(s), "'") {
		text = "'" + strings.ReplaceAll(text[1:len(text)-1], `\"`, `"`) + "'"
	}
	return text, err
}
