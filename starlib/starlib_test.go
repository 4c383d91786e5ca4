package starlib_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarktest"

	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/starlib"
)

// A Go program embeds the engine, and adds a builtin that every search can use.
func Example() {
	engine := starlib.New(starlib.Options{})
	err := engine.Register(starlib.Builtin{
		Name: "profit", Signature: "line, buffers, price=20",
		Doc: "Return the revenue less the cost of the parts in the line.",
		Run: func(c *starlib.Call) (starlark.Value, error) {
			line := c.Line("line")
			buffers, price := c.Buffers("buffers", line), c.Float("price")
			if c.Err() != nil {
				return nil, c.Err()
			}
			e, err := decomp.Evaluator{}.Evaluate(c.Context(), line, buffers)
			if err != nil {
				return nil, err
			}
			return starlark.Float(price*e.Throughput - e.WIP), nil
		},
	})
	if err == nil {
		_, err = engine.Eval(context.Background(), `print(enumerate(line(4), 6, evaluator=profit).buffers)`)
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output: [0, 3, 3]
}

// newEngine returns an engine and all that it writes.
func newEngine(args ...string) (*starlib.Engine, *bytes.Buffer) {
	output := new(bytes.Buffer)
	return starlib.New(starlib.Options{Stdout: output, Stderr: output, Args: args}), output
}

// run runs code as the script test.star.
func run(t testing.TB, code string) (string, error) {
	engine, output := newEngine()
	err := engine.Run(t.Context(), "test.star", strings.NewReader(code))
	return output.String(), err
}

func mustRun(t testing.TB, code string) string {
	t.Helper()
	output, err := run(t, code)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func register(t testing.TB, engine *starlib.Engine, name, signature string, do func(*starlib.Call) (starlark.Value, error)) {
	if err := engine.Register(starlib.Builtin{Name: name, Signature: signature, Run: do}); err != nil {
		t.Fatal(err)
	}
}

func write(t testing.TB, path, content string) {
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// TestBuiltins runs the .star files in testdata, which start with assert = testing().
func TestBuiltins(t *testing.T) {
	directory, _ := filepath.Abs("testdata")
	paths, _ := filepath.Glob(filepath.Join(directory, "*.star"))
	if len(paths) == 0 {
		t.Fatal("no test files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			engine, _ := newEngine()
			register(t, engine, "testing", "", func(c *starlib.Call) (starlark.Value, error) {
				starlarktest.SetReporter(c.Thread, t)
				module, err := starlarktest.LoadAssertModule()
				return module["assert"], err
			})
			if err := engine.RunFile(t.Context(), path); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestFormatsMatchPython(t *testing.T) {
	data, err := os.ReadFile("testdata/python.txt")
	if err != nil {
		t.Fatal(err)
	}
	engine, _ := newEngine()
	for _, line := range strings.Split(strings.TrimSpace(string(data)), "\n")[1:] {
		expression, want, _ := strings.Cut(line, "\t")
		if got, err := engine.Eval(t.Context(), expression); err != nil || got != starlark.String(want[1:len(want)-1]) {
			t.Errorf("%s = %v, %v; want %s", expression, got, err, want)
		}
	}
}

func TestInputsShareTheirGlobals(t *testing.T) {
	engine, output := newEngine()
	for _, input := range []string{
		"n = 1\ndef f(): return n + g()", "def g(): return 0", "n = 2", "print(f())", "n += 1", "if False: n = 0", "print(f())",
		"def g(): return 10", "print(f())", "for n in [7]: pass", "print(f())",
	} {
		if _, err := engine.Eval(t.Context(), input); err != nil {
			t.Fatal(err)
		}
	}
	if want := "2\n3\n13\n17\n"; output.String() != want {
		t.Errorf("got %q, want %q", output, want)
	}
}

func TestInterruption(t *testing.T) {
	for code, keepsBest := range map[string]bool{
		"stop()\nwhile True: pass":                                                  false,
		"anneal(line(9), 27, on_level=lambda state: stop())":                        true,
		"enumerate(line(9), 27, objective=lambda e: stop() if e.buffers[6] else 1)": true,
		"sweep(lambda i: stop() or exact(line(12), 1).throughput, i=range(4))":      false,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		engine, _ := newEngine()
		register(t, engine, "stop", "", func(*starlib.Call) (starlark.Value, error) { cancel(); return starlark.MakeInt(0), nil })
		_, err := engine.Eval(ctx, "x = 1\n"+code+"\nx = 2")
		var interrupted *starlib.Interrupted
		if !errors.As(err, &interrupted) || keepsBest && interrupted.Best == nil {
			t.Errorf("%s: got %v", code, err)
		}
		if got, err := engine.Eval(t.Context(), "x"); err != nil || got.String() != "1" {
			t.Errorf("%s: afterwards x is %v, %v", code, got, err)
		}
	}
}

func TestAPanicIsAnError(t *testing.T) {
	engine, _ := newEngine()
	register(t, engine, "crash", "*args, **kwargs", func(*starlib.Call) (starlark.Value, error) { panic("boom") })
	for _, code := range []string{"crash()", "sweep(crash, i=range(4))", "anneal(line(3), 2, evaluator=crash)"} {
		if _, err := engine.Eval(t.Context(), code); err == nil || !strings.Contains(err.Error(), "crash: internal error: boom") {
			t.Errorf("%s: got %v", code, err)
		}
	}
}

func TestLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "study/main.star", "load('lib/a.star', 'f', b='value')\nload('lib/b.star', 'value')\nload('searches.star', 'tabu')\nprint(f(), b, value, tabu)")
	write(t, "study/lib/a.star", "load('b.star', 'value')\ndef f(): return line(value).stations")
	write(t, "study/lib/b.star", "\ufeffprint('once')\r\nvalue = 3")
	write(t, "study/cycle.star", "load('lib/back.star', 'x')")
	write(t, "study/lib/back.star", "load('../cycle.star', 'x')")
	write(t, "study/typo.star", "load('lib/b.star', 'valeu')")
	write(t, "study/missing.star", "load('serches.star', 'tabu')")
	write(t, "study/broken.star", "load('lib/bad.star', 'x')")
	write(t, "study/lib/bad.star", "x = 2 ** 3")
	for name, want := range map[string]string{
		"main":    "once\n3 3 3 <function tabu>\n",
		"cycle":   "cycle in load: study/cycle.star -> study/lib/back.star -> study/cycle.star",
		"typo":    "(did you mean value?)",
		"missing": "(did you mean searches.star?)",
		"broken":  "study/lib/bad.star:1:9: got '**'",
	} {
		engine, output := newEngine()
		if err := engine.RunFile(t.Context(), "study/"+name+".star"); err != nil {
			output.WriteString(err.Error())
		}
		if !strings.Contains(filepath.ToSlash(output.String()), want) {
			t.Errorf("%s: got %q, want %q", name, output, want)
		}
	}
}

func TestScriptsAsPeopleSaveThem(t *testing.T) {
	utf16 := func(text string) (saved string) {
		for _, r := range "\ufeff" + text {
			saved += string([]byte{byte(r), byte(r >> 8)})
		}
		return saved
	}
	const script = "if True:\n    print('é')\n"
	for _, saved := range []string{
		"\ufeff" + script, utf16(script), strings.ReplaceAll(script, "é", "\xe9"), "#!/usr/bin/env starline\n" + script, strings.TrimSpace(script),
		strings.ReplaceAll(script, "\n", "\r\n"), strings.ReplaceAll(script, "\n", "\r"), strings.ReplaceAll(script, " ", "\u00a0"),
	} {
		if got, err := run(t, saved); got != "é\n" || err != nil {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
	}
	if got := mustRun(t, "print('a\u00a0b')"); got != "a\u00a0b\n" {
		t.Errorf("a string was changed to %q", got)
	}
}
