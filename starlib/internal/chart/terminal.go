package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/render"
)

const canvasHeight = 16

// Series differ in their marks too, for terminals without colour.
var (
	marks   = []rune("●○▲□◆×+*")
	fills   = []rune("█▓░▒▚▤")
	colours = []string{"38;5;32", "38;5;214", "38;5;36", "38;5;166", "38;5;175", "38;5;74", "39", "38;5;245"}
)

type canvas struct {
	style render.Style
	cells [canvasHeight][]string // from the top
	x, y  axis
}

func (v *canvas) column(x float64) int {
	return min(max(int(v.x.fraction(x)*float64(len(v.cells[0]))), 0), len(v.cells[0])-1)
}

func (v *canvas) row(y float64) int {
	return canvasHeight - 1 - min(max(int(v.y.fraction(y)*canvasHeight), 0), canvasHeight-1)
}

func (v *canvas) paint(series int, glyph rune) string {
	return v.style.Paint(colours[series%len(colours)], string(glyph))
}

func (c *Chart) glyph(series int) rune {
	if c.Bars {
		return fills[series%len(fills)]
	}
	return marks[(series+series/len(marks))%len(marks)]
}

// Text draws the chart in characters, within the style's width.
func (c *Chart) Text(style render.Style) string {
	v := &canvas{style: style}
	v.x, v.y = c.axes()
	labels, margin := map[int]string{}, 0
	for _, t := range v.y.ticks(6, nil) {
		labels[v.row(t.value)], margin = t.label, max(margin, len(t.label))
	}
	width := max(min(style.Width, 100)-margin-3, 4)
	for row := range v.cells {
		v.cells[row] = slices.Repeat([]string{" "}, width)
	}
	if c.Bars {
		c.drawBars(v)
	} else {
		c.drawCurves(v)
	}

	fit := func(text string) string { return render.Truncate(render.Printable(text), style.Width) }
	var lines []string
	if c.Title != "" {
		lines = append(lines, style.Bold(fit(c.Title)))
	}
	lines = append(lines, fit(withScale(c.YLabel, c.LogY)))
	for row, cells := range v.cells {
		edge := " │"
		if labels[row] != "" {
			edge = " ┤"
		}
		lines = append(lines, strings.TrimRight(strings.Repeat(" ", margin-len(labels[row]))+labels[row]+edge+strings.Join(cells, ""), " "))
	}
	rule, below := []rune(strings.Repeat("─", width)), ""
	room := categoryWidth
	if n := len(c.Categories); n > 0 && width/n > 4 {
		room = min(room, width/n-1)
	}
	for _, t := range v.x.ticks(max(width/8, min(len(c.Categories), width/3), 1), shortened(c.Categories, room)) {
		at, size := v.column(t.value), render.Width(t.label)
		if start := min(margin+2+at-size/2, style.Width-size); start > render.Width(below) {
			rule[at], below = '┬', below+strings.Repeat(" ", start-render.Width(below))+t.label
		}
	}
	label := fit(withScale(c.XLabel, c.LogX))
	lines = append(lines, strings.Repeat(" ", margin)+" └"+string(rule), below, strings.Repeat(" ", max(0, margin+2+width-render.Width(label))/2)+label)
	return strings.Join(append(lines, c.legend(v)...), "\n")
}

func withScale(label string, log bool) string {
	if log {
		return label + " (log scale)"
	}
	return label
}

func (c *Chart) legend(v *canvas) (lines []string) {
	used := 0
	for i, name := range shortened(c.seriesNames(), v.style.Width-4) {
		if name == "" {
			continue
		}
		if used += render.Width(name) + 4; used > v.style.Width || lines == nil {
			lines, used = append(lines, ""), render.Width(name)+4
		}
		lines[len(lines)-1] += "  " + v.paint(i, c.glyph(i)) + " " + name
	}
	return lines
}

// drawCurves puts the marks over the error bars, and those over the lines.
func (c *Chart) drawCurves(v *canvas) {
	for i, s := range c.Series {
		for n := 1; n < len(s.Points) && c.Categories == nil; n++ {
			from, to := s.Points[n-1], s.Points[n]
			first, last := v.column(from.X), v.column(to.X)
			for column := first + 1; column < last; column++ {
				rise := float64((v.row(to.Y)-v.row(from.Y))*(column-first)) / float64(last-first)
				v.cells[v.row(from.Y)+int(math.Round(rise))][column] = v.paint(i, '·')
			}
		}
	}
	for i, s := range c.Series {
		for _, p := range s.Points {
			low, high := c.errorBar(p)
			for row := v.row(high); row <= v.row(low); row++ {
				v.cells[row][v.column(p.X)] = v.paint(i, '|')
			}
		}
	}
	for i, s := range c.Series {
		for _, p := range s.Points {
			v.cells[v.row(p.Y)][v.column(p.X)] = v.paint(i, c.glyph(i))
		}
	}
}

// drawBars gives each column of characters the mean of the bars that fall in it.
func (c *Chart) drawBars(v *canvas) {
	bars, width := len(c.Categories), len(v.cells[0])
	for column := range width {
		first := column * bars / width
		end := max((column+1)*bars/width, first+1)
		if width >= 3*bars && (column+1)*bars/width > first {
			continue // the gap after a bar
		}
		top, row := 0.0, 0
		for i, s := range c.Series {
			for _, p := range s.Points[first:end] {
				top += p.Y / float64(end-first)
			}
			for ; row < canvasHeight && float64(row)+0.5 < v.y.fraction(top)*canvasHeight; row++ {
				v.cells[canvasHeight-1-row][column] = v.paint(i, c.glyph(i))
			}
		}
	}
}
