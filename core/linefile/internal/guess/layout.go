package guess

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// findHeader returns the first of the top rows, or pairs of rows, that looks most like a header.
// If no title is known, it is the last row of words above the numbers.
func (t Titles) findHeader(rows []sheet.Row) (best header) {
	rows = rows[:min(len(rows), sheet.TopRows)]
	bestScore := 0
	for at, row := range rows {
		h := t.header(at, at, row)
		if best.columns == nil && at+1 < len(rows) && numbersIn(row) == 0 && numbersIn(rows[at+1]) > 0 || h.score() > bestScore {
			best, bestScore = h, h.score()
		}
		if at == 0 || !canJoin(rows[at-1], row) {
			continue
		}
		if h = t.header(at-1, at, t.joined(rows[at-1], row)); h.score() > bestScore || h.score() == bestScore && best.last == at-1 && h.timed() && onlyUnits(row) {
			best, bestScore = h, h.score()
		}
	}
	return best
}

func numbersIn(row sheet.Row) (numbers int) {
	for _, cell := range row.Cells[:min(len(row.Cells), widestHeader)] {
		if figure.IsNumber(cell) {
			numbers++
		}
	}
	return numbers
}

func onlyUnits(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Filled(), func(c sheet.Cell) bool { return figure.ParseUnit(strings.Trim(c.Text, "()[]")).Kind == figure.OddUnit })
}

// canJoin reports whether two rows could be one header. A title or a note, which stands alone at the left, is no part of one.
func canJoin(upper, lower sheet.Row) bool {
	isTitle := len(upper.Filled()) == 1 && upper.Width() <= 1+slices.IndexFunc(lower.Cells, func(c sheet.Cell) bool { return !c.Blank() }) && !onlyUnits(lower)
	return !isTitle && lower.Number <= upper.Number+2 && numbersIn(upper)+numbersIn(lower) == 0 && !upper.Hidden && !lower.Hidden
}

// titleColumns is how far right the titles may be, if the stations are columns.
const titleColumns = 5

// turned reports whether the stations are the columns of a table, and returns the header of its first rows, read either way.
func (t Titles) turned(table *sheet.Table) (bool, header) {
	across := t.findHeader(table.Rows)
	if across.timed() && numbersIn(across.row) < 2 {
		return false, across
	}
	if down := t.findHeader(table.Transposed(sheet.TopRows, titleColumns).Rows); down.timed() && (!across.timed() || down.score() >= across.score()) {
		return true, down
	}
	return false, across
}

// Score tells how much the top of a table looks like a header, which helps to choose a separator or an encoding.
func (t Titles) Score(table *sheet.Table) int {
	_, h := t.turned(table)
	return h.score()*(widestHeader+1) + min(len(h.row.Cells), widestHeader)
}

// Rank tells how much a table looks like a line: 0 without a time or a rate, 1 without figures under that, as in a glossary,
// and up to 4 if that is surely a station's own and the rows are no scenarios.
func (t Titles) Rank(cells *sheet.Table) (rank int) {
	turned, h := t.turned(cells)
	if turned {
		cells = cells.Transposed(sheet.TopRows, titleColumns+2)
	}
	for _, c := range h.columns {
		if !(header{columns: []*column{c}}).timed() {
			continue
		}
		below := cells.Rows[h.last+1 : min(len(cells.Rows), h.last+sheet.TopRows)]
		count := func(holds ...bool) int { return len(slices.DeleteFunc(holds, func(b bool) bool { return !b })) }
		if rank = max(rank, 1); len(slices.DeleteFunc(slices.Clone(below), func(row sheet.Row) bool { return !figure.IsNumber(row.At(c.index)) })) > 1 {
			rank = max(rank, 2+count(c.tier < lastResort, h.has(name) || !turned && !h.has(product)))
		}
	}
	return rank
}

// A table is cells with a header, and the rows below it that count.
type table struct {
	*sheet.Table
	*remarks.Log
	options Options

	header         header
	body, comments []sheet.Row
}

func layOut(cells *sheet.Table, options Options, log *remarks.Log) (table, error) {
	r := table{Table: cells, Log: log, options: options}
	err := r.findLayout()
	if err == nil {
		err = r.findBody()
	}
	return r, err
}

// findLayout finds the header, and turns the table if its stations are columns.
func (r *table) findLayout() error {
	if len(r.Rows) == 0 {
		return errors.New("the file is empty")
	}
	turned, h := r.options.Titles.turned(r.Table)
	if r.header = h; turned {
		if len(r.Rows) > sheet.TopRows {
			return fmt.Errorf("the stations seem to be columns, but then a table may have only %d rows", sheet.TopRows)
		}
		r.Table = r.Transposed(sheet.TopRows, 2*core.MaxStations+sheet.TopRows)
		r.header = r.options.Titles.findHeader(r.Rows)
		r.nameByTopRow()
		r.Convert("each column is a station")
	}
	if r.header.columns == nil {
		return fmt.Errorf("%s: found no header, and so no column for the cycle time or the rate; the stations need a row above them such as Name,Cycle time,Buffer", r.Rows[0])
	}
	if r.header.first < r.header.last {
		r.Convert("%s and %s are the header", r.Rows[r.header.first], r.Rows[r.header.last])
	}
	for _, title := range slices.Sorted(maps.Keys(r.options.Titles.choices)) {
		if len(r.header.called(title)) == 0 {
			return fmt.Errorf("there is no column %s; the header has %s", quote(title), r.header.titles())
		}
	}
	return r.checkQuotes()
}

// nameByTopRow takes the stations' names from the head of their columns, whatever stands in the corner.
func (r *table) nameByTopRow() {
	last := r.Rows[len(r.Rows)-1]
	i := slices.IndexFunc(r.header.columns, func(c *column) bool { return !last.At(c.index).Blank() })
	if i >= 0 && r.header.columns[i].role.isOneOf(unknown, ignored) && !r.header.has(name) {
		r.header.columns[i].meaning = meaning{role: name, tier: plainest}
	}
}

// checkQuotes catches a stray quote that has swallowed the rows up to the next one.
func (r *table) checkQuotes() error {
	for _, row := range r.Rows {
		for _, cell := range row.Cells {
			_, rest, several := strings.Cut(cell.Text, "\n")
			if several && r.Format == sheet.Delimited && strings.Count(rest, string(r.Separator)) >= max(r.header.row.Width()-2, 1) && strings.ContainsAny(rest, "0123456789") {
				return fmt.Errorf("%s: a quote is not closed, and takes in the next row", cell.Place())
			}
		}
	}
	return nil
}

// findBody keeps the rows below the header that are shown and wanted, and are no comments.
func (r *table) findBody() error {
	rows := r.Rows[r.header.last+1:]
	notes := len(rows) // where the footnotes start: lone texts at the end, after an empty row
	for i := len(rows) - 1; i > 0 && rows[i].Width() == 1 && !figure.IsNumber(rows[i].At(0)) && r.header.row.Width() > 1; i-- {
		if rows[i].Number > rows[i-1].Number+1 {
			notes = i
		}
	}
	for _, text := range r.Interruptions {
		r.Doubt("%s interrupts the table; the rows below it were read as part of the same line. If they are another, give them a header", remarks.Row{Row: sheet.Row{Number: int(text.Row)}, Label: text.Text})
	}
	for i, row := range rows {
		switch {
		case row.Hidden:
			r.Warn("%s is hidden or filtered, and was left out", row)
		case isComment(row) || i >= notes:
			r.Warn("%s is a comment, and was left out", row)
			r.comments = append(r.comments, row)
		case r.isStruck(row):
			r.Warn("%s is struck out, and was left out", remarks.Row{Row: row, Label: row.Filled()[0].Text})
		case slices.EqualFunc(row.Filled(), r.Rows[r.header.last].Filled(), func(a, b sheet.Cell) bool { return a.Text == b.Text }):
			r.Doubt("%s repeats the header; the rows below it were read as part of the same line. If they are another, give each line a file or a sheet", row)
		default:
			r.body = append(r.body, row)
		}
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
	if label, text, _ := strings.Cut(figure.Fold(first), ":"); row.Width() == 1 && (text != "" && isIrrelevant(label) || strings.HasPrefix(first, "*")) { // as in "Note: in minutes"
		return true
	}
	return strings.HasPrefix(first, "#") && (row.Width() == 1 || strings.HasPrefix(first, "# ") && numbersIn(row) == 0)
}

func (r *table) isStruck(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return !c.Blank() && !c.Struck }) ||
		slices.ContainsFunc(r.header.columns, func(c *column) bool { return c.role == name && row.At(c.index).Struck })
}

// keepWhere keeps the rows that have a value in a column, or nothing.
func (r *table) keepWhere(title, value string) error {
	found := r.header.called(title)
	if len(found) == 0 {
		return fmt.Errorf("there is no column %s to select rows by; the header has %s", quote(title), r.header.titles())
	}
	c, matches, blanks := found[0], 0, 0
	var others []string
	r.body = slices.DeleteFunc(r.body, func(row sheet.Row) bool {
		switch text := row.Text(c.index); {
		case figure.Fold(text) == figure.Fold(value):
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
		r.Doubt("%s has blanks, whose rows were read with those of %s; fill them in", c, quote(value))
	}
	if _, used := c.role.use(); !used {
		c.role, c.tier = ignored, chosen
	}
	r.Convert("only the rows whose %s is %s", quote(c.title), quote(value))
	return nil
}
