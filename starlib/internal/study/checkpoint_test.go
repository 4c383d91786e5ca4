package study_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

// fiveCases prints a dot for each case that it computes, and then its table as JSON.
const fiveCases = `
factor = 2
def helper(n):
    return n * factor
def case(n):
    print(".", end="")
    return {"x": helper(n) / 3, "whole": 1.0, "big": 1 << 80, "more": (None, "é", {"z": 1, "a": math.inf})}
t = sweep(case, checkpoint="saved", workers=1, n=range(5))
print(list(t))
`

// resume runs a fiveCases, and returns the cases that it computed and its table.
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
	_, fresh := resume(t, strings.Replace(fiveCases, `checkpoint="saved", `, "", 1))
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
		computed, table := resume(t, strings.Replace(fiveCases, step.old, step.new, 1))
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
	_, want := resume(t, fiveCases)
	paths, _ := filepath.Glob("saved/*")
	whole := scripttest.Read(t, paths[0])
	check := func(damaged string, missing int) {
		t.Helper()
		if err := os.RemoveAll("saved"); err != nil {
			t.Fatal(err)
		}
		scripttest.Write(t, paths[0], damaged)
		if computed, table := resume(t, fiveCases); computed != missing || table != want {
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
		output, err := scripttest.Run(t, strings.Replace(fiveCases, `"saved"`, fmt.Sprintf("%q", directory), 1))
		if output != "" || err == nil || !strings.Contains(err.Error(), "for parameter checkpoint") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q, %v", directory, output, err)
		}
	}
}

func TestScripts(t *testing.T) { scripttest.RunTestdata(t) }

func TestBuiltinsOfOneNameHaveTheirOwnKeys(t *testing.T) {
	t.Chdir(t.TempDir())
	const rounding = "print(sweep(lambda f: f(2.5), f=[%s], checkpoint='saved').column('value'))"
	scripttest.MustRun(t, fmt.Sprintf(rounding, "round"))
	if output := scripttest.MustRun(t, fmt.Sprintf(rounding, "math.round")); output != "[3.0]\n" {
		t.Errorf("got %s", output)
	}

	engine, _ := scripttest.NewEngine(starlib.Options{})
	known := map[string]bool{}
	var note func(starlark.Value)
	note = func(value starlark.Value) {
		if builtin, ok := value.(*starlark.Builtin); ok {
			// math.gamma had its key before gamma came, and no call suits both.
			if known[builtin.Name()] && builtin.Name() != "gamma" {
				t.Errorf("two builtins are called %s", builtin.Name())
			}
			known[builtin.Name()] = true
		} else if module, ok := value.(starlark.HasAttrs); ok && value.Type() == "module" {
			for _, name := range module.AttrNames() {
				member, _ := module.Attr(name)
				note(member)
			}
		}
	}
	for _, name := range engine.Names() {
		note(engine.Get(name))
	}
}

func TestAGeneratorThatEscapesFreezingCounts(t *testing.T) {
	t.Chdir(t.TempDir())
	const escaping = `def make():
    def again(i): return again(i - 1) if i else 0
    return again
listed, r = [make()], %s
print(sweep(lambda i: listed[0](i) + r.random(), i=[1], checkpoint="saved").column("value"))`
	results := map[string]bool{}
	for _, generator := range []string{"rng(1)", "rng(2)", `rng(1, kind="knuth")`, "rng(1)\nr.random()"} {
		_, table := resume(t, fmt.Sprintf(escaping, generator))
		results[table] = true
	}
	if output := scripttest.MustRun(t, fmt.Sprintf(escaping, "rng(2)")); len(results) != 4 || !strings.Contains(output, "1 of 1 case taken") {
		t.Errorf("got %v, and then %s", results, output)
	}
}

func TestLinkedFilesAreRead(t *testing.T) {
	t.Chdir(t.TempDir())
	resume(t, strings.Replace(fiveCases, "saved", "elsewhere", 1))
	paths, _ := filepath.Glob("elsewhere/*")
	if err := errors.Join(os.Mkdir("saved", 0o777), os.Symlink(filepath.Join("..", paths[0]), "saved/a.jsonl"), os.Symlink("gone", "saved/b.jsonl")); err != nil {
		t.Skip(err)
	} else if _, err := os.Lstat("saved/a.jsonl"); err != nil {
		t.Skip("wine reports a link that it has not made")
	}
	if computed, _ := resume(t, fiveCases); computed != 0 {
		t.Errorf("computed %d cases", computed)
	}
}

func TestOtherCodeBehindSomeCasesIsReported(t *testing.T) {
	const byArgument = "def f(): return 1\ndef g(): return %d\nsweep(lambda m: m(), m=[f, g], checkpoint='saved')"
	const byFunction = "sweep(lambda n: %d, n=%s, checkpoint='saved')"
	for _, c := range []struct {
		runs  []string
		warns bool
	}{
		{[]string{fmt.Sprintf(byArgument, 2), fmt.Sprintf(byArgument, 3)}, true},
		{[]string{fmt.Sprintf(byFunction, 1, "[1, 2]"), fmt.Sprintf(byFunction, 2, "[1]"), fmt.Sprintf(byFunction, 2, "[1, 2]")}, true},
		{[]string{fmt.Sprintf(byFunction, 1, "[1, 2]"), fmt.Sprintf(byFunction, 1, "[2, 3]")}, false},
	} {
		t.Chdir(t.TempDir())
		var output string
		for _, code := range c.runs {
			output = scripttest.MustRun(t, code)
		}
		if strings.Contains(output, "from other code") != c.warns {
			t.Errorf("after %q: got %s", c.runs, output)
		}
	}
}

func TestAnInterruptedSweepLeavesItsFinishedCases(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	engine, _ := scripttest.NewEngine(starlib.Options{})
	scripttest.Register(t, engine, "stop", "", func(*starlib.Call) (starlark.Value, error) { interrupt(); return nil, ctx.Err() })
	_, err := engine.Eval(ctx, "sweep(lambda n: catch(stop) if n == 3 else n * n, n=range(9), workers=1)")
	var interrupted *starlib.Interrupted
	if !errors.As(err, &interrupted) || interrupted.Best == nil {
		t.Fatalf("got %v", err)
	}
	engine.Set("_", interrupted.Best)
	if got, err := engine.Eval(t.Context(), "_.column('value')"); err != nil || got.String() != "[0, 1, 4]" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestACaseThatCouldNotWriteIsNotStored(t *testing.T) {
	scripttest.InScratch(t)
	const script = `print(sweep(lambda n: catch(table([{"a": n}]).save, "out/a.csv")[1] == None, n=[1], checkpoint="saved").column("value"))`
	before := scripttest.MustRun(t, script)
	if err := os.Mkdir("out", 0o777); err != nil {
		t.Fatal(err)
	}
	if after := scripttest.MustRun(t, script); before != "[False]\n" || after != "[True]\n" {
		t.Errorf("got %q, and then %q", before, after)
	}
}
