package builtins

import (
	"cmp"
	"errors"
	"fmt"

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
	Name: "read_line", Topic: "Lines", Signature: "path, sheet=None, *, columns=None, where=None, cv=None, strict=False",
	Doc: `Read a line from a CSV, TSV, Markdown, .xlsx or .ods file.

It knows the usual titles of columns; only the cycle time or rate is needed. Units,
as in "MTBF (h)", are converted to that of the cycle time. It warns of columns
that bear on the answer but are not modelled.

  sheet     names a worksheet
  columns   says what a column is, as in {"Operators": "machines"}; "ignore" leaves it out
  where     reads only some rows, as in {"Product": "A"}
  cv        for the stations that the file gives no variability; otherwise 1
  strict    stops at whatever is not modelled or has to be assumed`,
	Example: `table([{"Name": "Saw", "Time (s)": 40}, {"Name": "Mill", "Time (s)": 45}]).save("two.csv")
print(read_line("two.csv"))`,
	Run: readLine,
}}

func readLine(c *engine.Call) (starlark.Value, error) {
	path := c.String("path")
	options := linefile.Options{
		Sheet: engine.Optional(c, "sheet", convert.String), Strict: c.Bool("strict"), InScript: true,
		Columns: engine.Optional(c, "columns", toTexts), Where: engine.Optional(c, "where", toTexts),
	}
	if c.Has("cv") {
		options.CV = new(c.Float("cv"))
	}
	if c.Err() != nil {
		return nil, c.Err()
	}
	study.DependOn(c.Session, path)
	warn := func(warnings []string) {
		for _, warning := range warnings {
			c.Warn(path + ": " + warning)
		}
	}
	file, err := options.Read(c.Context(), path)
	if fault := new(linefile.Error); errors.As(err, &fault) {
		warn(fault.Warnings)
	}
	if err != nil {
		return nil, err
	}
	warn(file.Warnings)
	return values.Line{Line: file.Line}, nil
}

// toTexts accepts a dict from titles to texts or whole numbers.
func toTexts(v starlark.Value) (map[string]string, error) {
	dict, err := convert.As[*starlark.Dict](`a dict by the columns' titles`)(v)
	if err != nil {
		return nil, err
	}
	texts := map[string]string{}
	for key, value := range dict.Entries() {
		if number, isNumber := value.(starlark.Int); isNumber {
			value = starlark.String(number.String())
		}
		title, errTitle := convert.String(key)
		if texts[title], err = convert.String(value); cmp.Or(errTitle, err) != nil {
			return nil, fmt.Errorf("%s: %w", key, cmp.Or(errTitle, err))
		}
	}
	return texts, nil
}
