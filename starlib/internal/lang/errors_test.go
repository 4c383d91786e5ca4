package lang_test

import (
	"strings"
	"testing"

	"github.com/starline-lab/starline/starlib/internal/scripttest"
)

func TestErrorLayout(t *testing.T) {
	_, err := scripttest.Run(t, "def cool(state):\n    return state.temprature\n\nanneal(line(3), 4, schedule=cool)\n")
	want := `Traceback (most recent call last):
  test.star:4:7: in <toplevel>
  test.star:2:17: in cool
test.star:2:17: anneal: for parameter schedule: state has no .temprature field or method (did you mean .temperature?)
    return state.temprature
                ^`
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

func expectErrors(t *testing.T, cases map[string]string) {
	t.Helper()
	for code, want := range cases {
		_, err := scripttest.Run(t, code)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "test.star") || strings.Count(err.Error(), "\n") > 15 || len(err.Error()) > 2000 {
			t.Errorf("%.60q: got %.2000v\nwant %q", code, err, want)
		}
	}
}

func TestPythonHabitsGetHints(t *testing.T) {
	expectErrors(t, map[string]string{
		"x = 2 ** 3":                            "write pow(x, y)",
		"x = 1\nprint(f'{x}')":                  "no f-strings",
		"0 < 1 < 2":                             "a < b and b < c",
		"x = None is None":                      "x == None",
		"import math":                           "there is no import",
		"from math import pi":                   "there is no import",
		"try:\n  pass\nexcept:\n  pass":         "no try or except",
		"raise Error()":                         `fail("why")`,
		"assert True":                           "no assert",
		"class A:\n  pass":                      "no class",
		"with f() as g:\n  pass":                "no with",
		"del x":                                 "x.pop(key)",
		"def f():\n  global x":                  "no global",
		"def f():\n  yield 1":                   "no yield",
		"@cache\ndef f(): pass":                 "no decorators",
		"def f(x: int): pass":                   "no type annotations",
		"sum(len([x]) for x in [1])":            "no generators",
		"x = {1, 2}":                            "set([1, 2])",
		"x = 1_000":                             "no underscores",
		"a = b = 1":                             "do not chain",
		"if True\n  pass":                       "needs a colon",
		"print 'a'":                             "print is a function",
		"x = [1]\nx[:1] = []":                   "slice cannot be assigned",
		"[2, 1].sort()":                         "x = sorted(x)",
		"[1].copy()":                            "list(x)",
		"{}.copy()":                             "dict(x)",
		"[c for c in 'ab']":                     "codepoints()",
		"'a' + 1":                               "str(x)",
		"2.0 ^ 2":                               "pow(x, y)",
		"type(1) == int":                        "compare it with text",
		"type(1) in (int, float)":               "compare it with text",
		"time.time()":                           "time.now()",
		"[1, 2][2 / 2]":                         "write //",
		"[*[1], 2]":                             "a star cannot unpack",
		"'%.3f' % exact(line(2), 1)":            "x.throughput",
		"exact(line(2), 1) > 0.5":               "x.throughput",
		"read_line('C:\\temp')":                 "starts an escape",
		"if __name__: pass":                     "leave the test out",
		"x = true":                              "write True",
		"isinstance(1, int)":                    `type(x) == "int"`,
		"print(“a”)":                            "curly quote",
		"x = −1":                                "typographic dash",
		"line = line(3)\nline(4)":               "the builtin line was reassigned",
		"def f():\n  line = line(3)\nf()":       "the builtin line was reassigned",
		"n = 0\ndef f():\n  n += 1\nf()":        "makes it local",
		"print(line(3)\nx = 1":                  "test.star:1:6: this ( is never closed",
		"aneal(line(3), 2)":                     "undefined: aneal (did you mean anneal?)",
		"def f(slots):\n  return slot":          "(did you mean slots?)",
		"print(later)\nlater = 1":               "undefined: later",
		"anneal(line(3), 2, shedule=[1])":       "(did you mean schedule?)",
		"decompose(line(3), 1).thruput":         "(did you mean .throughput?)",
		"table([{'slots': 1}]).column('slotz')": "(did you mean slots?)",
	})
}

func TestLimitsGiveErrors(t *testing.T) {
	const deep = "x = []\nfor i in range(100000): x = [x]\n"
	expectErrors(t, map[string]string{
		"def f(): f()\nf()": "more calls ...",
		"def f(l, b): return anneal(l, 1, evaluator=f)\nf(line(2), 0)": "recursion is too deep",
		"def f(i): return sweep(f, i=[1])\nf(1)":                       "nested more than 20 deep",
		"x = 1" + strings.Repeat("+1", 3<<20):                          "limit of 4 MiB",
		"x = 1" + strings.Repeat("+1", 1<<18):                          "nested more than 10000 deep",
		"x = " + strings.Repeat("(", 1<<18):                            "nest",
		"[0] * 1000000000":                                             "limit of 100000000 items",
		"x = 'ab'\nx *= 900000000":                                     "limit of 100000000 items",
		"list(range(1 << 40))":                                         "over the limit of 100000000",
		"pow(10, 1000000000)":                                          "more than 1048576 bits",
		"'%1000000000d' % 1":                                           "over the limit",
		deep + "print(x)":                                              "nested more than 1000 deep",
		deep + "json.encode(x)":                                        "nested more than 1000 deep",
		"json.decode('[' * 10000000)":                                  "nested more than 1000 deep",
		"print(1)\x00print(2)":                                         "binary file",
	})
}
