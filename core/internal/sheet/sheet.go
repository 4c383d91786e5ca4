// Package sheet turns a file into cells, as its author sees them. It knows nothing of lines.
package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
)

// Limits bound what a file may hold.
type Limits struct {
	Unpacked int // bytes of a workbook
	Cells    int // empty ones to the left of full ones included
}

// A tooManyCells is the error for a file beyond its limit.
type tooManyCells int

func (limit tooManyCells) Error() string {
	return fmt.Sprintf("the file spans more than the limit of %d cells", int(limit))
}

// A Format is a type of file.
type Format int

// The formats.
const (
	Delimited Format = iota
	Markdown
	XLSX
	ODS
)

// A Table is the cells of a text file, of a table in Markdown, or of a worksheet.
type Table struct {
	Name          string // of the worksheet, or the heading above the table
	Format        Format
	Rows          []Row // without the blank ones
	HiddenColumns map[int]bool

	// Interruptions are the lines of other text between the rows of a table in Markdown.
	Interruptions []Cell

	// ZeroFormulas and OtherFormulas count the formulas whose saved result is 0, and the rest.
	ZeroFormulas, OtherFormulas int

	part string // of a workbook, that holds the worksheet

	Separator       rune   // of a delimited file
	GuessedEncoding string // what a text file was taken to be in, if nothing showed it
}

// A Row is a row of a table or, once that is transposed, a column.
type Row struct {
	Number   int // as a spreadsheet or an editor shows it, from 1
	Breaks   int // the line breaks within its cells, in a delimited file
	Cells    []Cell
	Hidden   bool
	IsColumn bool
}

// A Cell is a text or a number, with its place in the file.
type Cell struct {
	Text        string
	Display     *Display // nil for text as it was typed
	Row, Column int32    // from 1 and from 0
	Struck      bool
	Merged      bool // it repeats the cell above, with which it is merged
	IsFormula   bool
	SumsUp      bool // its formula is the sum, the mean or an extreme of cells above it
}

// A Display tells how a workbook shows the number in a cell, which is in Go's syntax.
type Display struct {
	Kind  Kind
	Unit  string // the text after the number
	Fault string // why the cell does not hold what it seems to

	ShowsHours bool // of a Duration
}

// A Kind is what a number is shown as.
type Kind int

// The kinds. Times are in days.
const (
	Number Kind = iota
	Percent
	Truth    // whose text is 1 or 0
	Date     // whose text is as in ISO 8601
	Duration // with seconds
	Hours    // as h:mm
)

// Blank reports whether nothing was entered.
func (c Cell) Blank() bool { return c.Text == "" && (c.Display == nil || c.Display.Fault == "") }

// Place says where the cell is.
func (c Cell) Place() string { return fmt.Sprintf("row %d, column %s", c.Row, Letter(int(c.Column))) }

// At returns a cell, which is blank beyond the row's end.
func (r Row) At(column int) Cell {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return Cell{Row: int32(r.Number), Column: int32(column)}
}

// Text returns the text of a cell.
func (r Row) Text(column int) string { return r.At(column).Text }

// With returns the row with one cell replaced.
func (r Row) With(column int, cell Cell) Row {
	r.Cells = slices.Clone(r.Cells)
	r.set(column, cell)
	return r
}

func (r *Row) set(column int, cell Cell) {
	for len(r.Cells) <= column {
		r.Cells = append(r.Cells, r.At(len(r.Cells)))
	}
	r.Cells[column] = cell
}

// Width returns the cells up to the last that is not blank.
func (r Row) Width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1].Blank() {
		width--
	}
	return width
}

// Filled returns the cells that are not blank.
func (r Row) Filled() []Cell { return slices.DeleteFunc(slices.Clone(r.Cells), Cell.Blank) }

// String says where the row is.
func (r Row) String() string {
	if r.IsColumn {
		return "column " + Letter(r.Number-1)
	}
	return fmt.Sprint("row ", r.Number)
}

// Transposed returns the first rows and columns of t, with its columns as rows.
func (t *Table) Transposed(rows, columns int) *Table {
	turned, top, width := *t, t.Rows[:min(rows, len(t.Rows))], 0
	turned.Rows, turned.HiddenColumns = nil, map[int]bool{}
	for i, row := range top {
		width, turned.HiddenColumns[i] = max(width, row.Width()), row.Hidden
	}
	for column := range min(width, columns) {
		next := Row{Number: column + 1, Hidden: t.HiddenColumns[column], IsColumn: true}
		for _, row := range top {
			next.Cells = append(next.Cells, row.At(column))
		}
		turned.add(next)
	}
	return &turned
}

// Above returns how many of the rows come before the one with a number.
func (t *Table) Above(number int) int {
	count, _ := slices.BinarySearchFunc(t.Rows, number, func(r Row, number int) int { return r.Number - number })
	return count
}

func (t *Table) at(s spot) Cell {
	if i := t.Above(s.row); i < len(t.Rows) && t.Rows[i].Number == s.row {
		return t.Rows[i].At(s.column)
	}
	return Cell{}
}

func (t *Table) add(row Row) {
	if row.Width() > 0 {
		t.Rows = append(t.Rows, row)
	}
}

// aggregate matches the formula of a total, in .xlsx and in .ods, and gives its first column and its last cell.
var aggregate = regexp.MustCompile(`(?i)^(?:of:)?=?(?:sum|average|max|min|subtotal)\((?:\d+[,;] ?)?\[?\.?\$?([a-z]+)\$?\d+:\.?\$?([a-z]+)\$?(\d+)\]?\)$`)

// noteFormula marks a cell, which has its place already, as computed.
func (t *Table) noteFormula(cell *Cell, formula string) {
	cell.IsFormula = true
	if m := aggregate.FindStringSubmatch(formula); m != nil {
		last, _ := strconv.Atoi(m[3]) // digits, by the pattern
		cell.SumsUp = strings.EqualFold(m[1], m[2]) && strings.EqualFold(m[1], Letter(int(cell.Column))) && last < int(cell.Row)
	}
	if cell.Text == "0" && cell.Display != uncalculated {
		t.ZeroFormulas++
	} else if cell.Display != uncalculated {
		t.OtherFormulas++
	}
}

// fill gives the rows of merged cells the value that they show.
func (t *Table) fill(merges []area, limit int) error {
	work := 0
	for _, m := range merges {
		cell := t.at(spot{m.top, m.column})
		cell.Merged = true
		for i := t.Above(m.top + 1); !cell.Blank() && i < len(t.Rows) && t.Rows[i].Number <= m.bottom; i++ {
			if work += max(1, m.column-len(t.Rows[i].Cells)); work > limit {
				return tooManyCells(limit)
			}
			t.Rows[i].set(m.column, cell)
		}
	}
	return nil
}

// Letter returns the name of a column.
func Letter(column int) string {
	name, err := excelize.ColumnNumberToName(column + 1)
	if err != nil {
		return fmt.Sprint(column + 1)
	}
	return name
}

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// Quote shows a user's text in a message.
func Quote(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		text = string(runes[:40]) + "…"
	}
	return fmt.Sprintf("%q", text)
}

// Blame says in which table of a file a fault is.
func (t *Table) Blame(fault error) error {
	switch {
	case t.Format == XLSX || t.Format == ODS:
		return fmt.Errorf("sheet %s, %w", Quote(t.Name), fault)
	case t.Name != "":
		return fmt.Errorf("table %s, %w", Quote(t.Name), fault)
	}
	return fault
}
