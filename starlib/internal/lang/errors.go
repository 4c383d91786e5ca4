package lang

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/mattn/go-runewidth"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// An Error is a fault in a script, ready to show: a traceback if it arose inside
// a call, then the place, the cause, the source line with a caret, and a hint.
type Error struct {
	text  string
	cause error
}

func (e *Error) Error() string { return e.text }
func (e *Error) Unwrap() error { return e.cause }

var uninitialized = regexp.MustCompile(`internal error: predeclared variable (\S+) is uninitialized`)

var plainWords = strings.NewReplacer(
	"Starlark stack overflow", "recursion is too deep: the limit is 100000 calls",
	"Starlark computation cancelled: ", "", "context canceled", "interrupted",
)

// Message returns the cause of a failed call, without its place.
func Message(err error) string {
	return plainWords.Replace(uninitialized.ReplaceAllString(err.Error(), undefinedPrefix+"$1"))
}

func (in *Interpreter) explain(err error) *Error {
	message, frames := err.Error(), scriptFrames(err)
	static, isStatic := staticError(err)
	var at syntax.Position
	switch {
	case isStatic:
		at, message = static.Pos, static.Msg
		if len(frames) > 0 {
			frames = append(frames, starlark.CallFrame{Name: "<toplevel>", Pos: at})
		}
	case len(frames) > 0:
		at = frames[len(frames)-1].Pos
	default:
		return &Error{message, err}
	}
	message = uninitialized.ReplaceAllStringFunc(message, func(match string) string {
		return undefined(uninitialized.FindStringSubmatch(match)[1], in.Main.Names())
	})
	message = plainWords.Replace(message)

	lines := in.sources[at.Filename()]
	if isStatic {
		at, message = clarify(lines, at, message)
	}
	var out strings.Builder
	if len(frames) > 1 {
		writeTraceback(&out, frames)
	}
	fmt.Fprintf(&out, "%s: %s", at, message)
	if row := int(at.Line) - 1; row >= 0 && row < len(lines) {
		writeCaret(&out, lines[row], int(at.Col)-1)
		if hint := in.hint(message, lines[:row+1], int(at.Col)-1, isStatic); hint != "" {
			out.WriteString("\nhint: " + hint)
		}
	}
	return &Error{out.String(), err}
}

// scriptFrames returns the calls in scripts that led to err, outermost first.
// A worker's thread has a stack of its own, which continues its starter's.
func scriptFrames(err error) (frames []starlark.CallFrame) {
	for ; err != nil; err = errors.Unwrap(err) {
		failed, ok := err.(*starlark.EvalError)
		if !ok || len(failed.CallStack) == 0 {
			continue
		}
		if len(frames) > 0 && frames[0] == failed.CallStack[0] {
			frames = nil
		}
		for _, frame := range failed.CallStack {
			if frame.Pos.Filename() != "<builtin>" {
				frames = append(frames, frame)
			}
		}
	}
	return frames
}

// writeTraceback folds the middle of a deep stack.
func writeTraceback(out *strings.Builder, frames []starlark.CallFrame) {
	const shown = 4 // at each end
	out.WriteString("Traceback (most recent call last):\n")
	for i, frame := range frames {
		if hidden := len(frames) - 2*shown; hidden < 2 || i < shown || i >= len(frames)-shown {
			fmt.Fprintf(out, "  %s: in %s\n", frame.Pos, frame.Name)
		} else if i == shown {
			fmt.Fprintf(out, "  ... %d more calls ...\n", hidden)
		}
	}
}

// writeCaret shows the part of a line around a column.
func writeCaret(out *strings.Builder, line string, column int) {
	const reach = 70
	runes := []rune(line)
	column = min(max(column, 0), len(runes))
	before, after := string(runes[:column]), string(runes[column:])
	if column > reach {
		before = "..." + string(runes[column-reach:column])
	}
	if len(runes)-column > reach {
		after = string(runes[column:column+reach]) + "..."
	}
	visible := strings.NewReplacer("\t", "    ", "\x1b", "?").Replace
	before = strings.TrimLeft(visible(before), " ")
	fmt.Fprintf(out, "\n    %s%s\n    %s^", before, visible(after), strings.Repeat(" ", runewidth.StringWidth(before)))
}

// clarify moves a syntax error from where the parser noticed it to where it
// lies: at a bracket that was never closed, or the line end that came too soon.
func clarify(lines []string, at syntax.Position, message string) (syntax.Position, string) {
	name := at.Filename()
	masked := Mask(strings.Join(lines, "\n"))
	if len(masked.Open) > 0 && strings.HasPrefix(message, "got ") {
		code := []rune(masked.Code)
		index := masked.Open[len(masked.Open)-1]
		before := string(code[:index])
		line := int32(1 + strings.Count(before, "\n"))
		if line < at.Line || strings.HasPrefix(message, "got end of file") {
			column := len([]rune(before[strings.LastIndex(before, "\n")+1:])) + 1
			return syntax.MakePosition(&name, line, int32(column)), fmt.Sprintf("this %c is never closed", code[index])
		}
	}
	if row := int(at.Line) - 2; at.Col == 1 && row >= 0 && row < len(lines) && (strings.HasPrefix(message, "got newline") || strings.HasPrefix(message, "got end of file")) {
		return syntax.MakePosition(&name, at.Line-1, int32(len([]rune(lines[row]))+1)), message
	}
	return at, message
}
