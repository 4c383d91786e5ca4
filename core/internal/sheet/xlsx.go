package sheet

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"
)

// An xlsx is a workbook. excelize gives its sheets and styles. The cells come from the XML, which also
// tells whether a formula has a result.
type xlsx struct {
	*excelize.File
	parts  parts
	styles map[int]style
	shared []Cell

	cells, limit int
}

func openXLSX(data []byte, parts parts, limits Limits) (*xlsx, error) {
	if parts[parts.workbook()] == nil {
		return nil, errors.New("this is an archive, but not an .xlsx or .ods workbook; save it as one, or as CSV")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: int64(limits.Unpacked), UnzipXMLSizeLimit: int64(limits.Unpacked)})
	if err != nil {
		return nil, damaged(err)
	}
	b := &xlsx{File: book, parts: parts, styles: map[int]style{}, limit: limits.Cells}
	texts := "xl/sharedstrings.xml"
	for _, r := range parts.related(parts.workbook()) {
		if strings.HasSuffix(r.Type, "/sharedStrings") {
			texts = r.Target
		}
	}
	return b, scan(parts[texts], func(decoder *xml.Decoder, element xml.StartElement) error {
		if element.Name.Local != "si" {
			return nil
		}
		stored, err := readStored(decoder, element)
		b.shared = append(b.shared, cellOf(stored.runs))
		return err
	})
}

func (b *xlsx) sheets(ctx context.Context) (pages []page) {
	for index, name := range b.GetSheetList() {
		visible, _ := b.GetSheetVisible(name)
		pages = append(pages, page{name, !visible, func() (*Table, error) { return b.read(ctx, index, name) }})
	}
	return pages
}

func newDecoder(content []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder
}

// scan visits each element as it begins, and refuses XML that is cut off. The visit of a cell or a shared text must read to its end.
func scan(content []byte, visit func(*xml.Decoder, xml.StartElement) error) error {
	for decoder, depth := newDecoder(content), 0; ; {
		token, err := decoder.RawToken()
		switch element := token.(type) {
		case xml.StartElement:
			if err = visit(decoder, element); element.Name.Local != "c" && element.Name.Local != "si" {
				depth++
			}
		case xml.EndElement:
			depth--
		}
		if err == io.EOF && depth == 0 {
			return nil
		} else if errors.As(err, new(tooManyCells)) {
			return err
		} else if err != nil {
			return damaged(err)
		}
	}
}

func isSet(value string) bool { return value == "1" || value == "true" }

func (b *xlsx) read(ctx context.Context, index int, name string) (*Table, error) {
	part := b.parts.related(b.parts.workbook())[b.WorkBook.Sheets.Sheet[index].ID].Target
	if b.parts[part] == nil {
		return nil, damaged(errors.New("a sheet is missing"))
	}
	t, calculated := &Table{Name: name, Format: XLSX, HiddenColumns: map[int]bool{}, part: part}, b.isCalculated(b.parts[part])
	var merges []area
	row, column, matters := Row{}, 0, false
	endRow := func() {
		if matters {
			t.add(row)
		}
	}
	err := scan(b.parts[part], func(decoder *xml.Decoder, element xml.StartElement) error {
		number := func(name string) int { n, _ := strconv.Atoi(attribute(element, name)); return n }
		switch element.Name.Local {
		case "col":
			for n := max(number("min"), 1); isSet(attribute(element, "hidden")) && n <= min(number("max"), excelize.MaxColumns) && !t.HiddenColumns[n-1]; n++ {
				t.HiddenColumns[n-1] = true
			}
		case "mergeCell":
			if merged, ok := parseArea(attribute(element, "ref")); ok {
				merges = append(merges, merged)
			}
		case "row":
			endRow()
			row, column, matters = Row{Number: cmp.Or(number("r"), row.Number+1), Hidden: isSet(attribute(element, "hidden")), Cells: make([]Cell, 0, min(len(row.Cells), 16))}, 0, false
			return ctx.Err()
		case "c":
			stored, err := readStored(decoder, element)
			if column++; err == nil && attribute(element, "r") != "" {
				column, err = excelize.ColumnNameToNumber(strings.Trim(attribute(element, "r"), "$0123456789"))
			}
			cell := b.cell(stored, attribute(element, "t"), b.style(number("s")), calculated)
			if err != nil || cell.Blank() {
				return err
			} else if b.cells += max(column-len(row.Cells), 1); b.cells > b.limit {
				return tooManyCells(b.limit)
			}
			if cell.Row, cell.Column = int32(row.Number), int32(column-1); stored.hasFormula {
				t.noteFormula(&cell, stored.formula)
			}
			row.set(column-1, cell)
			matters = matters || cell.Text != "" || !total.MatchString(stored.formula)
		}
		return nil
	})
	if endRow(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(t.Rows, func(a, b Row) int { return a.Number - b.Number })
	return t, t.fill(merges, b.limit)
}

// total matches a formula that begins with a total, whose missing result hides no station.
var total = regexp.MustCompile(`(?i)^=?(sum|subtotal|average|max|min)\(\$?[a-z]+\$?\d+:`)
