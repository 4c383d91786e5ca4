package render

import (
	"math"
	"slices"
	"strings"
)

// A Grid is a table of text. A nil row stands for rows that were left out.
type Grid struct {
	Header []string
	Left   []bool // the columns that align left; the others align right
	Rows   [][]string
}

// Whole is Lines for a grid that must lose no column. Those that do not fit go on below, after the first again.
func (s Style) Whole(g Grid) []string { return s.inParts(g, 20, s) }

// Uncut is Whole without any text cut, even if its lines are then too long.
func (s Style) Uncut(g Grid) []string {
	unbounded := s
	unbounded.Width = math.MaxInt32
	return s.inParts(g, s.Width/2, unbounded)
}

func (s Style) inParts(g Grid, widestLabel int, layout Style) (lines []string) {
	const gap = 2
	width := func(column int) int {
		widest := Width(g.Header[column])
		for _, row := range g.Rows {
			if row != nil {
				widest = max(widest, Width(row[column]))
			}
		}
		return widest
	}
	for first, end := 1, 1; first < len(g.Header); first = end {
		for total := min(width(0), widestLabel); end < len(g.Header) && (end == first || total+gap+width(end) <= s.Width); end++ {
			total += gap + width(end)
		}
		part := Grid{Header: slices.Concat(g.Header[:1], g.Header[first:end]), Left: slices.Concat(g.Left[:1], g.Left[first:end]), Rows: make([][]string, len(g.Rows))}
		for n, row := range g.Rows {
			if row != nil {
				part.Rows[n] = slices.Concat(row[:1], row[first:end])
			}
		}
		lines = append(lines, layout.Lines(part)...)
	}
	return lines
}

// Lines lays the grid out within the style's width, if it can. It narrows the
// widest of the left-aligned columns first, and then drops columns from the end.
func (s Style) Lines(g Grid) []string {
	const gap, narrowest = 2, 8
	widths := make([]int, len(g.Header))
	total := -gap
	for column, title := range g.Header {
		widths[column] = Width(title)
		for _, row := range g.Rows {
			if row != nil {
				widths[column] = max(widths[column], Width(row[column]))
			}
		}
		total += widths[column] + gap
	}
	for dropped := 0; total+dropped > s.Width && len(widths) > 1; {
		widest := -1
		for column, width := range widths {
			if g.Left[column] && width > narrowest && (widest < 0 || width > widths[widest]) {
				widest = column
			}
		}
		if widest >= 0 {
			widths[widest], total = widths[widest]-1, total-1
		} else {
			total, widths, dropped = total-widths[len(widths)-1]-gap, widths[:len(widths)-1], gap+1
		}
	}

	layOut := func(row []string) string {
		if row == nil {
			return "…"
		}
		var cells []string
		for column, width := range widths {
			cell := Truncate(Printable(row[column]), width)
			if padding := strings.Repeat(" ", max(0, width-Width(cell))); g.Left[column] {
				cells = append(cells, cell+padding)
			} else {
				cells = append(cells, padding+cell)
			}
		}
		if len(widths) < len(row) {
			cells = append(cells, "…")
		}
		return strings.TrimRight(strings.Join(cells, strings.Repeat(" ", gap)), " ")
	}
	lines := []string{s.Dim(layOut(g.Header))}
	for _, row := range g.Rows {
		lines = append(lines, layOut(row))
	}
	return lines
}
