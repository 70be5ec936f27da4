package main

import (
	"fmt"
	"go/types"
	"strings"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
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

// describe lists a package's exported names, with the type of each and the value
// of each constant.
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

// add notes a feature, under the package's path.
func (d *description) add(format string, args ...any) {
	d.features = append(d.features, shortPath(d.pkg)+": "+fmt.Sprintf(format, args...))
}

// addType notes all that a program can rely on in a type. For a struct that
// includes being comparable, which even an unexported field can take away.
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

// addFields notes the exported fields, and those promoted from embedded structs,
// exported or not.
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

// addMethods notes a method under the pointer type only if the value lacks it.
// Moving one from the value to the pointer thus shows as a loss.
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
