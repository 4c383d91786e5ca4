package advisor

import (
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/table"
)

// fileColumns returns the properties that say what the line is.
func fileColumns(line *core.Line) []property.Column {
	return slices.DeleteFunc(property.Columns(line), func(c property.Column) bool { return c.Header == "" })
}

// table returns the line with the proposed buffers, in a form that can be read again.
func (r *report) table() *table.Table {
	line, t := r.file.Line, table.New()
	columns, proposed, present := fileColumns(line), r.advice.Proposed.Buffers, line.Buffers()
	timed := func(header string) string {
		if line.TimeUnit() != "" {
			return header + " (" + line.TimeUnit() + ")"
		}
		return header
	}
	names, warnings := map[string]int{}, r.file.Warnings
	for _, s := range line.Stations() {
		names[s.Name]++
	}
	for i, s := range line.Stations() {
		t.Add()
		for _, column := range columns {
			if column.IsTime {
				column.Header = timed(column.Header)
			}
			if t.Set(column.Header, column.Cell(i)); column.Key == "feeds" && i < len(proposed) {
				if name := line.Station(line.Next(i)).Name; name == "" || names[name] > 1 {
					t.Set(column.Header, starlark.MakeInt(line.Next(i)+1))
				}
			}
		}
		if i < len(proposed) {
			t.Set("Buffer", starlark.MakeInt(proposed[i]))
		}
		if i < len(present) {
			t.Set("Previous buffer", starlark.MakeInt(present[i]))
		}
		setParticulars(t, s, timed)
		if marks := r.assumed(i); marks != "" {
			t.Set("Assumed", starlark.String(marks))
		}
		if i == line.Len()-1 && i < len(warnings) {
			t.Set("Warnings", starlark.String(strings.Join(warnings[i:], "\n")))
		} else if i < len(warnings) {
			t.Set("Warnings", starlark.String(warnings[i]))
		}
	}
	return t
}

// setParticulars writes the distribution and the stops, of the kinds that a file can give.
func setParticulars(t *table.Table, s core.Station, timed func(string) string) {
	if !s.Work.IsZero() {
		t.Set("Distribution", starlark.String(property.Distribution{Distribution: s.Work}.String()))
	}
	if !s.Repair.IsZero() {
		t.Set(timed("MTTR"), stopTime(s.Repair, 1))
	}
	jams, counted := 0, [][2]string{{"Changeover time", "Lot size"}, {"Tool change time", "Tool life"}}
	for _, stop := range s.Stops.List() {
		if stop.Parts > 0 {
			t.Set(timed(counted[0][0]), stopTime(stop.Time, 0))
			t.Set(counted[0][1], starlark.MakeInt(stop.Parts))
			counted = counted[1:]
		} else {
			jams++
			t.Set(timed(fmt.Sprintf("Stop %d MTBF", jams)), starlark.Float(stop.MTBF))
			t.Set(timed(fmt.Sprintf("Stop %d MTTR", jams)), stopTime(stop.Time, 1))
		}
	}
}

// stopTime returns the cell for a time: its mean, if a reader would take that for the same distribution.
func stopTime(time core.Distribution, usualCV float64) starlark.Value {
	if usual, _ := core.NewDistribution(core.Gamma, time.Mean(), usualCV); time == usual {
		return starlark.Float(time.Mean())
	}
	return starlark.String(property.Distribution{Distribution: time}.String())
}

// assumed returns the marks for those of a station's values that the user's file did not give.
func (r *report) assumed(i int) string {
	var marks []string
	s := r.file.Line.Station(i)
	if _, found := slices.BinarySearch(r.file.AssumedCV, i); found {
		marks = append(marks, linefile.Mark("cv", s.CV))
	}
	if _, found := slices.BinarySearch(r.file.AssumedRepairs, i); found {
		marks = append(marks, linefile.Mark("mttr", s.MTTR))
	}
	return strings.Join(marks, "; ")
}
