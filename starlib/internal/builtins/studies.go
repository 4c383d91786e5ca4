package builtins

import (
	"slices"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/tablefile"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/study"
	"github.com/starline-lab/starline/starlib/internal/table"
	"github.com/starline-lab/starline/starlib/internal/values"
)

func studyBuiltins(sweeps *study.Runner) []engine.Builtin {
	return []engine.Builtin{{
		Name: "sweep", Topic: "Studies", Signature: "fn, workers=None, checkpoint=None, **grid", Long: true,
		Doc: `Call fn for each combination of the grid, on all cores; return a table.

Each keyword is a list of values, and the last varies fastest. fn returns a
dict, a number (the column "value"), an evaluation or a solution. What fn uses
is frozen, so that cases cannot affect each other; nothing else is.

With checkpoint="directory" each case is stored as it ends, and a later run
computes only those that are missing, or whose code or inputs have changed.
Ctrl-C leaves the finished cases in _; catch lets a sweep pass a failing case.
A grid has at most 1,000,000 cases.`,
		Example: `def gain(k, slots):
    return {"best": optimize(line(k), slots).throughput}

print(sweep(gain, k=[5, 9], slots=range(0, 21, 10)))`,
		Run: sweeps.Sweep,
	}, {
		Name: "table", Topic: "Studies", Signature: "rows",
		Doc: `Make a table from a list of dicts, evaluations or solutions.

A table is a sequence of dicts, with .columns, .column(name) and .save(path)
for .csv, .xlsx, .json and .md. Files hold full precision, and are replaced
whole or not at all.`,
		Example: `t = table(frontier(line(4), 3))
t.save("frontier.csv")
print(t.column("throughput"))`,
		Run: func(c *engine.Call) (starlark.Value, error) {
			return values.Table{Table: engine.Read(c, "rows", values.ToTable)}, nil
		},
	}, {
		Name: "read_table", Topic: "Studies", Signature: "path, sheet=None, *, dates=None", Long: true,
		Doc: `Read a table from a CSV, TSV, Markdown, JSON, .xlsx or .ods file.

Numbers become numbers, blanks None, and dates time values: Excel's, and those
written as in ISO 8601 or with a month's name. One without a zone is taken as UTC.
A date such as 01/02/2024 needs another in its column that shows the order, or
dates="day first" or "month first". A file may have 256 MiB and 20,000,000 cells.`,
		Example: `table([{"Station": "Saw", "Start": "2026-03-02 06:00:12", "Parts": 3}]).save("log.csv")
row = read_table("log.csv")[0]
print(row["Start"].hour, row["Parts"] + 1)`,
		Run: readTable,
	}, {
		Name: "plot", Topic: "Studies",
		Signature: "data, x=None, y=None, by=None, log_y=False, title=None, save=None, *, error=None, log_x=False, x_label=None, y_label=None, kind=None",
		Doc: `Draw a table, a solution or an evaluation, in the terminal or to a file.

x, y   columns; y may be a list of them. By default the first and the last.
by     a column whose values each get a curve and a legend entry
error  a column of half-widths for error bars. Without one, rows with the same
       x are drawn as their mean with its 95% interval.
save   a path that ends in .png, .svg or .pdf
kind   for a solution: "allocation", or "trace" for the cooling of anneal

An evaluation is drawn as the stations' shares of time.`,
		Example: `plot(frontier(line(5), 20), x="slots", y="throughput")
plot(anneal(line(9), 27, preset="classic"), kind="trace", save="cooling.png")`,
		Run: plot,
	}}
}

func readTable(c *engine.Call) (starlark.Value, error) {
	path := c.String("path")
	options := tablefile.Options{Sheet: engine.Optional(c, "sheet", convert.String), Dates: tablefile.Order(engine.Optional(c, "dates", convert.String))}
	if !slices.Contains([]tablefile.Order{tablefile.ByColumn, tablefile.DayFirst, tablefile.MonthFirst}, options.Dates) {
		c.Failf("dates", "got %q, want %q or %q", options.Dates, tablefile.DayFirst, tablefile.MonthFirst)
	}
	if c.Err() != nil {
		return nil, c.Err()
	}
	study.DependOn(c.Session, path)
	t, warnings, err := table.Read(c.Context(), path, options)
	for _, warning := range warnings {
		c.Warn(path + ": " + warning)
	}
	return values.Table{Table: t}, err
}
