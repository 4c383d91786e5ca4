package table_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestTablesSaveWithoutLoss(t *testing.T) {
	t.Chdir(t.TempDir())
	scripttest.Write(t, "t.csv", "old")
	scripttest.MustRun(t, `t = table([{"=n": "=1+1", "x": 0.1 + 0.2, "b": [1, 2]}, {"=n": "é|<b>", "x": -1, "big": 1 << 70}])
for extension in ["csv", "json", "md", "xlsx"]:
    t.save("t." + extension)`)
	for path, want := range map[string]string{
		"t.csv":  "\ufeff'=n,x,b,big\n'=1+1,0.30000000000000004,\"[1, 2]\",\né|<b>,-1,,1180591620717411303424\n",
		"t.json": "[\n  {\"=n\":\"=1+1\",\"x\":0.30000000000000004,\"b\":[1,2],\"big\":null},\n  {\"=n\":\"é|\\u003cb\\u003e\",\"x\":-1,\"b\":null,\"big\":1180591620717411303424}\n]\n",
		"t.md":   "| =n | x | b | big |\n| --- | --- | --- | --- |\n| =1+1 | 0.30000000000000004 | [1, 2] |  |\n| é\\|\\<b\\> | -1 |  | 1180591620717411303424 |\n",
	} {
		if got := scripttest.Read(t, path); got != want {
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

func TestTextStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	scripttest.MustRun(t, `t = table([{"n": name} for name in ["Saw;=1+1;", "a\t @b", "x\n-1", "a;b-c", "\x00=1;\x01=2", "__init__ a_b _c_"]])
t.save("t.csv")
t[-1:].save("t.md")`)
	for path, want := range map[string]string{
		"t.csv": "n\nSaw;'=1+1;\na\t' @b\n\"x\n'-1\"\na;b-c\n'\x00=1;'\x01=2\n__init__ a_b _c_\n",
		"t.md":  "| n |\n| --- |\n| \\_\\_init\\_\\_ a_b \\_c\\_ |\n",
	} {
		if got := scripttest.Read(t, path); got != want {
			t.Errorf("%s is\n%s\nwant\n%s", path, got, want)
		}
	}
}

func TestEscapesInAWorkbookStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	scripttest.MustRun(t, `names = ["_x0041_", "a_x000D_x0042_", "_x005F_", "bell\x07"]
table([{"name": name, "time": 1} for name in names]).save("t.xlsx")
if read_line("t.xlsx").names != names:
    fail(read_line("t.xlsx").names)`)
}

func TestAFailedSaveRescuesTheTable(t *testing.T) {
	scripttest.InScratch(t)
	for save, want := range map[string]string{`t.save("absent/t.json")`: `{"a":1,"b":2}`, `t.save("t.doc")`: "a,b\n1,2", `plot(t, save="absent/t.png")`: "a,b\n1,2"} {
		_, err := scripttest.Run(t, `t = table([{"a": 1, "b": 2}])`+"\n"+save)
		rescued := regexp.MustCompile(`the table is saved in (.*)`).FindStringSubmatch(fmt.Sprint(err))
		if rescued == nil || !strings.Contains(scripttest.Read(t, rescued[1]), want) {
			t.Errorf("%s: got %v", save, err)
		}
	}
}

func TestAFailedSaveKeepsTheOldFile(t *testing.T) {
	scripttest.InScratch(t)
	scripttest.Write(t, "t.xlsx", "old")
	_, err := scripttest.Run(t, `table([{"a": "x" * 40000}]).save("t.xlsx")`)
	if left, _ := filepath.Glob("*"); err == nil || scripttest.Read(t, "t.xlsx") != "old" || len(left) != 1 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}
