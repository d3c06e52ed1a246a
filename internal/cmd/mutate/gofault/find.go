package gofault

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// finder lists the faults of one file.
type finder struct {
	*file
	program   *program
	info      *types.Info
	positions *token.File
	pkg       string
	// function is the one being searched, and seen counts its faults that read the same.
	function string
	seen     map[[2]string]int
}

// mistakes gives the switch that stands in for an operator, and what its fault does instead.
var mistakes = map[token.Token]struct{ call, wrong string }{
	token.ADD: {"Add", "-"}, token.SUB: {"Subtract", "+"}, token.AND: {"And", "|"}, token.OR: {"Or", "&"},
	token.LSS: {"Less", "<="}, token.LEQ: {"AtMost", "<"}, token.GTR: {"More", ">="}, token.GEQ: {"AtLeast", ">"},
}

func (f *finder) search(tree *ast.File) {
	f.importAt = f.offset(tree.Name.End())
	for _, declaration := range tree.Decls {
		function, ok := declaration.(*ast.FuncDecl)
		if !ok || function.Body == nil {
			continue
		}
		f.function, f.seen = f.pkg+".", map[[2]string]int{}
		if function.Recv != nil {
			f.function += strings.TrimPrefix(f.text(function.Recv.List[0].Type), "*") + "."
		}
		f.function += function.Name.Name
		ast.Inspect(function.Body, f.visit)
	}
}

func (f *finder) visit(n ast.Node) bool {
	if e, ok := n.(ast.Expr); ok && (f.info.Types[e].Value != nil || f.info.Types[e].IsType()) {
		return false
	}
	switch n := n.(type) {
	case *ast.GenDecl:
		return n.Tok == token.VAR
	case *ast.BlockStmt:
		f.statements(n.List)
	case *ast.CaseClause:
		f.statements(n.Body)
	case *ast.SwitchStmt:
		for _, clause := range n.Body.List {
			if n.Tag == nil {
				f.values(clause.(*ast.CaseClause).List...)
			}
		}
	case *ast.IfStmt:
		f.values(n.Cond)
	case *ast.AssignStmt:
		f.values(n.Rhs...)
	case *ast.ReturnStmt:
		f.values(n.Results...)
	case *ast.CompositeLit:
		f.values(n.Elts...)
	case *ast.KeyValueExpr:
		f.values(n.Value)
	case *ast.IndexExpr:
		f.large(n.Index)
	case *ast.BinaryExpr:
		f.operation(n)
	case *ast.CallExpr:
		if f.makesMessage(n) {
			return false
		}
		f.values(f.arguments(n)...)
	}
	return true
}

// makesMessage is true of a call that only words an error or a description.
func (f *finder) makesMessage(call *ast.CallExpr) bool {
	return slices.Contains([]string{"panic", "fmt.Errorf", "fmt.Sprintf", "fmt.Sprint", "errors.New"}, f.text(call.Fun))
}

// arguments leaves out those of a conversion and of len, whose results get the same faults,
// and the capacities of make, which change nothing.
func (f *finder) arguments(call *ast.CallExpr) []ast.Expr {
	switch name := f.text(call.Fun); {
	case f.info.Types[call.Fun].IsType() || name == "len" || name == "cap":
		return nil
	case name != "make":
		return call.Args
	}
	if _, isList := f.info.TypeOf(call).Underlying().(*types.Slice); isList {
		return call.Args[1:2]
	}
	return nil
}

func (f *finder) statements(list []ast.Stmt) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *ast.RangeStmt:
			f.stop(s, s.Body)
		case *ast.ForStmt:
			// A loop with no condition may end its function, which it cannot once it has a break.
			if s.Cond != nil {
				f.stop(s, s.Body)
			}
		case *ast.IncDecStmt:
			f.drop(s)
		case *ast.AssignStmt:
			if s.Tok != token.DEFINE {
				f.drop(s)
			}
		case *ast.ExprStmt:
			if call, ok := s.X.(*ast.CallExpr); ok && !f.makesMessage(call) {
				f.drop(s)
			}
		}
	}
}

func (f *finder) values(list ...ast.Expr) {
	for _, e := range list {
		if f.large(e); f.isBool(e) {
			f.call(e, "True", f.add(e, "always true", false))
			f.call(e, "False", f.add(e, "never true", false))
		} else if instance, ok := f.integer(e); ok {
			f.call(e, "Next"+instance, f.add(e, "one too large", false))
			f.call(e, "Zero"+instance, f.add(e, "stuck at 0", false))
		}
	}
}

func (f *finder) large(e ast.Expr) {
	known := f.info.Types[e]
	if _, isLiteral := e.(*ast.CompositeLit); isLiteral || !known.IsValue() || known.Value != nil || known.IsNil() {
		return
	}
	if instance, ok := f.integer(e); ok {
		f.call(e, "Wrap"+instance, f.add(e, "wraps", true))
	} else if _, isList := known.Type.Underlying().(*types.Slice); isList {
		f.call(e, "Head", f.add(e, "loses its end", true))
	}
}

func (f *finder) operation(e *ast.BinaryExpr) {
	if stuck := map[token.Token]string{token.LAND: "True", token.LOR: "False"}[e.Op]; stuck != "" && f.isBool(e) {
		for _, term := range []ast.Expr{e.X, e.Y} {
			f.call(term, stuck, f.add(term, "left out", false))
		}
	}
	if mistake, known := mistakes[e.Op]; known {
		for _, operand := range []ast.Expr{e.X, e.Y} {
			if instance, ok := f.integer(operand); ok {
				f.call(e, mistake.call+instance, f.add(e, fmt.Sprintf("with `%s` for `%s`", mistake.wrong, e.Op), false))
				f.partOperands(e)
				break
			}
		}
	}
}

func (f *finder) isBool(e ast.Expr) bool {
	basic, ok := f.info.Types[e].Type.(*types.Basic)
	return ok && basic.Info()&types.IsBoolean != 0
}

// integer says whether a switch can take an expression as a number, and gives the switch's type
// argument. A named type may have no name in this file, so that has to be inferred.
func (f *finder) integer(e ast.Expr) (instance string, ok bool) {
	known := f.info.Types[e]
	if !known.IsValue() {
		return "", false
	}
	basic, ok := known.Type.Underlying().(*types.Basic)
	switch {
	case !ok || basic.Info()&(types.IsInteger|types.IsUntyped) != types.IsInteger || basic.Kind() == types.Uintptr:
		return "", false
	case known.Type == basic:
		return "[" + basic.Name() + "]", true
	}
	return "", f.hasOwnType(e)
}

// hasOwnType is false of an expression such as 1<<n, which takes its type from where it stands.
func (f *finder) hasOwnType(e ast.Expr) bool {
	if f.info.Types[e].Value != nil {
		return false
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return f.hasOwnType(e.X)
	case *ast.BinaryExpr:
		return f.hasOwnType(e.X) || e.Op != token.SHL && e.Op != token.SHR && f.hasOwnType(e.Y)
	}
	return true
}
