package main

import (
	"fmt"
	"go/types"
	"strings"

	"github.com/lariat-stats/lariat/internal/checkout"
)

// goFeatures describes the exported names of every public package.
func goFeatures(root string) ([]string, error) {
	paths, err := checkout.PublicPackages(root)
	if err != nil {
		return nil, err
	}
	packages, err := checkout.Load(root, "", paths...)
	if err != nil {
		return nil, err
	}
	var features []string
	for _, path := range paths {
		features = append(features, describe(packages[path])...)
	}
	return features, nil
}

// A description gathers the features of one package.
type description struct {
	pkg      *types.Package
	features []string
}

func describe(pkg *types.Package) []string {
	d := &description{pkg: pkg}
	d.add("package %s", pkg.Name())
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		switch object := object.(type) {
		case *types.Const:
			d.add("const %s %s = %s", name, d.spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			d.add("var %s %s", name, d.spell(object.Type()))
		case *types.Func:
			d.add("func %s%s%s", name, d.typeParameters(object.Type()), d.signature(object))
		case *types.TypeName:
			d.addType(name+d.typeParameters(object.Type()), object)
		}
	}
	return d.features
}

func (d *description) add(format string, args ...any) {
	d.features = append(d.features, shortPath(d.pkg)+": "+fmt.Sprintf(format, args...))
}

func (d *description) addType(name string, object *types.TypeName) {
	t := types.Unalias(object.Type())
	// Users cannot name an internal type, so its alias may come to stand for another.
	if target := d.spell(t); object.IsAlias() && !strings.Contains(target, "internal/") {
		d.add("type %s = %s", name, target)
	}
	switch shape := t.Underlying().(type) {
	case *types.Interface:
		d.addInterface(name, shape)
	case *types.Struct:
		d.add("type %s struct", name)
		if types.Comparable(t) {
			d.add("type %s is comparable", name)
		}
		d.addFields(name, shape)
	default:
		d.add("type %s %s", name, d.spell(shape))
	}
	d.addMethods(name, t)
}

// addInterface puts all the methods of an interface that users can implement on
// one line, so that a new one changes it. A method that they cannot write seals it.
func (d *description) addInterface(name string, t *types.Interface) {
	d.add("type %s interface", name)
	var methods []string
	for method := range t.Methods() {
		if !d.public(method) {
			return
		}
		methods = append(methods, method.Name())
	}
	if t.IsMethodSet() {
		d.add("type %s needs only {%s}", name, strings.Join(methods, ", "))
	} else {
		d.add("type %s %s", name, d.spell(t))
	}
}

func (d *description) addFields(name string, t *types.Struct) {
	for field := range t.Fields() {
		switch {
		case field.Exported() && field.Embedded():
			d.add("field %s embeds %s", name, d.spell(field.Type()))
		case field.Exported():
			d.add("field %s.%s %s", name, field.Name(), d.spell(field.Type()))
		}
		embedded := field.Type()
		if pointer, ok := embedded.(*types.Pointer); ok {
			embedded = pointer.Elem()
		}
		if promoted, ok := embedded.Underlying().(*types.Struct); ok && field.Embedded() && promoted != t {
			d.addFields(name, promoted)
		}
	}
}

func (d *description) addMethods(name string, t types.Type) {
	ofValue := types.NewMethodSet(t)
	for method := range ofValue.Methods() {
		d.addMethod(name, method.Obj())
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); ofValue.Lookup(m.Pkg(), m.Name()) == nil {
			d.addMethod("*"+name, m)
		}
	}
}

func (d *description) addMethod(receiver string, method types.Object) {
	if d.public(method) {
		d.add("method (%s) %s%s", receiver, method.Name(), d.signature(method))
	}
}

// public reports whether users can name a method and all its types.
func (d *description) public(method types.Object) bool {
	return method.Exported() && !strings.Contains(d.signature(method), "internal/")
}

func (d *description) signature(function types.Object) string {
	return strings.TrimPrefix(d.spell(function.Type()), "func")
}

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

func (d *description) spell(t types.Type) string {
	return types.TypeString(unnamed(t), func(other *types.Package) string {
		if other == d.pkg {
			return ""
		}
		return shortPath(other)
	})
}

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
