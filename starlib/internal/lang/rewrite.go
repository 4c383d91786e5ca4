package lang

import (
	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// rewriteFile turns a resolved file's globals into attributes of the namespace,
// and its loads and some operators into calls. A final expression is kept as a global.
func rewriteFile(file *syntax.File, source Source) {
	r := rewriter{source}
	file.Stmts = r.statements(file.Stmts)
	if n := len(file.Stmts); n > 0 {
		if last, ok := file.Stmts[n-1].(*syntax.ExprStmt); ok {
			at := syntax.Start(last)
			file.Stmts[n-1] = assignment(at, ident(at, resultName), last.X)
		}
	}
}

type rewriter struct{ source Source }

func ident(at syntax.Position, name string) *syntax.Ident {
	return &syntax.Ident{NamePos: at, Name: name}
}

func global(id *syntax.Ident) syntax.Expr {
	return &syntax.DotExpr{X: ident(id.NamePos, namespaceName), Dot: id.NamePos, NamePos: id.NamePos, Name: ident(id.NamePos, id.Name)}
}

func assignment(at syntax.Position, target, value syntax.Expr) syntax.Stmt {
	return &syntax.AssignStmt{OpPos: at, Op: syntax.EQ, LHS: target, RHS: value}
}

func call(at syntax.Position, name string, args ...syntax.Expr) *syntax.CallExpr {
	return &syntax.CallExpr{Fn: ident(at, name), Lparen: at, Args: args, Rparen: at}
}

func literal(at syntax.Position, text string) syntax.Expr {
	return &syntax.Literal{Token: syntax.STRING, TokenPos: at, Value: text}
}

func boundGlobally(id *syntax.Ident) bool {
	binding, ok := id.Binding.(*resolve.Binding)
	return ok && binding.Scope == resolve.Global
}

func (r rewriter) statements(list []syntax.Stmt) (out []syntax.Stmt) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *syntax.AssignStmt:
			r.each(&s.LHS, &s.RHS)
			out = append(out, augmented(s)...)
		case *syntax.DefStmt:
			r.all(s.Params)
			s.Body = r.statements(s.Body)
			if boundGlobally(s.Name) {
				out = append(out, s)
				statement = assignment(s.Def, global(s.Name), ident(s.Def, s.Name.Name))
			}
		case *syntax.ExprStmt:
			r.each(&s.X)
		case *syntax.ForStmt:
			r.each(&s.Vars, &s.X)
			s.Body = r.statements(s.Body)
		case *syntax.IfStmt:
			r.each(&s.Cond)
			s.True, s.False = r.statements(s.True), r.statements(s.False)
		case *syntax.LoadStmt:
			statement = r.load(s)
		case *syntax.ReturnStmt:
			r.each(&s.Result)
		case *syntax.WhileStmt:
			r.each(&s.Cond)
			s.Body = r.statements(s.Body)
		}
		out = append(out, statement)
	}
	return out
}

// load returns "a, b = $load(directory, module, "a", "b")".
func (r rewriter) load(s *syntax.LoadStmt) syntax.Stmt {
	directory := r.source.Directory
	if r.source.bundled {
		directory = bundledDirectory
	}
	targets, loaded := &syntax.ListExpr{Lbrack: s.Load, Rbrack: s.Load}, call(s.Load, loadName, literal(s.Load, directory), s.Module)
	for i, to := range s.To {
		targets.List = append(targets.List, global(to))
		loaded.Args = append(loaded.Args, literal(s.Load, s.From[i].Name))
	}
	return assignment(s.Load, targets, loaded)
}

// augmented turns "x %= y" and "x *= y" into plain assignments, which mention x twice.
// It returns the statements that evaluate the parts of x once, before that.
func augmented(s *syntax.AssignStmt) (before []syntax.Stmt) {
	name := map[syntax.Token]string{syntax.PERCENT_EQ: percentName, syntax.STAR_EQ: repeatName}[s.Op]
	if name == "" {
		return nil
	}
	hold := func(temporary string, part *syntax.Expr) {
		at := syntax.Start(*part)
		before, *part = append(before, assignment(at, ident(at, temporary), *part)), ident(at, temporary)
	}
	for paren, ok := s.LHS.(*syntax.ParenExpr); ok; paren, ok = s.LHS.(*syntax.ParenExpr) {
		s.LHS = paren.X
	}
	switch target := s.LHS.(type) {
	case *syntax.IndexExpr:
		hold("$container", &target.X)
		hold("$index", &target.Y)
	case *syntax.DotExpr:
		hold("$container", &target.X)
	}
	s.Op, s.RHS = syntax.EQ, call(s.OpPos, name, s.LHS, s.RHS)
	return before
}

func (r rewriter) all(list []syntax.Expr) {
	for i := range list {
		r.each(&list[i])
	}
}

func (r rewriter) each(places ...*syntax.Expr) {
	for _, place := range places {
		if *place != nil {
			*place = r.expression(*place)
		}
	}
}

func (r rewriter) expression(expression syntax.Expr) syntax.Expr {
	switch e := expression.(type) {
	case *syntax.Ident:
		if boundGlobally(e) {
			return global(e)
		}
	case *syntax.BinaryExpr:
		r.each(&e.X, &e.Y)
		switch {
		case e.Op == syntax.PERCENT && !isNumeric(e.X):
			return call(e.OpPos, percentName, e.X, e.Y)
		case e.Op == syntax.STAR && !isFloat(e.X) && !isFloat(e.Y):
			return call(e.OpPos, repeatName, e.X, e.Y)
		}
	case *syntax.DotExpr:
		if r.each(&e.X); e.Name.Name == "format" {
			e.X = call(e.Dot, formatterName, e.X)
		}
	case *syntax.CallExpr:
		r.each(&e.Fn)
		r.all(e.Args)
	case *syntax.Comprehension:
		r.each(&e.Body)
		for _, clause := range e.Clauses {
			switch c := clause.(type) {
			case *syntax.ForClause:
				r.each(&c.Vars, &c.X)
			case *syntax.IfClause:
				r.each(&c.Cond)
			}
		}
	case *syntax.CondExpr:
		r.each(&e.Cond, &e.True, &e.False)
	case *syntax.DictEntry:
		r.each(&e.Key, &e.Value)
	case *syntax.DictExpr:
		r.all(e.List)
	case *syntax.IndexExpr:
		r.each(&e.X, &e.Y)
	case *syntax.LambdaExpr:
		r.all(e.Params)
		r.each(&e.Body)
	case *syntax.ListExpr:
		r.all(e.List)
	case *syntax.ParenExpr:
		r.each(&e.X)
	case *syntax.SliceExpr:
		r.each(&e.X, &e.Lo, &e.Hi, &e.Step)
	case *syntax.TupleExpr:
		r.all(e.List)
	case *syntax.UnaryExpr:
		r.each(&e.X)
	}
	return expression
}

func isFloat(e syntax.Expr) bool {
	l, ok := e.(*syntax.Literal)
	return ok && l.Token == syntax.FLOAT
}

func isNumeric(e syntax.Expr) bool {
	l, ok := e.(*syntax.Literal)
	return ok && (l.Token == syntax.FLOAT || l.Token == syntax.INT)
}
