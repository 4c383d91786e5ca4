package advisor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/render"
)

func (r *report) notModelled() []entry { return labelled("Not modelled", r.file.NotModelled) }

// reading says what was read, converted, assumed and passed over.
func (r *report) reading() []entry {
	source := r.Path
	if r.file.Sheet != "" {
		source += fmt.Sprintf(", sheet %q", r.file.Sheet)
	}
	joined := func(texts []string) []string {
		return slices.DeleteFunc([]string{strings.Join(texts, "; ")}, func(text string) bool { return text == "" })
	}
	return slices.Concat(labelled("Read", []string{source}), labelled("Read as", joined(r.file.Conversions)),
		labelled("Assumed", joined(r.file.Assumptions)), labelled("Warnings", r.file.Warnings[len(r.file.NotModelled):]))
}

func (r *report) method() (entries []entry) {
	var text string
	switch proposed := r.advice.Proposed; {
	case r.advice.Baseline == nil:
		return nil
	case proposed.Sampled:
		text = fmt.Sprintf("found and confirmed with simulate (a fresh run of %s, the same random numbers for both, 95%% intervals); not proven optimal", render.Count(proposed.Parts, "part"))
	case r.advice.Proven:
		text = "found and confirmed with exact; proven optimal for these slots under the Markov chain"
	default:
		text = "found and confirmed with exact; not proven optimal"
	}
	if entries = labelled("Method", []string{text}); r.ranking == nil {
		return entries
	}
	switch text = "each improvement is one change on top of the proposal, "; {
	case r.ranking.Exact:
		text += "solved with exact"
	case r.wantsPage():
		text += "measured in paired runs"
	case r.file.Line.Len() > longLine:
		text += "measured roughly, and only at the main bottlenecks; --output report.html ranks them all"
	default:
		text += "measured roughly; --output report.html has finer figures"
	}
	return append(entries, entry{Text: text})
}

// stations returns the line as it was read, in the file's own units, and what fits no column.
func (r *report) stations() (grid render.Grid, particulars []string) {
	line := r.file.Line
	factor, period := r.perPeriod()
	grid = render.Grid{Header: []string{"station"}, Rows: make([][]string, line.Len())}
	add := func(heading string, text func(i int) string) {
		grid.Header = append(grid.Header, heading)
		for i := range grid.Rows {
			grid.Rows[i] = append(grid.Rows[i], text(i))
		}
	}
	inUnit := ""
	if line.TimeUnit() != "" {
		inUnit = " (times in " + line.TimeUnit() + ")"
	}
	for i, s := range line.Stations() {
		grid.Rows[i] = []string{r.station(i)}
		if items := property.Particulars(s); len(items) > 0 {
			particulars = append(particulars, r.station(i)+": "+strings.Join(items, "; ")+inUnit)
		}
	}
	for _, c := range property.Columns(line)[1:] {
		switch unit := cmp.Or(r.file.Units[c.Key], line.TimeUnit()); {
		case c.Key == "capacity":
			add("capacity/"+strings.NewReplacer("hour", "h", "unit of ", "").Replace(period), func(i int) string { return render.Digits(factor*line.CapacityOf(i), 4) })
		case c.Key == "feeds":
			add(c.Key, func(i int) string {
				if i == line.Len()-1 {
					return "-"
				}
				return r.station(line.Next(i))
			})
		case c.Key == "time" && r.file.Units["rate"] != "":
			add("rate/"+unit, func(i int) string { return render.Digits(line.Station(i).Rate*float64(line.Station(i).BatchSize()), 6) })
		case c.IsTime && unit != "":
			scale := cmp.Or(linefile.Seconds(line.TimeUnit()), 1) / cmp.Or(linefile.Seconds(unit), 1)
			add(fmt.Sprintf("%s (%s)", c.Key, render.Printable(unit)), func(i int) string {
				if time, isNumber := starlark.AsFloat(c.Cell(i)); isNumber {
					return render.Digits(time*scale, 5)
				}
				return "-"
			})
		default:
			add(c.Key, c.Text)
		}
	}
	grid.Left = append([]bool{true}, make([]bool, len(grid.Header)-1)...)
	return grid, slices.Concat(particulars, r.routes(inUnit), property.People(line))
}

// routes says what each buffer joins, where the stations name them.
func (r *report) routes(inUnit string) (texts []string) {
	line := r.file.Line
	if !line.NamesBuffers() && line.IsTree() {
		return nil
	}
	columns := property.BufferColumns(line)
	for b := range line.NumBuffers() {
		text := "buffer " + r.buffer(b) + ": " + property.Way(line, b)
		for _, c := range columns {
			if cell := c.Cell(b); !line.IsTree() && cell != starlark.None && (!c.IsTime || bool(cell.Truth())) {
				text += "; " + c.Key + " " + c.Text(b) + map[bool]string{true: inUnit}[c.IsTime]
			}
		}
		texts = append(texts, text)
	}
	return append(texts, property.Exits(line))
}
