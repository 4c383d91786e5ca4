package lang

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core/spell"
)

// A Namespace holds the globals of a script or module, over the builtins.
//
// Starlark would give each input of a REPL its own globals. So code is rewritten
// to treat a global x as the attribute x of its namespace, a hidden Starlark value.
type Namespace struct {
	in        *Interpreter
	values    starlark.StringDict // also serves as the predeclared names
	assigned  map[string]bool
	functions map[*starlark.Program]map[place]*functionInfo
}

// Hidden names cannot be typed, as they start with a dollar sign.
const (
	namespaceName = "$globals"
	resultName    = "$result"
	loadName      = "$load"
)

func (in *Interpreter) newNamespace() *Namespace {
	n := &Namespace{in, maps.Clone(in.builtins), map[string]bool{}, map[*starlark.Program]map[place]*functionInfo{}}
	n.values[namespaceName] = n
	n.values[loadName] = starlark.NewBuiltin("load", in.load)
	return n
}

// Get returns the variable or builtin of that name, or nil.
func (n *Namespace) Get(name string) starlark.Value { return n.values[name] }

// Set assigns a variable.
func (n *Namespace) Set(name string, value starlark.Value) {
	n.values[name], n.assigned[name] = value, true
}

// Unset removes a variable, and uncovers the builtin of that name, if any.
func (n *Namespace) Unset(name string) {
	delete(n.values, name)
	delete(n.assigned, name)
	if builtin, ok := n.in.builtins[name]; ok {
		n.values[name] = builtin
	}
}

// Variables returns the sorted names that have been assigned.
func (n *Namespace) Variables() []string { return slices.Sorted(maps.Keys(n.assigned)) }

// Names returns the sorted names of all variables and builtins.
func (n *Namespace) Names() []string {
	return slices.DeleteFunc(n.values.Keys(), func(name string) bool { return strings.HasPrefix(name, "$") })
}

const undefinedPrefix = "undefined: "

func undefined(name string, known []string) string {
	if hint := nameHints[name]; hint != "" {
		return undefinedPrefix + name
	}
	return undefinedPrefix + name + spell.Suggest(name, known)
}

// The methods below make a namespace a Starlark value.

func (n *Namespace) Attr(name string) (starlark.Value, error) {
	if value := n.values[name]; value != nil {
		return value, nil
	}
	return nil, errors.New(undefined(name, n.Names()))
}

func (n *Namespace) SetField(name string, value starlark.Value) error {
	n.Set(name, value)
	return nil
}

func (n *Namespace) AttrNames() []string   { return nil }
func (n *Namespace) String() string        { return "<globals>" }
func (n *Namespace) Type() string          { return "globals" }
func (n *Namespace) Freeze()               {}
func (n *Namespace) Truth() starlark.Bool  { return true }
func (n *Namespace) Hash() (uint32, error) { return 0, errors.New("unhashable: globals") }
