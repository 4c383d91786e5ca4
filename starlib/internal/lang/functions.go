package lang

import (
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

type place struct{ line, column int32 }

// functionInfo is what Starlark does not keep about a function.
type functionInfo struct {
	source  string
	globals []string // the sorted names that it, or a function inside it, looks up
}

// describeFunctions returns the defs and lambdas of a resolved file by their place.
func describeFunctions(file *syntax.File, lines []string) map[place]*functionInfo {
	functions := map[place]*functionInfo{}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node.(type) {
		case *syntax.DefStmt, *syntax.LambdaExpr:
			start, end := node.Span()
			functions[place{start.Line, start.Col}] = &functionInfo{excerpt(lines, start, end), globalsIn(node)}
		}
		return true
	})
	return functions
}

func excerpt(lines []string, start, end syntax.Position) string {
	part := slices.Clone(lines[start.Line-1 : min(int(end.Line), len(lines))])
	last := []rune(part[len(part)-1])
	part[len(part)-1] = string(last[:min(int(end.Col)-1, len(last))])
	first := []rune(part[0])
	part[0] = string(first[min(int(start.Col)-1, len(first)):])
	return strings.Join(part, "\n")
}

func globalsIn(function syntax.Node) []string {
	names := map[string]bool{}
	var own *syntax.Ident
	if def, ok := function.(*syntax.DefStmt); ok {
		own = def.Name
	}
	syntax.Walk(function, func(node syntax.Node) bool {
		if id, ok := node.(*syntax.Ident); ok && id != own && isGlobal(id) {
			names[id.Name] = true
		}
		return true
	})
	return slices.Sorted(maps.Keys(names))
}

// describe returns fn's namespace and description, or nils if another interpreter made it.
func describe(fn *starlark.Function) (*Namespace, *functionInfo) {
	space, ok := fn.Module().Predeclared()[namespaceName].(*Namespace)
	if !ok {
		return nil, nil
	}
	return space, space.functions[fn.Module().Program()][place{fn.Position().Line, fn.Position().Col}]
}
