package repl

import (
	"io"
	"regexp"
	"strings"

	"github.com/starline-lab/starline/starlib/internal/lang"
)

const (
	firstPrompt = ">>> "
	nextPrompt  = "... "
	indentUnit  = "    "
)

var (
	opensBlock   = regexp.MustCompile(`^\s*(def|if|elif|else|for|while|try|except|finally|class|with)\b`)
	resumesBlock = regexp.MustCompile(`^\s*(elif\b|else\s*:)`)
	leavesBlock  = regexp.MustCompile(`^\s*(return|pass|break|continue)\b`)
	copiedPrompt = regexp.MustCompile(`^\s*(>>>|\.\.\.)( |$)`)
	nextCode     = regexp.MustCompile(`(?m)^[ \t\x{a0}]*[^\s#\x{a0}].*`)
)

func indentOf(line string) string { return line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0"))] }

// readInput reads lines until they make a whole input. With an error it returns what it has.
func readInput(source lineSource) (string, error) {
	var lines []string
	transcript := false // the code was copied with its prompts
	margin := ""        // of code that was copied from an indented place
	for prompt, indent := firstPrompt, ""; ; prompt = nextPrompt {
		line, err := source.readLine(prompt, margin+indent)
		if lines == nil {
			transcript = strings.HasPrefix(line, firstPrompt)
		}
		if transcript {
			line = copiedPrompt.ReplaceAllString(line, "")
		}
		if lines == nil {
			margin = indentOf(line)
		}
		line = strings.TrimPrefix(line, margin)
		if err != nil {
			return strings.TrimSpace(strings.Join(append(lines, line), "\n")), err
		}
		lines = append(lines, line)
		text, done := strings.Join(lines, "\n"), false
		if len(lines) == 1 && (strings.Contains(line, "\n") || isCommand(line)) { // a block from the history is whole
			return text, nil
		}
		if indent, done = following(text, margin, source.waiting); done {
			return strings.TrimRight(text, " \t\n"), nil
		}
	}
}

// following returns the indentation for the line after text, or reports that
// the input is whole. As in Python a blank line ends a block, but not if more of
// the block is already waiting; so pasted code runs as it would from a file.
func following(text, margin string, waiting func() string) (indent string, done bool) {
	masked := lang.Mask(text)
	if masked.Triple {
		return "", false
	}
	code := strings.Split(masked.Code, "\n")
	last := code[len(code)-1]
	if len(masked.Open) > 0 && !masked.InString || strings.HasSuffix(last, `\`) {
		if strings.ContainsAny(last[max(len(strings.TrimRight(last, " "))-1, 0):], "([{") || len(code) == 1 {
			return indentOf(last) + indentUnit, false
		}
		return indentOf(last), false
	}

	blockGoesOn := func() bool {
		next := strings.TrimPrefix(nextCode.FindString(waiting()), margin)
		return indentOf(next) != "" || resumesBlock.MatchString(next)
	}
	statement := lastStatement(code)
	switch {
	case strings.TrimSpace(text[strings.LastIndex(text, "\n")+1:]) == "":
		return "", len(code) == 1 || !blockGoesOn()
	case strings.TrimSpace(last) == "": // a comment
		return indentOf(text[strings.LastIndex(text, "\n")+1:]), len(code) == 1
	case strings.HasSuffix(strings.TrimSpace(last), ":"):
		return indentOf(statement) + indentUnit, false
	case indentOf(statement) == "":
		return "", !opensBlock.MatchString(statement) || !blockGoesOn()
	case leavesBlock.MatchString(statement):
		return dedent(indentOf(statement)), false
	}
	return indentOf(statement), false
}

// lastStatement returns the first line of the last statement of masked code.
func lastStatement(code []string) (statement string) {
	depth, continued := 0, false
	quotes := 0 // of triple-quoted strings, whose insides are masked
	for _, line := range code {
		if depth <= 0 && !continued && quotes%2 == 0 {
			statement = line
		}
		for _, pair := range []string{"()", "[]", "{}"} {
			depth += strings.Count(line, pair[:1]) - strings.Count(line, pair[1:])
		}
		quotes += strings.Count(line, `"""`) + strings.Count(line, `'''`)
		continued = strings.HasSuffix(line, `\`)
	}
	return statement
}

func dedent(indent string) string {
	if strings.HasSuffix(indent, "\t") {
		return indent[:len(indent)-1]
	}
	return indent[:max(len(indent)-len(indentUnit), 0)]
}

// A pipe gives lines without prompts or editing.
type pipe struct{ *queue }

func newPipe(r io.Reader) pipe { return pipe{newQueue(r, false)} }

func (p pipe) remember(string)   {}
func (p pipe) dropPaste() string { return "" }

func (p pipe) readLine(string, string) (string, error) {
	for {
		if line, ok := p.takeLine(); ok {
			return line, nil
		}
		if !p.wait() {
			return p.takeAll(), io.EOF
		}
	}
}
