package starlib_test

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestTablesSaveWithoutLoss(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "old")
	mustRun(t, `t = table([{"=n": "=1+1", "x": 0.1 + 0.2, "b": [1, 2]}, {"=n": "é|<b>", "x": -1, "big": 1 << 70}])
for extension in ["csv", "json", "md", "xlsx"]:
    t.save("t." + extension)`)
	for path, want := range map[string]string{
		"t.csv":  "\ufeff'=n,x,b,big\n'=1+1,0.30000000000000004,\"[1, 2]\",\né|<b>,-1,,1180591620717411303424\n",
		"t.json": "[\n  {\"=n\":\"=1+1\",\"x\":0.30000000000000004,\"b\":[1,2],\"big\":null},\n  {\"=n\":\"é|\\u003cb\\u003e\",\"x\":-1,\"b\":null,\"big\":1180591620717411303424}\n]\n",
		"t.md":   "| =n | x | b | big |\n| --- | --- | --- | --- |\n| =1+1 | 0.30000000000000004 | [1, 2] |  |\n| é\\|\\<b\\> | -1 |  | 1180591620717411303424 |\n",
	} {
		if got := read(t, path); got != want {
			t.Errorf("%s is\n%s\nwant\n%s", path, got, want)
		}
	}
	book, err := excelize.OpenFile("t.xlsx", excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	for cell, want := range map[string]string{"A2": "=1+1", "B2": "0.30000000000000004", "D3": "1180591620717411303424"} {
		formula, _ := book.GetCellFormula("Sheet1", cell)
		if got, _ := book.GetCellValue("Sheet1", cell); got != want || formula != "" {
			t.Errorf("%s is %q with the formula %q, want %q", cell, got, formula, want)
		}
	}
}

func TestAFailedSaveKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.xlsx", "old")
	_, err := run(t, `table([{"a": "x" * 40000}]).save("t.xlsx")`)
	if left, _ := filepath.Glob("*"); err == nil || read(t, "t.xlsx") != "old" || len(left) != 1 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}

func TestPlots(t *testing.T) {
	t.Chdir(t.TempDir())
	text := mustRun(t, `rows = [{"n": n, "y": pow(10, n) * k, "e": 0.5, "k": "<k%d>" % k} for n in range(4) for k in [1, 3]]
best = anneal(line(400), 1200, max_evaluations=4000)
for save in [None, "p.png", "p.pdf", "p.svg"]:
    plot(best, save=save)
    plot(best, kind="trace", save=save)
    plot(best.evaluation, save=save)
    plot([{"x": 5, "y": 5}], save=save)
    plot(rows, x="k", y="n", save=save)
    plot(rows, x="n", y="y", by="k", error="e", log_y=True, title="A & B", save=save)`)
	for _, want := range []string{"y (log scale)", "1000 ┤", "● <k1>  ○ <k3>", "█ busy  ▓ blocked  ░ starved", "buffer after station"} {
		if !strings.Contains(text, want) {
			t.Errorf("the terminal's plots lack %q:\n%s", want, text)
		}
	}
	for line := range strings.Lines(text) {
		if len([]rune(line)) > 81 {
			t.Errorf("too wide: %s", line)
		}
	}
	if _, err := png.Decode(strings.NewReader(read(t, "p.png"))); err != nil || !strings.HasPrefix(read(t, "p.pdf"), "%PDF") {
		t.Errorf("the PNG or PDF is not one: %v", err)
	}
	var labels bytes.Buffer
	for decoder := xml.NewDecoder(strings.NewReader(read(t, "p.svg"))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		} else if data, ok := token.(xml.CharData); ok {
			labels.Write(data)
		}
	}
	if got := labels.String(); !strings.Contains(got, "A & B") || !strings.Contains(got, "<k3>") || !strings.Contains(got, "1000") {
		t.Errorf("the SVG's labels are %q", strings.Fields(got))
	}
}
