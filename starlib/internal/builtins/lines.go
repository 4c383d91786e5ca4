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
Each takes one value for all stations, or a list; those by buffer also take a
dict by name. A line is immutable. It has each keyword as an attribute, where
.times, .cv, .mtbf and .mttr are numbers, and .distributions, .product_times,
.uptimes and .repairs hold what they came from. It also has .buffer_names,
.capacities (the good, finished parts that each station could sustain alone, or
with those that share its work), .bottleneck (an index), .replace(**keywords)
and .save(path), which writes an .xlsx, .md or .csv file for read_line.`,
	Example: `shop = line([1.0, 0.5, 1.1], machines=[1, 2, 1], mtbf=50, mttr=4)
print(shop.replace(buffers=[3, 2]))`,
	Run: func(c *engine.Call) (starlark.Value, error) { return values.NewLine(c, nil) },
}, {
	Name: "station", Topic: "Lines", Signature: property.StationSignature(),
	Doc: `Describe one station, for the list that line takes.

time is a mean, a distribution, or a dict of those by product. The keywords are
those of line. Buffers have names: by default a station takes from the buffer of
its own name, and is a source if nothing gives to that.

  gives="A"                     to that buffer; by default to the one named after
                                the next station, and out of the line from the last
  gives=None                    out of the line, as good parts
  gives={"A": 0.9, None: 0.1}   by chance
  gives=["A", "B"]              to the one with a free slot and the fewest parts
  takes=["A", "B"]              an assembly; {"A": 1, "B": 4} with counts
  pieces=3                      each part becomes three
  pieces={"A": 1, "B": 2}       so many go to each buffer, in place of gives`,
	Example: `shop = line([
    station("Saw", 40, gives="Lathes"),
    station("Old lathe", 120, takes="Lathes", gives="Test"),
    station("New lathe", 60, takes="Lathes", gives="Test"),
    station("Test", 30),
], buffers={"Lathes": 4, "Test": 2})
print(shop)`,
	Run: func(c *engine.Call) (starlark.Value, error) { return property.NewStation(values.ArgumentsOf(c)) },
}, {
	Name: "read_line", Topic: "Lines", Signature: "path, sheet=None, *, columns=None, where=None, cv=None, strict=False",
	Doc: `Read a line from a CSV, TSV, Markdown, .xlsx or .ods file.

In a simple sheet it knows the usual titles of columns; only the cycle time or rate
is needed. Units, as in "MTBF (h)", are converted to that of the cycle time. It
warns of columns that bear on the answer but are not modelled. Any plant fits the
plain tables that .save writes; "starline examples sample-plant" shows them.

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
