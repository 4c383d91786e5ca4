package starlib

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

type evaluationValue struct {
	immutable
	evaluation *core.Evaluation
}

// EvaluationValue returns an evaluation as scripts see it.
func (*Engine) EvaluationValue(e *core.Evaluation) starlark.Value {
	return evaluationValue{evaluation: e}
}

// measure is None where the evaluator gave the throughput alone.
func measure(get func(*core.Evaluation) starlark.Value) func(*core.Evaluation) starlark.Value {
	return func(e *core.Evaluation) starlark.Value { return when(e.Busy != nil, get(e)) }
}

var evaluationFields = fields[*core.Evaluation]{
	{"throughput", func(e *core.Evaluation) starlark.Value { return floatValue(e.Throughput) }},
	{"error", func(e *core.Evaluation) starlark.Value { return when(e.HasError, floatValue(e.Error)) }},
	{"wip", measure(func(e *core.Evaluation) starlark.Value { return floatValue(e.WIP) })},
	{"sojourn", measure(func(e *core.Evaluation) starlark.Value { return floatValue(e.Sojourn) })},
	{"buffers", func(e *core.Evaluation) starlark.Value { return listOf(e.Buffers, intValue) }},
	{"levels", measure(func(e *core.Evaluation) starlark.Value { return listOf(e.Levels, floatValue) })},
	{"busy", measure(func(e *core.Evaluation) starlark.Value { return listOf(e.Busy, floatValue) })},
	{"blocked", measure(func(e *core.Evaluation) starlark.Value { return listOf(e.Blocked, floatValue) })},
	{"starved", measure(func(e *core.Evaluation) starlark.Value { return listOf(e.Starved, floatValue) })},
	{"down", measure(func(e *core.Evaluation) starlark.Value { return listOf(e.Down, floatValue) })},
	{"method", func(e *core.Evaluation) starlark.Value { return stringValue(e.Method) }},
	{"states", func(e *core.Evaluation) starlark.Value { return when(e.States > 0, intValue(e.States)) }},
	{"parts", func(e *core.Evaluation) starlark.Value { return when(e.Parts > 0, starlark.MakeInt64(e.Parts)) }},
}

func (v evaluationValue) Attr(name string) (starlark.Value, error) {
	return evaluationFields.attr(v, v.evaluation, name)
}

func (v evaluationValue) Type() string                 { return "evaluation" }
func (v evaluationValue) AttrNames() []string          { return evaluationFields.names() }
func (v evaluationValue) Dict() *starlark.Dict         { return evaluationFields.dict(v.evaluation) }
func (v evaluationValue) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v evaluationValue) Summary() string              { return v.draw(render.Plain) }
func (v evaluationValue) draw(s render.Style) string   { return s.Evaluation(v.evaluation) }

func (v evaluationValue) Describe() (string, []starlark.Value) { return v.Dict().String(), nil }

func (v evaluationValue) String() string {
	return fmt.Sprintf("<evaluation by %s: throughput %.6g>", v.evaluation.Method, v.evaluation.Throughput)
}

type solutionValue struct {
	immutable
	solution *search.Solution
	advice   *advice.Advice // nil unless advise made it
}

func solutionOf(s *search.Solution) starlark.Value { return solutionValue{solution: s} }

// solutionColumns are the attributes of a solution that a table's row has.
var solutionColumns = fields[solutionValue]{
	{"buffers", func(v solutionValue) starlark.Value { return listOf(v.solution.Buffers, intValue) }},
	{"slots", func(v solutionValue) starlark.Value { return intValue(core.Slots(v.solution.Buffers)) }},
	{"throughput", func(v solutionValue) starlark.Value { return floatValue(v.solution.Throughput) }},
	{"objective", func(v solutionValue) starlark.Value { return floatValue(v.solution.Objective) }},
	{"method", func(v solutionValue) starlark.Value { return stringValue(v.solution.Method) }},
	{"evaluator", func(v solutionValue) starlark.Value { return stringValue(v.solution.Evaluator) }},
	{"evaluations", func(v solutionValue) starlark.Value { return starlark.MakeInt64(v.solution.Evaluations) }},
	{"proven", func(v solutionValue) starlark.Value { return starlark.Bool(v.solution.Proven) }},
	{"stopped", func(v solutionValue) starlark.Value { return stringValue(string(v.solution.Stopped)) }},
}

// solutionDetails are left out of a row: one differs between runs, and two do not fit a cell.
var solutionDetails = fields[solutionValue]{
	{"seconds", func(v solutionValue) starlark.Value { return floatValue(v.solution.Elapsed.Seconds()) }},
	{"evaluation", func(v solutionValue) starlark.Value { return evaluationValue{evaluation: v.solution.Evaluation} }},
	{"trace", func(v solutionValue) starlark.Value {
		return listOf(v.solution.Trace, func(level search.Level) starlark.Value { return stateValue{level: level} })
	}},
}

// compared is None where advise was interrupted before it had a baseline.
func compared(get func(*advice.Advice) starlark.Value) func(solutionValue) starlark.Value {
	return func(v solutionValue) starlark.Value { return when(v.advice.Baseline != nil, get(v.advice)) }
}

var (
	gainColumns = fields[solutionValue]{
		{"gain", compared(func(a *advice.Advice) starlark.Value { return floatValue(a.Gain) })},
		{"gain_error", compared(func(a *advice.Advice) starlark.Value { return floatValue(a.GainError) })},
	}
	adviceColumns  = slices.Concat(solutionColumns, gainColumns)
	solutionFields = slices.Concat(solutionColumns, solutionDetails)
	adviceFields   = slices.Concat(solutionFields, gainColumns, fields[solutionValue]{
		{"baseline", compared(func(a *advice.Advice) starlark.Value { return evaluationValue{evaluation: a.Baseline} })},
	})
)

func (v solutionValue) fields() fields[solutionValue] {
	if v.advice != nil {
		return adviceFields
	}
	return solutionFields
}

// row returns the solution as a row of a table.
func (v solutionValue) row() *starlark.Dict {
	if v.advice != nil {
		return adviceColumns.dict(v)
	}
	return solutionColumns.dict(v)
}

func (v solutionValue) draw(s render.Style) string {
	if v.advice != nil {
		return s.Advice(v.advice)
	}
	return s.Solution(v.solution)
}

func (v solutionValue) Attr(name string) (starlark.Value, error) { return v.fields().attr(v, v, name) }
func (v solutionValue) Type() string                             { return "solution" }
func (v solutionValue) AttrNames() []string                      { return v.fields().names() }
func (v solutionValue) Dict() *starlark.Dict                     { return v.fields().dict(v) }
func (v solutionValue) MarshalJSON() ([]byte, error)             { return plain.JSON(v) }
func (v solutionValue) Summary() string                          { return v.draw(render.Plain) }

// Describe leaves out the seconds, so that a checkpoint recognises the same solution in the next run.
func (v solutionValue) Describe() (string, []starlark.Value) {
	parts := []starlark.Value{evaluationValue{evaluation: v.solution.Evaluation}}
	if v.advice != nil {
		parts = append(parts, adviceFields.get(v, "baseline"))
	}
	return v.row().String() + fmt.Sprint(v.solution.Trace), parts
}

func (v solutionValue) String() string {
	s := v.solution
	return fmt.Sprintf("<solution %s: throughput %.6g by %s>", render.Allocation(s.Buffers, 60), s.Throughput, s.Evaluator)
}

// A stateValue is what a schedule or observer of annealing sees. Its fields also serve as keys.
type stateValue struct {
	immutable
	level search.Level
}

var stateFields = fields[search.Level]{
	{"level", func(l search.Level) starlark.Value { return intValue(l.Index) }},
	{"temperature", func(l search.Level) starlark.Value { return when(l.Tried > 0, floatValue(l.Temperature)) }},
	{"tried", func(l search.Level) starlark.Value { return intValue(l.Tried) }},
	{"accepted", func(l search.Level) starlark.Value { return intValue(l.Accepted) }},
	{"current", func(l search.Level) starlark.Value { return floatValue(l.Current) }},
	{"best", func(l search.Level) starlark.Value { return floatValue(l.Best) }},
	{"buffers", func(l search.Level) starlark.Value { return listOf(l.Buffers, intValue) }},
	{"evaluations", func(l search.Level) starlark.Value { return starlark.MakeInt64(l.Evaluations) }},
	{"stalled", func(l search.Level) starlark.Value { return intValue(l.Stalled) }},
}

func (v stateValue) Attr(name string) (starlark.Value, error) {
	return stateFields.attr(v, v.level, name)
}

func (v stateValue) Type() string                 { return "state" }
func (v stateValue) AttrNames() []string          { return stateFields.names() }
func (v stateValue) Dict() *starlark.Dict         { return stateFields.dict(v.level) }
func (v stateValue) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v stateValue) String() string               { return "<state " + v.Dict().String() + ">" }

func (v stateValue) Get(key starlark.Value) (starlark.Value, bool, error) { return v.Dict().Get(key) }
