package repl

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/chzyer/readline"

	"github.com/starline-lab/starline/starlib/internal/render"
)

// lineBreak stands for a newline in a block that is recalled, as readline edits one line.
const lineBreak = "⏎"

// A terminal edits lines with readline. A paste's further lines bypass it.
type terminal struct {
	editor  *readline.Instance
	keys    *keyboard
	history *history
	raw     rawMode
	pasted  bool                   // the line before was
	indent  atomic.Pointer[string] // what the present line started with
	nested  atomic.Bool            // that is the indentation of the line before, so an else lies further out
	before  string

	suspending func() (resumed func()) // see Options
}

// rawMode can be entered twice without forgetting the mode to return to.
type rawMode struct {
	mutex sync.Mutex
	mode  readline.RawMode
	on    bool
}

func (r *rawMode) enter() error { return r.set(true, r.mode.Enter) }
func (r *rawMode) leave() error { return r.set(false, r.mode.Exit) }

func (r *rawMode) set(on bool, change func() error) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.on == on {
		return nil
	}
	r.on = on
	return change()
}

func newTerminal(completer readline.AutoCompleter, historyPath string) (t *terminal, err error) {
	t = &terminal{keys: &keyboard{queue: newQueue(readline.Stdin, true)}, history: &history{path: historyPath}}
	t.keys.onSuspend = t.suspend
	t.editor, err = readline.NewEx(&readline.Config{
		Stdin: t.keys, AutoComplete: completer, Listener: t, InterruptPrompt: "^C", EOFPrompt: "\n",
		HistoryLimit: maxHistory, DisableAutoSaveHistory: true, HistorySearchFold: true,
		FuncMakeRaw: t.raw.enter, FuncExitRaw: t.raw.leave,
		FuncGetWidth: func() int { return render.StyleOf(os.Stdout).Width },
	})
	if err != nil {
		return nil, err
	}
	for _, input := range t.history.load() {
		t.recallable(input)
	}
	return t, nil
}

// close restores the terminal. It does not wait for readline, which may be blocked in a read.
func (t *terminal) close() { _ = t.raw.leave() }

func (t *terminal) recallable(input string) {
	_ = t.editor.SaveHistory(strings.ReplaceAll(input, "\n", lineBreak)) // in memory, so it cannot fail
}

func (t *terminal) remember(input string) {
	t.recallable(input)
	t.history.add(input)
}

func (t *terminal) waiting() string {
	t.keys.mutex.Lock()
	defer t.keys.mutex.Unlock()
	return t.keys.waiting()
}

func (t *terminal) dropPaste() (rest string) {
	t.keys.mutex.Lock()
	defer t.keys.mutex.Unlock()
	for (t.keys.pasting || t.pasted) && t.keys.waiting() != "" {
		rest += t.keys.takeAll()
	}
	return strings.ReplaceAll(rest, endOfPaste, "")
}

// suspend is Ctrl-Z. That of readline waits for good if the process is not stopped.
func (t *terminal) suspend() {
	_ = t.raw.leave() // a terminal that fails here fails the next read too
	if t.suspending != nil {
		defer t.suspending()()
	}
	suspend()
	_ = t.raw.enter()
	t.editor.Refresh()
}

// takePasted returns a line of plain text if all of it is waiting.
func (t *terminal) takePasted() (string, bool) {
	t.keys.mutex.Lock()
	defer t.keys.mutex.Unlock()
	t.keys.fresh, t.keys.last = true, 0
	line, whole := t.keys.peekLine()
	if !whole || strings.ContainsFunc(line, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }) {
		t.pasted = t.pasted || len(t.keys.pending) > 0
		return "", false
	}
	return t.keys.takeLine()
}

func (t *terminal) readLine(prompt, indent string) (string, error) {
	prompt = render.StyleOf(os.Stdout).Accent(prompt)
	if line, ok := t.takePasted(); ok {
		t.pasted = true
		fmt.Println(prompt + line)
		return line, nil
	}
	if t.pasted {
		indent, t.pasted = "", false
	}
	t.indent.Store(&indent)
	t.nested.Store(indent == indentOf(t.before))
	if err := t.raw.enter(); err != nil { // readline would show the prompt first, and echo what a quick typist sends
		return "", err
	}
	t.editor.SetPrompt(prompt)
	line, err := t.editor.ReadlineWithDefault(indent)
	if t.before = line; errors.Is(err, readline.ErrInterrupt) {
		err = errCancelled
	}
	return strings.ReplaceAll(line, lineBreak, "\n"), err
}

// OnChange is readline's listener: it may change the line after each key.
func (t *terminal) OnChange(line []rune, cursor int, key rune) ([]rune, int, bool) {
	if cursor == 0 && key != readline.CharBackspace || cursor > len(line) {
		return nil, 0, false
	}
	before := string(line[:cursor])
	switch own := line[max(cursor-1, 0):cursor]; {
	case key == literalTab && slices.Contains(own, key):
		line[cursor-1] = '\t'
		return line, cursor, true
	case key == deleteKey && slices.Contains(own, key):
		return slices.Delete(line, cursor-1, min(cursor+1, len(line))), cursor - 1, true
	case key == dropIndent && slices.Contains(own, key):
		t.indent.Store(new(string))
		return line[cursor:], 0, true
	case key == readline.CharBackspace && cursor%len(indentUnit) == len(indentUnit)-1 && strings.Trim(before, " ") == "":
		return line[len(indentUnit)-1:], cursor - (len(indentUnit) - 1), true // back a whole level
	}
	// An else or elif belongs one level out, unless the indentation has moved there already.
	if indent := *t.indent.Load(); indent != "" && (key == ':' && before == indent+"else:" || key == ' ' && before == indent+"elif ") && t.nested.Load() {
		removed := len(indent) - len(dedent(indent))
		return line[removed:], cursor - removed, true
	}
	return nil, 0, false
}
