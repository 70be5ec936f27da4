package main

import (
	"go/types"
	"strings"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

// signature spells a function's parameters and results.
func (d *description) signature(function types.Object) string {
	return strings.TrimPrefix(d.spell(function.Type()), "func")
}

// typeParameters spells the bracketed list of a generic type or function, or
// nothing.
func (d *description) typeParameters(t types.Type) string {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	if !ok || generic.TypeParams().Len() == 0 {
		return ""
	}
	var list []string
	for parameter := range generic.TypeParams().TypeParams() {
		list = append(list, d.spell(parameter)+" "+d.spell(parameter.Constraint()))
	}
	return "[" + strings.Join(list, ", ") + "]"
}

// spell writes a type as seen from within the package.
func (d *description) spell(t types.Type) string {
	return types.TypeString(unnamed(t), func(other *types.Package) string {
		if other == d.pkg {
			return ""
		}
		return shortPath(other)
	})
}

// shortPath returns a package's path within the module, or the name of the root
// package.
func shortPath(pkg *types.Package) string {
	if pkg.Path() == checkout.Module {
		return pkg.Name()
	}
	return strings.TrimPrefix(pkg.Path(), checkout.Module+"/")
}

// hidden stands for any unexported type.
var hidden = types.NewNamed(types.NewTypeName(0, nil, "unexported", nil), types.NewStruct(nil, nil), nil)

// unnamed drops the names that are free to change: those of a function's
// parameters and results, and of the unexported type that an option points to.
func unnamed(t types.Type) types.Type {
	if pointer, ok := t.(*types.Pointer); ok {
		if target, ok := pointer.Elem().(*types.Named); ok && !target.Obj().Exported() {
			return types.NewPointer(hidden)
		}
	}
	s, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	strip := func(tuple *types.Tuple) *types.Tuple {
		var list []*types.Var
		for v := range tuple.Variables() {
			list = append(list, types.NewParam(v.Pos(), v.Pkg(), "", unnamed(v.Type())))
		}
		return types.NewTuple(list...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(s.Params()), strip(s.Results()), s.Variadic())
}
