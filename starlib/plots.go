package starlib

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/chart"
	"github.com/starline-lab/starline/starlib/internal/render"
)

func plot(c *Call) (starlark.Value, error) {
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
	path := optional(c, "save", toString)
	dropped, err := drawing.Prepare()
	if err != nil || c.Err() != nil {
		return nil, err
	}
	engine := c.session.engine
	if dropped > 0 {
		engine.console.Warn(fmt.Sprintf("plot left out %s that a log scale cannot show", render.Count(int64(dropped), "point")))
	}
	if c.Has("save") {
		return nil, drawing.Save(path)
	}
	return nil, engine.console.Print(drawing.Text(render.StyleOf(engine.options.Stdout)) + "\n")
}

func chartOf(c *Call) (*chart.Chart, error) {
	columns := chart.Columns{X: optional(c, "x", toString), By: optional(c, "by", toString), Error: optional(c, "error", toString)}
	if _, several := c.Value("y").(starlark.Iterable); several {
		columns.Y = read(c, "y", eachOf("column", toString))
	} else if c.Has("y") {
		columns.Y = []string{c.String("y")}
	}
	chosen := c.Has("x") || c.Has("y") || c.Has("by") || c.Has("error")
	kind := optional(c, "kind", oneOf("allocation", "trace"))
	data := c.Value("data")
	if _, isSolution := data.(solutionValue); kind != "" && !isSolution {
		c.failf("kind", "it is for a solution, but the data has type %s", data.Type())
	}
	switch v := data.(type) {
	case evaluationValue:
		if chosen || v.evaluation.Busy == nil {
			c.failf("data", "an evaluation plots as its stations' shares, so it needs those, and takes no columns")
			return nil, nil
		}
		return chart.Shares(v.evaluation), nil
	case solutionValue:
		if kind == "allocation" && chosen {
			c.failf("kind", "an allocation has no columns to choose")
		}
		if kind != "trace" && !chosen {
			return chart.Allocation(v.solution), nil
		}
		if len(v.solution.Trace) == 0 {
			c.failf("data", "columns and kind=\"trace\" draw a solution's trace, but this one has no trace; only anneal leaves one")
		}
		if data, _ = v.Attr("trace"); columns.X == "" {
			columns.X = "level"
		}
		if columns.Y == nil {
			columns.Y, columns.YLabel = []string{"current", "best"}, "objective"
		}
	case starlark.Iterable:
	default:
		c.failf("data", "%w", wrongType(v, "a table, a list of rows, a solution or an evaluation"))
	}
	rows, err := toTable(data)
	if err != nil {
		c.failf("data", "%w", err)
	}
	if c.Err() != nil {
		return nil, nil
	}
	return chart.FromTable(rows, columns)
}
