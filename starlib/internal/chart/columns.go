package chart

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// Columns chooses what to draw of a table.
type Columns struct {
	X         string   // "" means the first
	Y         []string // nil means the last that holds numbers
	By, Error string   // optional
	YLabel    string   // "" means the columns' names
}

const (
	maxSeries    = 24
	maxMagnitude = 1e150 // leaves room for differences and ratios
)

// FromTable returns a curve for each y column and each value of the by column.
// Rows with None are passed over.
func FromTable(t *table.Table, chosen Columns) (*Chart, error) {
	if t.Len() == 0 || len(t.Columns) == 0 {
		return nil, errors.New("there are no rows to plot")
	}
	chosen.fillIn(t)
	c := &Chart{XLabel: withUnit(chosen.X, t.Unit), YLabel: withUnit(chosen.YLabel, t.Unit)}
	xs, err := c.positions(t, chosen.X)
	if err != nil {
		return nil, &core.ParamError{Param: "x", Cause: err}
	}
	groups, halfWidths := make([]starlark.Value, t.Len()), make([]float64, t.Len())
	if chosen.By != "" {
		if groups, err = t.Column(chosen.By); err != nil {
			return nil, &core.ParamError{Param: "by", Cause: err}
		}
	}
	if chosen.Error != "" {
		if halfWidths, err = numbers(t, chosen.Error); err != nil {
			return nil, &core.ParamError{Param: "error", Cause: err}
		}
	}

	var names []string
	samples := map[string]map[float64][]Point{}
	for _, column := range chosen.Y {
		ys, err := numbers(t, column)
		if err != nil {
			return nil, &core.ParamError{Param: "y", Cause: err}
		}
		named := map[string]starlark.Value{} // the group behind each name
		for row, y := range ys {
			if math.IsNaN(y) || math.IsNaN(xs[row]) {
				continue
			}
			name := chosen.seriesName(column, groups[row])
			if other := named[name]; other == nil {
				named[name] = groups[row]
			} else if same, _ := starlark.Equal(other, groups[row]); !same {
				return nil, core.ParamErrorf("by", "two different values both read %q; sweep over names, and look the values up in a dict", name)
			}
			if samples[name] == nil {
				if names, samples[name] = append(names, name), map[float64][]Point{}; len(names) > maxSeries {
					return nil, fmt.Errorf("there would be more than %d curves, which cannot be told apart", maxSeries)
				}
			}
			samples[name][xs[row]] = append(samples[name][xs[row]], Point{xs[row], y, halfWidths[row]})
		}
	}
	for _, name := range names {
		series := Series{Name: name}
		for _, x := range slices.Sorted(maps.Keys(samples[name])) {
			series.Points = append(series.Points, mean(samples[name][x]))
		}
		c.Series = append(c.Series, series)
	}
	return c, nil
}

// withUnit returns the label of a result's column, for lines with a unit of time.
func withUnit(column, unit string) string {
	switch {
	case unit == "":
	case column == "throughput":
		return column + " (parts per " + unit + ")"
	case column == "sojourn":
		return column + " (" + unit + ")"
	case column == "wip":
		return column + " (parts)"
	}
	return column
}

func (chosen *Columns) fillIn(t *table.Table) {
	if chosen.X == "" {
		chosen.X = t.Columns[0]
		if i := slices.IndexFunc(t.Columns, func(name string) bool { return name != chosen.By && holdsNumbers(t, name) }); i >= 0 && (chosen.X == chosen.By || chosen.X == "buffers") {
			chosen.X = t.Columns[i]
		}
	}
	if chosen.Y == nil {
		chosen.Y = t.Columns[len(t.Columns)-1:]
		for _, name := range t.Columns {
			if name != chosen.X && name != chosen.By && name != chosen.Error && holdsNumbers(t, name) {
				if chosen.Y = []string{name}; name == "throughput" {
					break
				}
			}
		}
	}
	if chosen.YLabel == "" {
		chosen.YLabel = strings.Join(chosen.Y, ", ")
	}
}

func (chosen *Columns) seriesName(column string, group starlark.Value) string {
	var parts []string
	if len(chosen.Y) > 1 {
		parts = append(parts, column)
	}
	if _, isNumber := starlark.AsFloat(group); isNumber {
		parts = append(parts, chosen.By+" = "+plain.Label(group))
	} else if group != nil {
		parts = append(parts, plain.Label(group))
	}
	return strings.Join(parts, ", ")
}

func holdsNumbers(t *table.Table, column string) bool {
	values, err := numbers(t, column)
	return err == nil && slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) })
}

// numbers returns a column with NaN for None.
func numbers(t *table.Table, column string) ([]float64, error) {
	cells, err := t.Column(column)
	values := make([]float64, len(cells))
	for row, cell := range cells {
		x, isNumber := starlark.AsFloat(cell)
		if cell == starlark.None {
			x = math.NaN()
		} else if !isNumber || !(math.Abs(x) <= maxMagnitude) {
			return nil, fmt.Errorf("column %q has %.40s in row %d, want None or a number within ±1e150", column, cell, row)
		} else if math.Abs(x) < 1/maxMagnitude {
			x = 0
		}
		values[row] = x
	}
	return values, err
}

// positions returns a column's numbers or, if it holds other things, sets the categories.
func (c *Chart) positions(t *table.Table, column string) ([]float64, error) {
	cells, err := t.Column(column)
	isName := func(cell starlark.Value) bool {
		_, isNumber := starlark.AsFloat(cell)
		return !isNumber && cell != starlark.None
	}
	if err != nil || !slices.ContainsFunc(cells, isName) {
		return numbers(t, column)
	}
	positions, known := make([]float64, len(cells)), map[string]int{}
	for row, cell := range cells {
		label := plain.Label(cell)
		if _, ok := known[label]; !ok {
			known[label], c.Categories = len(c.Categories), append(c.Categories, label)
		}
		positions[row] = float64(known[label])
	}
	return positions, nil
}

// mean returns one point as it is, and several as their mean with its 95% interval.
func mean(points []Point) Point {
	if p := points[0]; len(points) == 1 {
		if !(p.Error > 0) {
			p.Error = 0
		}
		return p
	}
	ys, n := make([]float64, len(points)), float64(len(points))
	for i, p := range points {
		ys[i] = p.Y
	}
	average, deviation := stat.MeanStdDev(ys, nil)
	return Point{points[0].X, average, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)}
}
