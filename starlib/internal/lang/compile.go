package lang

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// Parse parses text, in which it accepts the odd spaces that pasting brings.
// It returns the text that the positions refer to, which has the same lines and columns.
func Parse(name, text string) (*syntax.File, string, error) {
	text = plainSpaces(text)
	file, err := options.Parse(name, text, 0)
	return file, text, err
}

// plainSpaces replaces non-breaking and other odd spaces outside strings and comments.
func plainSpaces(text string) string {
	isOdd := func(r rune) bool {
		return r > unicode.MaxASCII && unicode.IsSpace(r) || r == '\f' || r == '\u200b' || r == '\ufeff'
	}
	if !strings.ContainsFunc(text, isOdd) {
		return text
	}
	runes := []rune(text)
	for i, r := range []rune(Mask(text).Code) {
		if isOdd(r) {
			runes[i] = ' '
		}
	}
	return string(runes)
}

func (in *Interpreter) compile(space *Namespace, source Source) (*starlark.Program, error) {
	file, text, err := Parse(source.Name, source.Text)
	lines := strings.Split(text, "\n")
	in.sources[source.Name] = lines
	if err != nil {
		return nil, err
	}
	if err := checkNesting(file); err != nil {
		return nil, err
	}
	// Resolving once tells the globals from the locals; the rewritten file is resolved again.
	always, never := func(string) bool { return true }, func(string) bool { return false }
	if err := resolve.File(file, always, never); err != nil {
		return nil, err
	}
	if err := checkTypeTests(file); err != nil {
		return nil, err
	}
	if !source.Interactive {
		if err := checkDefined(file, space); err != nil {
			return nil, err
		}
	}
	functions := describeFunctions(file, lines)
	rewriteFile(file, source)
	program, err := starlark.FileProgram(file, always)
	if err == nil && len(functions) > 0 {
		space.functions[program] = functions
	}
	return program, err
}

// checkNesting refuses trees that would overflow the stack. The parser limits
// brackets, but not a long chain such as 1+1+1+...
func checkNesting(file *syntax.File) (err error) {
	var statement syntax.Node
	depth := 0
	syntax.Walk(file, func(node syntax.Node) bool {
		if node == nil {
			depth--
			return true
		}
		if depth == 1 {
			statement = node
		}
		if depth == maxNesting && err == nil {
			err = syntax.Error{Pos: syntax.Start(statement), Msg: fmt.Sprintf("this statement is nested more than %d deep; split it up", maxNesting)}
		}
		if err == nil {
			depth++
		}
		return err == nil
	})
	return err
}

// isGlobal reports whether a resolved identifier names a global or a builtin.
func isGlobal(id *syntax.Ident) bool {
	binding, ok := id.Binding.(*resolve.Binding)
	return ok && (binding.Scope == resolve.Global || binding.Scope == resolve.Predeclared)
}

// checkDefined finds a misspelt name before a long script starts.
func checkDefined(file *syntax.File, space *Namespace) (err error) {
	known := space.Names()
	defined := map[string]bool{}
	for _, binding := range file.Module.(*resolve.Module).Globals {
		known, defined[binding.First.Name] = append(known, binding.First.Name), true
	}
	var walk func(root syntax.Node, locals []string)
	walk = func(root syntax.Node, locals []string) {
		syntax.Walk(root, func(node syntax.Node) bool {
			if def, ok := node.(*syntax.DefStmt); ok && node != root {
				inner := slices.Clip(locals)
				for _, binding := range def.Function.(*resolve.Function).Locals {
					inner = append(inner, binding.First.Name)
				}
				walk(def, inner)
				return false
			}
			if id, ok := node.(*syntax.Ident); ok && err == nil && isGlobal(id) && !defined[id.Name] && space.Get(id.Name) == nil {
				err = syntax.Error{Pos: id.NamePos, Msg: undefined(id.Name, slices.Concat(locals, known))}
			}
			return err == nil
		})
	}
	walk(file, nil)
	return err
}

// checkTypeTests refuses Python's type(x) == int, which here would always be False.
func checkTypeTests(file *syntax.File) (err error) {
	isBuiltin := func(e syntax.Expr, names ...string) bool {
		id, ok := e.(*syntax.Ident)
		return ok && isGlobal(id) && !boundGlobally(id) && slices.Contains(names, id.Name)
	}
	syntax.Walk(file, func(node syntax.Node) bool {
		test, ok := node.(*syntax.BinaryExpr)
		if !ok || err != nil {
			return err == nil
		}
		other := test.Y
		if paren, ok := other.(*syntax.ParenExpr); ok {
			other = paren.X
		}
		if tuple, ok := other.(*syntax.TupleExpr); ok && len(tuple.List) > 0 {
			other = tuple.List[0]
		} else if list, ok := other.(*syntax.ListExpr); ok && len(list.List) > 0 {
			other = list.List[0]
		}
		if call, ok := test.X.(*syntax.CallExpr); ok && isBuiltin(call.Fn, "type") && isBuiltin(other, "int", "float", "str", "bool", "list", "tuple", "dict", "set") {
			err = syntax.Error{Pos: syntax.Start(other), Msg: `type() gives a name, so compare it with text: "int", "float", "string", "list" or "dict"`}
		}
		return true
	})
	return err
}

// staticError returns the position and text of an error from the parser or resolver.
func staticError(err error) (syntax.Error, bool) {
	var parsed syntax.Error
	var resolved resolve.ErrorList
	if errors.As(err, &resolved) {
		return syntax.Error{Pos: resolved[0].Pos, Msg: resolved[0].Msg}, true
	}
	return parsed, errors.As(err, &parsed)
}
