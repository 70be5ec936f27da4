package docscheck

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func TestLinksResolve(t *testing.T) {
	for _, p := range readPages(t) {
		report(t, p.brokenLinks(os.DirFS(root)))
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	const text = "# Own\n[a](#own) [b](../b.md#the-λ-of-fit-cv) [c](../b.md#twice-1) [d](https://example.com) `x[1](2)`\n" +
		"[e](b.md) ![f](f.png) [g](../b.md#comment) [h](#twice)"
	files := fstest.MapFS{
		"docs/a.md": {Data: []byte(text)},
		"b.md":      {Data: []byte("## The λ of `fit`, cv\n# Twice\n# Twice\n" + fence("sh", "# comment"))},
	}
	expect(t, parsePage("docs/a.md", text).brokenLinks(files), "a.md:3: the link b.md", "f.png", "#comment", "#twice")
}

var (
	codeSpan    = regexp.MustCompile("`[^`]+`")
	link        = regexp.MustCompile(`(?:\]\(|src=")([^)"\s]+)`)
	heading     = regexp.MustCompile(`^#+ +(.*)`)
	punctuation = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func (p page) brokenLinks(files fs.FS) (faults []string) {
	for _, l := range p.prose {
		for _, match := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(l.text, ""), -1) {
			if target := match[1]; !strings.Contains(target, ":") && !p.reaches(files, target) {
				faults = append(faults, fmt.Sprintf("%s:%d: the link %s leads nowhere", p.name, l.number, target))
			}
		}
	}
	return faults
}

func (p page) reaches(files fs.FS, target string) bool {
	relative, anchor, _ := strings.Cut(target, "#")
	name := p.name
	if relative != "" {
		name = path.Join(path.Dir(p.name), relative)
	}
	if anchor == "" {
		_, err := fs.Stat(files, name)
		return err == nil
	}
	text, err := fs.ReadFile(files, name)
	return err == nil && parsePage(name, string(text)).anchors()[anchor]
}

// anchors names the headings as GitHub does.
func (p page) anchors() map[string]bool {
	anchors := map[string]bool{}
	for _, l := range p.prose {
		if match := heading.FindStringSubmatch(l.text); match != nil {
			base := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
			anchor := base
			for repeat := 1; anchors[anchor]; repeat++ {
				anchor = fmt.Sprint(base, "-", repeat)
			}
			anchors[anchor] = true
		}
	}
	return anchors
}
