package linefile_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/linefile"
)

func TestAnnotatedTextKeepsEveryByte(t *testing.T) {
	for before, after := range map[string]string{
		"name\ttime\r\nSäge\t1\r\nB\t2\r\nC\t4":             "name\ttime\tProposed buffer\r\nSäge\t1\t7\r\nB\t2\t8\r\nC\t4\t",
		"seq,time,buffer before\n3,4,1\n1,1,\n2,2,1\n":      "seq,time,buffer before,Proposed buffer\n3,4,1,8\n1,1,,\n2,2,1,7\n",
		"name,time,buffer\nA,1,\nBuffer,,2\nB,2,\nC,4,\n":   "name,time,buffer,Proposed buffer\nA,1,,\nBuffer,,2,7\nB,2,,8\nC,4,,\n",
		"time,Proposed buffer\n1,3\n2,3\n4,\n":              "time,Proposed buffer\n1,7\n2,8\n4,\n",
		"time,Proposed buffer\n1,ask\n2,3\n4,\n":            "time,Proposed buffer,Proposed buffer (2)\n1,ask,7\n2,3,8\n4,,\n",
		"sep=;\nStation;A;B;C\nTime;1,5;2;4\nBuffer;1;1;\n": "sep=;\nStation;A;B;C\nTime;1,5;2;4\nBuffer;1;1;\nProposed buffer;7;8;\n",
	} {
		for _, e := range []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
			unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM)} {
			file := ref.Must(parse(ref.Must(e.NewEncoder().String(before))(t)))(t)
			if got := ref.Must(file.Annotated([]int{7, 8}, nil))(t); string(got) != ref.Must(e.NewEncoder().String(after))(t) {
				t.Errorf("%v: got %q, want %q", e, got, after)
			}
		}
	}
}

func TestAnnotatedWorkbookKeepsFormulasAndFormats(t *testing.T) {
	data := ref.Must(os.ReadFile("testdata/sheets/own-workbook.xlsx"))(t)
	file := ref.Must(parse(string(data)))(t)
	annotated := ref.Must(file.Annotated([]int{7, 8}, [][2]string{{"Lead time", "=1+1"}, {"Cost", "5"}}))(t)
	before, after := ref.Must(excelize.OpenReader(bytes.NewReader(data)))(t), ref.Must(excelize.OpenReader(bytes.NewReader(annotated)))(t)
	describe := func(book *excelize.File, sheet, cell string) string {
		return fmt.Sprint(ref.Must(book.GetCellValue(sheet, cell))(t), "|", ref.Must(book.GetCellFormula(sheet, cell))(t), "|", ref.Must(book.GetCellStyle(sheet, cell))(t))
	}
	for _, sheet := range before.GetSheetList() {
		for _, column := range "ABCDEFGHIJ" {
			for row := range 12 {
				if cell := fmt.Sprint(string(column), row+1); describe(before, sheet, cell) != describe(after, sheet, cell) {
					t.Errorf("%s!%s: got %s, want %s", sheet, cell, describe(after, sheet, cell), describe(before, sheet, cell))
				}
			}
		}
	}
	for _, c := range [][3]string{{file.Sheet, "K3", "Proposed buffer||"}, {file.Sheet, "K4", "7||"}, {file.Sheet, "K5", "8||"}, {"Starline summary", "B1", "=1+1||"}} {
		if got := describe(after, c[0], c[1]); !strings.HasPrefix(got, c[2]) {
			t.Errorf("%v: got %s", c, got)
		}
	}
	if again := ref.Must(parse(string(annotated)))(t); !reflect.DeepEqual(again.Line, file.Line) || !slices.Equal(again.Warnings, file.Warnings) {
		t.Errorf("got %+v", again)
	}
}

// bookOf returns a workbook with the given rows. A text that begins with "=" is a formula, and one before it its result.
func bookOf(t *testing.T, rows ...string) *excelize.File {
	book := excelize.NewFile()
	for i, row := range rows {
		for j, text := range strings.Split(row, ",") {
			name := ref.Must(excelize.CoordinatesToCellName(j+1, i+1))(t)
			result, formula, _ := strings.Cut(text, "=")
			check(t, book.SetCellDefault("Sheet1", name, result), book.SetCellFormula("Sheet1", name, formula))
		}
	}
	return book
}

func TestAnnotationSparesNotesAndFormulas(t *testing.T) {
	beside, below := bookOf(t, "name,time", "A,1,,Ask", "B,2", "C,4"), bookOf(t, "name,A,B,C", "time,1,2,4", "", "# Ask")
	check(t, beside.MergeCell("Sheet1", "D2", "F4"), below.MergeCell("Sheet1", "A4", "D5"))
	for book, want := range map[*excelize.File]map[string]string{
		beside: {"D2": "Ask", "G1": "Proposed buffer", "G2": "7", "G3": "8"},
		below:  {"A4": "# Ask", "A6": "Proposed buffer", "B6": "7", "C6": "8"},
		bookOf(t, "name,time,Proposed buffer", "A,1,3=B2+2", "B,2,4=B3+2", "C,4"): {"C2": "3", "D1": "Proposed buffer (2)", "D2": "7"},
	} {
		annotated := ref.Must(ref.Must(parseBook(t, book, ""))(t).Annotated([]int{7, 8}, nil))(t)
		after := ref.Must(excelize.OpenReader(bytes.NewReader(annotated)))(t)
		for cell, text := range want {
			if got := ref.Must(after.GetCellValue("Sheet1", cell))(t); got != text {
				t.Errorf("%s: got %q, want %q", cell, got, text)
			}
		}
	}
}

func partsOf(t *testing.T, data []byte) map[string]string {
	parts := map[string]string{}
	for _, file := range ref.Must(zip.NewReader(bytes.NewReader(data), int64(len(data))))(t).File {
		parts[file.Name] = string(ref.Must(io.ReadAll(ref.Must(file.Open())(t)))(t))
	}
	return parts
}

// ours matches all that a patch may add or change in the copies.
var ours = regexp.MustCompile(`<(sheet|Relationship|Override) [^>]*starline[^>]*>|<cols>.*</cols>|<dimension [^>]*>| spans="[^"]*"| fullCalcOnLoad="1"`)

func TestAPatchKeepsEveryOtherByte(t *testing.T) {
	for name, want := range map[string][]string{ // the new column, and then what else changes and into what
		"embedded.xlsx": {"G"}, "protected.xlsx": {"G"}, "macro.xlsm": {"G"}, "flags.xlsx": {"H"},
		"delta.xlsx": {"G", "</f><v>0</v>", "</f>", "</f><v>2</v>", "</f>", "</f><v>-2</v>", "</f>"},
		"table.xlsx": {"G", "A1:F5", "A1:G5", `count="6"><tableColumn `, `count="7"><tableColumn `, "</tableColumns>", `<tableColumn id="7" name="Proposed buffer"/></tableColumns>`},
	} {
		data := ref.Must(os.ReadFile("testdata/copies/" + name))(t)
		file := ref.Must(parse(string(data)))(t)
		annotated := ref.Must(file.Annotated([]int{7, 8, 9}, [][2]string{{"Decision", "<keep> & go"}}))(t)
		column, after := regexp.MustCompile(`<c r="`+want[0]+`\d".*?</c>`), partsOf(t, annotated)
		for part, before := range partsOf(t, data) {
			rest := func(xml string) string { return ours.ReplaceAllString(column.ReplaceAllString(xml, ""), "") }
			if got, want := rest(after[part]), rest(strings.NewReplacer(want[1:]...).Replace(before)); got != want {
				t.Errorf("%s, %s:\ngot  %s\nwant %s", name, part, got, want)
			}
		}
		book := ref.Must(excelize.OpenReader(bytes.NewReader(annotated)))(t)
		got := []string{ref.Must(book.GetCellValue(file.Sheet, want[0]+"1"))(t), ref.Must(book.GetCellValue(file.Sheet, want[0]+"4"))(t), ref.Must(book.GetCellValue("Starline summary", "B1"))(t)}
		if !slices.Equal(got, []string{"Proposed buffer", "9", "<keep> & go"}) || ref.Must(book.GetSheetDimension(file.Sheet))(t)[3:4] < want[0] || !strings.Contains(after["xl/workbook.xml"], `fullCalcOnLoad="1"`) {
			t.Errorf("%s: got %q", name, got)
		}
		if again := ref.Must(parse(string(annotated)))(t); !reflect.DeepEqual(again.Line, file.Line) || (file.CheckAnnotation("copy.xlsx") == nil) == (name == "macro.xlsm") {
			t.Errorf("%s: got %+v", name, again)
		}
	}
}

func TestOnlyFormulasThatUseTheProposalLoseTheirResults(t *testing.T) {
	book := bookOf(t, "name,time,Proposed buffer,,,", "A,1,3,6=2*C2,7=D2+1,2=B2+1", "B,2,4,7=SUM(C:C),3=SUM(B2:B3),8=Slots", `C,4,,1=LEN("C2")`)
	ref.Must(book.NewSheet("My sums"))(t)
	check(t, book.SetDefinedName(&excelize.DefinedName{Name: "Slots", RefersTo: "Sheet1!$C$3"}), book.SetCellDefault("My sums", "A1", "7"), book.SetCellFormula("My sums", "A1", "Sheet1!E2"),
		book.SetCellDefault("My sums", "A2", "5"), book.SetCellFormula("My sums", "A2", "C2"))
	after := ref.Must(excelize.OpenReader(bytes.NewReader(ref.Must(ref.Must(parseBook(t, book, ""))(t).Annotated([]int{7, 8}, nil))(t))))(t)
	got := fmt.Sprint(ref.Must(after.GetRows("Sheet1"))(t)[1:], ref.Must(after.GetRows("My sums"))(t))
	if want := "[[A 1 7   2] [B 2 8  3 ] [C 4  1]] [[] [5]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnnotatingOneProductKeepsTheOthers(t *testing.T) {
	const before = "Product,name,time,Proposed buffer\nA,x,1,3\nA,y,1,\nB,x,2,\nB,y,2,\n"
	file := ref.Must(linefile.Options{Where: map[string]string{"Product": "B"}}.Parse(t.Context(), []byte(before)))(t)
	if got := string(ref.Must(file.Annotated([]int{7}, nil))(t)); got != strings.Replace(before, "B,x,2,", "B,x,2,7", 1) {
		t.Errorf("got %q", got)
	}
}
