package guess

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"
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

	values  []figure.Quantity // by station
	seconds float64           // of its unit of time; 0 if that is taken to be the line's
}

func (c *column) String() string { return fmt.Sprintf("%s (%s)", c.place, quote(c.title)) }

// A fault is an error in a column.
type fault struct {
	error
	column *column
	isMild bool // the line can do without the column, whatever it is
}

// fault returns the error for one of the column's cells.
func (c *column) fault(cell sheet.Cell, format string, args ...any) error {
	return &fault{error: fmt.Errorf("%s (%s): %s", cell.Place(), quote(c.title), fmt.Sprintf(format, args...)), column: c}
}

// unusable returns the error that has the column left out.
func (c *column) unusable(format string, args ...any) error {
	return &fault{fmt.Errorf("%s: %s", c, fmt.Sprintf(format, args...)), c, true}
}

// isCalled reports whether a title that the user typed means the column. It may leave out the unit.
func (c *column) isCalled(title string) bool {
	return figure.Fold(c.title) == figure.Fold(title) || squeeze(title) != "" && (squeeze(c.title) == squeeze(title) || squeeze(withoutBrackets(c.title)) == squeeze(title))
}

// Titles reads titles, remembers them, and knows what the user says they mean.
type Titles struct {
	choices map[string]meaning
	seen    map[string]meaning
}

func (t Titles) read(title string) meaning {
	m, ok := t.seen[title]
	if !ok {
		level := strings.Map(func(c rune) rune {
			return map[bool]rune{false: c, true: -1}[strings.ContainsRune(sheet.Superscripts, c)]
		}, title)
		m = readTitle(level) // a superscript marks a footnote, unless it makes a square or a rate
		if raised := readTitle(title); raised.role.isOneOf(squaredCV, variance) || raised.unit.Kind == figure.RateUnit && raised.group == "" && raised.role != unknown {
			m = raised
		} else if square := map[role]role{cv: squaredCV, deviation: variance}[m.role]; square != unknown && strings.Contains(title, "²") {
			m.role, m.tier = square, usual
		}
		t.seen[title] = m
	}
	return m
}

func (t Titles) header(first, last int, row sheet.Row) header {
	h := header{first: first, last: last, row: row}
	for index, cell := range row.Cells[:min(row.Width(), widestHeader)] {
		c := &column{index: index, title: strings.Join(strings.Fields(cell.Text), " "), head: cell, place: "column " + sheet.Letter(index)}
		if row.IsColumn {
			c.place = fmt.Sprint("row ", cell.Row)
		}
		if h.columns = append(h.columns, c); figure.IsNumber(cell) {
			continue
		}
		c.meaning = t.read(c.title)
		if one, other, ok := readPair(c.title); ok {
			second := *c
			c.meaning, c.half, second.meaning, second.half = one, 1, other, 2
			h.columns = append(h.columns, &second)
		}
	}
	h.forgetReadings()
	for title, m := range t.choices {
		for _, c := range h.called(title) {
			m.unit = cmp.Or(m.unit, c.unit)
			c.meaning, c.half = m.refined(c.title), 0
		}
	}
	return h
}

var numbered = regexp.MustCompile(`^(\D*)(\d+)(\D*)$`)

// forgetReadings takes the meaning from neighbours such as c1, c2 and c3, which repeat a measurement.
func (h header) forgetReadings() {
	for i := 1; i < len(h.columns); i++ {
		a, b := numbered.FindStringSubmatch(h.columns[i-1].title), numbered.FindStringSubmatch(h.columns[i].title)
		if c := h.columns[i]; a != nil && b != nil && a[1] == b[1] && a[3] == b[3] && a[2] != b[2] && c.group == "" && (c.role == squaredCV || h.columns[i-1].role.isOneOf(unknown, reading, squaredCV)) {
			h.columns[i-1].role, c.role = reading, reading
		}
	}
}

// called returns the columns with the very title or, failing that, with one like it.
func (h header) called(title string) []*column {
	where := func(match func(*column) bool) []*column {
		return slices.DeleteFunc(slices.Clone(h.columns), func(c *column) bool { return !match(c) })
	}
	if exact := where(func(c *column) bool { return figure.Fold(c.title) == figure.Fold(title) }); len(exact) > 0 {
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
			if seen[key] = true; c.unit.Seconds > 0 {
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
func (t Titles) joined(upper, lower sheet.Row) sheet.Row {
	isUnit := func(text string) bool {
		kind := figure.ParseUnit(strings.Trim(figure.Fold(text), "()[]")).Kind
		return kind != figure.OddUnit && (kind != figure.CountUnit || t.read(text).tier != plainest || t.read(text).role == ignored) || slices.Contains([]string{"unit", "€", "$", "£", "eur", "usd"}, strings.Trim(figure.Fold(text), "()[]"))
	}
	hasMax := slices.ContainsFunc(lower.Cells[:min(len(lower.Cells), widestHeader)], func(c sheet.Cell) bool { return t.read(c.Text).role == maxTime })
	both, group := lower, ""
	both.Cells = nil
	for index := range min(max(upper.Width(), lower.Width()), widestHeader) {
		cell := lower.At(index)
		above, below := upper.Text(index), cell.Text
		if cell.Merged || slices.Contains([]string{"unit", "units"}, figure.Fold(below)) && index == 0 {
			below = ""
		}
		if above != "" || below == "" {
			group = above
		}
		switch {
		case below == "":
			cell.Text, group = above, ""
		case isUnit(below) && !(hasMax && t.read(below).role == minTime):
			if cell.Text, group = above, ""; above != "" && figure.ParseUnit(below).Kind != figure.NoUnit && t.read(above).unit.Kind == figure.NoUnit {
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
func (t Titles) under(group, title string) string {
	whole, alone := title+" "+group, t.read(title)
	switch together, of := t.read(whole), t.read(group); {
	case together.group != "" && !of.role.isOneOf(unknown, efficiency, availability, uptime, downtime):
		return title // the group has ended, though no title shows it
	case together.role != unknown, alone.role.isOneOf(unknown, mean, minTime, modeTime, maxTime, deviation):
		return whole
	case alone.unit.Kind == figure.NoUnit && of.unit.Kind == figure.TimeUnit && alone.role.measure() == duration && of.role == unknown:
		return title + " (" + of.unit.Text + ")"
	}
	return title
}

// NewTitles returns a reader of titles, with the meanings that the user gives to columns.
func NewTitles(columns map[string]string) (Titles, error) {
	t, keys := Titles{map[string]meaning{}, map[string]meaning{}}, []string{string(ignored)}
	for _, u := range uses {
		keys = append(keys, string(u.role))
	}
	for _, title := range slices.Sorted(maps.Keys(columns)) {
		said := columns[title]
		m := readTitle(said)
		if key := strings.TrimSpace(withoutBrackets(said)); slices.Contains(keys, key) {
			m.role, m.group = role(key), ""
		} else if _, used := m.role.use(); !used && !m.role.isOneOf(uptime, downtime) {
			return t, fmt.Errorf("column %s cannot be %s; the meanings are %s", quote(title), quote(said), strings.Join(keys, ", "))
		}
		m.tier = chosen
		t.choices[title] = m
	}
	return t, nil
}

// Key returns what a title surely means, such as "time" or "ignore", with its unit. It returns "" if that is open.
func (t Titles) Key(title string) (key string, _ figure.Unit, isChosen bool) {
	c := append(t.header(0, 0, sheet.Row{Cells: []sheet.Cell{{Text: title}}}).columns, new(column))[0] // a blank has none
	if isChosen = c.role != unknown && c.tier == chosen; c.role == unknown && isIrrelevant(title) {
		c.role = ignored
	} else if c.tier == lastResort || c.group != "" || c.half > 0 {
		c.role = unknown
	}
	return string(c.role), c.unit, isChosen
}
