// Package lang runs Starlark the way that Python users expect: globals can be
// reassigned and are looked up late, formats take widths, modules load relative
// to their caller, and errors explain themselves. It knows no builtin of Starline's.
package lang

import (
	"context"
	"fmt"
	"io/fs"
	"maps"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// Limits, past which comes an error instead of a crash.
const (
	MaxSource   = 4 << 20     // bytes in a script
	MaxLength   = 100_000_000 // items in a range or a repetition
	maxNesting  = 10_000      // levels of a syntax tree
	sourceLimit = "4 MiB"
)

var options = &syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true, LoadBindsGlobally: true, Recursion: true}

// An Interpreter holds the variables of a script or a REPL. It runs one source at a time.
type Interpreter struct {
	Main *Namespace

	builtins starlark.StringDict
	bundled  fs.FS
	sources  map[string][]string // the lines of each file, for errors

	// The modules of the present run, by path. One that is being loaded is nil.
	modules map[string]*Namespace
	loading []string
}

// New returns an interpreter with Starlark's own builtins. load falls back on bundled.
func New(bundled fs.FS) *Interpreter {
	in := &Interpreter{builtins: maps.Clone(starlark.Universe), bundled: bundled, sources: map[string][]string{}}
	maps.Copy(in.builtins, operators)
	in.Main = in.newNamespace()
	return in
}

// Predeclare makes a value known to the main script and all modules.
func (in *Interpreter) Predeclare(name string, value starlark.Value) {
	in.builtins[name] = value
	if !in.Main.assigned[name] {
		in.Main.values[name] = value
	}
}

// A Source is code to run.
type Source struct {
	Name, Text string

	// Directory is where load looks for modules.
	Directory string

	// Interactive code may mention names that a later input will define.
	Interactive bool

	bundled bool
}

// Run runs source in the main namespace until it ends or ctx does. It returns
// the value of a final expression, or None. Errors are of type [*Error].
func (in *Interpreter) Run(ctx context.Context, thread *starlark.Thread, source Source) (result starlark.Value, err error) {
	defer CancelWith(ctx, thread)()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
		if err != nil {
			result, err = nil, in.explain(err)
		}
	}()
	in.modules, in.loading = map[string]*Namespace{}, nil
	if !source.Interactive {
		in.modules[modulePath(source.Name)], in.loading = nil, []string{source.Name}
	}
	return in.execute(thread, in.Main, source)
}

// CancelWith makes thread stop when ctx ends, until the result is called.
func CancelWith(ctx context.Context, thread *starlark.Thread) (release func()) {
	stop := context.AfterFunc(ctx, func() { thread.Cancel("interrupted") })
	return func() { stop() }
}

func (in *Interpreter) execute(thread *starlark.Thread, space *Namespace, source Source) (starlark.Value, error) {
	if len(source.Text) > MaxSource {
		return nil, fmt.Errorf("%s: the script is larger than the limit of %s", source.Name, sourceLimit)
	}
	program, err := in.compile(space, source)
	if err != nil {
		return nil, err
	}
	// Init, unlike ExecFile, does not freeze, which overflows the stack on recursive closures.
	globals, err := program.Init(thread, space.values)
	if result := globals[resultName]; result != nil {
		return result, err
	}
	return starlark.None, err
}
