package linefile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// findHeader returns the first of the top rows, or pairs of rows, that looks most like a header.
// If no title is known, it is the last row of words above the numbers.
func (t titleReader) findHeader(rows []sheet.Row) (best header) {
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
		if isNumber(cell) {
			numbers++
		}
	}
	return numbers
}

func onlyUnits(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Filled(), func(c sheet.Cell) bool { return parseUnit(strings.Trim(c.Text, "()[]")).kind == oddUnit })
}

// canJoin reports whether two rows could be one header. A title or a note, which stands alone at the left, is no part of one.
func canJoin(upper, lower sheet.Row) bool {
	isTitle := len(upper.Filled()) == 1 && upper.Width() <= 1+slices.IndexFunc(lower.Cells, func(c sheet.Cell) bool { return !c.Blank() }) && !onlyUnits(lower)
	return !isTitle && lower.Number <= upper.Number+2 && numbersIn(upper)+numbersIn(lower) == 0 && !upper.Hidden && !lower.Hidden
}

// turned reports whether the stations are the columns of a table, and returns the header of its first rows, read either way.
func (t titleReader) turned(table *sheet.Table) (bool, header) {
	const titleColumns = 5
	across := t.findHeader(table.Rows)
	if across.timed() && numbersIn(across.row) < 2 {
		return false, across
	}
	if down := t.findHeader(table.Transposed(sheet.TopRows, titleColumns).Rows); down.timed() && (!across.timed() || down.score() >= across.score()) {
		return true, down
	}
	return false, across
}

// judge helps to choose a separator or a worksheet.
func (t titleReader) judge(table *sheet.Table) (score int, holdsLine bool) {
	_, h := t.turned(table)
	return h.score()*(widestHeader+1) + min(len(h.row.Cells), widestHeader), h.timed()
}

// findLayout finds the header, and turns the table if its stations are columns.
func (r *reader) findLayout() error {
	if len(r.Rows) == 0 {
		return errors.New("the file is empty")
	}
	turned, h := r.titles.turned(r.Table)
	if r.header = h; turned {
		if len(r.Rows) > sheet.TopRows {
			return fmt.Errorf("the stations seem to be columns, but then a table may have only %d rows", sheet.TopRows)
		}
		r.Table = r.Transposed(sheet.TopRows, 2*core.MaxStations+sheet.TopRows)
		r.header = r.titles.findHeader(r.Rows)
		r.nameByTopRow()
		r.convert("each column is a station")
	}
	if r.header.columns == nil {
		return fmt.Errorf("%s: found no header, and so no column for the cycle time or the rate; the stations need a row above them such as Name,Cycle time,Buffer", r.Rows[0])
	}
	if r.header.first < r.header.last {
		r.convert("%s and %s are the header", r.Rows[r.header.first], r.Rows[r.header.last])
	}
	for _, title := range slices.Sorted(maps.Keys(r.options.Columns)) {
		if len(r.header.called(title)) == 0 {
			return fmt.Errorf("there is no column %s; the header has %s", quote(title), r.header.titles())
		}
	}
	return r.checkQuotes()
}

// nameByTopRow takes the stations' names from the head of their columns, whatever stands in the corner.
func (r *reader) nameByTopRow() {
	last := r.Rows[len(r.Rows)-1]
	i := slices.IndexFunc(r.header.columns, func(c *column) bool { return !last.At(c.index).Blank() })
	if i >= 0 && r.header.columns[i].role.isOneOf(unknown, ignored) && !r.header.has(name) {
		r.header.columns[i].meaning = meaning{role: name, tier: plainest}
	}
}

// checkQuotes catches a stray quote that has swallowed the rows up to the next one.
func (r *reader) checkQuotes() error {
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

// checkWidths catches a separator inside a value, which would shift the rest of its row.
func (r *reader) checkWidths() error {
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
