package plant

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/spell"
)

// A table is one whose header has been matched with its form.
type table struct {
	*sheet.Table
	form    form
	head    int // among the rows
	places  map[*column]place
	records []*record
}

// A place is where a column is, and in which unit.
type place struct {
	index int
	unit  figure.Unit
	text  string // of the unit, as written
}

// A record is a row. Its methods note the first fault in the reader, and then give zeros.
type record struct {
	sheet.Row
	*reader
	table *table
}

// headerOf returns the first row that has a title which is sought, or -1.
func headerOf(cells *sheet.Table, sought ...*column) int {
	return slices.IndexFunc(cells.Rows[:min(len(cells.Rows), sheet.TopRows)], func(row sheet.Row) bool {
		return len(row.Filled()) > 1 && slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return form{columns: sought}.column(c.Text) != nil })
	})
}

// failf notes a fault of a table, unless there is an earlier one.
func (r *reader) failf(t *sheet.Table, format string, args ...any) {
	if r.err == nil {
		r.err = t.Blame(fmt.Errorf(format, args...))
	}
}

// open matches a table's header with a form, and gathers its rows.
func (r *reader) open(cells *sheet.Table, f form, head int) *table {
	t := &table{Table: cells, form: f, head: head, places: map[*column]place{}}
	header := cells.Rows[head]
	var unused, unknown []string
	for _, exact := range []bool{true, false} { // so that a title of the format wins over another for the same
		for index, cell := range header.Cells {
			c, p, isUnused := r.match(f, cell.Text)
			switch _, taken := t.places[c]; {
			case (f.column(cell.Text) != nil) != exact || cell.Blank():
			case isUnused, taken && c == station && !exact:
				if bare, _ := splitTitle(cell.Text); !unread.MatchString(bare) && !r.isChosen(cell.Text) {
					unused = append(unused, sheet.Quote(cell.Text))
				}
			case c == nil:
				bare, _, _ := strings.Cut(cell.Text, "(")
				unknown = append(unknown, sheet.Quote(cell.Text)+spell.Suggest(strings.TrimSpace(bare), f.titles()), cell.Text)
			case taken:
				r.failf(cells, "%s (%s): column %s means the same; remove one", cell.Place(), sheet.Quote(cell.Text), sheet.Letter(t.places[c].index))
			default:
				p.index = index
				t.places[c] = p
			}
		}
	}
	if unknown != nil {
		r.failf(cells, "%s: a plant's table %s has no column %s. Its columns are %s and Notes. Leave it out with %s; or let --output write a simple sheet in this form, and add to that",
			header, f.name, unknown[0], strings.Join(f.titles(), ", "), r.ToType(unknown[1], "ignore"))
	} else if unused != nil {
		r.Warn("columns not used: %s", strings.Join(unused, ", "))
	}
	for _, text := range cells.Interruptions {
		r.failf(cells, "row %d (%s) interrupts the table; remove it, or give the rows below it a header", text.Row, sheet.Quote(text.Text))
	}
	for _, row := range cells.Rows[head+1:] {
		r.addRow(t, row)
	}
	return t
}

// match returns the column that a title means. Among the stations, the titles that a simple sheet may have for it do too.
func (r *reader) match(f form, title string) (c *column, p place, isUnused bool) {
	bare, unitText := splitTitle(title)
	key, unit, isChosen := r.options.Key(title)
	if c = f.column(title); c != nil && !isChosen {
		return c, place{unit: figure.ParseUnit(unitText), text: unitText}, false
	}
	if i := slices.IndexFunc(f.columns, func(c *column) bool { return c.key == key }); i >= 0 && key != "" && f.name == stationsForm.name {
		return f.columns[i], place{unit: unit, text: unit.Text}, false
	}
	isSlip := slices.ContainsFunc(f.titles(), func(known string) bool {
		known, _ = splitTitle(known)
		return len(known) > 4 && levenshtein.ComputeDistance(bare, known) <= 2 && !isChosen
	})
	return nil, p, unread.MatchString(bare) || key == "ignore" && (isChosen || f.name == stationsForm.name && !isSlip)
}

func (r *reader) isChosen(title string) bool { _, _, chosen := r.options.Key(title); return chosen }

func (r *reader) addRow(t *table, row sheet.Row) {
	header, filled := t.Rows[t.head], row.Filled()
	untitled := slices.IndexFunc(filled, func(c sheet.Cell) bool { return header.At(int(c.Column)).Blank() })
	switch {
	case len(filled) == 1 && (strings.HasPrefix(row.Text(0), "#") || strings.HasPrefix(row.Text(0), "```")):
	case row.Hidden:
		r.Warn("%s of the %s is hidden or filtered, and was left out", row, strings.ToLower(t.form.name))
	case !slices.ContainsFunc(filled, func(c sheet.Cell) bool { return !c.Struck }):
		r.Warn("%s of the %s is struck out, and was left out", row, strings.ToLower(t.form.name))
	case untitled >= 0:
		r.failf(t.Table, "%s: %s stands under no title; title its column Notes or, if a value before it holds a separator, put that in quotes", filled[untitled].Place(), sheet.Quote(filled[untitled].Text))
	default:
		record := &record{row, r, t}
		t.records = append(t.records, record)
		for c := range t.places {
			if cell := record.cell(c); c.holds != words && cell.Display == nil && !strings.Contains(cell.Text, ":") {
				r.marks.Observe(cell.Text)
			} else if cell.Display == nil {
				for _, i := range splitList(cell.Text) {
					r.marks.Observe(i.value)
				}
			}
		}
	}
}

// rows returns none for a table that is missing.
func (t *table) rows() []*record {
	if t == nil {
		return nil
	}
	return t.records
}

func (t *table) has(c *column) bool {
	return slices.ContainsFunc(t.rows(), func(row *record) bool { return row.has(c) })
}
