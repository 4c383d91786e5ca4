package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/plain"
)

var writers = map[string]func(*Table, io.Writer) error{
	".csv": (*Table).writeCSV, ".xlsx": (*Table).writeWorkbook, ".json": (*Table).writeJSON, ".md": (*Table).writeMarkdown,
}

// CheckType returns an error unless path has the extension of a table's format.
func CheckType(path string) error {
	if extension := filepath.Ext(path); writers[strings.ToLower(extension)] == nil {
		return fmt.Errorf("unknown file type %q in %s; use .csv, .xlsx, .json or .md", extension, path)
	}
	return nil
}

// Save writes the table at full precision, in the format of path's extension.
func (t *Table) Save(path string) error {
	if err := CheckType(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return writers[strings.ToLower(filepath.Ext(path))](t, w) })
}

// convert returns the header and then each row, with every cell converted.
func convert[T any](t *Table, cell func(starlark.Value) T) [][]T {
	rows := make([][]T, 1+t.Len())
	for column, name := range t.Columns {
		rows[0] = append(rows[0], cell(starlark.String(name)))
		for row := range t.Len() {
			rows[1+row] = append(rows[1+row], cell(t.Cell(row, column)))
		}
	}
	return rows
}

func text(cell starlark.Value) string {
	if cell == starlark.None {
		return ""
	}
	return plain.Label(cell)
}

// writeCSV puts an apostrophe before text that a spreadsheet would take for a
// formula, and a byte-order mark before a file that it would otherwise misread.
func (t *Table) writeCSV(w io.Writer) error {
	ascii := true
	rows := convert(t, func(cell starlark.Value) string {
		s := text(cell)
		ascii = ascii && !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
		if _, isNumber := starlark.AsFloat(cell); !isNumber && formulaStart.MatchString(s) {
			return "'" + s
		}
		return s
	})
	if !ascii {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return err
		}
	}
	writer := csv.NewWriter(w)
	for _, row := range rows {
		if len(row) == 1 && row[0] == "" { // an empty line would not count as a row
			writer.Flush()
			fmt.Fprintln(w, `""`)
		} else if err := writer.Write(row); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

var formulaStart = regexp.MustCompile(`^(\s*[=+\-@]|[\t\r])`)

func (t *Table) writeWorkbook(w io.Writer) error {
	book := excelize.NewFile()
	defer book.Close()
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	for i, row := range convert(t, workbookCell) {
		tooLong := func(cell any) bool {
			s, _ := cell.(string)
			return len(s) > excelize.TotalCellChars && len(utf16.Encode([]rune(s))) > excelize.TotalCellChars
		}
		if column := slices.IndexFunc(row, tooLong); column >= 0 {
			return fmt.Errorf("row %d of column %q is longer than a workbook's cell can hold; use .csv or .json", i, t.Columns[column])
		}
		if err := sheet.SetRow(fmt.Sprint("A", i+1), row); err != nil {
			return err
		}
	}
	if err := sheet.Flush(); err != nil {
		return err
	}
	return book.Write(w)
}

// workbookCell returns a value that excelize stores without loss. Strings are never formulas.
func workbookCell(cell starlark.Value) any {
	switch cell := cell.(type) {
	case starlark.NoneType:
		return nil
	case starlark.Bool:
		return bool(cell)
	case starlark.Int:
		if n, ok := cell.Int64(); ok && math.Abs(float64(n)) < 1e15 {
			return n
		}
	case starlark.Float:
		if math.Abs(float64(cell)) <= math.MaxFloat64 {
			return float64(cell)
		}
	}
	return plain.Label(cell)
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

var markup = regexp.MustCompile("[\\\\|*`<>&~$]|\\]\\(|\\b_|_\\b")

func (t *Table) writeMarkdown(w io.Writer) (err error) {
	rows := convert(t, func(cell starlark.Value) string {
		escaped := markup.ReplaceAllString(text(cell), `\$0`)
		return strings.NewReplacer("\r\n", "<br>", "\n", "<br>", "\r", "<br>").Replace(escaped)
	})
	for _, row := range slices.Insert(rows, 1, slices.Repeat([]string{"---"}, len(t.Columns))) {
		_, err = fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
	return err
}
