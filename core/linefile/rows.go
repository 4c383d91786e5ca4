package linefile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// A station is the row of one, with the further rows that hold its tasks.
type station struct {
	sheet.Row
	tasks     []sheet.Row
	bufferRow *sheet.Row // if its buffer has a row of its own
	feeds     int
}

// findBody keeps the rows below the header that are shown and wanted, and are no comments.
func (r *reader) findBody() error {
	rows := r.Rows[r.header.last+1:]
	notes := len(rows) // where the footnotes start: lone texts at the end, after an empty row
	for i := len(rows) - 1; i > 0 && rows[i].Width() == 1 && !isNumber(rows[i].At(0)) && r.header.row.Width() > 1; i-- {
		if rows[i].Number > rows[i-1].Number+1 {
			notes = i
		}
	}
	var hidden []sheet.Row
	for i, row := range rows {
		switch {
		case row.Hidden:
			hidden = append(hidden, row)
		case isComment(row) || i >= notes:
			r.warn("%s is a comment, and was left out", row)
			r.comments = append(r.comments, row)
		case r.isStruck(row):
			r.warn("%s (%s) is struck out, and was left out", row, quote(row.Filled()[0].Text))
		case slices.EqualFunc(row.Filled(), r.Rows[r.header.last].Filled(), func(a, b sheet.Cell) bool { return a.Text == b.Text }):
			r.doubt("%s repeats the header; the rows below it were read as part of the same line. If they are another, give each line a file or a sheet", row)
		default:
			r.body = append(r.body, row)
		}
	}
	if len(hidden) > 0 {
		r.warn("rows that are hidden or filtered were left out: %d, starting with %s", len(hidden), hidden[0])
	}
	for _, title := range slices.Sorted(maps.Keys(r.options.Where)) {
		if err := r.keepWhere(title, r.options.Where[title]); err != nil {
			return err
		}
	}
	return nil
}

func isComment(row sheet.Row) bool {
	first := row.Text(0)
	if row.Width() == 1 && strings.HasPrefix(first, "```") { // round a table that was copied from a web page
		return true
	}
	if label, text, _ := strings.Cut(fold(first), ":"); row.Width() == 1 && (text != "" && isIrrelevant(label) || strings.HasPrefix(first, "*")) { // as in "Note: in minutes"
		return true
	}
	return strings.HasPrefix(first, "#") && (row.Width() == 1 || strings.HasPrefix(first, "# ") && numbersIn(row) == 0)
}

func (r *reader) isStruck(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return !c.Blank() && !c.Struck }) ||
		slices.ContainsFunc(r.header.columns, func(c *column) bool { return c.role == name && row.At(c.index).Struck })
}

// keepWhere keeps the rows that have a value in a column, or nothing.
func (r *reader) keepWhere(title, value string) error {
	found := r.header.called(title)
	if len(found) == 0 {
		return fmt.Errorf("there is no column %s to select rows by; the header has %s", quote(title), r.header.titles())
	}
	c, matches, blanks := found[0], 0, 0
	var others []string
	r.body = slices.DeleteFunc(r.body, func(row sheet.Row) bool {
		switch text := row.Text(c.index); {
		case fold(text) == fold(value):
			matches++
		case text == "":
			blanks++
		default:
			if len(others) < 12 && !slices.Contains(others, quote(text)) {
				others = append(others, quote(text))
			}
			return true
		}
		return false
	})
	if matches == 0 {
		return c.fault(c.head, "no row has %s; there are %s", quote(value), strings.Join(others, ", "))
	}
	if blanks > 0 {
		r.doubt("%s has blanks, whose rows were read with those of %s; fill them in", c, quote(value))
	}
	if _, used := c.role.use(); !used {
		c.role, c.tier = ignored, chosen
	}
	r.convert("only the rows whose %s is %s", quote(c.title), quote(value))
	return nil
}

// label returns the name of a row or, without one, its first cell.
func (r *reader) label(row sheet.Row) string {
	if c := r.column(name); c != nil && row.Text(c.index) != "" {
		return row.Text(c.index)
	}
	return row.Text(0)
}

func (r *reader) nameOf(row sheet.Row) string {
	if c := r.column(name); c != nil {
		return norm.NFC.String(strings.Join(strings.Fields(row.Text(c.index)), " "))
	}
	return ""
}

// findStations sorts the body into stations, their tasks, buffers and summaries.
func (r *reader) findStations() error {
	r.leaveOutSummaries()
	r.checkLastBlock()
	for _, row := range r.body {
		r.stations = append(r.stations, station{Row: row})
	}
	for _, step := range []func() error{r.checkWidths, r.checkProducts, r.sortBySequence, r.foldBufferRows, r.foldTasks} {
		if err := step(); err != nil {
			return err
		}
	}
	if n := len(r.stations); n < 2 || n > core.MaxStations {
		return fmt.Errorf("%s: a line has 2 to %d stations, but there are %d below the header; each station needs a row of its own", r.header.row, core.MaxStations, n)
	}
	return r.followRoutes()
}

// checkProducts refuses a table that lists the same stations for several products.
func (r *reader) checkProducts() error {
	for _, c := range r.header.columns {
		if c.role != product {
			continue
		}
		made, current := map[string]string{}, "" // by station
		for _, s := range r.stations {
			current = cmp.Or(s.Text(c.index), current)
			if other := made[r.nameOf(s.Row)]; other != "" && other != current && r.nameOf(s.Row) != "" {
				return c.fault(s.At(c.index), "station %s is listed for both %s and %s, and a mix of products is not modelled; read one with %s",
					quote(r.nameOf(s.Row)), quote(other), quote(current), r.toSelect(c, other))
			}
			made[r.nameOf(s.Row)] = current
		}
	}
	return nil
}

// foldTasks makes one station of rows that share a merged name, or that list the tasks of one.
func (r *reader) foldTasks() error {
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
			r.doubt("%s has the merged name and the time of the row above, and was added to it as a task; for parallel machines keep one row, with a column Machines", s.Row)
		}
		if err := r.addTask(&folded[last], s); err != nil {
			return err
		}
	}
	if r.stations = folded; how != "" {
		r.warn("rows that %s were read as the tasks of one station, and their times added up", how)
	}
	return nil
}

func (r *reader) addTask(s *station, task station) error {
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
