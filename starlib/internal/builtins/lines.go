package builtins

import (
	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/study"
	"github.com/starline-lab/starline/starlib/internal/values"
)

var lineBuiltins = []engine.Builtin{{
	Name: "line", Topic: "Lines",
	Signature: property.Signature(),
	Doc: `Make a production line.

` + property.Help() + `
Each takes one value for all stations, or a list. A line is immutable. It has
each keyword as an attribute, where .times, .cv and .mttr are numbers, and
.distributions and .repairs hold the distributions. It also has .capacities (the
good, finished parts that each station could sustain alone), .bottleneck (an
index) and .replace(**keywords).`,
	Example: `shop = line([1.0, 0.5, 1.1], machines=[1, 2, 1], mtbf=50, mttr=4)
print(shop.replace(buffers=[3, 2]))`,
	Run: func(c *engine.Call) (starlark.Value, error) { return values.NewLine(c, nil) },
}, {
	Name: "read_line", Topic: "Lines", Signature: "path, sheet=None",
	Doc: `Read a line from a CSV, TSV or .xlsx file with a row for each station.

The columns are name, cycle time or rate, machines, cv, MTBF, MTTR and buffer,
in any order; only the time or rate is needed. Units in the headers, such as
"MTBF (h)", are converted to that of the cycle time. sheet names a worksheet.`,
	Example: `table([{"Name": "Saw", "Time (s)": 40}, {"Name": "Mill", "Time (s)": 45}]).save("two.csv")
print(read_line("two.csv"))`,
	Run: readLine,
}}

func readLine(c *engine.Call) (starlark.Value, error) {
	path, sheet := c.String("path"), engine.Optional(c, "sheet", convert.String)
	if c.Err() != nil {
		return nil, c.Err()
	}
	study.DependOn(c.Session, path)
	file, err := linefile.Read(c.Context(), path, sheet)
	if err != nil {
		return nil, err
	}
	for _, warning := range file.Warnings {
		c.Warn(path + ": " + warning)
	}
	return values.Line{Line: file.Line}, nil
}
