// Package style holds the source to the rules of CONTRIBUTING.md. It has only tests.
package style

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

// A source is a Go file that people write.
type source struct {
	path   string // from the root, with slashes
	text   string
	syntax *ast.File
	places *token.FileSet
}

func (s source) isTest() bool { return strings.HasSuffix(s.path, "_test.go") }

// complain reports a fault at a node.
func (s source) complain(t *testing.T, at ast.Node, fault string) {
	t.Errorf("%s:%d: %s", s.path, s.places.Position(at.Pos()).Line, fault)
}

func parse(t *testing.T, path, text string) source {
	t.Helper()
	places := token.NewFileSet()
	syntax, err := parser.ParseFile(places, path, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	return source{path, text, syntax, places}
}

func project(t *testing.T) fs.FS {
	t.Helper()
	root, err := checkout.Root()
	if err != nil {
		t.Fatal(err)
	}
	return os.DirFS(root)
}

// sources returns the files of every module, but for generated ones and test data.
func sources(t *testing.T) (all []source) {
	t.Helper()
	files := project(t)
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == "testdata" || entry.Name() == ".git" && entry.IsDir():
			return fs.SkipDir
		case filepath.Ext(path) != ".go":
			return nil
		}
		text, err := fs.ReadFile(files, path)
		if err != nil {
			return err
		}
		if file := parse(t, path, string(text)); !ast.IsGenerated(file.syntax) {
			all = append(all, file)
		}
		return nil
	})
	if err != nil || len(all) == 0 {
		t.Fatalf("found %d files: %v", len(all), err)
	}
	return all
}
