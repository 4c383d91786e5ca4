package lang

import (
	"maps"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A Use is what one top-level statement does with the globals.
type Use struct {
	Mentions []string // all that it could read, assign or change in place
	Reads    []string // those whose earlier value may matter
	Replaces []string // those that it then surely assigns
}

// Uses returns the use of each statement of code, or nil if that cannot run.
func Uses(code string) (uses []Use) {
	file, _, err := Parse("", code)
	if err != nil || checkNesting(file) != nil || resolve.File(file, func(string) bool { return true }, func(string) bool { return false }) != nil {
		return nil
	}
	for _, statement := range file.Stmts {
		use := Use{Reads: globalsIn(statement)}
		switch s := statement.(type) {
		case *syntax.AssignStmt:
			if s.Op == syntax.EQ && onlyNames(s.LHS) {
				use = Use{Reads: globalsIn(s.RHS), Replaces: globalsIn(s.LHS)}
			}
		case *syntax.DefStmt:
			use.Replaces = []string{s.Name.Name}
		case *syntax.LoadStmt:
			use = Use{Replaces: use.Reads}
		case *syntax.ForStmt:
			if onlyNames(s.Vars) {
				own := globalsIn(s.Vars)
				use.Reads = append(slices.DeleteFunc(use.Reads, func(name string) bool { return slices.Contains(own, name) }), globalsIn(s.X)...)
			}
		}
		use.Mentions = slices.Concat(globalsIn(statement), use.Replaces)
		uses = append(uses, use)
	}
	return uses
}

// onlyNames reports whether the target of an assignment is a name, or a tuple or list of them.
func onlyNames(target syntax.Expr) bool {
	only := true
	syntax.Walk(target, func(node syntax.Node) bool {
		switch node.(type) {
		case *syntax.IndexExpr, *syntax.DotExpr:
			only = false
		}
		return only
	})
	return only
}

// Through returns names, and the globals that the functions in their values look up.
func Through(names []string, get func(name string) starlark.Value) []string {
	found := map[string]bool{}
	for pending := slices.Clone(names); len(pending) > 0; pending = pending[1:] {
		if name := pending[0]; !found[name] {
			found[name], pending = true, append(pending, glance(get(name)).globals...)
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// Contents returns a digest that changes when a value is changed in place. Of a huge value it sees only the beginning.
func Contents(value starlark.Value) string { return glance(value).Fingerprint(true) }

// glance is Explore in a few milliseconds at most. It does not look into values that cannot change.
func glance(value starlark.Value) *Dependencies {
	d := newDependencies()
	d.budget = 20_000
	_ = d.visit(value, 0, false) // what it saw until it had to stop will do
	return d
}
