package style

import (
	"io/fs"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/checkout"
)

// An order gives the row of CONTRIBUTING.md's table that names each folder.
type order map[string]int

func readOrder(t *testing.T) order {
	t.Helper()
	text, err := fs.ReadFile(project(t), "CONTRIBUTING.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := order{}
	for row, firstCell := range regexp.MustCompile("(?m)^\\| `[^|]*").FindAllString(string(text), -1) {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(firstCell, -1) {
			rows[name[1]] = row
		}
	}
	return rows
}

// entry returns the folder itself, or the nearest above it, that the table names.
func (o order) entry(folder string) string {
	if folder == "." {
		return "lariat"
	}
	for ; folder != "."; folder = path.Dir(folder) {
		if _, named := o[folder]; named {
			return folder
		}
	}
	return ""
}

// allows reports whether one folder may import another: it is further down, or under the same entry.
func (o order) allows(from, to string) bool {
	from, to = o.entry(from), o.entry(to)
	return from != "" && to != "" && (from == to || o[from] < o[to])
}

func TestImportsPointDownTheTable(t *testing.T) {
	rows := readOrder(t)
	if !rows.allows("cv", "internal/linalg/kernel") || rows.allows("family", "glmpath") || rows.allows("cv", "nowhere") {
		t.Fatalf("the table was read as %v", rows)
	}
	for _, file := range sources(t) {
		for _, spec := range file.syntax.Imports {
			rest, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), checkout.Module)
			if own && !file.isTest() && !rows.allows(path.Dir(file.path), path.Clean("."+rest)) {
				file.complain(t, spec, spec.Path.Value+" is not below this package in CONTRIBUTING.md's table")
			}
		}
	}
}
