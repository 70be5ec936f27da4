package checkout

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"runtime"
	"strings"
)

// Packages holds type-checked packages by import path. It is a [types.Importer].
type Packages map[string]*types.Package

// Import returns a package that has been loaded.
func (p Packages) Import(path string) (*types.Package, error) {
	// The standard library keeps its own dependencies under vendor.
	if pkg := cmp.Or(p[path], p["vendor/"+path]); pkg != nil {
		return pkg, nil
	}
	return nil, fmt.Errorf("package %s is not loaded", path)
}

// Load type-checks the packages that match the patterns in dir, and the
// declarations of all that they import. That is far quicker than compiling them.
// The target is such as "windows/arm64", or empty for this machine.
func Load(dir, target string, patterns ...string) (Packages, error) {
	system, processor, _ := strings.Cut(cmp.Or(target, runtime.GOOS+"/"+runtime.GOARCH), "/")
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor}
	args := append([]string{"list", "-deps", "-json=ImportPath,Dir,GoFiles,DepOnly"}, patterns...)
	list, err := run(dir, env, "go", args...)
	if err != nil {
		return nil, err
	}
	loaded, positions := Packages{"unsafe": types.Unsafe}, token.NewFileSet()
	// A package is listed after those that it imports.
	for decoder := json.NewDecoder(strings.NewReader(list)); decoder.More(); {
		var next listing
		if err := decoder.Decode(&next); err != nil {
			return nil, err
		}
		if loaded[next.ImportPath] != nil {
			continue
		}
		config := types.Config{Importer: loaded, Sizes: types.SizesFor("gc", processor), IgnoreFuncBodies: next.DepOnly}
		loaded[next.ImportPath], err = next.check(config, positions)
		if err != nil {
			return nil, err
		}
	}
	return loaded, nil
}

// A listing is what go list says of a package.
type listing struct {
	ImportPath, Dir string
	GoFiles         []string
	DepOnly         bool
}

// check parses and type-checks a package, and reports all its faults, not just
// the first.
func (l listing) check(config types.Config, positions *token.FileSet) (*types.Package, error) {
	var files []*ast.File
	for _, name := range l.GoFiles {
		file, err := parser.ParseFile(positions, filepath.Join(l.Dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	var faults []error
	config.Error = func(err error) { faults = append(faults, err) }
	pkg, _ := config.Check(l.ImportPath, positions, files, nil)
	return pkg, errors.Join(faults...)
}
