package docscheck

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

// implied are the packages that statements may use without an import, besides Lariat's.
var implied = []string{
	"bytes", "context", "database/sql", "encoding/json", "errors", "fmt", "io", "log", "math", "os",
	"path/filepath", "slices", "strings", "time", "gonum.org/v1/gonum/mat",
}

// beamPage belongs to the module in beam/, whose dependencies are a large download.
const beamPage = "docs/beam.md"

var withBeam = flag.Bool("beam", false, "also compile the Go in "+beamPage)

func TestGoCompiles(t *testing.T) {
	pages := slices.DeleteFunc(readPages(t), func(p page) bool { return p.name == beamPage })
	compilePages(t, root, pages, publicPackages(t, root))
}

func TestBeamGoCompiles(t *testing.T) {
	if !*withBeam {
		t.Skip("needs -beam")
	}
	const sdk = "github.com/apache/beam/sdks/v2/go/pkg/beam"
	dir := filepath.Join(root, "beam")
	pages := slices.DeleteFunc(readPages(t), func(p page) bool { return p.name != beamPage })
	compilePages(t, dir, pages, slices.Concat(publicPackages(t, root), publicPackages(t, dir), []string{sdk, sdk + "/x/beamx"}))
}

func publicPackages(t *testing.T, dir string) []string {
	paths, err := checkout.PublicPackages(dir)
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func compilePages(t *testing.T, dir string, pages []page, imports []string) {
	var sources []string
	for _, p := range pages {
		sources = append(sources, p.goSources(slices.Concat(implied, imports))...)
	}
	if len(sources) == 0 {
		t.Fatal("found no Go")
	}
	report(t, compile(t, dir, sources))
}

func TestFaultyGoIsFound(t *testing.T) {
	p := parsePage("page.md", fence("go", "x, unused := 1, 2")+
		fence("go", "x := utf8.RuneLen(rune(x))\nutf8.Missing(x)")+
		fence("go", "package main\nfunc main() { unused := 1 }"))
	sources := p.goSources([]string{"unicode/utf8"})
	sources[1] = strings.Replace(sources[1], scope, "", 1) // which would take long to load
	expect(t, compile(t, root, sources), "page.md:10:15: declared and not used", "page.md:6:6: undefined: utf8.Missing")
}

const (
	// fragments names the package of blocks that are not whole programs.
	fragments = "fragments"
	// scope is what those blocks can use without declaring it.
	scope = "ctx context.Context, df *dataframe.Frame"
)

// goSources returns a file for each whole program on the page. The other blocks
// are statements, and share one more file, each in a scope within the one before.
func (p page) goSources(imports []string) (sources []string) {
	var body, closing string
	for _, b := range p.blocks {
		located := fmt.Sprintf("//line %s:%d:1\n%s", filepath.FromSlash(p.name), b.first, b.text)
		switch {
		case b.language != "go":
		case strings.Contains("\n"+b.text, "\npackage main\n"):
			sources = append(sources, located)
		default:
			body, closing = body+"{\n"+located, closing+"}\n"
		}
	}
	if body == "" {
		return sources
	}
	header, function := "package "+fragments+"\n", "func _("+scope+") error {\n"+body+closing+"return nil\n}\n"
	for _, importPath := range imports {
		if strings.Contains(function, path.Base(importPath)+".") {
			header += fmt.Sprintf("import %q\n", importPath)
		}
	}
	return append(sources, header+function)
}

// compile type-checks each source as a package of the module in dir.
func compile(t *testing.T, dir string, sources []string) (faults []string) {
	positions := token.NewFileSet()
	var files []*ast.File
	var imports []string
	for _, source := range sources {
		file, err := parser.ParseFile(positions, "", source, parser.SkipObjectResolution)
		if err != nil {
			faults = append(faults, err.Error())
			continue
		}
		files = append(files, file)
		for _, spec := range file.Imports {
			importPath, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			imports = append(imports, importPath)
		}
	}
	packages, err := checkout.Load(dir, "", imports...)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		config := types.Config{Importer: packages, Error: func(err error) {
			if file.Name.Name != fragments || !strings.Contains(err.Error(), "and not used") {
				faults = append(faults, err.Error())
			}
		}}
		config.Check(file.Name.Name, positions, []*ast.File{file}, nil)
	}
	return faults
}
