package values

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
)

// A Schedule is a built-in cooling schedule.
type Schedule struct {
	Immutable
	Schedule search.Schedule
}

func (v Schedule) Type() string   { return "schedule" }
func (v Schedule) String() string { return v.Schedule.String() }

func (v Schedule) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	return CompareByText(op, v, other)
}

// A State is what a schedule or observer of annealing sees. Its fields also serve as keys.
type State struct {
	Immutable
	Level search.Level
	Begun bool // the level has its temperature, even if it has tried nothing yet
}

var stateFields = fields[State]{
	{"level", func(v State) starlark.Value { return convert.IntValue(v.Level.Index) }},
	{"temperature", func(v State) starlark.Value {
		return convert.When(v.Begun || v.Level.Tried > 0, convert.FloatValue(v.Level.Temperature))
	}},
	{"tried", func(v State) starlark.Value { return convert.IntValue(v.Level.Tried) }},
	{"accepted", func(v State) starlark.Value { return convert.IntValue(v.Level.Accepted) }},
	{"current", func(v State) starlark.Value { return convert.FloatValue(v.Level.Current) }},
	{"best", func(v State) starlark.Value { return convert.FloatValue(v.Level.Best) }},
	{"buffers", func(v State) starlark.Value { return convert.ListOf(v.Level.Buffers, convert.IntValue) }},
	{"evaluations", func(v State) starlark.Value { return starlark.MakeInt64(v.Level.Evaluations) }},
	{"stalled", func(v State) starlark.Value { return convert.IntValue(v.Level.Stalled) }},
}

var designStateFields = append(slices.Clone(stateFields), fields[State]{{"design", func(v State) starlark.Value { return DesignValue(v.Level.Design) }}}...)

func (v State) fields() fields[State] {
	if v.Level.Design != nil {
		return designStateFields
	}
	return stateFields
}

func (v State) Attr(name string) (starlark.Value, error) { return v.fields().attr(v, v, name) }

func (v State) Type() string                 { return "state" }
func (v State) AttrNames() []string          { return v.fields().names() }
func (v State) Dict() *starlark.Dict         { return v.fields().dict(v) }
func (v State) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v State) String() string               { return "<state " + v.Dict().String() + ">" }

func (v State) Get(key starlark.Value) (starlark.Value, bool, error) { return v.Dict().Get(key) }

func (v State) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	return CompareByText(op, v, other)
}
