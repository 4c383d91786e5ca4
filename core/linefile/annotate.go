package linefile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// A source is the file as it was read, with the place for each buffer's proposal.
type source struct {
	data     []byte
	table    *sheet.Table
	addition sheet.Addition
}

const proposalTitle = "Proposed buffer"

// addition places the proposal in the table as it was stored.
func (r *reader) addition(stored *sheet.Table) sheet.Addition {
	first, _ := r.bufferRows()
	c := cmp.Or(r.column(bufferAfter), r.column(bufferBefore), r.pace)
	a := sheet.Addition{Title: proposalTitle, Head: r.Rows[r.header.first].At(c.index), Turned: r.header.row.IsColumn}
	if a.Turned {
		a.Head = r.Rows[r.header.first].At(r.pace.index)
	}
	for i, s := range r.stations[first : first+len(r.stations)-1] {
		cell := s.At(c.index)
		if cell.Merged { // which has the place of the row above
			cell.Row = int32(r.stations[first+i].Number)
		}
		a.Beside = append(a.Beside, cell)
	}
	// A column of that name is an earlier proposal only if it holds nothing but counts. Any other is the user's own.
	isOwn := func(cell sheet.Cell) bool { return cell.IsFormula || strings.Trim(cell.Text, "0123456789") != "" }
	for n := 2; ; n++ {
		i := slices.IndexFunc(r.header.columns, func(c *column) bool { return fold(c.title) == fold(a.Title) })
		if i < 0 {
			return a
		}
		earlier := r.header.columns[i]
		if stored.CanReplace(earlier.head, a.Turned) && !slices.ContainsFunc(r.Rows[r.header.last+1:], func(row sheet.Row) bool { return isOwn(row.At(earlier.index)) }) {
			a.Replaces = &earlier.head
			return a
		}
		a.Title = fmt.Sprintf("%s (%d)", proposalTitle, n)
	}
}

// CheckAnnotation returns the reason why the result of [File.Annotated] cannot be saved under a name, if any.
func (f *File) CheckAnnotation(name string) error {
	if f.source == nil {
		return errors.New("the file was not read by this package")
	}
	if err := f.source.table.CanAdd(); err != nil {
		return err
	}
	types := map[sheet.Format][]string{sheet.Delimited: {".csv", ".tsv", ".txt"}, sheet.XLSX: {".xlsx", ".xlsm"}}[f.source.table.Format]
	if !slices.Contains(types, strings.ToLower(filepath.Ext(name))) {
		return fmt.Errorf("the copy is of the same type as the file, so its name must end in %s, unlike %s", types[0], name)
	}
	return nil
}

// Annotated returns the user's CSV file or workbook with a column "Proposed buffer", and all else
// as it was. A workbook also gets a sheet with the summary, a label and a text in each row.
func (f *File) Annotated(buffers []int, summary [][2]string) ([]byte, error) {
	if f.source == nil {
		return nil, errors.New("the file was not read by this package")
	}
	t, a := f.source.table, f.source.addition
	if err := cmp.Or(t.CanAdd(), f.Line.CheckBuffers("buffers", buffers)); err != nil {
		return nil, err
	}
	if a.Values = buffers; t.Format == sheet.XLSX {
		return t.AddToWorkbook(f.source.data, a, summary)
	}
	return t.AddToText(f.source.data, a), nil
}
