package values

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Solution is the result of a search.
type Solution struct {
	Immutable
	Solution *search.Solution
	Advice   *advice.Advice // nil unless advise made it
}

// SolutionOf wraps a solution that is not advice.
func SolutionOf(s *search.Solution) starlark.Value { return Solution{Solution: s} }

// solutionColumns are the attributes of a solution that a table's row has.
var solutionColumns = fields[Solution]{
	{"buffers", func(v Solution) starlark.Value { return convert.ListOf(v.Solution.Buffers, convert.IntValue) }},
	{"slots", func(v Solution) starlark.Value { return convert.IntValue(core.Slots(v.Solution.Buffers)) }},
	{"throughput", func(v Solution) starlark.Value { return convert.FloatValue(v.Solution.Throughput) }},
	{"objective", func(v Solution) starlark.Value { return convert.FloatValue(v.Solution.Objective) }},
	{"method", func(v Solution) starlark.Value { return convert.StringValue(v.Solution.Method) }},
	{"evaluator", func(v Solution) starlark.Value { return convert.StringValue(v.Solution.Evaluator) }},
	{"evaluations", func(v Solution) starlark.Value { return starlark.MakeInt64(v.Solution.Evaluations) }},
	{"proven", func(v Solution) starlark.Value { return starlark.Bool(v.Solution.Proven) }},
	{"stopped", func(v Solution) starlark.Value { return convert.StringValue(string(v.Solution.Stopped)) }},
}

// solutionDetails are left out of a row: one differs between runs, and two do not fit a cell.
var solutionDetails = fields[Solution]{
	{"seconds", func(v Solution) starlark.Value { return convert.FloatValue(v.Solution.Elapsed.Seconds()) }},
	{"evaluation", func(v Solution) starlark.Value { return Evaluation{Evaluation: v.Solution.Evaluation} }},
	{"trace", func(v Solution) starlark.Value {
		return convert.ListOf(v.Solution.Trace, func(level search.Level) starlark.Value { return State{Level: level} })
	}},
}

// compared is None where advise was interrupted before it had a baseline.
func compared(get func(*advice.Advice) starlark.Value) func(Solution) starlark.Value {
	return func(v Solution) starlark.Value { return convert.When(v.Advice.Baseline != nil, get(v.Advice)) }
}

var (
	gainColumns = fields[Solution]{
		{"gain", compared(func(a *advice.Advice) starlark.Value { return convert.FloatValue(a.Gain) })},
		{"gain_error", compared(func(a *advice.Advice) starlark.Value { return convert.FloatValue(a.GainError) })},
		{"cost", func(v Solution) starlark.Value { return convert.FloatValue(v.Advice.Cost) }},
	}
	adviceColumns  = slices.Concat(solutionColumns, gainColumns)
	solutionFields = slices.Concat(solutionColumns, solutionDetails)
	designFields   = slices.Concat(solutionFields, fields[Solution]{{"design", func(v Solution) starlark.Value { return DesignValue(v.Solution.Design) }}})
	adviceFields   = slices.Concat(solutionFields, gainColumns, fields[Solution]{
		{"baseline", compared(func(a *advice.Advice) starlark.Value { return Evaluation{Evaluation: a.Baseline} })},
	})
	chosenColumn = fields[Solution]{{"chosen", func(v Solution) starlark.Value {
		return convert.ListOf(v.Advice.Purchase.Chosen, func(o core.Option) starlark.Value { return starlark.String(o.Name) })
	}}}
	purchaseColumns, purchaseFields = slices.Concat(adviceColumns, chosenColumn), slices.Concat(adviceFields, chosenColumn)
)

func (v Solution) fields() fields[Solution] {
	if v.Advice != nil && v.Advice.Purchase != nil {
		return purchaseFields
	} else if v.Advice != nil {
		return adviceFields
	} else if v.Solution.Design != nil {
		return designFields
	}
	return solutionFields
}

// row returns the solution as a row of a table.
func (v Solution) row() *starlark.Dict {
	if v.Advice != nil && v.Advice.Purchase != nil {
		return purchaseColumns.dict(v)
	} else if v.Advice != nil {
		return adviceColumns.dict(v)
	}
	row := solutionColumns.dict(v)
	for key, value := range DesignValue(v.Solution.Design).Entries() {
		_ = row.SetKey(key, value) // a new dict takes any string
	}
	return row
}

func (v Solution) Draw(s render.Style) string {
	if v.Advice != nil {
		return s.Advice(v.Advice)
	}
	return s.Solution(v.Solution)
}

func (v Solution) Attr(name string) (starlark.Value, error) {
	if name == "line" {
		return Evaluation{Evaluation: v.Solution.Evaluation}.Attr(name)
	}
	return v.fields().attr(v, v, name)
}

func (v Solution) Type() string                 { return "solution" }
func (v Solution) AttrNames() []string          { return v.fields().names("line") }
func (v Solution) Dict() *starlark.Dict         { return v.fields().dict(v) }
func (v Solution) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v Solution) Summary() string              { return v.Draw(render.Plain) }

// Describe leaves out the seconds, so that a checkpoint recognises the same solution in the next run.
func (v Solution) Describe() (string, []starlark.Value) {
	parts := []starlark.Value{Evaluation{Evaluation: v.Solution.Evaluation}}
	if v.Advice != nil {
		parts = append(parts, adviceFields.get(v, "baseline"))
	}
	return v.row().String() + v.traceText(), parts
}

func (v Solution) String() string {
	s := v.Solution
	return fmt.Sprintf("<solution %s: throughput %.6g by %s>", render.Allocation(s.Buffers, 60), s.Throughput, s.Evaluator)
}

// traceText is as the first release printed the levels, since fingerprints hold it, and then has their designs.
func (v Solution) traceText() string {
	var levels []string
	designs := ""
	for _, l := range v.Solution.Trace {
		levels = append(levels, fmt.Sprintf("{%v %v %v %v %v %v %v %v %v}", l.Index, l.Temperature, l.Tried, l.Accepted, l.Current, l.Best, l.Buffers, l.Evaluations, l.Stalled))
		if l.Design != nil {
			designs += fmt.Sprint(l.Design)
		}
	}
	return fmt.Sprint(levels) + designs
}
