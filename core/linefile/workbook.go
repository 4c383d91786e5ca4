package linefile

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxCells bounds the cells of a workbook, empty ones to the left of full ones included.
const maxCells = 2_000_000

func parseWorkbook(ctx context.Context, data []byte, sheet string) (file *File, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			file, err = nil, fmt.Errorf("the workbook is damaged: %v", cause)
		}
	}()
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer book.Close()
	if sheet, err = chooseSheet(book, sheet); err != nil {
		return nil, err
	}
	t, err := readSheet(book, sheet, -1)
	if err == nil {
		err = t.fillMerged(book, sheet)
	}
	if err == nil {
		file, err = t.read(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s, %w", quote(sheet), err)
	}
	file.Sheet = sheet
	return file, nil
}

var cellReference = regexp.MustCompile(`\sr\s*=\s*["']\$?([A-Za-z]{1,3})\$?(\d+)`)

// checkArchive refuses, before it is parsed, a workbook that would take too much memory.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	left, cells := uint64(MaxUnpacked), 0
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", MaxUnpacked>>20)
		}
		left -= part.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.Contains(strings.ToLower(part.Name), "workbook.xml") }) {
		return errors.New("this is an archive, but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	for _, part := range archive.File {
		opened, err := part.Open()
		var content []byte
		if err == nil {
			content, err = io.ReadAll(opened) // which stops at the declared size
		}
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		widest := map[string]int{} // by row
		for m := cellReference.FindSubmatchIndex(content); m != nil; m = cellReference.FindSubmatchIndex(content) {
			column, _ := excelize.ColumnNameToNumber(string(content[m[2]:m[3]]))
			number := string(content[m[4]:m[5]])
			if cells += max(0, column-widest[number]); cells > maxCells {
				return fmt.Errorf("the workbook spans more than the limit of %d cells", maxCells)
			}
			widest[number], content = max(widest[number], column), content[m[1]:]
		}
	}
	return nil
}

func chooseSheet(book *excelize.File, wanted string) (string, error) {
	sheets := book.GetSheetList()
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, wanted) }); i >= 0 {
			return sheets[i], nil
		}
		return "", fmt.Errorf("there is no sheet %s; the sheets are %q", quote(wanted), sheets)
	}
	var lines []string
	for _, sheet := range sheets {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		if t, err := readSheet(book, sheet, maxTitleRows); err == nil && findHeader(t.rows).timed() {
			lines = append(lines, sheet)
		}
	}
	switch {
	case len(sheets) == 0:
		return "", errors.New("the workbook has no sheets")
	case len(lines) > 1:
		return "", fmt.Errorf("the sheets %q each hold a line; choose one with sheet= or --sheet", lines)
	case len(lines) == 0:
		return book.GetSheetName(book.GetActiveSheetIndex()), nil // for the error that it gives
	}
	return lines[0], nil
}

// readSheet returns up to limit rows that are not blank, or all if limit is negative.
func readSheet(book *excelize.File, sheet string, limit int) (*table, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	t := &table{inspect: func(number, column int) (storage, error) { return inspect(book, sheet, number, column) }}
	var hidden []int
	for number := 1; len(t.rows) != limit && rows.Next(); number++ {
		isHidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns()
		if err != nil {
			return nil, err
		}
		if r := (row{number, cells}); r.width() > 0 {
			if t.rows = append(t.rows, r); isHidden {
				hidden = append(hidden, number)
			}
		}
	}
	if len(hidden) > 0 {
		t.warnings = append(t.warnings, fmt.Sprintf("hidden rows were read too, starting with row %d", hidden[0]))
	}
	return t, rows.Error()
}

// fillMerged gives the rows of a cell that is merged downwards the value that they show.
func (t *table) fillMerged(book *excelize.File, sheet string) error {
	merged, err := book.GetMergeCells(sheet, true)
	if err != nil {
		return err
	}
	for _, area := range merged {
		column, top, err := excelize.CellNameToCoordinates(area.GetStartAxis())
		_, bottom, err2 := excelize.CellNameToCoordinates(area.GetEndAxis())
		first, found := slices.BinarySearchFunc(t.rows, top, func(r row, number int) int { return r.number - number })
		if err != nil || err2 != nil || !found || column > len(t.rows[first].cells) {
			continue
		}
		for i := first + 1; i < len(t.rows) && t.rows[i].number <= bottom; i++ {
			r := &t.rows[i]
			r.cells = append(r.cells, make([]string, max(0, column-len(r.cells)))...)
			r.cells[column-1] = t.rows[first].cells[column-1]
		}
	}
	return nil
}

var shownText = regexp.MustCompile(`"[^"]*"|\\.`)

var formatLiterals = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general`)

// inspect tells how a cell is stored, from its type and its number format.
func inspect(book *excelize.File, sheet string, number, column int) (storage, error) {
	name, err := excelize.CoordinatesToCellName(column+1, number)
	if err != nil {
		return storage{}, err
	}
	kind, err := book.GetCellType(sheet, name)
	value, _ := book.GetCellValue(sheet, name)
	switch {
	case err != nil:
		return storage{}, fmt.Errorf("the sheet is damaged: %w", err)
	case kind == excelize.CellTypeBool:
		return storage{}, errors.New("got TRUE or FALSE, want a number")
	case kind == excelize.CellTypeError:
		return storage{}, fmt.Errorf("the cell shows the error %s", value)
	case value == "":
		// A formula may give "" on purpose, or may never have been calculated.
		if formula, _ := book.GetCellFormula(sheet, name); formula != "" && (kind != excelize.CellTypeFormula || !strings.Contains(formula, `""`)) {
			return storage{}, errors.New("the formula has no saved result; open the workbook in a spreadsheet program and save it")
		}
		return storage{kind: asTyped}, nil
	case kind != excelize.CellTypeNumber && kind != excelize.CellTypeUnset:
		return storage{kind: asTyped}, nil
	}
	id, err := book.GetCellStyle(sheet, name)
	if err != nil {
		return storage{}, err
	}
	style, err := book.GetStyle(id)
	if err != nil {
		return storage{kind: asNumber}, nil // the workbook has no styles
	}
	code := map[int]string{9: "%", 10: "%", 14: "d", 15: "d", 16: "d", 17: "d", 22: "d", 18: "h", 19: "s", 20: "h", 21: "s", 45: "s", 46: "s", 47: "s"}[style.NumFmt]
	var literals string
	if style.CustomNumFmt != nil {
		positive, _, _ := strings.Cut(strings.ToLower(*style.CustomNumFmt), ";")
		literals = strings.Join(shownText.FindAllString(positive, -1), "")
		code = formatLiterals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
	}
	switch {
	case strings.ContainsAny(code, "dy"):
		return storage{}, errors.New("the cell is formatted as a date; the spreadsheet may have mistaken a number such as 1.5 for one")
	case strings.Contains(code, "s"):
		return storage{kind: asDuration}, nil
	case strings.ContainsAny(code, "hm"):
		return storage{kind: asHours}, nil
	case strings.Contains(code, "%"):
		return storage{kind: asPercent}, nil
	}
	return storage{asNumber, strings.NewReplacer(`"`, "", `\`, "", " ", "").Replace(literals)}, nil
}
