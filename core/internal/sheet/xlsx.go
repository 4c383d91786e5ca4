package sheet

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"
)

// An xlsx is a workbook. excelize gives its values and styles. What that does not tell of a cell,
// such as whether its style is its own and whether its formula has a result, comes from the XML.
type xlsx struct {
	*excelize.File
	parts  parts
	styles map[int]style
}

var cellReference = regexp.MustCompile(`\sr\s*=\s*["']\$?([A-Za-z]{1,3})\$?(\d+)`)

// openXLSX refuses, before it is parsed, a workbook that would take too much memory.
func openXLSX(data []byte, parts parts) (*xlsx, error) {
	cells, isWorkbook := 0, false
	for name, content := range parts {
		isWorkbook = isWorkbook || strings.Contains(name, "workbook.xml")
		widest := map[string]int{} // by row
		for m := cellReference.FindSubmatchIndex(content); m != nil; m = cellReference.FindSubmatchIndex(content) {
			column, _ := excelize.ColumnNameToNumber(string(content[m[2]:m[3]]))
			number := string(content[m[4]:m[5]])
			if cells += max(0, column-widest[number]); cells > MaxCells {
				return nil, errTooManyCells
			}
			widest[number], content = max(widest[number], column), content[m[1]:]
		}
	}
	if !isWorkbook {
		return nil, errors.New("this is an archive, but not an .xlsx or .ods workbook; save it as one, or as CSV")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, damaged(err)
	}
	return &xlsx{book, parts, map[int]style{}}, nil
}

func (b *xlsx) sheets(ctx context.Context) (pages []page) {
	for index, name := range b.GetSheetList() {
		visible, _ := b.GetSheetVisible(name)
		pages = append(pages, page{name, !visible, func() (*Table, error) { return b.read(ctx, index, name) }})
	}
	return pages
}

// A worksheet is the XML of one.
type worksheet struct {
	Columns []struct {
		Min    int  `xml:"min,attr"`
		Max    int  `xml:"max,attr"`
		Hidden bool `xml:"hidden,attr"`
	} `xml:"cols>col"`
	Rows []struct {
		Number int          `xml:"r,attr"`
		Hidden bool         `xml:"hidden,attr"`
		Cells  []storedCell `xml:"c"`
	} `xml:"sheetData>row"`
	Merges []struct {
		Area string `xml:"ref,attr"`
	} `xml:"mergeCells>mergeCell"`
}

type storedCell struct {
	Name    string      `xml:"r,attr"`
	Style   int         `xml:"s,attr"`
	Type    string      `xml:"t,attr"`
	Formula *string     `xml:"f"`
	Value   *string     `xml:"v"`
	Runs    []storedRun `xml:"is>r"`
}

func decode[T any](content []byte, into *T) error {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder.Decode(into)
}

func (b *xlsx) read(ctx context.Context, index int, name string) (*Table, error) {
	var w worksheet
	part := b.parts.related(b.parts.workbook())[b.WorkBook.Sheets.Sheet[index].ID].Target
	if b.parts[part] == nil {
		return nil, damaged(errors.New("a sheet is missing"))
	} else if err := decode(b.parts[part], &w); err != nil {
		return nil, damaged(err)
	}
	values, err := b.GetRows(name)
	if err != nil {
		return nil, damaged(err)
	}
	t := &Table{Name: name, Format: XLSX, HiddenColumns: map[int]bool{}, part: part}
	for _, span := range w.Columns {
		for column := max(span.Min, 1); span.Hidden && column <= min(span.Max, excelize.MaxColumns) && !t.HiddenColumns[column-1]; column++ {
			t.HiddenColumns[column-1] = true
		}
	}
	cells, number := b.cellReader(w), 0
	for _, stored := range w.Rows {
		number = cmp.Or(stored.Number, number+1)
		row, column, matters := Row{Number: number, Hidden: stored.Hidden}, 0, false
		for _, s := range stored.Cells {
			if column++; s.Name != "" {
				if column, _, err = excelize.CellNameToCoordinates(s.Name); err != nil {
					return nil, damaged(err)
				}
			}
			text := ""
			if number <= len(values) && column <= len(values[number-1]) {
				text = values[number-1][column-1]
			}
			if cell := cells.read(s, trim(text)); !cell.Blank() {
				cell.Row, cell.Column = int32(number), int32(column-1)
				if s.Formula != nil {
					t.noteFormula(&cell, *s.Formula)
				}
				row.set(column-1, cell)
				matters = matters || cell.Text != "" || s.Formula == nil || !total.MatchString(*s.Formula)
			}
		}
		if matters {
			t.add(row)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	var merges []area
	for _, m := range w.Merges {
		if merged, ok := parseArea(m.Area); ok {
			merges = append(merges, merged)
		}
	}
	return t, t.fill(merges)
}

// total matches a formula that begins with a total, whose missing result hides no station.
var total = regexp.MustCompile(`(?i)^=?(sum|subtotal|average|max|min)\(\$?[a-z]+\$?\d+:`)
