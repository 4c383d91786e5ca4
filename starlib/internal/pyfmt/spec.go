package pyfmt

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.starlark.net/starlark"
)

// maxWidth bounds a width or precision.
const maxWidth = 100_000

// A spec is a parsed format specification.
type spec struct {
	fill, align, sign, grouping, kind string
	alternate, noNegativeZero         bool
	width, precision                  int // precision is -1 if absent
}

var specPattern = regexp.MustCompile(`(?s)^(?:(.)?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([a-zA-Z%])?$`)

// Format is Python's format(v, text).
func Format(v starlark.Value, text string) (string, error) {
	if text == "" {
		return Str(v)
	}
	m := specPattern.FindStringSubmatch(text)
	if m == nil {
		return "", fmt.Errorf("invalid format specification %q; one that works is \">8.3f\"", text)
	}
	s := spec{fill: m[1], align: m[2], sign: m[3], noNegativeZero: m[4] != "", alternate: m[5] != "", grouping: m[8], kind: m[10]}
	var err error
	if s.width, err = parseSize(m[7], 0); err != nil {
		return "", err
	}
	if s.precision, err = parseSize(m[9], -1); err != nil {
		return "", err
	}
	number := isNumber(v)
	if m[6] != "" && s.fill == "" {
		if s.fill = "0"; s.align == "" && number {
			s.align = "="
		}
	}
	if number {
		return s.number(v)
	}
	if s.kind != "" && s.kind != "s" || s.sign != "" || s.grouping != "" || s.align == "=" || s.alternate {
		return "", fmt.Errorf("the format %q needs a number, got %s", text, v.Type())
	}
	str, err := Str(v)
	return s.text(str), err
}

func parseSize(digits string, absent int) (int, error) {
	if digits == "" {
		return absent, nil
	}
	size, err := strconv.Atoi(digits)
	if err != nil || size > maxWidth {
		return 0, fmt.Errorf("the width or precision %s is over the limit of %d", digits, maxWidth)
	}
	return size, nil
}

func isNumber(v starlark.Value) bool {
	switch v.(type) {
	case starlark.Int, starlark.Float, starlark.Bool:
		return true
	}
	return false
}

func (s spec) text(str string) string {
	if s.precision >= 0 && utf8.RuneCountInString(str) > s.precision {
		str = string([]rune(str)[:s.precision])
	}
	return s.pad("", str, "<")
}

// pad fills prefix and body out to the width.
func (s spec) pad(prefix, body, defaultAlign string) string {
	missing := max(0, s.width-utf8.RuneCountInString(prefix)-utf8.RuneCountInString(body))
	fill := func(n int) string {
		if s.fill == "" {
			return strings.Repeat(" ", n)
		}
		return strings.Repeat(s.fill, n)
	}
	if s.align == "" {
		s.align = defaultAlign
	}
	switch s.align {
	case "<":
		return prefix + body + fill(missing)
	case "^":
		return fill(missing/2) + prefix + body + fill(missing-missing/2)
	case "=":
		return prefix + fill(missing) + body
	}
	return fill(missing) + prefix + body
}
