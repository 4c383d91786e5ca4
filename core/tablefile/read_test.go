package tablefile_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/tablefile"
)

// described returns the cells below the header, each after the initial of its kind, and the warnings or the error.
func described(t *testing.T, options tablefile.Options, data []byte) string {
	table, warnings, err := options.Read(t.Context(), data)
	if err != nil {
		return err.Error()
	}
	var cells []string
	for _, row := range table.Rows[1:] {
		for _, cell := range row {
			cells = append(cells, []string{"", "n", "b", "t", "d", "j"}[cell.Kind]+cell.Text)
		}
	}
	return strings.Join(append(cells, warnings...), " ")
}

func TestSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"at\n2026-03-02 06:00\n2026/3/2 6:00:01 pm\n\"Mar 2, 2026 6:00 AM\"\n2026-03-03\nn/a\n02-Mar-26 00:00:00.25": "t2026-03-02T06:00:00Z t2026-03-02T18:00:01Z t2026-03-02T06:00:00Z t2026-03-03T00:00:00Z  t2026-03-02T00:00:00.25Z",
		"at\n2026-03-02T06:00:00Z\n2026-03-02 06:00:00 +0100\n2026-03-02T06:00-05\n2026-03-02 06:00:00 UTC":          "t2026-03-02T06:00:00Z t2026-03-02T06:00:00+01:00 t2026-03-02T06:00:00-05:00 t2026-03-02T06:00:00Z",
		"at;x\n01.02.2026 06:00;1,5\n13.02.2026 06:00;1.250":                                                         "t2026-02-01T06:00:00Z n1.5 t2026-02-13T06:00:00Z n1250",
		"at\n01/02/2026 6:00\n01/13/2026 6:00":                                                                       "t2026-01-02T06:00:00Z t2026-01-13T06:00:00Z",
		"at\n01/02/2026 6:00\n03/02/2026 6:00":                                                                       `row 2, column "at": "01/02/2026 6:00" could have the day or the month first`,
		"at\n13/02/2026 6:00\n02/13/2026 6:00":                                                                       `row 3, column "at": "02/13/2026 6:00" cannot have the day first`,
		"at\n2026-03-02T06:00Z\n2026-03-02T07:00":                                                                    "has no time zone",
		"at\n2026-03-02\n2026-03-03\n2026-02-30":                                                                     `2026-02-30 row 4, column "at": "2026-02-30" is no time`,
		"Log of May\n\nv,took,x,,x\n1.2.10,1:02:03,-,,2\n1.2.11,0:00:01.5,3,,":                                       "1.2.10 d3723  n2 1.2.11 d1.5 n3 ",
		"a;b\n1.250;x\n2;y":              "could be 1.250 or 1250",
		"a,b\n1,2,3":                     "row 2 has 3 cells",
		`{"a": 1} {"b": [2], "a": null}`: "n1   j[2]",
		`[{"a": 1}, 2]`:                  "in row 2",
	} {
		if got := described(t, tablefile.Options{}, []byte(text)); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	if got := described(t, tablefile.Options{Dates: tablefile.MonthFirst}, []byte("at\n01/02/2026")); got != "t2026-01-02T00:00:00Z" {
		t.Errorf("got %q", got)
	}
}

func TestAWorkbooksDates(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		ref.Must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))(t)
		ref.Must(0, book.SetSheetRow("Sheet1", "B2", &[]string{"at", "took", "text", "n"}))(t)
		ref.Must(0, book.SetSheetRow("Sheet1", "B3", &[]any{time.Date(2026, 3, 2, 6, 0, 12, 25e7, time.UTC), 90 * time.Second, "12", 12}))(t)
		if got := described(t, tablefile.Options{}, ref.Must(book.WriteToBuffer())(t).Bytes()); got != "t2026-03-02T06:00:12.25Z d90 12 n12" {
			t.Errorf("got %q", got)
		}
	}
}

// BenchmarkLog reads one of a million rows, and reports how much longer that takes than a tenth of it.
func BenchmarkLog(b *testing.B) {
	var spent [2]time.Duration
	var files [2][]byte
	for n, rows := range []int{100_000, 1_000_000} {
		files[n] = []byte("station,weight,start,end\n")
		for i := range rows {
			at := time.Unix(1.7e9+3*int64(i), 0).UTC()
			files[n] = fmt.Appendf(files[n], "S%d,%d.5,%s,%s\n", i%5, i%9, at.Format(time.RFC3339), at.Add(time.Second).Format(time.RFC3339))
		}
	}
	for b.Loop() {
		for n, data := range files {
			began := time.Now()
			if _, _, err := (tablefile.Options{}).Read(b.Context(), data); err != nil {
				b.Fatal(err)
			}
			spent[n] += time.Since(began)
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "x-time")
}
