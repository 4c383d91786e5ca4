package lang

import (
	"fmt"
	"regexp"
	"strings"
)

// A habit is a pattern in code or in a message, and what to write instead.
type habit struct {
	pattern *regexp.Regexp
	advice  string
}

func habits(pairs ...string) (list []habit) {
	for i := 0; i < len(pairs); i += 2 {
		list = append(list, habit{regexp.MustCompile(pairs[i]), pairs[i+1]})
	}
	return list
}

// syntaxHabits match the line of a syntax error, with strings and comments masked.
var syntaxHabits = habits(
	`[“”„‘’«»]`, `this line has a curly quote; type a straight " or '`,
	`[−–—]`, `this line has a typographic dash; type a plain -`,
	`^\s*(import|from)\s`, `there is no import: math, json and time are always there, and load("file.star", "name") reads your own modules`,
	`^\s*(try|except|finally)\b`, `there is no try or except: write value, error = catch(f, x), and stop with fail("why")`,
	`\braise\b`, `there is no raise: write fail("why")`,
	`^\s*assert\s`, `there is no assert: write if not condition: fail("why")`,
	`^\s*class\s`, `there is no class: use a dict and functions`,
	`^\s*with\s`, `there is no with: read_line(path) reads a line, and table(rows).save(path) writes`,
	`^\s*del\s`, `there is no del: write x.pop(key)`,
	`^\s*(global|nonlocal)\s`, `there is no global or nonlocal: return the value, or change a dict, as in state["n"] += 1`,
	`\byield\b`, `there is no yield: build a list and return it`,
	`^\s*!`, `there are no shell commands`,
	`^\s*@`, `there are no decorators: write f = decorator(f) after the def`,
	`^\s*%`, `comments start with #; commands such as %time work in the REPL only`,
	`\b[fF][rR]?["']`, `there are no f-strings: write "{:.3f}".format(x) or "%.3f" % x`,
	`[\w)\]]\s*\*\*`, `there is no ** operator: write pow(x, y)`,
	`\bis\b`, `there is no "is": write x == None or x != None`,
	`\b\d+_\d`, `numbers have no underscores: write 1000000 or 1e6`,
	`:=`, `there is no := operator: assign on a line of its own`,
	`\([^()\[\]{}]*(\([^()]*\)[^()\[\]{}]*|\[[^\[\]]*\][^()\[\]{}]*)*\bfor\b`, `there are no generators: add brackets, as in sum([x for x in items])`,
	`[\[{]\s*\*|,\s*\*+\w+\s*[\]}]`, `a star cannot unpack here: write a + b for lists, and a | b for dicts`,
	`\{[^{}:]+(\}|\bfor\b)`, `there are no set literals: write set([1, 2])`,
	`^\s*print\s+[\w"']`, `print is a function: write print(x)`,
	`^\s*(else\s+if|elseif)\b`, `write elif`,
	`&&|\|\||~=|!\s*[\w(]`, `write and, or, not and !=`,
	`\+\+\s*$`, `there is no ++: write x += 1`,
	`^\s*def\s.*(->|\([^)=]*\w\s*:)|^\s*\w+\s*:\s*[\w\[\]]+\s*=`, `there are no type annotations: leave them out`,
	`^\s*\w+\s*=\s*\w+\s*=[^=]`, `assignments do not chain: write one to a line`,
	`^\s*(if|elif|while)\s[^(=!<>]*=[^=]`, `compare with ==, not =`,
	`^\s*(def|if|elif|else|for|while)\b[^:]*$`, `this line needs a colon at its end`,
	`^\s*else\s*:`, `else must line up with an if; loops have no else`,
	`(^\s*|[\[(,]\s*)\*\w.*\]|^[\w\s,]*\*\w+[\w\s,]*=`, `a star cannot unpack here: use slices and +`,
	`["']\s+["']|^\s*["']`, `strings next to each other do not join: put + between them`,
)

// messageHabits match the message of any error.
var messageHabits = habits(
	`does not associate with`, `comparisons do not chain: write a < b and b < c`,
	`can't assign to sliceexpr`, `a slice cannot be assigned: build a new list, as in x[:i] + new + x[j:]`,
	`invalid escape sequence`, `write a backslash twice, or put r before the string`,
	`list has no \.sort `, `there is no .sort(): write x = sorted(x)`,
	`list has no \.reverse `, `there is no .reverse(): write x = reversed(x)`,
	`list has no \.count `, `write len([y for y in x if y == value])`,
	`(list|dict|set) has no \.copy `, `there is no .copy(): write list(x), dict(x) or set(x)`,
	`string has no \.(ljust|rjust|center|zfill) `, `pad with a format, as in "%-10s" % x or "{:^10}".format(x)`,
	`has no \.(dumps|loads) `, `write json.encode(x) or json.decode(text)`,
	`has no \.(time|perf_counter|sleep) `, `write start = time.now(), and then (time.now() - start).seconds`,
	`string value is not iterable|got string, want iterable`, `to loop over characters write s.codepoints()`,
	`unknown binary op: (float \^|\w+ \^ float)`, `for a power write pow(x, y)`,
	`unknown binary op: (string \+ (int|float)|(int|float) \+ string)`, `turn the number into text with str(x)`,
	`unknown binary op: (list [-/*] (float|list|int)|float \* list|list \+ (int|float))`, `lists do not do arithmetic: write [2 * x for x in items]`,
	`unknown binary op: (bool .+ (int|float|bool)|(int|float) .+ bool)`, `a bool is not a number: write int(condition)`,
	`(min|max): unexpected keyword argument "?default`, `write max(items) if items else default`,
	`index: got float|range: argument \d: got`, `/ always gives a float: for whole numbers write //`,
	`json\.encode: unexpected keyword`, `to indent, write json.encode_indent(x)`,
	`got (evaluation|solution)$|(evaluation|solution) [-+*/<>=]+ |[-+*/<>=] (evaluation|solution)`, `the number is an attribute, as in x.throughput`,
	`open .*[\t\n\r\a\x08\f\v]`, `a backslash in a string starts an escape: write r"C:\temp\line.csv", or use /`,
	`during iteration`, `loop over a copy: for x in list(items)`,
	`frozen`, `sweep freezes what its function uses, so that cases cannot affect each other; return results from the function, or work on a copy`,
	`local variable \w+ referenced before assignment`, `assigning to a name anywhere in a function makes it local there; use another name, or keep shared state in a dict`,
)

var nameHints = map[string]string{
	"true": "write True", "false": "write False", "null": "write None", "nil": "write None",
	"isinstance": `write type(x) == "int", and likewise for "float", "string", "list" and "dict"`,
	"map":        "write [f(x) for x in items]",
	"filter":     "write [x for x in items if f(x)]",
	"open":       "read_line(path) reads a line, and table(rows).save(path) writes",
	"input":      "scripts take their arguments from the list argv",
	"random":     "write r = rng(seed), and then r.random()",
	"np":         "there is no NumPy: use lists, math and sum", "numpy": "there is no NumPy: use lists, math and sum",
	"plt": "write plot(rows, x=..., y=...)", "pd": "write table(rows)", "sys": "the arguments are in the list argv",
	"__name__": "a script just runs from the top: leave the test out",
	"divmod":   "write a // b, a % b", "callable": `write type(x) == "function"`, "struct": "use a dict",
	"sqrt": "write math.sqrt", "exp": "write math.exp", "log": "write math.log", "pi": "write math.pi", "inf": "write math.inf",
	"disp": "write print", "length": "write len", "zeros": "write [0] * n", "ones": "write [1] * n", "end": "blocks end where their indentation ends",
}

var (
	undefinedName = regexp.MustCompile(undefinedPrefix + `(\w+)`)
	calledName    = regexp.MustCompile(`(\w+)\s*$`)
	earlyLocal    = regexp.MustCompile(`local variable (\w+) referenced`)
)

// hint returns advice for an error at a column of the last of lines, or "".
func (in *Interpreter) hint(message string, lines []string, column int, static bool) string {
	masked := Mask(strings.Join(lines, "\n")).Code
	code := []rune(masked[strings.LastIndex(masked, "\n")+1:])
	if m := undefinedName.FindStringSubmatch(message); m != nil {
		return nameHints[m[1]]
	}
	hidden := earlyLocal.FindStringSubmatch(message)
	if strings.Contains(message, "invalid call of non-function") {
		hidden = calledName.FindStringSubmatch(string(code[:min(max(column, 0), len(code))]))
	}
	if hidden != nil && in.builtins[hidden[1]] != nil {
		return fmt.Sprintf("the builtin %[1]s was reassigned, so your variable hides it; give the variable another name (in the REPL, %%reset %[1]s brings the builtin back)", hidden[1])
	}
	for _, h := range messageHabits {
		if h.pattern.MatchString(message) {
			return h.advice
		}
	}
	for _, h := range syntaxHabits {
		if static && len(code) < 10_000 && h.pattern.MatchString(string(code)) {
			return h.advice
		}
	}
	return ""
}
