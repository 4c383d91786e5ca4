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
)

// The most rows and columns that a spreadsheet program writes, blank ones included.
const (
	maxODSRows    = 1 << 24
	maxODSColumns = 1 << 14
)

// An odsReader follows the XML of an OpenDocument spreadsheet.
type odsReader struct {
	*xml.Decoder
	styles       odsStyles
	cells, limit int

	table        *Table
	columnStyles []string
	merges       []area
	rows         int
}

var hugeRepeat = regexp.MustCompile(`-repeated\s*=\s*["']0*[1-9]\d{8}`)

func odsSheets(ctx context.Context, parts parts, limit int) (pages []page, err error) {
	if hugeRepeat.Match(parts["content.xml"]) {
		return nil, tooManyCells(limit)
	}
	r := &odsReader{styles: newODSStyles(), limit: limit}
	for _, part := range []string{"styles.xml", "content.xml"} {
		r.Decoder = xml.NewDecoder(bytes.NewReader(parts[part]))
		err := r.walk(func(element xml.StartElement) error {
			if element.Name.Local != "table" {
				return r.styles.read(r.Decoder, element)
			}
			t, err := r.readTable(ctx, element)
			hidden := r.styles.named[attribute(element, "style-name")].Table.Display == "false"
			pages = append(pages, page{t.Name, hidden, func() (*Table, error) { return t, nil }})
			return err
		}, "")
		if errors.As(err, new(tooManyCells)) || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), err)
		} else if err != io.EOF {
			return nil, damaged(err)
		}
	}
	return pages, nil
}

// walk visits each element that begins before the named one ends.
func (r *odsReader) walk(visit func(xml.StartElement) error, end string) error {
	for {
		token, err := r.Token()
		if element, ok := token.(xml.StartElement); ok {
			err = visit(element)
		} else if closing, ok := token.(xml.EndElement); ok && closing.Name.Local == end {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// count returns an attribute that repeats or spans. One that is not a positive number counts as 1.
func count(element xml.StartElement, name string) int {
	n, _ := strconv.ParseInt(attribute(element, name), 10, 31) // which gives the largest if it is out of range
	return max(int(n), 1)
}

func isHidden(element xml.StartElement) bool {
	return slices.Contains([]string{"collapse", "filter"}, attribute(element, "visibility"))
}

func (r *odsReader) readTable(ctx context.Context, start xml.StartElement) (*Table, error) {
	r.table = &Table{Name: attribute(start, "name"), Format: ODS, HiddenColumns: map[int]bool{}}
	r.columnStyles, r.merges, r.rows = nil, nil, 0
	err := r.walk(func(element xml.StartElement) error {
		switch element.Name.Local {
		case "table-column":
			return r.readColumn(element)
		case "table-row":
			return cmp.Or(r.readRow(element), ctx.Err())
		case "shapes":
			return r.Skip()
		}
		return nil
	}, "table")
	return r.table, cmp.Or(err, r.table.fill(r.merges, r.limit))
}

func (r *odsReader) readColumn(element xml.StartElement) error {
	repeats := count(element, "number-columns-repeated")
	if r.cells += repeats; len(r.columnStyles)+repeats > maxODSColumns || r.cells > r.limit {
		return tooManyCells(r.limit)
	}
	for range repeats {
		if isHidden(element) {
			r.table.HiddenColumns[len(r.columnStyles)] = true
		}
		r.columnStyles = append(r.columnStyles, attribute(element, "default-cell-style-name"))
	}
	return nil
}

func (r *odsReader) readRow(start xml.StartElement) error {
	row, column := Row{Number: r.rows + 1, Hidden: isHidden(start)}, 0
	err := r.walk(func(element xml.StartElement) error {
		text, err := r.readText()
		first := column
		if column += count(element, "number-columns-repeated"); column > maxODSColumns {
			return tooManyCells(r.limit)
		}
		if spanned := count(element, "number-rows-spanned"); spanned > 1 {
			r.merges = append(r.merges, area{first, first, row.Number, row.Number + spanned - 1})
		}
		for i := first; i < column && element.Name.Local == "table-cell"; i++ {
			name := cmp.Or(attribute(element, "style-name"), attribute(start, "default-cell-style-name"))
			if name == "" && i < len(r.columnStyles) {
				name = r.columnStyles[i]
			}
			cell := r.styles.cell(element, name, text)
			if cell.Blank() {
				break
			}
			if cell.Row, cell.Column = int32(row.Number), int32(i); attribute(element, "formula") != "" {
				r.table.noteFormula(&cell, attribute(element, "formula"))
			}
			row.set(i, cell)
		}
		return err
	}, "table-row")
	repeats := count(start, "number-rows-repeated")
	if r.rows, r.cells = r.rows+repeats, r.cells+repeats*len(row.Cells); r.rows > maxODSRows || r.cells > r.limit {
		return tooManyCells(r.limit)
	}
	for ; row.Number <= r.rows && len(row.Cells) > 0; row.Number++ {
		row.Cells = slices.Clone(row.Cells)
		for i := range row.Cells {
			row.Cells[i].Row, row.Cells[i].Column = int32(row.Number), int32(i)
		}
		r.table.add(row)
	}
	return err
}

// readText returns the text of the element that has just begun, without comments and drawings.
func (r *odsReader) readText() (Cell, error) {
	var runs []run
	for fonts := []run{{}}; len(fonts) > 0; {
		token, err := r.Token()
		font := fonts[len(fonts)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"p", "span", "a", "s", "tab", "line-break"}, token.Name.Local) {
				err = r.Skip()
				break
			}
			own := r.styles.of(attribute(token, "style-name"))
			font.struck, font.raised = font.struck || own.struck, font.raised || own.raised
			fonts = append(fonts, font)
			font.text = map[string]string{"p": "\n", "s": " ", "tab": " ", "line-break": "\n"}[token.Name.Local]
		case xml.EndElement:
			fonts = fonts[:len(fonts)-1]
		case xml.CharData:
			font.text = string(token)
		}
		if err != nil {
			return Cell{}, err
		} else if font.text != "" {
			runs = append(runs, font)
		}
	}
	return cellOf(runs), nil
}
