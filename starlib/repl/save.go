package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/syntax"

	"github.com/starline-lab/starline/starlib/internal/atomicfile"
	"github.com/starline-lab/starline/starlib/internal/lang"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// An entry is an input that succeeded, the return of a builtin, or a search that was cut short.
type entry struct {
	code        string
	directory   string // where its loads looked
	value       string // the type of the value that it showed, if any
	restores    string
	interrupted bool
	warnings    []string // about the variables that it used, whose values the script will not have
}

var lastValue = regexp.MustCompile(`(^|[^\w"'])_($|[^\w"'])`)

func (r *repl) save(_ context.Context, argument string) error {
	path, force := strings.CutPrefix(argument, "-f ")
	if path = unquote(strings.TrimSpace(path)); filepath.Ext(path) == "" {
		path += ".star"
	}
	if _, err := os.Lstat(path); err == nil && !force && !r.saved[path] {
		return fmt.Errorf("%s exists; to overwrite it, write %%save -f %s", path, path)
	}
	if len(r.log) == 0 {
		return errors.New("there is nothing to save yet")
	}
	var kept, script strings.Builder
	lastIsLost := false // _ holds what a script cannot compute again
	for _, e := range r.log {
		switch {
		case e.interrupted:
			lastIsLost = true
		case e.restores == "":
			if lastIsLost && lastValue.MatchString(lang.Mask(e.code).Code) {
				fmt.Fprintf(os.Stderr, "warning: %s stops where an input used the result of an interrupted search or sweep; put that there\n", path)
				script.WriteString("_ = fail(\"_ held the result of an interrupted search or sweep here; run that in place of this line\")\n")
				lastIsLost = false
			}
			for _, warning := range e.warnings {
				fmt.Fprintf(os.Stderr, "warning: %s may give other results: %s, which it leaves out\n", path, warning)
				fmt.Fprintf(&script, "# In the REPL, %s, which this script leaves out.\n", warning)
			}
			lastIsLost = lastIsLost && (e.value == "" || e.value == "NoneType")
			script.WriteString(e.replay(filepath.Dir(path)))
		default:
			fmt.Fprintf(&kept, "builtin_%[1]s = %[1]s\n", e.restores)
			fmt.Fprintf(&script, "%[1]s = builtin_%[1]s\n", e.restores)
		}
	}
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, kept.String()+script.String())
		return err
	})
	if err == nil {
		r.saved[path] = true
		fmt.Printf("Saved %s to %s.\n", render.Count(int64(len(r.log)), "input"), path)
	}
	return err
}

// replay returns code that does in a script in the given directory what the entry did.
func (e entry) replay(directory string) string {
	file, text, err := lang.Parse("", e.code)
	if err != nil {
		return e.code + "\n" // cannot happen, as it has run
	}
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	edit := func(at syntax.Position, length int, replacement string) {
		runes := []rune(lines[at.Line-1])
		lines[at.Line-1] = string(slices.Replace(runes, int(at.Col-1), int(at.Col-1)+length, []rune(replacement)...))
	}
	if e.value != "" && e.value != "NoneType" {
		edit(syntax.Start(file.Stmts[len(file.Stmts)-1]), 0, "_ = ")
		if e.value == "string" {
			lines = append(lines, "print(repr(_))")
		} else {
			lines = append(lines, "print(_)")
		}
	}
	for _, statement := range slices.Backward(file.Stmts) {
		if load, ok := statement.(*syntax.LoadStmt); ok && !filepath.IsAbs(load.ModuleName()) {
			from, _ := filepath.Abs(directory)
			module, _ := filepath.Abs(filepath.Join(e.directory, load.ModuleName()))
			_, missing := os.Stat(module) // if so, it is bundled
			if moved, err := filepath.Rel(from, module); err == nil && missing == nil {
				edit(load.Module.TokenPos, len([]rune(load.Module.Raw)), strconv.Quote(filepath.ToSlash(moved)))
			}
		}
	}
	if indentOf(lines[len(lines)-1]) != "" {
		lines = append(lines, "")
	}
	return strings.Join(lines, "\n") + "\n"
}
