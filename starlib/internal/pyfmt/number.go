package pyfmt

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"go.starlark.net/starlark"
)

// AsNumber turns a bool into the int that Python takes it for.
func AsNumber(v starlark.Value) starlark.Value {
	switch v {
	case starlark.True:
		return starlark.MakeInt(1)
	case starlark.False:
		return starlark.MakeInt(0)
	}
	return v
}

func (s spec) number(v starlark.Value) (string, error) {
	v = AsNumber(v)
	if n, whole := v.(starlark.Int); whole && strings.Contains("bcdnoxX", s.kind) {
		if s.precision >= 0 {
			return "", errors.New("a format for an int cannot have a precision; add the type f")
		}
		return s.integer(n.BigInt())
	}
	if !strings.Contains("eEfFgGn%", s.kind) {
		return "", fmt.Errorf("unknown format code %q for a value of type %s", s.kind, v.Type())
	}
	x, _ := starlark.AsFloat(v)
	return s.float(x), nil
}

// integer formats n with at least the precision's digits, as % does.
func (s spec) integer(n *big.Int) (string, error) {
	if s.kind == "c" {
		if !n.IsInt64() || n.Sign() < 0 || n.Int64() > unicode.MaxRune {
			return "", fmt.Errorf("%v is not a character code", n)
		}
		return s.pad("", string(rune(n.Int64())), ">"), nil
	}
	base, group, prefix := 10, 3, ""
	if other, ok := map[string]int{"b": 2, "o": 8, "x": 16, "X": 16}[s.kind]; ok {
		if base, group = other, 4; s.alternate {
			prefix = "0" + s.kind
		}
	}
	digits := new(big.Int).Abs(n).Text(base)
	if s.kind == "X" {
		digits = strings.ToUpper(digits)
	}
	digits = strings.Repeat("0", max(0, s.precision-len(digits))) + digits
	return s.assemble(s.signOf(n.Sign() < 0)+prefix, digits, "", group), nil
}

func (s spec) float(x float64) string {
	body := s.magnitude(math.Abs(x))
	if s.kind == "E" || s.kind == "F" || s.kind == "G" {
		body = strings.ToUpper(body)
	}
	negative := math.Signbit(x) && !math.IsNaN(x)
	if mantissa, _, _ := strings.Cut(strings.ToLower(body), "e"); s.noNegativeZero && strings.Trim(mantissa, "0.%") == "" {
		negative = false
	}
	rest := strings.TrimLeft(body, "0123456789")
	return s.assemble(s.signOf(negative), body[:len(body)-len(rest)], rest, 3)
}

func (s spec) magnitude(x float64) string {
	precision := s.precision
	if precision < 0 {
		precision = 6
	}
	var body, suffix string
	if s.kind == "%" {
		x, suffix = 100*x, "%"
	}
	switch {
	case math.IsInf(x, 0) || math.IsNaN(x):
		return Float(x) + suffix
	case s.kind == "" && s.precision < 0:
		body = Float(x)
	case s.kind == "e" || s.kind == "E":
		body = strconv.FormatFloat(x, 'e', precision, 64)
	case s.kind == "f" || s.kind == "F" || s.kind == "%":
		body = strconv.FormatFloat(x, 'f', precision, 64)
	default:
		body = s.general(x, max(precision, 1))
	}
	if mantissa, _, _ := strings.Cut(body, "e"); s.alternate && !strings.Contains(body, ".") {
		body = mantissa + "." + body[len(mantissa):]
	}
	return body + suffix
}

// general formats x with the given significant digits, for the types g and none.
func (s spec) general(x float64, digits int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	limit := digits
	if s.kind == "" { // room for the ".0"
		limit--
	}
	if exponent = "e" + exponent; power >= -4 && power < limit {
		mantissa, exponent = strconv.FormatFloat(x, 'f', digits-1-power, 64), ""
	}
	if !s.alternate && strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if s.kind == "" && exponent == "" && !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	return mantissa + exponent
}

func (s spec) signOf(negative bool) string {
	if negative {
		return "-"
	}
	return strings.TrimPrefix(s.sign, "-")
}

// assemble groups the leading digits and pads the number. Padding zeros are grouped too.
func (s spec) assemble(prefix, digits, rest string, group int) string {
	if s.grouping == "" || digits == "" {
		return s.pad(prefix, digits+rest, ">")
	}
	if s.fill == "0" && s.align == "=" {
		room := s.width - len(prefix) - len(rest)
		digits = strings.Repeat("0", max(0, room-(room-1)/(group+1)-len(digits))) + digits
	}
	var grouped strings.Builder
	for i := range len(digits) {
		if i > 0 && (len(digits)-i)%group == 0 {
			grouped.WriteString(s.grouping)
		}
		grouped.WriteByte(digits[i])
	}
	return s.pad(prefix, grouped.String()+rest, ">")
}
