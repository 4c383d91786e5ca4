package values

import (
	"go.starlark.net/starlark"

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

// A State is what a schedule or observer of annealing sees. Its fields also serve as keys.
type State struct {
	Immutable
	Level search.Level
}

var stateFields = fields[search.Level]{
	{"level", func(l search.Level) starlark.Value { return convert.IntValue(l.Index) }},
	{"temperature", func(l search.Level) starlark.Value {
		return convert.When(l.Tried > 0, convert.FloatValue(l.Temperature))
	}},
	{"tried", func(l search.Level) starlark.Value { return convert.IntValue(l.Tried) }},
	{"accepted", func(l search.Level) starlark.Value { return convert.IntValue(l.Accepted) }},
	{"current", func(l search.Level) starlark.Value { return convert.FloatValue(l.Current) }},
	{"best", func(l search.Level) starlark.Value { return convert.FloatValue(l.Best) }},
	{"buffers", func(l search.Level) starlark.Value { return convert.ListOf(l.Buffers, convert.IntValue) }},
	{"evaluations", func(l search.Level) starlark.Value { return starlark.MakeInt64(l.Evaluations) }},
	{"stalled", func(l search.Level) starlark.Value { return convert.IntValue(l.Stalled) }},
}

func (v State) Attr(name string) (starlark.Value, error) {
	return stateFields.attr(v, v.Level, name)
}

func (v State) Type() string                 { return "state" }
func (v State) AttrNames() []string          { return stateFields.names() }
func (v State) Dict() *starlark.Dict         { return stateFields.dict(v.Level) }
func (v State) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v State) String() string               { return "<state " + v.Dict().String() + ">" }

func (v State) Get(key starlark.Value) (starlark.Value, bool, error) { return v.Dict().Get(key) }
