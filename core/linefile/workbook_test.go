package linefile_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/linefile"
)

func check(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// plantBook returns the plant on a second sheet, under a title, with numbers
// stored as text, as durations and as percentages.
func plantBook(t *testing.T) *excelize.File {
	book := excelize.NewFile()
	ref.Must(book.NewSheet("Line"))(t)
	check(t, book.SetCellStr("Sheet1", "A1", "Read me"), book.SetCellStr("Line", "B1", "Shaft line"), book.MergeCell("Line", "B1", "H1"))
	for i, cells := range [][]any{
		{"Station", "Cycle time (s)", "Machines", "CV", "MTBF", "MTTR (min)", "Buffer"},
		{"Saw", "42,5", 1, 0.2, 1.5 / 24, 6, 4}, {"Lathe", 88, "2", 0.3, 2.0 / 24, 10, 4}, {"Mill", 45, 1, 0.25, 1.0 / 24, 7.5, 4},
		{"Wash", 38, nil, 0, nil, nil, 4}, {"Inspect", 41.5, 1, 0.8, "-", "n/a", 4}, {"Pack", 36, 1, 0.5, 3.0 / 24, 4},
	} {
		check(t, book.SetSheetRow("Line", fmt.Sprint("B", 3+i), &cells))
	}
	clock, seconds := "[h]:mm:ss", `0.0 "sec"`
	check(t, book.MergeCell("Line", "D6", "D7"),
		book.SetCellStyle("Line", "C4", "C9", ref.Must(book.NewStyle(&excelize.Style{CustomNumFmt: &seconds}))(t)),
		book.SetCellStyle("Line", "E4", "E9", ref.Must(book.NewStyle(&excelize.Style{NumFmt: 9}))(t)),
		book.SetCellStyle("Line", "F4", "F9", ref.Must(book.NewStyle(&excelize.Style{CustomNumFmt: &clock}))(t)))
	return book
}

func parseBook(t *testing.T, book *excelize.File, sheet string) (*linefile.File, error) {
	return linefile.Parse(t.Context(), ref.Must(book.WriteToBuffer())(t).Bytes(), sheet)
}

func TestWorkbook(t *testing.T) {
	for _, sheet := range []string{"", "line"} {
		if file := ref.Must(parseBook(t, plantBook(t), sheet))(t); !reflect.DeepEqual(file.Line, plant(t)) || file.Sheet != "Line" || file.Warnings != nil {
			t.Errorf("got %+v, %+v", file, file.Line)
		}
	}
}

func TestUnitsInNumberFormatsAndHiddenSheets(t *testing.T) {
	book, minutes := plantBook(t), `0.0\ "min"`
	check(t, book.SetCellStyle("Line", "C5", "C5", ref.Must(book.NewStyle(&excelize.Style{CustomNumFmt: &minutes}))(t)))
	ref.Must(book.NewSheet("Old"))(t)
	check(t, book.SetSheetCol("Old", "A1", &[]string{"Time", "1", "2"}), book.SetSheetVisible("Old", false))
	if file := ref.Must(parseBook(t, book, ""))(t); file.Line.Station(1).Time != 88*60 {
		t.Errorf("got %+v", file.Line)
	}
}

func TestBadWorkbooks(t *testing.T) {
	for want, spoil := range map[string]func(*excelize.File) error{
		`sheet "Line", row 5, column C ("Cycle time (s)"): the cell is formatted as a date`: func(b *excelize.File) error {
			return b.SetCellStyle("Line", "C5", "C5", ref.Must(b.NewStyle(&excelize.Style{NumFmt: 16}))(t))
		},
		"row 7, column F (\"MTBF\"): the formula has no saved result": func(b *excelize.File) error { return b.SetCellFormula("Line", "F7", "F4*2") },
		"the cell holds hours and minutes": func(b *excelize.File) error {
			return errors.Join(b.SetCellFloat("Line", "C5", 0.0625, -1, 64), b.SetCellStyle("Line", "C5", "C5", ref.Must(b.NewStyle(&excelize.Style{NumFmt: 20}))(t)))
		},
		"its format hides the hours": func(b *excelize.File) error {
			return errors.Join(b.SetCellFloat("Line", "C5", 0.0625, -1, 64), b.SetCellStyle("Line", "C5", "C5", ref.Must(b.NewStyle(&excelize.Style{NumFmt: 45}))(t)))
		},
		"holds the plain number 88": func(b *excelize.File) error {
			return b.SetCellStyle("Line", "C5", "C5", ref.Must(b.NewStyle(&excelize.Style{NumFmt: 76}))(t))
		},
		"the value is struck out": func(b *excelize.File) error {
			return b.SetCellRichText("Line", "C5", []excelize.RichTextRun{{Text: "88", Font: &excelize.Font{Strike: true}}})
		},
		"TRUE or FALSE":    func(b *excelize.File) error { return b.SetCellBool("Line", "D4", true) },
		"each hold a line": func(b *excelize.File) error { return b.SetSheetCol("Sheet1", "A2", &[]string{"Rate", "1", "2"}) },
		"limit of 2000000 cells": func(b *excelize.File) (err error) {
			for row := 1; row < 125 && err == nil; row++ {
				err = b.SetCellInt("Sheet1", fmt.Sprint("XFD", row), 1)
			}
			return err
		},
	} {
		book := plantBook(t)
		check(t, spoil(book))
		if _, err := parseBook(t, book, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := parseBook(t, plantBook(t), "Lime"); err == nil || !strings.Contains(err.Error(), `["Sheet1" "Line"]`) {
		t.Errorf("a wrong sheet: got %v", err)
	}
}

func TestWorkbookThatUnpacksTooFar(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	ref.Must(ref.Must(archive.Create("xl/workbook.xml"))(t).Write(make([]byte, linefile.MaxUnpacked+1)))(t)
	check(t, archive.Close())
	if _, err := parse(packed.String()); err == nil || !strings.Contains(err.Error(), "limit of 32 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestFormulasThatSumUpAndHiddenColumnsOfAnyTitle(t *testing.T) {
	book := bookOf(t, "name,time,Uptime", "A,50,0.7", "B,60,0.9", "C,45=AVERAGE(E4:G4)", "Pace,60=MAX(B2:B4)")
	check(t, book.SetColVisible("Sheet1", "C", false))
	file, err := parseBook(t, book, "")
	expectation{Reads: map[string]any{"times": []any{50.0, 60.0, 45.0}, "mtbf": []any{nil, nil, nil}}, Says: "^not modelled.*hidden.*\nrow 5 sums up"}.check(t, "workbook", file, err)
}
