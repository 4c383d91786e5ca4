package values

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// A Sensitivity is a gain over the plausible versions of a line.
type Sensitivity struct {
	Immutable
	Line        *core.Line
	Sensitivity *advice.Sensitivity
}

func figure(get func(*advice.Sensitivity) float64) func(Sensitivity) starlark.Value {
	return func(v Sensitivity) starlark.Value { return convert.FloatValue(get(v.Sensitivity)) }
}

var sensitivityFields = fields[Sensitivity]{
	{"low", figure(func(s *advice.Sensitivity) float64 { return s.Gain.Low })},
	{"high", figure(func(s *advice.Sensitivity) float64 { return s.Gain.High })},
	{"chance", figure((*advice.Sensitivity).Chance)},
	{"throughput_low", figure(func(s *advice.Sensitivity) float64 { return s.Throughput.Low })},
	{"throughput_high", figure(func(s *advice.Sensitivity) float64 { return s.Throughput.High })},
	{"lines", func(v Sensitivity) starlark.Value { return convert.IntValue(v.Sensitivity.Lines) }},
	{"inputs", func(v Sensitivity) starlark.Value { return Table{Table: v.inputs()} }},
}

func (v Sensitivity) inputs() *table.Table {
	t := table.New("station", "name", "input", "share")
	for _, row := range v.Sensitivity.Gain.Influences {
		t.Add(starlark.MakeInt(row.Station), starlark.String(v.Line.Station(row.Station).Name), starlark.String(row.Input)+map[bool]starlark.String{true: " before"}[row.Before], starlark.Float(row.Share))
	}
	return t
}

func (v Sensitivity) Draw(s render.Style) string {
	const mostListed, indent = 5, "         "
	gain := v.Sensitivity.Gain
	lines := []string{render.Wrap(fmt.Sprintf("gain     %s on 9 in 10 of %d plausible lines; a gain on %s of them", render.GainRange(gain.Low, gain.High), v.Sensitivity.Lines, render.Chance(v.Sensitivity.Chance())), s.Width, indent)}
	label := "measure  "
	for _, row := range gain.Influences[:min(len(gain.Influences), mostListed)] {
		if row.Share >= 0.01 {
			lines, label = append(lines, fmt.Sprintf("%s%2.0f%% %s of %s", label, 100*row.Share, row.Input, render.StationName(v.Line, row.Station))), indent
		}
	}
	return strings.Join(lines, "\n")
}

func (v Sensitivity) Attr(name string) (starlark.Value, error) {
	return sensitivityFields.attr(v, v, name)
}
func (v Sensitivity) Type() string                 { return "sensitivity" }
func (v Sensitivity) AttrNames() []string          { return sensitivityFields.names() }
func (v Sensitivity) Dict() *starlark.Dict         { return sensitivityFields.dict(v) }
func (v Sensitivity) MarshalJSON() ([]byte, error) { return plain.JSON(v) }
func (v Sensitivity) Summary() string              { return v.Draw(render.Plain) }
func (v Sensitivity) Describe() (string, []starlark.Value) {
	return "sensitivity", []starlark.Value{v.Dict()}
}

func (v Sensitivity) String() string {
	return fmt.Sprintf("<sensitivity: gain %s>", render.GainRange(v.Sensitivity.Gain.Low, v.Sensitivity.Gain.High))
}
