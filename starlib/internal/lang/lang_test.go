package lang_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.RunTestdata(t) }

func TestInputsShareTheirGlobals(t *testing.T) {
	engine, output := scripttest.NewEngine(starlib.Options{})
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

func TestLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	scripttest.Write(t, "study/main.star", "load('lib/a.star', 'f', b='value')\nload('lib/b.star', 'value')\nload('searches.star', 'tabu')\nprint(f(), b, value, tabu)")
	scripttest.Write(t, "study/lib/a.star", "load('b.star', 'value')\ndef f(): return line(value).stations")
	scripttest.Write(t, "study/lib/b.star", "\ufeffprint('once')\r\nvalue = 3")
	scripttest.Write(t, "study/cycle.star", "load('lib/back.star', 'x')")
	scripttest.Write(t, "study/lib/back.star", "load('../cycle.star', 'x')")
	scripttest.Write(t, "study/typo.star", "load('lib/b.star', 'valeu')")
	scripttest.Write(t, "study/missing.star", "load('serches.star', 'tabu')")
	scripttest.Write(t, "study/broken.star", "load('lib/bad.star', 'x')")
	scripttest.Write(t, "study/lib/bad.star", "x = 2 ** 3")
	for name, want := range map[string]string{
		"main":    "once\n3 3 3 <function tabu>\n",
		"cycle":   "cycle in load: study/cycle.star -> study/lib/back.star -> study/cycle.star",
		"typo":    "(did you mean value?)",
		"missing": "(did you mean searches.star?)",
		"broken":  "study/lib/bad.star:1:9: got '**'",
	} {
		engine, output := scripttest.NewEngine(starlib.Options{})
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
		if got, err := scripttest.Run(t, saved); got != "é\n" || err != nil {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
	}
	if got := scripttest.MustRun(t, "print('a\u00a0b')"); got != "a\u00a0b\n" {
		t.Errorf("a string was changed to %q", got)
	}
}
