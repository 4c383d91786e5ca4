package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/starline-lab/starline/core/textfile"
)

// An Addition is a further column of whole numbers or, in a table that is read turned, a further row.
type Addition struct {
	Title  string // in ASCII
	Head   Cell   // a title, beside which its own goes, in the same style
	Beside []Cell // likewise for each number
	Values []int
	Turned bool

	Replaces *Cell // the title of an earlier addition, if there is one
}

// place returns the row and the column of the entry beside a cell.
func (a Addition) place(t *Table) func(beside Cell) (row, column int) {
	row, column := t.Rows[len(t.Rows)-1].lastLine()+1, 0
	for _, r := range t.Rows {
		if r.Number >= int(a.Head.Row) || t.Format != Delimited {
			column = max(column, len(r.Cells))
		}
	}
	for _, m := range t.merges { // a note beside or below the table may cover cells that hold nothing
		if row = max(row, m.bottom+1); m.bottom >= int(a.Head.Row) {
			column = max(column, m.right+1)
		}
	}
	if a.Replaces != nil {
		row, column = int(a.Replaces.Row), int(a.Replaces.Column)
	}
	return func(beside Cell) (int, int) {
		if a.Turned {
			return row, int(beside.Column)
		}
		return int(beside.Row), column
	}
}

func (r Row) lastLine() int { return r.Number + r.Breaks }

// CanAdd returns the reason why nothing can be added to t, if any.
func (t *Table) CanAdd() error {
	if t.Format != Delimited && t.Format != XLSX {
		return errors.New("only CSV files and .xlsx workbooks can be annotated; save it as one of those")
	}
	return nil
}

// CanReplace reports whether an earlier addition with the given title can be written over.
func (t *Table) CanReplace(title Cell, turned bool) bool {
	return t.Format != Delimited || !turned && !slices.ContainsFunc(t.Rows, func(r Row) bool { return len(r.Cells) > int(title.Column)+1 })
}

// AddToText returns the delimited file from which t was read, with the addition. Every other byte stays.
func (t *Table) AddToText(data []byte, a Addition) []byte {
	text := wide(data)
	lines, place := physicalLine.FindAllSubmatch(text.narrow, -1), a.place(t)
	entries := map[[2]int]string{}
	for i, cell := range append(slices.Clone(a.Beside), a.Head) {
		row, column := place(cell)
		if entries[[2]int{row, column}] = a.Title; i < len(a.Values) {
			entries[[2]int{row, column}] = strconv.Itoa(a.Values[i])
		}
	}
	separator, edits := string(t.Separator), map[int]edit{} // by line, from 1
	newRow, column := place(a.Head)
	if a.Turned {
		cells := make([]string, len(slices.MaxFunc(t.Rows, func(a, b Row) int { return len(a.Cells) - len(b.Cells) }).Cells))
		for i := range cells {
			cells[i] = entries[[2]int{newRow, i}]
		}
		edits[newRow-1] = edit{add: string(lines[0][2]) + strings.Join(cells, separator)}
	}
	for _, r := range t.Rows {
		entry, filled := entries[[2]int{r.Number, column}]
		switch line := lines[r.lastLine()-1][1]; {
		case a.Turned || r.Number < int(a.Head.Row) && len(r.Cells) != column:
		case len(r.Cells) > column:
			edits[r.lastLine()] = edit{len(line) - bytes.LastIndex(line, []byte(separator)) - len(separator), entry}
		case filled || len(r.Cells) == column:
			edits[r.lastLine()] = edit{add: strings.Repeat(separator, column+1-len(r.Cells)) + entry}
		}
	}
	var out []byte
	at := 0
	for n, line := range lines {
		end := at + len(line[1])
		out = append(out, text.original(at, end-edits[n+1].drop)...)
		out = append(append(out, text.encode(edits[n+1].add)...), text.original(end, end+len(line[2]))...)
		at = end + len(line[2])
	}
	return append(out, data[at*text.width:]...)
}

// An edit changes the end of a line.
type edit struct {
	drop int
	add  string
}

var physicalLine = regexp.MustCompile(`([^\r\n\x1a]*)(\r\r\n|\r\n|\r|\n|\x1a|$)`)

// A wideText is a file in any encoding that holds ASCII, seen with one byte for each code unit.
type wideText struct {
	data, narrow []byte
	width, low   int // the bytes of a code unit, and which of them holds an ASCII character
}

func wide(data []byte) wideText {
	w := wideText{data: data, narrow: data, width: 1}
	if !bytes.Contains(data, []byte{0}) {
		return w
	}
	if w.width, w.narrow = 2, nil; bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")) {
		w.width = 4
	}
	zerosFirst := 0
	for unit := range slices.Chunk(data, w.width) {
		zerosFirst += int(min(unit[len(unit)-1], 1)) - int(min(unit[0], 1))
	}
	if bytes.HasPrefix(data, []byte("\xfe\xff")) || zerosFirst > 0 && !bytes.HasPrefix(data, []byte("\xff\xfe")) {
		w.low = w.width - 1
	}
	for unit := range slices.Chunk(data[:len(data)/w.width*w.width], w.width) {
		if c := unit[w.low]; c < utf8.RuneSelf && bytes.Equal(unit, w.encode(string(c))) {
			w.narrow = append(w.narrow, c)
		} else {
			w.narrow = append(w.narrow, '?')
		}
	}
	return w
}

func (w wideText) original(from, to int) []byte { return w.data[from*w.width : to*w.width] }

func (w wideText) encode(ascii string) []byte {
	encoded := make([]byte, w.width*len(ascii))
	for i := range len(ascii) {
		encoded[i*w.width+w.low] = ascii[i]
	}
	return encoded
}

// SummarySheet is the worksheet that AddToWorkbook adds.
const SummarySheet = "Starline summary"

// AddToWorkbook returns the workbook from which t was read, with the addition and a sheet of labels and texts.
func (t *Table) AddToWorkbook(data []byte, a Addition, summary [][2]string) ([]byte, error) {
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	defer book.Close()
	place := a.place(t)
	for i, cell := range append(slices.Clone(a.Beside), a.Head) {
		row, column := place(cell)
		name := fmt.Sprint(Letter(column), row)
		style, _ := book.GetCellStyle(t.Name, fmt.Sprint(Letter(int(cell.Column)), cell.Row)) // the default, if it has none
		if i < len(a.Values) {
			err = cmp.Or(err, book.SetCellInt(t.Name, name, int64(a.Values[i])), book.SetCellStyle(t.Name, name, name, asCount(book, style)))
			continue
		}
		if err = cmp.Or(err, book.SetCellStr(t.Name, name, a.Title), book.SetCellStyle(t.Name, name, name, style)); !a.Turned {
			err = cmp.Or(err, book.SetColWidth(t.Name, Letter(column), Letter(column), float64(len(a.Title)+2)), book.SetColVisible(t.Name, Letter(column), true))
		}
	}
	if err = cmp.Or(err, addSummary(book, summary)); err != nil {
		return nil, err
	}
	written, err := book.WriteToBuffer()
	return written.Bytes(), err
}

// asCount returns a style without its number format.
func asCount(book *excelize.File, id int) int {
	style, err := book.GetStyle(id)
	if err != nil || style.NumFmt == 0 && style.CustomNumFmt == nil {
		return id
	}
	style.NumFmt, style.CustomNumFmt, style.DecimalPlaces = 0, nil, nil
	id, _ = book.NewStyle(style) // the default, if it fails
	return id
}

func addSummary(book *excelize.File, summary [][2]string) error {
	const width, lineHeight = 100, 15
	name := SummarySheet
	for n := 2; slices.ContainsFunc(book.GetSheetList(), func(other string) bool { return strings.EqualFold(other, name) }); n++ {
		name = fmt.Sprint(SummarySheet, " ", n)
	}
	_, err := book.NewSheet(name)
	label, errLabel := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{Vertical: "top"}})
	text, errText := book.NewStyle(&excelize.Style{Alignment: &excelize.Alignment{Vertical: "top", WrapText: true}})
	err = cmp.Or(err, errLabel, errText, book.SetColWidth(name, "A", "A", 16), book.SetColWidth(name, "B", "B", width), book.SetColStyle(name, "A", label), book.SetColStyle(name, "B", text))
	for i, entry := range summary {
		err = cmp.Or(err, book.SetCellStr(name, fmt.Sprint("A", i+1), entry[0]), book.SetCellStr(name, fmt.Sprint("B", i+1), textfile.ForWorkbook(entry[1])),
			book.SetRowHeight(name, i+1, min(float64(lineHeight*(1+len(entry[1])/width)), excelize.MaxRowHeight)))
	}
	return err
}
