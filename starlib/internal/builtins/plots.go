package builtins

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/chart"
	"github.com/starline-lab/starline/starlib/internal/convert"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/render"
	"github.com/starline-lab/starline/starlib/internal/values"
)

func plot(c *engine.Call) (starlark.Value, error) {
	drawing, err := chartOf(c)
	if err != nil || c.Err() != nil {
		return nil, err
	}
	for name, label := range map[string]*string{"title": &drawing.Title, "x_label": &drawing.XLabel, "y_label": &drawing.YLabel} {
		if c.Has(name) {
			*label = c.String(name)
		}
	}
	drawing.LogX, drawing.LogY = c.Bool("log_x"), c.Bool("log_y")
	path := engine.Optional(c, "save", convert.String)
	dropped, err := drawing.Prepare()
	if err != nil || c.Err() != nil {
		return nil, err
	}
	if dropped > 0 {
		c.Warn(fmt.Sprintf("plot left out %s that a log scale cannot show", render.Count(int64(dropped), "point")))
	}
	if c.Has("save") {
		missing, err := drawing.Save(path)
		if t, isTable := c.Value("data").(values.Table); isTable && err != nil {
			return nil, t.Table.Rescue(path, err)
		} else if len(missing) > 0 {
			c.Warn(fmt.Sprintf("%s shows a box for each of %s, which its font lacks; an .svg uses the viewer's fonts", path, render.Truncate(string(missing), 40)))
		}
		return nil, err
	}
	return nil, c.Session.Engine.Console.Print(drawing.Text(c.Session.Engine.Style()) + "\n")
}

func chartOf(c *engine.Call) (*chart.Chart, error) {
	columns := chart.Columns{X: engine.Optional(c, "x", convert.String), By: engine.Optional(c, "by", convert.String), Error: engine.Optional(c, "error", convert.String)}
	if _, several := c.Value("y").(starlark.Iterable); several {
		columns.Y = engine.Read(c, "y", convert.EachOf("column", convert.String))
	} else if c.Has("y") {
		columns.Y = []string{c.String("y")}
	}
	chosen := c.Has("x") || c.Has("y") || c.Has("by") || c.Has("error")
	kind := engine.Optional(c, "kind", convert.OneOf("allocation", "trace"))
	data := c.Value("data")
	if _, isSolution := data.(values.Solution); kind != "" && !isSolution {
		c.Failf("kind", "it is for a solution, but the data has type %s", data.Type())
	}
	switch v := data.(type) {
	case values.Evaluation:
		if chosen || v.Evaluation.Busy == nil {
			c.Failf("data", "an evaluation plots as its stations' shares, so it needs those, and takes no columns")
			return nil, nil
		}
		return chart.Shares(v.Evaluation), nil
	case values.Solution:
		if kind == "allocation" && chosen {
			c.Failf("kind", "an allocation has no columns to choose")
		}
		if kind != "trace" && !chosen {
			return chart.Allocation(v.Solution), nil
		}
		if len(v.Solution.Trace) == 0 {
			c.Failf("data", "columns and kind=\"trace\" draw a solution's trace, but this one has no trace; only anneal leaves one")
		}
		if data, _ = v.Attr("trace"); columns.X == "" {
			columns.X = "level"
		}
		if columns.Y == nil {
			columns.Y, columns.YLabel = []string{"current", "best"}, "objective"
			if unit := v.Solution.Evaluation.Line.TimeUnit(); unit != "" && v.Solution.Objective == v.Solution.Throughput {
				columns.YLabel = "throughput (parts per " + unit + ")"
			}
		}
	case starlark.Iterable:
	default:
		c.Failf("data", "%w", convert.WrongType(v, "a table, a list of rows, a solution or an evaluation"))
	}
	rows, err := values.ToTable(data)
	if err != nil {
		c.Failf("data", "%w", err)
	}
	if c.Err() != nil {
		return nil, nil
	}
	return chart.FromTable(rows, columns)
}
