package values

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// An Evaluation is the measures of one allocation.
type Evaluation struct {
	Immutable
	Evaluation *core.Evaluation
}

// measure is None where the evaluator gave the throughput alone.
func measure(get func(*core.Evaluation) starlark.Value) func(*core.Evaluation) starlark.Value {
	return func(e *core.Evaluation) starlark.Value { return convert.When(e.Busy != nil, get(e)) }
}

var evaluationFields = fields[*core.Evaluation]{
	{"throughput", func(e *core.Evaluation) starlark.Value { return convert.FloatValue(e.Throughput) }},
	{"error", func(e *core.Evaluation) starlark.Value { return convert.When(e.HasError, convert.FloatValue(e.Error)) }},
	{"wip", measure(func(e *core.Evaluation) starlark.Value { return convert.FloatValue(e.WIP) })},
	{"sojourn", measure(func(e *core.Evaluation) starlark.Value { return convert.FloatValue(e.Sojourn) })},
	{"buffers", func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Buffers, convert.IntValue) }},
	{"levels", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Levels, convert.FloatValue) })},
	{"busy", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Busy, convert.FloatValue) })},
	{"blocked", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Blocked, convert.FloatValue) })},
	{"starved", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Starved, convert.FloatValue) })},
	{"down", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Down, convert.FloatValue) })},
	{"method", func(e *core.Evaluation) starlark.Value { return convert.StringValue(e.Method) }},
	{"states", func(e *core.Evaluation) starlark.Value { return convert.When(e.States > 0, convert.IntValue(e.States)) }},
	{"parts", func(e *core.Evaluation) starlark.Value { return convert.When(e.Parts > 0, starlark.MakeInt64(e.Parts)) }},
}

func byName[T any](items []T, name func(T) string, figures []float64) starlark.Value {
	dict := starlark.NewDict(len(figures))
	for i, figure := range figures {
		_ = dict.SetKey(starlark.String(name(items[i])), starlark.Float(figure)) // a new dict takes any string
	}
	return dict
}

// allEvaluationFields adds those that a dict has only where they say something, so that stored results keep their keys.
var allEvaluationFields = slices.Concat(evaluationFields, fields[*core.Evaluation]{
	{"waiting", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Waiting, convert.FloatValue) })},
	{"resting", measure(func(e *core.Evaluation) starlark.Value { return convert.ListOf(e.Resting, convert.FloatValue) })},
	{"crews", measure(func(e *core.Evaluation) starlark.Value {
		return byName(e.Line.Crews(), func(c core.Crew) string { return c.Name }, e.Crews)
	})},
	{"products", measure(func(e *core.Evaluation) starlark.Value {
		return byName(e.Line.Mix().Products, func(p core.Product) string { return p.Name }, e.Products)
	})},
	{"warning", func(e *core.Evaluation) starlark.Value {
		return convert.When(e.Warning != "", starlark.String(e.Warning))
	}},
})

func (v Evaluation) Dict() *starlark.Dict {
	if v.Evaluation.Line.Beyond() == "" && v.Evaluation.Warning == "" {
		return evaluationFields.dict(v.Evaluation)
	}
	return allEvaluationFields.dict(v.Evaluation)
}

// Attr also gives the line with the evaluation's buffers, which is no field, since it would not fit a row or the JSON.
func (v Evaluation) Attr(name string) (starlark.Value, error) {
	if name == "line" {
		line, err := v.Evaluation.Line.WithBuffers(v.Evaluation.Buffers)
		return Line{Line: line}, err
	}
	return allEvaluationFields.attr(v, v.Evaluation, name)
}

func (v Evaluation) Type() string                 { return "evaluation" }
func (v Evaluation) AttrNames() []string          { return allEvaluationFields.names("line") }
func (v Evaluation) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v Evaluation) Summary() string              { return v.Draw(render.Plain) }
func (v Evaluation) Draw(s render.Style) string   { return s.Evaluation(v.Evaluation) }

func (v Evaluation) Describe() (string, []starlark.Value) { return v.Dict().String(), nil }

func (v Evaluation) String() string {
	return fmt.Sprintf("<evaluation by %s: throughput %.6g>", v.Evaluation.Method, v.Evaluation.Throughput)
}
