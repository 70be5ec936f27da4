// Package docscheck tests the project's Markdown pages: their Go compiles, their
// links lead somewhere, and the flags that they name exist.
package docscheck

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

// A page is a Markdown file, divided into prose and fenced blocks.
type page struct {
	name   string // from the root, with slashes
	prose  []line
	blocks []block
}

type line struct {
	number int
	text   string
}

type block struct {
	language string
	first    int // the number of the line after the fence
	text     string
}

func parsePage(name, text string) page {
	p, fenced := page{name: name}, false
	for i, text := range strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n") {
		switch language, isFence := strings.CutPrefix(strings.TrimSpace(text), "```"); {
		case isFence:
			fenced = !fenced
			if fenced {
				p.blocks = append(p.blocks, block{language: language, first: i + 2})
			}
		case fenced:
			p.blocks[len(p.blocks)-1].text += text + "\n"
		default:
			p.prose = append(p.prose, line{i + 1, text})
		}
	}
	return p
}

// readPages returns the pages at the root and in the folders directly under it.
func readPages(t *testing.T) []page {
	files := os.DirFS(root)
	top, _ := fs.Glob(files, "*.md")
	below, _ := fs.Glob(files, path.Join("*", "*.md"))
	var pages []page
	for _, name := range slices.Concat(top, below) {
		text, err := fs.ReadFile(files, name)
		if err != nil {
			t.Fatal(err)
		}
		pages = append(pages, parsePage(name, string(text)))
	}
	if len(pages) == 0 {
		t.Fatal("found no pages")
	}
	return pages
}

// fence puts text in a fenced block.
func fence(language, text string) string { return "```" + language + "\n" + text + "\n```\n" }

// expect checks that there is a fault for each phrase, in order, and no other.
func expect(t *testing.T, faults []string, phrases ...string) {
	t.Helper()
	if !slices.EqualFunc(faults, phrases, strings.Contains) {
		t.Errorf("got the faults %q, want %q", faults, phrases)
	}
}

func report(t *testing.T, faults []string) {
	t.Helper()
	for _, fault := range faults {
		t.Error(fault)
	}
}
