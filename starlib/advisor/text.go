package advisor

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// What the user is told to type must stay on one line. A noncharacter stands in for its spaces.
var toType = regexp.MustCompile(`--(column|where|spread|slots) ("[^"]*"|'[^']*'|\S+)`)

const glue = "\uFDD0"

// text leads with the decision. What was read, and the method, follow.
func (r *report) text(style render.Style) string {
	const indent = len("Not modelled  ")
	var out []string
	block := func(entries ...[]entry) {
		for _, e := range slices.Concat(entries...) {
			text := toType.ReplaceAllStringFunc(render.Printable(e.Whole()), func(flag string) string { return strings.ReplaceAll(flag, " ", glue) })
			text = render.Wrap(fmt.Sprintf("%-*s", indent, e.Label)+text, style.Width, strings.Repeat(" ", indent))
			out = append(out, strings.ReplaceAll(text, glue, " "))
		}
		if len(slices.Concat(entries...)) > 0 {
			out = append(out, "")
		}
	}
	var improvements []entry
	if r.ranking != nil {
		improvements = r.bestImprovements()
	}
	block(r.notModelled())
	block(labelled("Decision", []string{r.decision()}), r.outcome(), r.whatIfs(), improvements, r.bottlenecks())
	out = append(append(out, r.allocations(style)...), "")
	block(r.reading())
	grid, particulars := r.stations()
	out = append(out, style.Uncut(grid)...)
	for _, text := range particulars {
		out = append(out, render.Wrap(text, style.Width, "  "))
	}
	out = append(out, "")
	block(r.method())
	return strings.TrimRight(strings.Join(out, "\n"), "\n") + "\n"
}

func (r *report) allocations(style render.Style) []string {
	proposed, baseline := r.advice.Proposed.Buffers, r.file.Line.Buffers()
	if r.advice.Baseline != nil {
		baseline = r.advice.Baseline.Buffers
	}
	grid := render.Grid{Header: []string{"buffer after", r.baselineName(), "proposed"}, Left: []bool{true, false, false}}
	if r.file.Line.NamesBuffers() {
		grid.Header[0] = "buffer"
	}
	for i := range proposed {
		grid.Rows = append(grid.Rows, []string{r.buffer(i), "", strconv.Itoa(proposed[i])})
	}
	grid.Rows = append(grid.Rows, []string{"total", "", strconv.Itoa(core.Slots(proposed))})
	if baseline != nil {
		for i, slots := range append(slices.Clone(baseline), core.Slots(baseline)) {
			grid.Rows[i][1] = strconv.Itoa(slots)
		}
	}
	lines, most := style.Lines(grid), slices.Max(proposed)
	for i, slots := range proposed {
		if room := min(style.Width-render.Width(lines[i+1])-1, 30); slots > 0 && room > 0 {
			lines[i+1] += " " + style.Bar(slots, most, room)
		}
	}
	return lines
}
