// Package repl is Starline's interactive prompt.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/cleanup"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// Options configure [Run]. The zero value works.
type Options struct {
	Greeting string

	// History is the file that keeps the inputs between runs; "" means none.
	History string

	// Interruptible returns the context for one input, which Ctrl-C should end,
	// and a function to call when the input is done. Nil means that nothing does.
	Interruptible func() (context.Context, context.CancelFunc)

	// Suspending, unless nil, is called when Ctrl-Z has restored the terminal, and its result when the job goes on.
	Suspending func() (resumed func())
}

type repl struct {
	Options
	engine *starlib.Engine
	input  lineSource
	log    []entry         // the successful inputs
	saved  map[string]bool // the files that %save has written
	failed bool
	check  *replayCheck
}

// A lineSource is the terminal, or a pipe.
type lineSource interface {
	// readLine returns the next line. Typing starts after indent.
	readLine(prompt, indent string) (string, error)

	// waiting returns the input that has arrived but has not been read, as when pasting.
	waiting() string

	// dropPaste takes what is left of a paste, if the last input was part of one.
	dropPaste() string

	remember(input string)
}

var errCancelled = errors.New("cancelled at the prompt")

// Run reads inputs from standard input and runs them, until that ends or an
// input calls exit. The engine should write to the process's own output.
//
// It edits lines only if input and output are both terminals. If they are not,
// it prints no prompts, and returns an [*starlib.Exit] of 1 if any input failed.
func Run(engine *starlib.Engine, options Options) error {
	r := &repl{Options: options, engine: engine, saved: map[string]bool{}, check: newReplayCheck(engine)}
	if r.Interruptible == nil {
		r.Interruptible = func() (context.Context, context.CancelFunc) { return context.WithCancel(context.Background()) }
	}
	if !render.StyleOf(os.Stdin).Terminal || !render.StyleOf(os.Stdout).Terminal {
		r.input = newPipe(os.Stdin)
		err := r.loop()
		if err == nil && r.failed {
			return &starlib.Exit{Status: 1}
		}
		return err
	}
	terminal, err := newTerminal(completer{engine}, options.History)
	if err != nil {
		return err
	}
	terminal.suspending = options.Suspending
	defer terminal.close()
	defer cleanup.Add(terminal.close)()
	if r.input = terminal; r.Greeting != "" {
		fmt.Println(r.Greeting)
	}
	return r.loop()
}

func (r *repl) loop() error {
	for warned := false; ; {
		input, err := readInput(r.input)
		switch {
		case errors.Is(err, errCancelled) && input == "" && warned:
			return &starlib.Exit{Status: 130}
		case errors.Is(err, errCancelled):
			if warned = input == ""; warned {
				fmt.Fprintf(os.Stderr, "(To leave, press Ctrl-C again, or Ctrl-D. %%save FILE keeps your work.)\n")
			} else if strings.Contains(input, "\n") {
				r.input.remember(input) // a block is too much typing to lose
			}
			continue
		case err == io.EOF && strings.TrimSpace(input) == "":
			return nil
		case err != nil && err != io.EOF:
			return err
		}
		if warned = false; strings.TrimSpace(input) == "" {
			continue
		}
		r.input.remember(input)
		if exit := r.execute(input); exit != nil {
			return exit
		}
	}
}

// execute runs one input and shows what came of it. It returns non-nil to end the REPL.
func (r *repl) execute(input string) *starlib.Exit {
	ctx, done := r.Interruptible()
	err := r.dispatch(ctx, input)
	done()
	var exit *starlib.Exit
	var interrupted *starlib.Interrupted
	if err != nil && !errors.As(err, &exit) {
		defer r.skipRestOfPaste()
	}
	switch {
	case errors.As(err, &exit):
		return exit
	case errors.As(err, &interrupted) && interrupted.Best != nil:
		if interrupted.Best.Type() == "table" {
			fmt.Fprintln(os.Stderr, "\ninterrupted; the finished cases are in _")
		} else {
			fmt.Fprintln(os.Stderr, "\ninterrupted; the best so far is in _")
		}
		r.log = append(r.log, entry{interrupted: true})
		err = r.show(interrupted.Best)
	case errors.As(err, &interrupted):
		fmt.Fprintln(os.Stderr)
	}
	if err != nil {
		r.failed = true
		fmt.Fprintln(os.Stderr, err)
	}
	return nil
}

// skipRestOfPaste keeps the statements after a failed one from running, as in a file.
func (r *repl) skipRestOfPaste() {
	if rest := strings.Trim(r.input.dropPaste(), "\n"); strings.TrimSpace(rest) != "" {
		r.input.remember(rest)
		fmt.Fprintf(os.Stderr, "The rest of the paste, %s, did not run. Up recalls it.\n", render.Count(int64(strings.Count(rest, "\n")+1), "line"))
	}
}

// evaluate runs code, shows its value, and logs it.
func (r *repl) evaluate(ctx context.Context, code string) error {
	ran := r.check.watch(code)
	value, err := r.engine.Eval(ctx, code)
	warnings := ran(err == nil)
	if err != nil {
		return err
	}
	r.log = append(r.log, entry{code: code, directory: ".", value: value.Type(), warnings: warnings})
	return r.show(value)
}

func (r *repl) show(value starlark.Value) error {
	if value == starlark.None {
		return nil
	}
	if r.engine.Set("_", value); value.Type() == "string" {
		value = starlark.String(value.String())
	}
	return r.engine.Print(value)
}
