package values

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/property"
)

// A Problem is what the method of a search works with.
type Problem struct {
	Immutable
	trial  *search.Trial
	line   starlark.Value
	slots  int
	rng    *RNG
	closed bool // the search has ended, or a sweep has frozen it
}

// NewProblem returns the problem of a trial. The caller must close it when the search ends.
func NewProblem(trial *search.Trial, line starlark.Value, slots int, rng *RNG) *Problem {
	return &Problem{trial: trial, line: line, slots: slots, rng: rng}
}

// Close ends the problem's use.
func (p *Problem) Close() { p.closed = true }

var problemFields = fields[*Problem]{
	{"line", func(p *Problem) starlark.Value { return p.line }},
	{"slots", func(p *Problem) starlark.Value { return convert.IntValue(p.slots) }},
	{"lower", func(p *Problem) starlark.Value { return convert.ListOf(p.trial.Lower, convert.IntValue) }},
	{"upper", func(p *Problem) starlark.Value { return convert.ListOf(p.trial.Upper, convert.IntValue) }},
	{"start", func(p *Problem) starlark.Value { return convert.ListOf(p.trial.Start, convert.IntValue) }},
	{"rng", func(p *Problem) starlark.Value { return p.rng }},
	{"evaluate", func(p *Problem) starlark.Value { return method("evaluate", 1, p.evaluate).BindReceiver(p) }},
	{"done", func(p *Problem) starlark.Value {
		return method("done", 0, func(starlark.Tuple) (starlark.Value, error) { return starlark.Bool(p.closed || p.trial.Done()), nil }).BindReceiver(p)
	}},
}

func (p *Problem) evaluate(args starlark.Tuple) (starlark.Value, error) {
	line := p.line.(Line).Line
	buffers, err := property.Allocation(line, line.Buffers())(args[0])
	if err != nil {
		return nil, &core.ParamError{Param: "buffers", Cause: err}
	}
	if p.closed {
		return nil, core.ParamErrorf("problem", "its search has ended, or it is shared with a sweep")
	}
	objective, err := p.trial.Evaluate(buffers)
	return convert.FloatValue(objective), err
}

func (p *Problem) Attr(name string) (starlark.Value, error) {
	return problemFields.get(p, name), nil
}

func (p *Problem) AttrNames() []string { return problemFields.names()[1:] }
func (p *Problem) Type() string        { return "problem" }
func (p *Problem) String() string      { return "<problem>" }

func (p *Problem) Describe() (string, []starlark.Value) {
	return fmt.Sprint(p.slots, p.trial.Lower, p.trial.Upper), []starlark.Value{p.line}
}

// State implements [lang.Stateful].
func (p *Problem) State() string { return p.rng.State() }

func (p *Problem) Freeze() {
	if !p.closed {
		p.closed = true
		p.rng.Freeze()
	}
}
