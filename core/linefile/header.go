package linefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// widestHeader is the most columns whose titles are read.
const widestHeader = 1000

// A header is one or two rows, read as the titles of columns.
type header struct {
	first, last int // among the table's rows
	row         sheet.Row
	columns     []*column
}

// A column is one of a header's, with its numbers once they are read.
type column struct {
	meaning
	index int
	title string
	head  sheet.Cell
	place string // such as "column C"
	half  int    // 1 or 2 if its cells hold a pair of numbers

	isComplement bool    // it holds 1 less the availability
	isAlias      bool    // it names the stations too, but another column does so better
	unitsIn      *column // the next one, if that gives each cell's unit

	values  []quantity // by station
	seconds float64    // of its unit of time; 0 if that is taken to be the line's
}

func (c *column) String() string { return fmt.Sprintf("%s (%s)", c.place, quote(c.title)) }

// fault returns the error for one of the column's cells.
func (c *column) fault(cell sheet.Cell, format string, args ...any) error {
	return fmt.Errorf("%s (%s): %s", cell.Place(), quote(c.title), fmt.Sprintf(format, args...))
}

// isCalled reports whether a title that the user typed means the column. It may leave out the unit.
func (c *column) isCalled(title string) bool {
	return fold(c.title) == fold(title) || squeeze(title) != "" && (squeeze(c.title) == squeeze(title) || squeeze(withoutBrackets(c.title)) == squeeze(title))
}

// A titleReader reads titles, remembers them, and knows what the user says they mean.
type titleReader struct {
	choices map[string]meaning
	seen    map[string]meaning
}

func (t titleReader) read(title string) meaning {
	m, ok := t.seen[title]
	if !ok {
		m = readTitle(title)
		t.seen[title] = m
	}
	return m
}

func (t titleReader) header(first, last int, row sheet.Row) header {
	h := header{first: first, last: last, row: row}
	for index, cell := range row.Cells[:min(row.Width(), widestHeader)] {
		c := &column{index: index, title: strings.Join(strings.Fields(cell.Text), " "), head: cell, place: "column " + sheet.Letter(index)}
		if row.IsColumn {
			c.place = fmt.Sprint("row ", cell.Row)
		}
		if h.columns = append(h.columns, c); isNumber(cell) {
			continue
		}
		c.meaning = t.read(c.title)
		if one, other, ok := readPair(c.title); ok {
			second := *c
			c.meaning, c.half, second.meaning, second.half = one, 1, other, 2
			h.columns = append(h.columns, &second)
		}
	}
	for title, m := range t.choices {
		for _, c := range h.called(title) {
			m.unit = cmp.Or(m.unit, c.unit)
			c.meaning, c.half = m.refined(c.title), 0
		}
	}
	return h
}

// called returns the columns with the very title or, failing that, with one like it.
func (h header) called(title string) []*column {
	where := func(match func(*column) bool) []*column {
		return slices.DeleteFunc(slices.Clone(h.columns), func(c *column) bool { return !match(c) })
	}
	if exact := where(func(c *column) bool { return fold(c.title) == fold(title) }); len(exact) > 0 {
		return exact
	}
	return where(func(c *column) bool { return c.isCalled(title) })
}

// score tells how much the row looks like a header.
func (h header) score() int {
	score, seen := 0, map[meaning]bool{}
	for _, c := range h.columns {
		key := meaning{role: c.role, group: c.group}
		if _, used := c.role.use(); (used || c.role.isOneOf(mean, uptime, downtime)) && !seen[key] {
			score += 4
			if seen[key] = true; c.unit.seconds > 0 {
				score++
			}
		}
	}
	if h.timed() {
		score += 2
	}
	return score
}

func (h header) has(roles ...role) bool {
	return slices.ContainsFunc(h.columns, func(c *column) bool { return c.role.isOneOf(roles...) })
}

func (h header) timed() bool { return h.has(cycleTime, rate, mean, modeTime, maxTime) }

func (h header) titles() string {
	const most = 30
	var seen []string
	for _, c := range h.columns {
		if c.title != "" && c.half < 2 && len(seen) < most {
			seen = append(seen, quote(c.title))
		}
	}
	return strings.Join(seen, ", ")
}

// joined returns the titles that two rows give together, such as "Cycle time (s)" above "Mean" and "Std dev", or titles above their units.
func (t titleReader) joined(upper, lower sheet.Row) sheet.Row {
	isUnit := func(text string) bool {
		kind := parseUnit(strings.Trim(fold(text), "()[]")).kind
		return kind != oddUnit && (kind != countUnit || t.read(text).tier != plainest || t.read(text).role == ignored) || slices.Contains([]string{"unit", "€", "$", "£", "eur", "usd"}, strings.Trim(fold(text), "()[]"))
	}
	hasMax := slices.ContainsFunc(lower.Cells[:min(len(lower.Cells), widestHeader)], func(c sheet.Cell) bool { return t.read(c.Text).role == maxTime })
	both, group := lower, ""
	both.Cells = nil
	for index := range min(max(upper.Width(), lower.Width()), widestHeader) {
		cell := lower.At(index)
		above, below := upper.Text(index), cell.Text
		if cell.Merged || slices.Contains([]string{"unit", "units"}, fold(below)) && index == 0 {
			below = ""
		}
		if above != "" || below == "" {
			group = above
		}
		switch {
		case below == "":
			cell.Text, group = above, ""
		case isUnit(below) && !(hasMax && t.read(below).role == minTime):
			if cell.Text, group = above, ""; above != "" && parseUnit(below).kind != noUnit && t.read(above).unit.kind == noUnit {
				cell.Text += " (" + strings.Trim(below, "()[]") + ")"
			}
		case above != "" && isUnit(above):
			cell.Text, group = below+" ("+strings.Trim(above, "()[]")+")", ""
		case group != "":
			cell.Text = t.under(group, below)
		}
		both.Cells = append(both.Cells, cell)
	}
	return both
}

// under returns the title of a column in a group.
func (t titleReader) under(group, title string) string {
	whole, alone := title+" "+group, t.read(title)
	switch together, of := t.read(whole), t.read(group); {
	case together.group != "" && !of.role.isOneOf(unknown, efficiency, availability, uptime, downtime):
		return title // the group has ended, though no title shows it
	case together.role != unknown, alone.role.isOneOf(unknown, mean, minTime, modeTime, maxTime, deviation):
		return whole
	case alone.unit.kind == noUnit && of.unit.kind == timeUnit && alone.role.measure() == duration && of.role == unknown:
		return title + " (" + of.unit.text + ")"
	}
	return title
}
