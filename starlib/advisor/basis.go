package advisor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib"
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
	source += fmt.Sprintf(", on %s by Starline %s", r.date.Format(time.DateOnly), starlib.Version())
	joined := func(texts []string) []string {
		return slices.DeleteFunc([]string{strings.Join(texts, "; ")}, func(text string) bool { return text == "" })
	}
	return slices.Concat(labelled("Read", []string{source}), labelled("Read as", joined(r.file.Conversions)),
		labelled("Assumed", joined(r.file.Assumptions)), r.offered(), labelled("Warnings", r.file.Warnings[len(r.file.NotModelled):]))
}

func (r *report) method() (entries []entry) {
	var text string
	switch proposed := r.advice.Proposed; {
	case r.advice.Baseline == nil:
		return nil
	case proposed.Sampled:
		text = fmt.Sprintf("found and confirmed with simulate (a fresh run of %s, the same random numbers for both; its noise is ± %s%% of the output", render.Count(proposed.Parts, "part"), render.Digits(100*proposed.Error/proposed.Throughput, 1))
		if r.advice.GainError > 0 {
			text += ", and ± " + render.Digits(100*r.advice.GainError, 1) + "% in the gain"
		}
		text += "); not proven optimal"
	case r.advice.Proven:
		text = "found and confirmed with exact; proven optimal only for its model, a Markov chain with exactly these figures, Erlang or exponential times and exponential stops"
		if len(r.file.AssumedCV) > 0 {
			text += ", and an assumed cv"
		}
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

// inputDigits shows any figure that people type as they did.
const inputDigits = 7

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
	digitsOf := func(c property.Column, i int) int {
		if s := line.Station(i); (c.Key == "time" || c.Key == "cv") && !s.Work.IsZero() || c.Key == "time" && !s.Products.IsZero() {
			return outputDigits // it is derived, from what the particulars give
		}
		return inputDigits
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
			add("capacity/"+strings.NewReplacer("hour", "h", "unit of ", "").Replace(period), func(i int) string { return render.Digits(factor*line.CapacityOf(i), outputDigits) })
		case c.Key == "feeds":
			add(c.Key, func(i int) string {
				if i == line.Len()-1 {
					return "-"
				}
				return r.station(line.Next(i))
			})
		case c.Key == "time" && r.file.Units["rate"] != "":
			add("rate/"+unit, func(i int) string {
				return render.Digits(line.Station(i).Rate*float64(line.Station(i).BatchSize()), inputDigits)
			})
		case c.IsTime && unit != "":
			scale := cmp.Or(linefile.Seconds(line.TimeUnit()), 1) / cmp.Or(linefile.Seconds(unit), 1)
			add(fmt.Sprintf("%s (%s)", c.Key, render.Printable(unit)), func(i int) string {
				if time, isNumber := starlark.AsFloat(c.Cell(i)); isNumber {
					return render.Digits(time*scale, digitsOf(c, i))
				}
				return "-"
			})
		default:
			add(c.Key, func(i int) string {
				if x, isNumber := c.Cell(i).(starlark.Float); isNumber {
					return render.Digits(float64(x), digitsOf(c, i))
				}
				return c.Text(i)
			})
		}
	}
	var pallets []string
	if line.Pallets() > 0 {
		pallets = []string{fmt.Sprint("pallets: ", line.Pallets())}
	}
	grid.Left = append([]bool{true}, make([]bool, len(grid.Header)-1)...)
	return grid, slices.Concat(particulars, r.routes(inUnit), property.People(line), pallets)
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
