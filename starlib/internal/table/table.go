// Package table holds rows of results, and prints and saves them.
package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Table has named columns in order of first appearance. Its cells must not change.
type Table struct {
	Columns []string
	Unit    string             // of time, if all rows are results for lines that have the same one
	rows    [][]starlark.Value // a row may be short, or have nils, where it has None
	index   map[string]int
}

// New returns a table without rows.
func New(columns ...string) *Table {
	t := &Table{index: map[string]int{}}
	for _, name := range columns {
		t.column(name)
	}
	return t
}

func (t *Table) column(name string) int {
	i, ok := t.index[name]
	if !ok {
		i = len(t.Columns)
		t.Columns, t.index[name] = append(t.Columns, name), i
	}
	return i
}

// Grow makes room for more rows.
func (t *Table) Grow(rows int) { t.rows = slices.Grow(t.rows, rows) }

// Add appends a row with the given first cells.
func (t *Table) Add(cells ...starlark.Value) {
	t.rows = append(t.rows, append(make([]starlark.Value, 0, max(len(cells), len(t.Columns))), cells...))
}

// Set sets a cell of the last row, in a new column if need be.
func (t *Table) Set(column string, value starlark.Value) {
	i, row := t.column(column), &t.rows[len(t.rows)-1]
	*row = append(*row, make([]starlark.Value, max(0, i+1-len(*row)))...)
	(*row)[i] = value
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.rows) }

// Cell returns a cell, which is None where the row has none.
func (t *Table) Cell(row, column int) starlark.Value {
	if cells := t.rows[row]; column < len(cells) && cells[column] != nil {
		return cells[column]
	}
	return starlark.None
}

// Row returns a new dict of a row.
func (t *Table) Row(row int) *starlark.Dict {
	dict := starlark.NewDict(len(t.Columns))
	for column, name := range t.Columns {
		_ = dict.SetKey(starlark.String(name), t.Cell(row, column)) // a new dict takes any string
	}
	return dict
}

// Column returns the cells of a column.
func (t *Table) Column(name string) ([]starlark.Value, error) {
	column, ok := t.index[name]
	if !ok {
		return nil, fmt.Errorf("there is no column %q%s; the columns are %s", name, spell.Suggest(name, t.Columns), strings.Join(t.Columns, ", "))
	}
	cells := make([]starlark.Value, t.Len())
	for row := range cells {
		cells[row] = t.Cell(row, column)
	}
	return cells, nil
}

// maxShown is the most rows that a terminal gets.
const maxShown = 100

// Text returns the table in aligned columns, with floats to six digits. A
// terminal gets what fits, with a note of the rest; anything else gets it all.
func (t *Table) Text(style render.Style) string {
	if len(t.Columns) == 0 {
		return "(an empty table)"
	}
	grid := render.Grid{Header: t.Columns, Left: make([]bool, len(t.Columns))}
	cut := style.Terminal && t.Len() > maxShown
	for row := range t.rows {
		if cut && row >= 20 && row < t.Len()-10 {
			if row == 20 {
				grid.Rows = append(grid.Rows, nil)
			}
			continue
		}
		cells := make([]string, len(t.Columns))
		for column := range cells {
			cell := t.Cell(row, column)
			_, isNumber := starlark.AsFloat(cell)
			cells[column], grid.Left[column] = brief(cell), grid.Left[column] || !isNumber && cell != starlark.None
		}
		grid.Rows = append(grid.Rows, cells)
	}
	if !style.Terminal {
		style.Width = 1 << 30
	}
	lines := style.Lines(grid)
	if cut || slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, "…") }) && style.Terminal {
		lines = append(lines, style.Dim(render.Wrap(fmt.Sprintf("%s, %s; .save(path) writes them all",
			render.Count(int64(t.Len()), "row"), render.Count(int64(len(t.Columns)), "column")), style.Width, "")))
	}
	return strings.Join(lines, "\n")
}

func brief(cell starlark.Value) string {
	switch cell := cell.(type) {
	case starlark.NoneType:
		return "-"
	case starlark.Float:
		return strconv.FormatFloat(float64(cell), 'g', 6, 64)
	case *starlark.List:
		var items []string
		for item := range cell.Elements() {
			items = append(items, brief(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	return plain.Label(cell)
}
