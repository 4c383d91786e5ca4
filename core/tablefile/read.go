package tablefile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// Limits on a file that is read.
const (
	MaxSize     = 256 << 20 // bytes
	MaxUnpacked = 512 << 20 // bytes of a workbook
	MaxCells    = 20_000_000
)

// Options settle what a file leaves open.
type Options struct {
	Sheet string // "" means the only one
	Dates Order
}

// Read returns the table in a CSV, TSV, Markdown, JSON, .xlsx or .ods file, whose content tells its format. Its rows are equally long.
func (o Options) Read(ctx context.Context, data []byte) (t Table, warnings []string, err error) {
	var numbers []int // of the rows, in the file
	if start := bytes.TrimLeft(data[:min(len(data), 1024)], "\xef\xbb\xbf\xff\xfe\x00 \t\r\n"); jsonStart.Match(bytes.ReplaceAll(start, []byte{0}, nil)) {
		t, err = readJSON(data)
	} else {
		t, numbers, warnings, err = o.readCells(ctx, data)
	}
	for column := 0; err == nil && column < len(t.Rows[0]); column++ {
		c := columnOf{t.Rows, numbers, column}
		var warning string
		if warning, err = c.findTimes(o.Dates); warning != "" {
			warnings = append(warnings, warning)
		}
		err = cmp.Or(err, ctx.Err())
	}
	return t, warnings, err
}

// evenness prefers the separator that gives most rows the same several cells.
func evenness(t *sheet.Table) (score int) {
	const perRow = 1000
	for head, n := headerOf(t), 0; n < min(len(t.Rows), sheet.TopRows); n++ {
		if cells := len(t.Rows[n].Cells); cells > 1 && cells == len(t.Rows[head].Cells) {
			score = max(score, min(cells, perRow)) + perRow
		}
	}
	return score
}

// headerOf returns the first row that is no title: one text above rows that all have more.
func headerOf(t *sheet.Table) int {
	const mostTitles = 10
	top := t.Rows[:min(len(t.Rows), mostTitles)]
	head := slices.IndexFunc(top, func(row sheet.Row) bool { return len(row.Filled()) > 1 && !strings.HasPrefix(row.Text(0), "# ") })
	if head < 0 || slices.ContainsFunc(top[head].Cells, figure.IsNumber) && t.Format == sheet.Delimited && len(top[0].Cells) == 1 {
		return 0
	}
	return head
}

func (o Options) choose(book *sheet.Book) (sheet.Page, error) {
	if o.Sheet != "" {
		return book.Named(o.Sheet)
	}
	pages := slices.DeleteFunc(book.Pages, func(p sheet.Page) bool { return p.Hidden || p.Fault == nil && len(p.Table.Rows) == 0 })
	var names []string
	for _, p := range pages {
		names = append(names, p.Name)
	}
	if len(pages) > 1 {
		return sheet.Page{}, fmt.Errorf("there are the sheets %q; choose one with sheet=", names)
	} else if len(pages) == 0 {
		return sheet.Page{}, errors.New("the file is empty")
	}
	return pages[0], pages[0].Fault
}

func (o Options) readCells(ctx context.Context, data []byte) (t Table, numbers []int, warnings []string, err error) {
	book, err := sheet.Open(ctx, data, sheet.Limits{Unpacked: MaxUnpacked, Cells: MaxCells}, evenness)
	if err != nil {
		return t, nil, nil, err
	}
	page, err := o.choose(book)
	if err != nil || len(page.Table.Rows) == 0 {
		return t, nil, nil, cmp.Or(err, errors.New("the sheet is empty"))
	}
	cells, isText := page.Table, page.Table.Format == sheet.Delimited || page.Table.Format == sheet.Markdown
	rows := cells.Rows[headerOf(cells):]
	header, width, hidden := rows[0], 0, 0
	for _, row := range rows {
		if width = max(width, row.Width()); isText && row.Width() > len(header.Cells) {
			return t, nil, nil, fmt.Errorf("%s has %d cells but the header has %d; put quotes round any value with a separator in it", row, row.Width(), len(header.Cells))
		}
	}
	if width*len(rows) > MaxCells {
		return t, nil, nil, fmt.Errorf("the file spans more than the limit of %d cells", MaxCells)
	}
	room := make([]Cell, width*len(rows))
	for n, row := range rows {
		if n > 0 && row.Hidden {
			hidden++
			continue
		}
		own := room[n*width:][:width:width]
		for column := range min(width, len(row.Cells)) {
			if own[column] = storedCell(row.Cells[column]); row.Cells[column].Text == "" && !row.Cells[column].Blank() {
				return t, nil, nil, fmt.Errorf("%s: %s", row.Cells[column].Place(), row.Cells[column].Display.Fault)
			}
		}
		t.Rows, numbers = append(t.Rows, own), append(numbers, row.Number)
	}
	if t.Name = page.Name; hidden > 0 {
		warnings = append(warnings, fmt.Sprintf("rows that are hidden or filtered were left out: %d", hidden))
	}
	if cells.GuessedEncoding != "" {
		warnings = append(warnings, "the file is not UTF-8, so it was read as "+cells.GuessedEncoding)
	}
	if findLists(t.Rows); isText {
		err = findNumbers(t.Rows, numbers, figure.Notation{CommaSeparated: cells.Separator == ',' || cells.Format == sheet.Markdown})
	}
	return withTitles(t), numbers, warnings, err
}

func storedCell(stored sheet.Cell) Cell {
	cell := Cell{Text: stored.Text}
	if stored.Display == nil {
		return cell
	}
	x, err := strconv.ParseFloat(stored.Text, 64)
	switch kind := stored.Display.Kind; {
	case kind == sheet.Truth:
		return Cell{map[bool]string{false: "False", true: "True"}[x != 0], Truth}
	case kind == sheet.Date || err != nil:
	case kind >= sheet.Duration:
		return Cell{strconv.FormatFloat(math.Round(x*86400e3)/1e3, 'f', -1, 64), Duration}
	default:
		cell.Kind = Number
	}
	return cell
}

// withTitles leaves out the columns that are empty and untitled, and gives every other a title of its own.
func withTitles(t Table) Table {
	seen := map[string]bool{}
	for column := 0; column < len(t.Rows[0]); column++ {
		if !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[column].Text != "" }) {
			for n, row := range t.Rows {
				t.Rows[n] = slices.Delete(row, column, column+1)
			}
			column--
			continue
		}
		own := cmp.Or(t.Rows[0][column].Text, "column "+sheet.Letter(column))
		title := own
		for n := 2; seen[title]; n++ {
			title = fmt.Sprintf("%s (%d)", own, n)
		}
		t.Rows[0][column], seen[title] = Cell{Text: title}, true
	}
	return t
}
