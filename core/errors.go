package core

import "fmt"

// A ParamError blames one parameter for a failure. Param is spelled as in
// scripts, such as "rates" or "max_states".
type ParamError struct {
	Param string
	Cause error
}

// ParamErrorf returns a [*ParamError] whose cause is formatted as by [fmt.Errorf].
func ParamErrorf(param, format string, args ...any) error {
	return &ParamError{Param: param, Cause: fmt.Errorf(format, args...)}
}

func (e *ParamError) Error() string {
	return fmt.Sprintf("for parameter %s: %v", e.Param, e.Cause)
}

func (e *ParamError) Unwrap() error { return e.Cause }
