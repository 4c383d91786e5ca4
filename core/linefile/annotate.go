package linefile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// A source is the file as it was read, with the place for each buffer's proposal.
type source struct {
	data     []byte
	table    *sheet.Table
	addition sheet.Addition
}

func (f *File) canAnnotate() error {
	switch {
	case f.source == nil:
		return errors.New("the file was not read by this package")
	case f.source.table == nil:
		return errors.New("each buffer needs a row of its own for its proposal; list them in a table Buffers, or use --output")
	}
	return f.source.table.CanAdd()
}

// CheckAnnotation returns the reason why the result of [File.Annotated] cannot be saved under a name, if any.
func (f *File) CheckAnnotation(name string) error {
	if err := f.canAnnotate(); err != nil {
		return err
	}
	types := []string{".csv", ".tsv", ".txt"}
	if f.source.table.Format == sheet.XLSX {
		types = []string{sheet.WorkbookType(f.source.data)}
	}
	if !slices.Contains(types, strings.ToLower(filepath.Ext(name))) {
		return fmt.Errorf("the copy is of the same type as the file, so its name must end in %s, unlike %s", types[0], name)
	}
	return nil
}

// Annotated returns the user's CSV file or workbook with a column "Proposed buffer", and all else
// as it was. A workbook also gets a sheet with the summary, a label and a text in each row.
func (f *File) Annotated(buffers []int, summary [][2]string) ([]byte, error) {
	if err := cmp.Or(f.canAnnotate(), f.Line.CheckBuffers("buffers", buffers)); err != nil {
		return nil, err
	}
	t, a := f.source.table, f.source.addition
	if a.Values = buffers; t.Format == sheet.XLSX {
		return t.AddToWorkbook(f.source.data, a, summary)
	}
	return t.AddToText(f.source.data, a), nil
}
