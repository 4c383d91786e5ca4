package core

import (
	"errors"
	"fmt"
	"slices"

	"github.com/starline-lab/starline/core/internal/mention"
)

// A ParamError blames one parameter for a failure. Param is spelled as in
// scripts, such as "rates" or "max_states".
type ParamError struct {
	Param string
	Cause error
}

// ParamErrorf returns a [*ParamError] whose cause is formatted as by [fmt.Errorf].
func ParamErrorf(param, format string, args ...any) error {
	return &ParamError{Param: param, Cause: &cause{fmt.Errorf(format, args...), format, args}}
}

func (e *ParamError) Error() string {
	return fmt.Sprintf("for parameter %s: %v", e.Param, e.Cause)
}

func (e *ParamError) Unwrap() error { return e.Cause }

// A StandstillError says that a line stops for good, because its stations wait for each other.
type StandstillError struct {
	Waits string
	Full  []int // buffers in which more slots might prevent that
}

// IsStandstill reports whether err is or wraps a [*StandstillError].
func IsStandstill(err error) bool { return errors.As(err, new(*StandstillError)) }

func (e *StandstillError) Error() string { return "the plant comes to a standstill: " + e.Waits }

// Terms are a reader's own words for what an error counts from 0, or gives in the line's unit of time. All must be set.
type Terms struct {
	Station, Buffer func(index int) string
	Throughput      func(perUnit float64) string
}

// CauseIn returns the text of the cause in other terms.
func (e *ParamError) CauseIn(terms Terms) string {
	c, ok := e.Cause.(*cause)
	if !ok {
		return e.Cause.Error()
	}
	args := slices.Clone(c.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case mention.Station:
			args[i] = verbatim(terms.Station(arg.Index))
		case mention.Buffer:
			args[i] = verbatim(terms.Buffer(arg.Index))
		case mention.Throughput:
			args[i] = verbatim(terms.Throughput(float64(arg)))
		case *cause:
			args[i] = errors.New((&ParamError{Cause: arg}).CauseIn(terms))
		}
	}
	return fmt.Errorf(c.format, args...).Error()
}

// A cause remembers what it was formatted from.
type cause struct {
	error
	format string
	args   []any
}

func (c *cause) Unwrap() error { return c.error }

// A verbatim text is the same under every verb.
type verbatim string

func (v verbatim) Format(f fmt.State, _ rune) { fmt.Fprint(f, string(v)) }
