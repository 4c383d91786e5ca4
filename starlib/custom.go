package starlib

import (
	"context"
	"fmt"
	"math/rand/v2"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
)

func customSearch(c *Call) (starlark.Value, error) {
	fn := read(c, "method", toCallable)
	return c.search(c.Int("slots"), func(ctx context.Context, p search.Problem, s search.Settings) (*search.Solution, error) {
		return search.Custom(ctx, p, s, fn.Name(), func(trial *search.Trial) error {
			problem := &problemValue{
				trial: trial, line: c.Value("line"), slots: p.Slots,
				rng: &rngValue{random: rand.New(search.NewSource(s.Seed, 0))},
			}
			defer func() { problem.closed = true }()
			_, err := c.callback("method", fn, problem)
			return err
		})
	})
}

// A problemValue is what the method of a search works with.
type problemValue struct {
	immutable
	trial  *search.Trial
	line   starlark.Value
	slots  int
	rng    *rngValue
	closed bool // the search has ended, or a sweep has frozen it
}

var problemFields = fields[*problemValue]{
	{"line", func(p *problemValue) starlark.Value { return p.line }},
	{"slots", func(p *problemValue) starlark.Value { return intValue(p.slots) }},
	{"lower", func(p *problemValue) starlark.Value { return listOf(p.trial.Lower, intValue) }},
	{"upper", func(p *problemValue) starlark.Value { return listOf(p.trial.Upper, intValue) }},
	{"start", func(p *problemValue) starlark.Value { return listOf(p.trial.Start, intValue) }},
	{"rng", func(p *problemValue) starlark.Value { return p.rng }},
	{"evaluate", func(p *problemValue) starlark.Value { return method("evaluate", 1, p.evaluate).BindReceiver(p) }},
	{"done", func(p *problemValue) starlark.Value {
		return method("done", 0, func(starlark.Tuple) (starlark.Value, error) { return starlark.Bool(p.closed || p.trial.Done()), nil }).BindReceiver(p)
	}},
}

func (p *problemValue) evaluate(args starlark.Tuple) (starlark.Value, error) {
	buffers, err := eachOf("buffer", toInt)(args[0])
	if err != nil {
		return nil, &core.ParamError{Param: "buffers", Cause: err}
	}
	if p.closed {
		return nil, core.ParamErrorf("problem", "its search has ended, or it is shared with a sweep")
	}
	objective, err := p.trial.Evaluate(buffers)
	return floatValue(objective), err
}

func (p *problemValue) Attr(name string) (starlark.Value, error) {
	return problemFields.get(p, name), nil
}

func (p *problemValue) AttrNames() []string { return problemFields.names()[1:] }
func (p *problemValue) Type() string        { return "problem" }
func (p *problemValue) String() string      { return "<problem>" }

func (p *problemValue) Describe() (string, []starlark.Value) {
	return fmt.Sprint(p.slots, p.trial.Lower, p.trial.Upper), []starlark.Value{p.line}
}

func (p *problemValue) Freeze() {
	if !p.closed {
		p.closed = true
		p.rng.Freeze()
	}
}
