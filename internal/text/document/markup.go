package document

import (
	"html"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// markdownEscapes disarm emphasis, code, links, HTML, maths and table cells,
// and also the addresses that some renderers link unasked.
var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "~", `\~`, "[", `\[`, "]", `\]`, "|", `\|`, "$", `\$`, "#", `\#`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "@", `\@`, "://", `\://`, "www.", `www\.`)

// markdown returns s as literal text on one line.
func markdown(s string) string { return markdownEscapes.Replace(textsafe.Terminal(s)) }

// Markdown returns the document with tables in GitHub's dialect.
func (d Document) Markdown() string {
	var b strings.Builder
	row := func(cells ...string) {
		for _, cell := range cells {
			b.WriteString("| " + markdown(cell) + " ")
		}
		b.WriteString("|\n")
	}
	b.WriteString("## " + markdown(d.Title) + "\n")
	if len(d.Facts) > 0 {
		b.WriteString("\n| | |\n|:--|:--|\n")
	}
	for _, f := range d.Facts {
		row(f.Label, f.Value)
	}
	for _, t := range d.Tables {
		b.WriteString("\n")
		row(t.Header...)
		b.WriteString("|:--|" + strings.Repeat("--:|", len(t.Header)-1) + "\n")
		for _, cells := range t.Rows {
			row(cells...)
		}
		if t.Footer != "" {
			b.WriteString("\n" + markdown(t.Footer) + "\n")
		}
	}
	for _, remark := range d.remarks() {
		b.WriteString("\n**" + remark.Label + ":** " + markdown(remark.Value) + "\n")
	}
	return b.String()
}

// HTML returns the document as a fragment. Its elements have the classes facts,
// numbers, footer, note and warning.
func (d Document) HTML() string {
	var b strings.Builder
	element := func(tag, attributes, text string) {
		b.WriteString("<" + tag + attributes + ">" + html.EscapeString(textsafe.Terminal(text)) + "</" + tag + ">")
	}
	row := func(tag string, cells ...string) {
		b.WriteString("<tr>")
		element("th", "", cells[0])
		for _, cell := range cells[1:] {
			element(tag, "", cell)
		}
		b.WriteString("</tr>\n")
	}
	element("h2", "", d.Title)
	b.WriteString("\n<table class=\"facts\">\n")
	for _, f := range d.Facts {
		row("td", f.Label, f.Value)
	}
	b.WriteString("</table>\n")
	for _, t := range d.Tables {
		b.WriteString("<table class=\"numbers\">\n<thead>")
		row("th", t.Header...)
		b.WriteString("</thead>\n<tbody>\n")
		for _, cells := range t.Rows {
			row("td", cells...)
		}
		b.WriteString("</tbody></table>\n")
		if t.Footer != "" {
			element("p", ` class="footer"`, t.Footer)
		}
	}
	for _, remark := range d.remarks() {
		element("p", ` class="`+strings.ToLower(remark.Label)+`"`, remark.Label+": "+remark.Value)
	}
	return b.String()
}
