package table

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/tablefile"
	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/plain"
)

// CheckType returns an error unless path has the extension of a table's format.
func CheckType(path string) error {
	if extension := filepath.Ext(path); !slices.Contains([]string{".csv", ".xlsx", ".json", ".md"}, strings.ToLower(extension)) {
		return fmt.Errorf("unknown file type %q in %s; use .csv, .xlsx, .json or .md", extension, path)
	}
	return nil
}

// Save writes the table at full precision, in the format of path's extension.
func (t *Table) Save(path string) error {
	if err := CheckType(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return t.write(w, filepath.Ext(path)) })
}

func (t *Table) write(w io.Writer, extension string) error {
	if strings.EqualFold(extension, ".json") {
		return t.writeJSON(w)
	}
	rows := make([][]tablefile.Cell, 1+t.Len())
	for column, name := range t.Columns {
		rows[0] = append(rows[0], tablefile.Cell{Text: name})
		for row := range t.Len() {
			rows[1+row] = append(rows[1+row], fileCell(t.Cell(row, column)))
		}
	}
	return tablefile.Write(w, extension, tablefile.Table{Rows: rows})
}

func fileCell(value starlark.Value) tablefile.Cell {
	cell := tablefile.Cell{Text: plain.Label(value)}
	switch value.(type) {
	case starlark.NoneType:
		cell.Text = ""
	case starlark.Bool:
		cell.Kind = tablefile.Truth
	case starlark.Int, starlark.Float:
		cell.Kind = tablefile.Number
	}
	return cell
}

func (t *Table) writeJSON(w io.Writer) error {
	separator := ""
	fmt.Fprint(w, "[")
	for row := range t.Len() {
		data, err := plain.JSON(t.Row(row))
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "%s\n  %s", separator, data)
		separator = ","
	}
	_, err := fmt.Fprint(w, "\n]\n")
	return err
}
