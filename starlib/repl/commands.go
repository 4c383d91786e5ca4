package repl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/starline-lab/starline/core/spell"
	"github.com/starline-lab/starline/starlib"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/pyfmt"
	"github.com/starline-lab/starline/starlib/internal/render"
)

type command struct {
	name, argument, summary string
	run                     func(r *repl, ctx context.Context, argument string) error
}

func commands() []command {
	return []command{
		{"%time", "CODE", "run the code, and tell how long it took", (*repl).time},
		{"%run", "FILE", "run a script among your variables", (*repl).runFile},
		{"%who", "", "list your variables", (*repl).who},
		{"%save", "FILE", "write the inputs that succeeded as a script; -f overwrites", (*repl).save},
		{"%reset", "NAME", "remove a variable, which brings back a builtin that it hid", (*repl).reset},
		{"%help", "", "list these commands", (*repl).help},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

func isCommand(input string) bool { return strings.HasPrefix(strings.TrimSpace(input), "%") }

var question = regexp.MustCompile(`^(?:\?\s*([\w.]*)|([\w.]+)\s*\?+)$`)

// dispatch runs a command, one of IPython's short forms, or code.
func (r *repl) dispatch(ctx context.Context, input string) error {
	trimmed := strings.TrimSpace(input)
	if m := question.FindStringSubmatch(trimmed); m != nil || trimmed == "help" {
		if m == nil {
			m = make([]string, 3)
		}
		_, err := r.engine.Eval(ctx, "help("+m[1]+m[2]+")")
		return err
	}
	if word := strings.TrimSuffix(trimmed, "()"); (word == "exit" || word == "quit") && !slices.Contains(r.engine.Variables(), word) {
		return &starlib.Exit{}
	}
	if !isCommand(trimmed) {
		return r.evaluate(ctx, input)
	}
	name, argument, _ := strings.Cut(trimmed, " ")
	if alias, ok := map[string]string{"%whos": "%who", "%timeit": "%time"}[name]; ok {
		name = alias
	}
	for _, c := range commands() {
		if argument = strings.TrimSpace(argument); c.name == name && argument == "" && c.argument != "" {
			return fmt.Errorf("usage: %s %s", c.name, c.argument)
		} else if c.name == name {
			return c.run(r, ctx, argument)
		}
	}
	return fmt.Errorf("unknown command %s%s; %%help lists them", name, spell.Suggest(name, commandNames()))
}

func (r *repl) time(ctx context.Context, code string) error {
	start := time.Now()
	err := r.evaluate(ctx, code)
	if err == nil {
		fmt.Println("time:", render.Duration(time.Since(start)))
	}
	return err
}

// unquote returns the path that a command's argument means.
func unquote(path string) string {
	path = strings.Trim(path, `"'`)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

func (r *repl) runFile(ctx context.Context, path string) error {
	source, err := lang.ReadFile(unquote(path))
	if err != nil {
		return err
	}
	ran := r.check.watch(source.Text)
	err = r.engine.Run(ctx, source.Name, strings.NewReader(source.Text))
	warnings := ran(err == nil)
	if exit := new(starlib.Exit); errors.As(err, &exit) { // which ends the script, not the REPL
		return nil
	} else if err == nil {
		r.log = append(r.log, entry{code: source.Text, directory: source.Directory, warnings: warnings})
	}
	return err
}

func (r *repl) who(context.Context, string) error {
	grid := render.Grid{Header: []string{"name", "type", "value"}, Left: []bool{true, true, true}}
	for _, name := range r.engine.Variables() {
		value := r.engine.Get(name)
		if text, _ := pyfmt.Repr(value); name != "_" {
			grid.Rows = append(grid.Rows, []string{name, value.Type(), render.Truncate(text, 200)})
		}
	}
	if len(grid.Rows) == 0 {
		fmt.Println("There are no variables yet.")
	} else {
		fmt.Println(strings.Join(render.StyleOf(os.Stdout).Lines(grid), "\n"))
	}
	return nil
}

func (r *repl) reset(_ context.Context, name string) error {
	if !slices.Contains(r.engine.Variables(), name) {
		return fmt.Errorf("there is no variable %s%s", name, spell.Suggest(name, r.engine.Variables()))
	}
	if r.engine.Set(name, nil); r.engine.Get(name) != nil {
		r.log = append(r.log, entry{restores: name})
	}
	return nil
}

func (r *repl) help(context.Context, string) error {
	for _, c := range commands() {
		fmt.Printf("%-12s %s\n", c.name+" "+c.argument, c.summary)
	}
	fmt.Print(`NAME?        the same as help(NAME)

Tab completes, Up recalls, and Ctrl-R searches the history. A blank line ends a
block. _ is the last value. Ctrl-C stops what is running, and Ctrl-D leaves.
`)
	return nil
}
