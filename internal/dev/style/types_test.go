package style

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"testing"
)

// builtIn returns the names, as package.Type, of the types in family, penalty and
// screen that are a family, a penalty or a rule.
func builtIn(all []source) map[string]bool {
	method := map[string]string{"family": "Loss", "penalty": "Prox", "screen": "Plan"}
	names := map[string]bool{}
	for _, file := range all {
		home := path.Dir(file.path)
		for _, declaration := range file.syntax.Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if ok && f.Recv != nil && f.Name.Name == method[home] {
				names[home+"."+typeName(f.Recv.List[0].Type)] = true
			}
		}
	}
	return names
}

// typeName returns the name of a type, of what it points to, or of a literal's type.
func typeName(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return typeName(e.X) + "." + e.Sel.Name
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.ParenExpr:
		return typeName(e.X)
	case *ast.CompositeLit:
		return typeName(e.Type)
	}
	return ""
}

// typeTests returns the places that ask whether a value is one of the types: by an
// assertion, a case, a comparison or a type argument.
func typeTests(file source, types map[string]bool) (found []ast.Node) {
	ast.Inspect(file.syntax, func(n ast.Node) bool {
		var asked []ast.Expr
		switch n := n.(type) {
		case *ast.TypeAssertExpr:
			asked = []ast.Expr{n.Type}
		case *ast.CaseClause:
			asked = n.List
		case *ast.IndexExpr:
			asked = []ast.Expr{n.Index}
		case *ast.BinaryExpr:
			if n.Op == token.EQL || n.Op == token.NEQ {
				asked = []ast.Expr{n.X, n.Y}
			}
		}
		if slices.ContainsFunc(asked, func(e ast.Expr) bool { return types[typeName(e)] }) {
			found = append(found, n)
		}
		return true
	})
	return found
}

func TestBuiltInPartsHaveNoPrivileges(t *testing.T) {
	all := sources(t)
	types := builtIn(all)
	planted := parse(t, "planted.go", `package p
		func f() {
			_, _ = x.(*family.Cox)
			switch x.(type) { case penalty.Group: }
			_ = is[family.Poisson](x) || x == (family.Binomial{})
			_ = family.Describe(family.Gamma{})
		}`)
	if found := len(typeTests(planted, types)); found != 4 {
		t.Fatalf("found %d of the 4 planted type tests", found)
	}
	for _, file := range all {
		if file.isTest() {
			continue
		}
		for _, at := range typeTests(file, types) {
			file.complain(t, at, "ask the value's description, and not its type")
		}
	}
}
