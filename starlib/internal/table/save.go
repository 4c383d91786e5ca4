package table

import (
	"encoding/csv"
	"errors"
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

	"github.com/starline-lab/starline/core/textfile"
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
		if _, isNumber := starlark.AsFloat(cell); isNumber {
			return s
		}
		if s = formulaAfterSeparator.ReplaceAllString(s, "$1'$2"); formulaStart.MatchString(s) {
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

// A spreadsheet that splits at another character than the comma begins a cell inside our text.
var (
	formulaStart          = regexp.MustCompile(`^([\x00- ]*[=+\-@]|[\t\r])`)
	formulaAfterSeparator = regexp.MustCompile(`([;\t\r\n|])([\x00-\x08\x0b\x0c\x0e- "]*[=+\-@])`)
)

func (t *Table) writeWorkbook(w io.Writer) error {
	book := excelize.NewFile()
	defer book.Close()
	sheet := book.GetSheetName(0)
	for row, cells := range convert(t, func(cell starlark.Value) starlark.Value { return cell }) {
		for column, cell := range cells {
			name, err := excelize.CoordinatesToCellName(column+1, row+1)
			if err == nil {
				err = setCell(book, sheet, name, cell)
			}
			if err != nil {
				return fmt.Errorf("row %d of column %q: %w", row, t.Columns[column], err)
			}
		}
	}
	return book.Write(w)
}

// setCell stores a value without loss, and text never as a formula.
func setCell(book *excelize.File, sheet, name string, cell starlark.Value) error {
	label := plain.Label(cell)
	size, _ := starlark.AsFloat(cell)
	switch cell := cell.(type) {
	case starlark.NoneType:
		return nil
	case starlark.Bool:
		return book.SetCellBool(sheet, name, bool(cell))
	case starlark.Int:
		if math.Abs(size) < 1e15 {
			return book.SetCellDefault(sheet, name, label)
		}
	case starlark.Float:
		if math.Abs(size) <= math.MaxFloat64 {
			return book.SetCellDefault(sheet, name, label) // SetCellFloat would cut it to 15 digits
		}
	}
	if label = textfile.ForWorkbook(label); len(utf16.Encode([]rune(label))) > excelize.TotalCellChars {
		return errors.New("the text is longer than a workbook's cell can hold; use .csv or .json")
	}
	return book.SetCellStr(sheet, name, label)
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

var markup = regexp.MustCompile("[\\\\|*`<>&~$]|\\][(\\[]|\\b_+|_+\\b")

func (t *Table) writeMarkdown(w io.Writer) (err error) {
	rows := convert(t, func(cell starlark.Value) string {
		escaped := markup.ReplaceAllStringFunc(text(cell), func(match string) string {
			return `\` + match[:1] + strings.ReplaceAll(match[1:], "_", `\_`)
		})
		return strings.NewReplacer("\r\n", "<br>", "\n", "<br>", "\r", "<br>").Replace(escaped)
	})
	for _, row := range slices.Insert(rows, 1, slices.Repeat([]string{"---"}, len(t.Columns))) {
		_, err = fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
	return err
}
