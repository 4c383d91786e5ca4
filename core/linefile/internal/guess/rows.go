package guess

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// A station is the row of one, with the further rows that hold its tasks.
type station struct {
	sheet.Row
	tasks     []sheet.Row
	bufferRow *sheet.Row // if its buffer has a row of its own
	feeds     int
}

// label returns the name of a row or, without one, its first cell.
func (r *meanings) label(row sheet.Row) string {
	if c := r.column(name); c != nil && row.Text(c.index) != "" {
		return row.Text(c.index)
	}
	return row.Text(0)
}

func (r *meanings) nameOf(row sheet.Row) string {
	if c := r.column(name); c != nil {
		return norm.NFC.String(strings.Join(strings.Fields(row.Text(c.index)), " "))
	}
	return ""
}

// A roster is the stations of a table, in the order of the flow.
type roster struct {
	meanings
	stations []station
}

// findStations sorts the body into stations, their tasks, buffers and summaries.
func (m meanings) findStations() (*roster, error) {
	r := &roster{meanings: m}
	r.body = m.withoutSummaries()
	r.checkLastBlock()
	for _, row := range r.body {
		r.stations = append(r.stations, station{Row: row})
	}
	for _, step := range []func() error{r.checkWidths, r.checkProducts, r.sortBySequence, r.foldBufferRows, r.foldTasks} {
		if err := step(); err != nil {
			return r, err
		}
	}
	if n := len(r.stations); n < 2 || n > core.MaxStations {
		return r, fmt.Errorf("%s: a line has 2 to %d stations, but there are %d below the header; each station needs a row of its own", r.header.row, core.MaxStations, n)
	}
	return r, r.followRoutes()
}

// checkProducts refuses a table that lists the same stations for several products. A column of another title tells
// those apart if it has few values, and most names come again under another of them but none under the same.
func (r *roster) checkProducts() error {
	for _, c := range r.header.columns {
		made, values, current, again := map[string]string{}, map[string]bool{}, "", 0 // made is by station
		var found error
		for _, s := range r.stations {
			name := r.nameOf(s.Row)
			current = cmp.Or(s.Text(c.index), current)
			if other := made[name]; other != "" && other != current && name != "" {
				again, found = again+1, cmp.Or(found, c.fault(s.At(c.index), "station %s is listed for both %s and %s; read one with %s. %s",
					quote(name), quote(other), quote(current), r.ToSelect(c.title, other), toAdd[product]))
			}
			made[name], values[current] = current, true
		}
		isOpen := (c.role == unknown || c.role == ignored && c.tier != chosen) && r.column(task) == nil
		if found != nil && (c.role == product || isOpen && 2*len(values) <= len(r.stations) && 2*again >= len(made) && again+len(made) == len(r.stations)) {
			return found
		}
	}
	return nil
}

// foldTasks makes one station of rows that share a merged name, or that list the tasks of one.
func (r *roster) foldTasks() error {
	names, tasks := r.column(name), r.column(task)
	if names == nil {
		return nil
	}
	var folded []station
	how := ""
	for _, s := range r.stations {
		last, cell := len(folded)-1, s.At(names.index)
		switch {
		case last >= 0 && cell.Merged && cell.Row == folded[last].At(names.index).Row:
			how = "share a merged name"
		case last >= 0 && tasks != nil && s.Text(tasks.index) != "" && r.nameOf(folded[last].Row) != "" && (cell.Blank() || cell.Text == folded[last].Text(names.index)):
			how = "share a name"
		default:
			folded = append(folded, s)
			continue
		}
		if tasks == nil && s.Text(r.pace.index) == folded[last].Text(r.pace.index) && !s.At(r.pace.index).Merged {
			r.Doubt("%s has the merged name and the time of the row above, and was added to it as a task; for parallel machines keep one row, with a column Machines", s.Row)
		}
		if err := r.addTask(&folded[last], s); err != nil {
			return err
		}
	}
	if r.stations = folded; how != "" {
		r.Warn("rows that %s were read as the tasks of one station, and their times added up", how)
	}
	return nil
}

func (r *roster) addTask(s *station, task station) error {
	if s.bufferRow = cmp.Or(task.bufferRow, s.bufferRow); !task.At(r.pace.index).Merged && !task.At(r.pace.index).Blank() {
		s.tasks = append(s.tasks, task.Row)
	}
	for _, c := range r.header.columns {
		cell, own := task.At(c.index), s.At(c.index)
		switch {
		case c.role.measure() == words && !c.role.isOneOf(predecessor, successor) || c.role == cycleTime || cell.Blank() || cell.Merged:
		case c.role.isOneOf(rate, deviation, variance, minTime, modeTime, maxTime), !own.Blank() && own.Text != cell.Text:
			return c.fault(cell, "this row and %s are tasks of one station, merged or named alike, and only cycle times can be added up; give the station one row", s.Row)
		case own.Blank():
			s.Row = s.With(c.index, cell)
		}
	}
	return nil
}

// checkWidths catches a separator inside a value, which would shift the rest of its row.
func (r *roster) checkWidths() error {
	if r.Format != sheet.Delimited && r.Format != sheet.Markdown {
		return nil
	}
	columns := max(len(r.Rows[r.header.first].Cells), len(r.Rows[r.header.last].Cells))
	even := !slices.ContainsFunc(r.stations, func(s station) bool { return len(s.Cells) != len(r.stations[0].Cells) })
	for _, row := range r.stations {
		if row.Width() > columns || r.Separator == ',' && len(row.Cells) > columns && !even {
			remedy := fmt.Sprintf("put quotes round any value with a %q in it, such as a decimal comma", r.Separator)
			if r.Format == sheet.Markdown {
				remedy = `write a bar inside a value as \|`
			}
			return fmt.Errorf("%s: the row has %d cells but the header has %d; %s", row.At(columns).Place(), len(row.Cells), columns, remedy)
		}
	}
	return nil
}
