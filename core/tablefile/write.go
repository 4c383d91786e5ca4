package tablefile

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/starline-lab/starline/core/textfile"
)

// Write writes tables in the format of an extension: ".csv", which holds one, ".md" or ".xlsx".
func Write(w io.Writer, extension string, tables ...Table) error {
	switch extension = strings.ToLower(extension); {
	case extension == ".xlsx":
		return writeWorkbook(w, tables)
	case extension == ".md":
		return writeMarkdown(w, tables)
	case extension != ".csv":
		return fmt.Errorf("unknown file type %q; use .xlsx, .md or .csv", extension)
	case len(tables) == 1:
		return writeCSV(w, tables[0])
	}
	var names []string
	for _, t := range tables {
		names = append(names, t.Name)
	}
	return fmt.Errorf("a CSV file holds one table, and this takes the tables %s; use .xlsx or .md", strings.Join(names, ", "))
}

// A spreadsheet that splits at another character than the comma begins a cell inside our text.
var (
	formulaStart          = regexp.MustCompile(`^([\x00- ]*[=+\-@]|[\t\r])`)
	formulaAfterSeparator = regexp.MustCompile(`([;\t\r\n|])([\x00-\x08\x0b\x0c\x0e- "]*[=+\-@])`)
)

// writeCSV puts an apostrophe before text that a spreadsheet would take for a
// formula, and a byte-order mark before a file that it would otherwise misread.
func writeCSV(w io.Writer, t Table) error {
	isForeign := func(c Cell) bool {
		return strings.ContainsFunc(c.Text, func(r rune) bool { return r > unicode.MaxASCII })
	}
	if slices.ContainsFunc(t.Rows, func(row []Cell) bool { return slices.ContainsFunc(row, isForeign) }) {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return err
		}
	}
	writer := csv.NewWriter(w)
	for _, row := range t.Rows {
		fields := make([]string, len(row))
		for i, cell := range row {
			if fields[i] = cell.Text; cell.Kind == Text {
				if fields[i] = formulaAfterSeparator.ReplaceAllString(cell.Text, "$1'$2"); formulaStart.MatchString(fields[i]) {
					fields[i] = "'" + fields[i]
				}
			}
		}
		if len(row) == 1 && fields[0] == "" { // an empty line would not count as a row
			writer.Flush()
			fmt.Fprintln(w, `""`)
		} else if err := writer.Write(fields); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

func writeWorkbook(w io.Writer, tables []Table) (err error) {
	const narrowest, widest = 9, 40
	book := excelize.NewFile()
	defer book.Close()
	for n, t := range tables {
		sheet := cmp.Or(t.Name, book.GetSheetName(0))
		if n == 0 {
			err = book.SetSheetName(book.GetSheetName(0), sheet)
		} else if err == nil {
			_, err = book.NewSheet(sheet)
		}
		widths := make([]int, len(t.Rows[0]))
		for row, cells := range t.Rows {
			for column, cell := range cells {
				if err := setCell(book, sheet, column+1, row+1, cell); err != nil {
					return fmt.Errorf("row %d of column %q: %w", row, t.Rows[0][column].Text, err)
				} else if cell.Kind == Text {
					widths[column] = max(widths[column], len(cell.Text)+2)
				}
			}
		}
		for column, width := range widths {
			if letter, _ := excelize.ColumnNumberToName(column + 1); width > narrowest { // it has held a cell
				err = cmp.Or(err, book.SetColWidth(sheet, letter, letter, float64(min(width, widest))))
			}
		}
	}
	return cmp.Or(err, book.Write(w))
}

// setCell stores a value without loss, and text never as a formula.
func setCell(book *excelize.File, sheet string, column, row int, cell Cell) error {
	name, err := excelize.CoordinatesToCellName(column, row)
	size, _ := strconv.ParseFloat(cell.Text, 64)
	switch isWhole := !strings.ContainsAny(cell.Text, ".e"); {
	case err != nil || cell.Text == "":
		return err
	case cell.Kind == Truth:
		return book.SetCellBool(sheet, name, cell.Text == "True")
	case cell.Kind == Number && math.Abs(size) <= math.MaxFloat64 && (!isWhole || math.Abs(size) < 1e15):
		return book.SetCellDefault(sheet, name, cell.Text) // SetCellFloat would cut it to 15 digits
	}
	text := textfile.ForWorkbook(cell.Text)
	if len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
		return errors.New("the text is longer than a workbook's cell can hold; use .csv or .json")
	}
	return book.SetCellStr(sheet, name, text)
}

var (
	markup     = regexp.MustCompile("[\\\\|*`<>&~$]|\\][(\\[]|\\[\\^|\\b_+|_+\\b")
	lineBreaks = strings.NewReplacer("\r\n", "<br>", "\n", "<br>", "\r", "<br>")
)

func writeMarkdown(w io.Writer, tables []Table) (err error) {
	for n, t := range tables {
		if t.Name != "" {
			fmt.Fprintf(w, "%s## %s\n\n", strings.Repeat("\n", min(n, 1)), t.Name)
		}
		for number, row := range t.Rows {
			texts := make([]string, len(row))
			for i, cell := range row {
				texts[i] = lineBreaks.Replace(markup.ReplaceAllStringFunc(cell.Text, func(match string) string {
					return `\` + match[:1] + strings.ReplaceAll(match[1:], "_", `\_`)
				}))
			}
			if _, err = fmt.Fprintf(w, "| %s |\n", strings.Join(texts, " | ")); number == 0 {
				_, err = fmt.Fprintf(w, "|%s\n", strings.Repeat(" --- |", len(row)))
			}
		}
	}
	return err
}
