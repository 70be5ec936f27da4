package main

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

func TestInterfaceKeepsItsPromises(t *testing.T) {
	root, err := checkout.Root()
	if err != nil {
		t.Fatal(err)
	}
	now, err := survey(root)
	if err != nil {
		t.Fatal(err)
	}
	if err := compare(t.Output(), filepath.Join(root, "api"), now); err != nil {
		t.Error(err)
	}
}

type verdict string

const (
	same   verdict = "the same"
	grown  verdict = "an addition"
	broken verdict = "incompatible"
)

// judge records one list of features and compares another with the record.
func judge(t *testing.T, before, after []string) verdict {
	dir := t.TempDir()
	if err := record(dir, []part{{"record", before}}); err != nil {
		t.Fatal(err)
	}
	var additions strings.Builder
	switch err := compare(&additions, dir, []part{{"record", after}}); {
	case err != nil:
		return broken
	case additions.Len() > 0:
		return grown
	}
	return same
}

func TestChangesToGo(t *testing.T) {
	features := func(source string) []string {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, "p.go", "package p;"+source, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := new(types.Config).Check("p", positions, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return describe(pkg)
	}
	for _, c := range []struct {
		before, after string
		want          verdict
	}{
		{"func F(a int, f func(b int))", "func F(x int, g func(y int))", same},
		{"type T struct{ a int }", "type T struct{ b string }; func (T) m(); func f()", same},
		{"type Option func(*a); type a int", "type Option func(*b); type b int", same},
		{"func F()", "func F(); func G()", grown},
		{"type T struct{ A int }", "type T struct{ A, B int }", grown},
		{"type T int", "type T int; func (*T) M()", grown},
		{"type I interface{ M(); seal() }", "type I interface{ M(); N(); seal() }", grown},
		{"func F()", "func f()", broken},
		{"func F(int)", "func F(int64)", broken},
		{"func F([]int)", "func F(...int)", broken},
		{"func F[T any](T) {}", "func F[T comparable](T) {}", broken},
		{"const A, B = 0, 1", "const A, B = 1, 0", broken},
		{"var V int", "var V error", broken},
		{"type T int", "type T uint8", broken},
		{"type T = int", "type T int", broken},
		{"type T struct{ A int }", "type T struct{ B int }", broken},
		{"type T struct{ A int }", "type T struct{ A int; b []int }", broken},
		{"type T struct{ *e }; type e struct{ A int }", "type T struct{ *e }; type e struct{}", broken},
		{"type T struct{ e }; type e int; func (e) M()", "type T struct{ e }; type e int", broken},
		{"type T int; func (T) M()", "type T int; func (*T) M()", broken},
		{"type I interface{ M() }", "type I interface{ M(int) }", broken},
		{"type I interface{ M() }", "type I interface{ M(); N() }", broken},
		{"type I interface{ M() }", "type I interface{ M(); seal() }", broken},
		{"type I interface{ e }; type e interface{ M() }", "type I interface{ e }; type e interface{ M(); N() }", broken},
		{"type N interface{ ~int | ~uint }", "type N interface{ ~int }", broken},
	} {
		if got := judge(t, features(c.before), features(c.after)); got != c.want {
			t.Errorf("from %q to %q is %s, want %s", c.before, c.after, got, c.want)
		}
	}
}

func TestChangesToJSON(t *testing.T) {
	features := func(text string) []string {
		var document any
		if err := json.Unmarshal([]byte(text), &document); err != nil {
			t.Fatal(err)
		}
		return keys("", document)
	}
	const before = `{"path": [{"kkt": 1, "coef": {"age": [1]}}]}`
	for after, want := range map[string]verdict{
		`{"path": [{"kkt": null, "coef": {"bmi": [2, 3]}}]}`:     same,
		`{"path": [{"kkt": 1, "gap": 0, "coef": {"age": [1]}}]}`: grown,
		`{"path": [{"KKT": 1, "coef": {"age": [1]}}]}`:           broken,
		`{"path": [{"kkt": "1", "coef": {"age": [1]}}]}`:         broken,
		`{"path": [{"kkt": 1, "coef": {"age": 1}}]}`:             broken,
		`{"kkt": 1, "path": [{"coef": {"age": [1]}}]}`:           broken,
	} {
		if got := judge(t, features(before), features(after)); got != want {
			t.Errorf("%s is %s, want %s", after, got, want)
		}
	}
}
