package property

import (
	"fmt"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// Columns returns those that a table of line's stations needs. The first is the name.
func Columns(line *core.Line) (columns []Column) {
	for _, p := range properties {
		if p.column != nil && (!p.later || p.argument(line) != p.usual) {
			columns = append(columns, *p.column)
		}
	}
	return columns
}

// Table returns the given stations of a line for a terminal, where -1 stands for a gap.
func Table(style render.Style, line *core.Line, stations []int) string {
	title := fmt.Sprintf("line of %d stations", line.Len())
	if line.TimeUnit() != "" {
		title += ", times in " + render.Printable(line.TimeUnit())
	}
	columns, buffers := Columns(line)[1:], line.Buffers()
	grid := render.Grid{Header: []string{"station"}}
	for _, column := range columns {
		grid.Header = append(grid.Header, column.Key)
	}
	if buffers != nil {
		grid.Header = append(grid.Header, "slots")
	}
	grid.Left = append([]bool{true}, make([]bool, len(grid.Header)-1)...)
	for _, i := range stations {
		var row []string
		if i >= 0 {
			row = make([]string, len(grid.Header))
			row[0] = render.StationName(line, i)
			for n, column := range columns {
				row[1+n] = column.text(line, i)
			}
			if i < len(buffers) {
				row[len(row)-1] = strconv.Itoa(buffers[i])
			}
		}
		grid.Rows = append(grid.Rows, row)
	}
	return style.Bold(render.Wrap(title, style.Width, "  ")) + "\n" + strings.Join(style.Lines(grid), "\n")
}

func (c *Column) text(line *core.Line, station int) string {
	switch cell := c.Cell(line, station).(type) {
	case starlark.NoneType:
		return "-"
	case starlark.Float:
		return strconv.FormatFloat(float64(cell), 'g', c.digits, 64)
	default:
		return render.Printable(plain.Label(cell))
	}
}
