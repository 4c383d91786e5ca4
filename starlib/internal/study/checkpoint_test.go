package study_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// study prints a dot for each case that it computes, and then its table as JSON.
const study = `
factor = 2
def helper(n):
    return n * factor
def case(n):
    print(".", end="")
    return {"x": helper(n) / 3, "whole": 1.0, "big": 1 << 80, "more": (None, "é", {"z": 1, "a": math.inf})}
t = sweep(case, checkpoint="saved", workers=1, n=range(5))
print(list(t))
`

// resume runs a study, and returns the cases that it computed and its table.
func resume(t *testing.T, code string) (computed int, table string) {
	t.Helper()
	var dots string
	for line := range strings.Lines(scripttest.MustRun(t, code)) {
		dots, table, _ = strings.Cut(line, "[")
	}
	return len(dots), table
}

func TestCheckpointReusesOnlyWhatStillHolds(t *testing.T) {
	t.Chdir(t.TempDir())
	_, fresh := resume(t, strings.Replace(study, `checkpoint="saved", `, "", 1))
	for _, step := range []struct {
		old, new string
		computed int
	}{
		{"", "", 5},
		{"", "", 0},
		{"factor = 2", "# a note\nother = [1]\nfactor = 2", 0},
		{"workers=1", "workers=2", 0},
		{"range(5)", "[6, 4, 5]", 2},
		{"range(5)", "[4.0]", 1},
		{"factor = 2", "factor = 3", 5},
		{"n * factor", "n + factor", 5},
		{"/ 3", "/ 4", 5},
		{"", "", 0},
	} {
		computed, table := resume(t, strings.Replace(study, step.old, step.new, 1))
		if computed != step.computed || step.old == "" && table != fresh {
			t.Errorf("with %q: computed %d cases, want %d; the table is %s", step.new, computed, step.computed, table)
		}
	}
}

func TestCheckpointSeesChangedFiles(t *testing.T) {
	const byPath = `def case(path):
    print(".", end="")
    return read_line(path).times[0]
print(sweep(case, checkpoint="saved", workers=1, path=["a.csv", "b.csv"]).column("value"))`
	t.Chdir(t.TempDir())
	scripttest.Write(t, "a.csv", "time\n1\n2")
	scripttest.Write(t, "b.csv", "time\n1\n2")
	resume(t, byPath)
	scripttest.Write(t, "b.csv", "time\n7\n2")
	if computed, table := resume(t, byPath); computed != 1 || table != "1.0, 7.0]\n" {
		t.Errorf("computed %d cases, and got %s", computed, table)
	}
}

func TestCheckpointSeesAnotherProblem(t *testing.T) {
	t.Chdir(t.TempDir())
	output := scripttest.MustRun(t, "def m(p): print(sweep(lambda n: p.slots, n=[1], checkpoint='saved')[0])\nsearch(line(3), 2, m)\nsearch(line(3), 5, m)")
	if !strings.Contains(output, `"value": 5`) {
		t.Errorf("got %s", output)
	}
}

func TestTornRecordsAreRedone(t *testing.T) {
	t.Chdir(t.TempDir())
	_, want := resume(t, study)
	paths, _ := filepath.Glob("saved/*")
	whole := scripttest.Read(t, paths[0])
	check := func(damaged string, missing int) {
		t.Helper()
		if err := os.RemoveAll("saved"); err != nil {
			t.Fatal(err)
		}
		scripttest.Write(t, paths[0], damaged)
		if computed, table := resume(t, study); computed != missing || table != want {
			t.Fatalf("computed %d cases, want %d, from\n%s", computed, missing, damaged)
		}
	}
	for length := 0; length < len(whole)-1; length += 37 {
		check(whole[:length], 5-max(strings.Count(whole[:length+1], "\n")-1, 0))
	}
	check(strings.Replace(whole, `"x":2.0`, `"x":3.0`, 1), 1)
}

func TestBadCheckpointsFailBeforeAnyWork(t *testing.T) {
	t.Chdir(t.TempDir())
	scripttest.Write(t, "file", "")
	scripttest.Write(t, "future/a.jsonl", `{"format":"starline-checkpoint","version":2}`)
	for directory, want := range map[string]string{"file": "not a directory", "file/below": "not a directory", "future": "format version 2"} {
		output, err := scripttest.Run(t, strings.Replace(study, `"saved"`, fmt.Sprintf("%q", directory), 1))
		if output != "" || err == nil || !strings.Contains(err.Error(), "for parameter checkpoint") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q, %v", directory, output, err)
		}
	}
}

func TestScripts(t *testing.T) { scripttest.RunTestdata(t) }
