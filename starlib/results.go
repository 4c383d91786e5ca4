package starlib

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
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
}

func solutionOf(s *search.Solution) starlark.Value { return solutionValue{solution: s} }

var solutionFields = fields[*search.Solution]{
	{"buffers", func(s *search.Solution) starlark.Value { return listOf(s.Buffers, intValue) }},
	{"slots", func(s *search.Solution) starlark.Value { return intValue(core.Slots(s.Buffers)) }},
	{"throughput", func(s *search.Solution) starlark.Value { return floatValue(s.Throughput) }},
	{"objective", func(s *search.Solution) starlark.Value { return floatValue(s.Objective) }},
	{"method", func(s *search.Solution) starlark.Value { return stringValue(s.Method) }},
	{"evaluator", func(s *search.Solution) starlark.Value { return stringValue(s.Evaluator) }},
	{"evaluations", func(s *search.Solution) starlark.Value { return starlark.MakeInt64(s.Evaluations) }},
	{"proven", func(s *search.Solution) starlark.Value { return starlark.Bool(s.Proven) }},
	{"stopped", func(s *search.Solution) starlark.Value { return stringValue(string(s.Stopped)) }},
	// A table's row leaves out the three below: one differs between runs, and two do not fit a cell.
	{"seconds", func(s *search.Solution) starlark.Value { return floatValue(s.Elapsed.Seconds()) }},
	{"evaluation", func(s *search.Solution) starlark.Value { return evaluationValue{evaluation: s.Evaluation} }},
	{"trace", func(s *search.Solution) starlark.Value {
		return listOf(s.Trace, func(level search.Level) starlark.Value { return stateValue{level: level} })
	}},
}

// row returns the solution as a row of a table.
func (v solutionValue) row() *starlark.Dict {
	return solutionFields[:len(solutionFields)-3].dict(v.solution)
}

func (v solutionValue) Attr(name string) (starlark.Value, error) {
	return solutionFields.attr(v, v.solution, name)
}

func (v solutionValue) Type() string                 { return "solution" }
func (v solutionValue) AttrNames() []string          { return solutionFields.names() }
func (v solutionValue) Dict() *starlark.Dict         { return solutionFields.dict(v.solution) }
func (v solutionValue) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v solutionValue) Summary() string              { return v.draw(render.Plain) }
func (v solutionValue) draw(s render.Style) string   { return s.Solution(v.solution) }

// Describe leaves out the seconds, so that a checkpoint recognises the same solution in the next run.
func (v solutionValue) Describe() (string, []starlark.Value) {
	return v.row().String() + fmt.Sprint(v.solution.Trace), []starlark.Value{evaluationValue{evaluation: v.solution.Evaluation}}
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
