package property

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/plain"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// Columns returns those that a table of line's stations needs. The first is the name. In a tree they include the buffer after each.
func Columns(line *core.Line) []Column {
	return columnsOf(line, func(p *Property) bool { return !p.byBuffer || line.IsTree() })
}

// BufferColumns returns those for a table of a network's buffers.
func BufferColumns(line *core.Line) []Column {
	return columnsOf(line, func(p *Property) bool { return p.byBuffer })
}

func columnsOf(line *core.Line, wanted func(*Property) bool) (columns []Column) {
	for i := range properties {
		if p := &properties[i]; p.column != nil && wanted(p) && (!p.later || p.argument(line) != p.usual) {
			column := *p.column
			column.Cell = column.cells(line)
			columns = append(columns, column)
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
	if line.Pallets() > 0 {
		title += ", " + render.Count(int64(line.Pallets()), "pallet")
	}
	columns, buffers := Columns(line)[1:], line.Buffers()
	if !line.IsTree() {
		buffers = nil
	}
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
				row[1+n] = column.Text(i)
			}
			if i < len(buffers) {
				row[len(row)-1] = strconv.Itoa(buffers[i])
			}
		}
		grid.Rows = append(grid.Rows, row)
	}
	return style.Bold(render.Wrap(title, style.Width, "  ")) + "\n" + strings.Join(slices.Concat(shape(style, line), style.Whole(grid), bufferTable(style, line), particulars(style, line, stations)), "\n")
}

// bufferTable lists a network's buffers, with who gives to each and who takes from it.
func bufferTable(style render.Style, line *core.Line) []string {
	if line.IsTree() {
		return nil
	}
	columns, buffers, names := BufferColumns(line), line.Buffers(), line.BufferNames()
	grid := render.Grid{Header: []string{"buffer"}}
	for _, column := range columns {
		grid.Header = append(grid.Header, column.Key)
	}
	if buffers != nil {
		grid.Header = append(grid.Header, "slots")
	}
	for _, b := range render.ListedBuffers(line) {
		var row []string
		if b >= 0 {
			row = []string{render.Printable(names[b])}
			for _, column := range columns {
				row = append(row, column.Text(b))
			}
			if buffers != nil {
				row = append(row, strconv.Itoa(buffers[b]))
			}
		}
		grid.Rows = append(grid.Rows, row)
	}
	grid.Left = append([]bool{true}, make([]bool, len(grid.Header)-1)...)
	lines := style.Lines(grid)
	width := render.Width(lines[0]) + 2
	for n, b := range render.ListedBuffers(line) {
		if b >= 0 {
			lines[n+1] += "  " + strings.ReplaceAll(render.Wrap(Way(line, b), max(style.Width-width, 20), ""), "\n", "\n"+strings.Repeat(" ", width))
		}
	}
	return append(lines, render.Wrap(Exits(line), style.Width, "  "))
}

// Text returns a cell for people.
func (c *Column) Text(station int) string {
	switch cell := c.Cell(station).(type) {
	case starlark.NoneType:
		return "-"
	case starlark.Float:
		return strconv.FormatFloat(float64(cell), 'g', c.digits, 64)
	default:
		return render.Printable(plain.Label(cell))
	}
}

// shape returns a line of text for each branch of an assembly. It ends, in brackets, at the station that it joins.
func shape(style render.Style, line *core.Line) (lines []string) {
	const mostBranches, mostNamed = 12, 12
	drawn, feeders := make([]bool, line.Len()), line.Feeders()
	for first := 0; first < line.Len() && line.Assembles() && line.IsTree(); first++ {
		if len(feeders[first]) > 0 {
			continue
		}
		if len(lines) == mostBranches {
			return append(lines, "  …")
		}
		var names []string
		i := first
		for ; i < line.Len() && !drawn[i]; i = line.Next(i) {
			names, drawn[i] = append(names, render.StationName(line, i)), true
		}
		if len(names) > mostNamed {
			names = slices.Replace(names, mostNamed/2, len(names)-mostNamed/2, "…")
		}
		if i < line.Len() {
			names = append(names, "(joins "+render.StationName(line, i)+")")
		}
		lines = append(lines, render.Wrap("  "+strings.Join(names, " → "), style.Width, "    "))
	}
	return lines
}

// particulars returns a line of text for each of the stations that has distributions or further stops.
func particulars(style render.Style, line *core.Line, stations []int) (lines []string) {
	for _, i := range stations {
		if i >= 0 && len(Particulars(line.Station(i))) > 0 {
			lines = append(lines, render.Wrap(render.StationName(line, i)+": "+strings.Join(Particulars(line.Station(i)), "; "), style.Width, "  "))
		}
	}
	for _, text := range People(line) {
		lines = append(lines, render.Wrap(text, style.Width, "  "))
	}
	return lines
}
