package starlib

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

type lineValue struct {
	immutable
	line   *core.Line
	engine *Engine // for replace
}

// LineValue returns line as scripts see it.
func (e *Engine) LineValue(line *core.Line) starlark.Value { return lineValue{line: line, engine: e} }

func perStation(get func(core.Station) starlark.Value) func(*core.Line) starlark.Value {
	return func(l *core.Line) starlark.Value { return listOf(l.Stations(), get) }
}

var lineFields = fields[*core.Line]{
	{"stations", func(l *core.Line) starlark.Value { return intValue(l.Len()) }},
	{"names", func(l *core.Line) starlark.Value {
		named := slices.ContainsFunc(l.Stations(), func(s core.Station) bool { return s.Name != "" })
		return when(named, listOf(l.Stations(), func(s core.Station) starlark.Value { return stringValue(s.Name) }))
	}},
	{"rates", perStation(func(s core.Station) starlark.Value { return floatValue(s.Rate) })},
	{"times", perStation(func(s core.Station) starlark.Value { return floatValue(s.Time) })},
	{"buffers", func(l *core.Line) starlark.Value { return when(l.Buffers() != nil, listOf(l.Buffers(), intValue)) }},
	{"machines", perStation(func(s core.Station) starlark.Value { return intValue(s.Machines) })},
	{"cv", perStation(func(s core.Station) starlark.Value { return floatValue(s.CV) })},
	{"phases", perStation(func(s core.Station) starlark.Value { return when(s.Phases() > 0, intValue(s.Phases())) })},
	{"mtbf", perStation(func(s core.Station) starlark.Value { return when(s.MTBF > 0, floatValue(s.MTBF)) })},
	{"mttr", perStation(func(s core.Station) starlark.Value { return when(s.MTBF > 0, floatValue(s.MTTR)) })},
	{"unit", func(l *core.Line) starlark.Value { return when(l.TimeUnit() != "", stringValue(l.TimeUnit())) }},
	{"capacities", perStation(func(s core.Station) starlark.Value { return floatValue(s.Capacity()) })},
	{"bottleneck", func(l *core.Line) starlark.Value { return intValue(l.Bottleneck()) }},
}

func (v lineValue) Attr(name string) (starlark.Value, error) {
	if name == "replace" {
		return starlark.NewBuiltin(name, v.replace).BindReceiver(v), nil
	}
	return lineFields.attr(v, v.line, name)
}

func (v lineValue) Type() string                 { return "line" }
func (v lineValue) AttrNames() []string          { return lineFields.names("replace") }
func (v lineValue) Dict() *starlark.Dict         { return lineFields.dict(v.line) }
func (v lineValue) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v lineValue) Summary() string              { return v.draw(render.Plain) }
func (v lineValue) draw(s render.Style) string   { return s.Line(v.line) }

func (v lineValue) Describe() (string, []starlark.Value) { return v.Dict().String(), nil }

func (v lineValue) Hash() (uint32, error) { return starlark.Float(v.line.Station(0).Rate).Hash() }

// String is the call that makes the line, so different lines read differently in a table.
func (v lineValue) String() string {
	stations := v.line.Stations()
	parts := []string{strconv.Itoa(len(stations))}
	keyword := func(name, usual string) {
		value := lineFields.get(v.line, name)
		text := plain.Label(value)
		if list, ok := value.(*starlark.List); ok && name != "names" {
			if first := plain.Label(list.Index(0)); text == "["+strings.Repeat(first+", ", list.Len()-1)+first+"]" {
				text = first
			}
		} else if value != starlark.None {
			text = value.String()
		}
		if name == "rates" && text[0] == '[' {
			parts[0] = text
		} else if text != usual {
			parts = append(parts, name+"="+text)
		}
	}
	if len(fmt.Sprint(stations[0].Time)) < len(fmt.Sprint(stations[0].Rate)) {
		keyword("times", "1.0")
	} else {
		keyword("rates", "1.0")
	}
	for _, pair := range [][2]string{{"names", "None"}, {"buffers", "None"}, {"machines", "1"}, {"cv", "1.0"}, {"mtbf", "None"}, {"mttr", "None"}, {"unit", "None"}} {
		keyword(pair[0], pair[1])
	}
	return "line(" + strings.Join(parts, ", ") + ")"
}

// CompareSameType takes a line without a unit of time to be in any unit.
func (v lineValue) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	a, b := v.line, other.(lineValue).line
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("lines have no order")
	}
	equal := slices.Equal(a.Stations(), b.Stations()) && slices.Equal(a.Buffers(), b.Buffers()) &&
		(a.TimeUnit() == b.TimeUnit() || a.TimeUnit() == "" || b.TimeUnit() == "")
	return equal == (op == syntax.EQL), nil
}

// replace takes the keywords of line, and lays them over the line's own.
func (v lineValue) replace(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	d := *v.engine.lineDeclaration
	d.Name, d.Run = "replace", func(c *Call) (starlark.Value, error) {
		if c.passed("stations") {
			return nil, errors.New("want keywords, as in replace(buffers=3); for another number of stations make a new line")
		}
		return buildLine(c, v.line)
	}
	return d.invoke(v.engine.sessionOf(thread), thread, args, kwargs)
}
