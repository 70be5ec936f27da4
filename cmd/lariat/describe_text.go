package main

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// How much of a description is printed without --all.
const (
	mostListed     = 200 // columns, beyond which only a sample is
	sampleOfEach   = 10  // kind of column, in that sample
	mostOfAProblem = 12  // columns
	lineWidth      = 80
	nameWidth      = 28
)

func (d *description) text(all bool) string {
	parts := []string{strings.Join(document.FactLines(d.facts().Facts), "\n"), d.table(all)}
	for _, kind := range problemKinds {
		if text := d.problems(kind, all); text != "" {
			parts = append(parts, text)
		}
	}
	for _, warning := range d.Warnings {
		lines := document.FactLines([]document.Fact{{Label: "Warning", Value: warning}})
		parts = append(parts, strings.Join(lines, "\n"))
	}
	if len(parts) == 2 {
		parts = append(parts, "Nothing looks wrong.")
	}
	return strings.Join(parts, "\n\n")
}

func (d *description) facts() (doc document.Document) {
	format := []string{d.Format}
	add := func(applies bool, words string) {
		if applies {
			format = append(format, words)
		}
	}
	add(d.Gzipped, "gzipped")
	add(d.Encoding != "", d.Encoding)
	add(d.Delimiter != "", "delimiter "+strconv.Quote(d.Delimiter))
	add(d.Decimal != "", "decimal mark "+strconv.Quote(d.Decimal))
	add(d.DateOrder != "", "dates "+d.DateOrder)
	add(d.FirstLine > 2, "data from line "+strconv.Itoa(d.FirstLine))
	add(d.RowNames, "row names left out (--text V1 keeps them)")
	doc.Add("File", d.File)
	doc.Add("Format", strings.Join(format, ", "))

	rows := document.Count(d.Rows)
	if d.Complete < d.Rows {
		rows += ", of which " + document.Count(d.Complete) + " have no gap"
	}
	doc.Add("Rows", rows)
	var kinds []string
	counts := map[string]int{}
	for _, p := range d.Columns {
		if counts[p.Kind] == 0 {
			kinds = append(kinds, p.Kind)
		}
		counts[p.Kind]++
	}
	for k, kind := range kinds {
		kinds[k] = document.Count(counts[kind]) + " " + kind
	}
	doc.Add("Columns", strings.TrimSuffix(document.Count(len(d.Columns))+": "+strings.Join(kinds, ", "), ": "))
	return doc
}

// table lists the columns. Of very many it lists the first few of each kind, since the odd ones
// among thousands of measurements are those that matter, and sums up the numbers left out.
func (d *description) table(all bool) string {
	var listed, rest []*profile
	counts := map[string]int{}
	for _, p := range d.Columns {
		counts[p.Kind]++
		if all || len(d.Columns) <= mostListed || counts[p.Kind] <= sampleOfEach {
			listed = append(listed, p)
		} else {
			rest = append(rest, p)
		}
	}
	names, kinds, missing, distinct := []string{"Column"}, []string{"Kind"}, []string{"Gaps"}, []string{"Distinct"}
	for _, p := range listed {
		names, kinds = append(names, p.label(all)), append(kinds, p.kindWord())
		missing, distinct = append(missing, document.Count(p.Missing)), append(distinct, document.Count(p.Distinct))
	}
	for k, cells := range [][]string{names, kinds, missing, distinct} {
		textsafe.Align(cells, k >= 2)
	}
	lines := make([]string, len(names))
	for k := range lines {
		start, values := strings.Join([]string{names[k], kinds[k], missing[k], distinct[k], ""}, "  "), "Values"
		if k > 0 {
			values = listed[k-1].values(max(24, lineWidth-textsafe.Width(start)))
		}
		lines[k] = strings.TrimRight(start+values, " ")
	}
	if rest != nil {
		lines = append(lines, summarise(rest), "--all lists them.")
	}
	return strings.Join(lines, "\n")
}

func summarise(profiles []*profile) string {
	gaps, low, high := 0, math.Inf(1), math.Inf(-1)
	for _, p := range profiles {
		gaps += p.Missing
		if p.moments != nil {
			low, high = min(low, float64(p.Min)), max(high, float64(p.Max))
		}
	}
	text := "… and " + document.Count(len(profiles)) + " more, with " + document.Plural(gaps, "gap")
	if low <= high {
		text += " and numbers from " + spellShort(low) + " to " + spellShort(high)
	}
	return text + "."
}

func (p *profile) label(whole bool) string {
	if whole {
		return textsafe.Terminal(p.Name)
	}
	return shorten(textsafe.Terminal(p.Name), nameWidth)
}

func (p *profile) kindWord() string {
	switch {
	case p.Index:
		return "index"
	case p.Ordered:
		return "ordered"
	case p.Declared:
		return "factor"
	}
	return p.Kind
}

// values gives the range, or as many levels as fit in the width.
func (p *profile) values(width int) string {
	switch {
	case p.moments != nil:
		text := spellShort(float64(p.Min)) + " to " + spellShort(float64(p.Max))
		if longer := text + ", median " + spellShort(float64(p.Median)); p.Distinct > 2 && len(longer) <= width {
			return longer
		}
		return text
	case p.Earliest != "":
		return p.Earliest[:len("2006-01-02")] + " to " + p.Latest[:len("2006-01-02")]
	}
	text, joint := "", ", "
	if p.Ordered {
		joint = " < "
	}
	for k, t := range p.Levels {
		rows, room := " ("+document.Count(t.Rows)+")", width-textsafe.Width(text)
		if k+1 < len(p.Levels) {
			room -= len(joint) + 1
		}
		level := textsafe.Terminal(t.Level)
		if k > 0 && textsafe.Width(level+rows) > room {
			return text + "…"
		}
		text += shorten(level, room-len(rows)) + rows + joint
	}
	return strings.TrimSuffix(text, joint)
}

// problems lists the columns with one kind of problem. A remedy that serves them all is given once.
func (d *description) problems(kind problemKind, all bool) string {
	var doc document.Document
	var remedies []string
	for _, p := range d.Columns {
		if k := slices.IndexFunc(p.Problems, func(q problem) bool { return q.Kind == kind }); k >= 0 {
			doc.Add(p.label(all), p.Problems[k].Detail)
			remedies = append(remedies, p.Problems[k].Remedy)
		}
	}
	if remedies == nil {
		return ""
	}
	heading := strings.ToUpper(string(kind[:1])) + string(kind[1:])
	heading += " (" + document.Plural(len(remedies), "column") + ")"
	if len(remedies) > 1 && !slices.ContainsFunc(remedies, func(r string) bool { return r != remedies[0] }) {
		heading += ": " + textsafe.Terminal(remedies[0])
	} else {
		for k := range doc.Facts {
			doc.Facts[k].Value += "; " + remedies[k]
		}
	}
	lines, more := document.FactLines(doc.Facts), len(doc.Facts)-mostOfAProblem
	if more > 1 && !all {
		lines = document.FactLines(doc.Facts[:mostOfAProblem])
		lines = append(lines, "… and "+document.Count(more)+" more; --all lists them.")
	}
	return heading + "\n  " + strings.Join(lines, "\n  ")
}

// spellShort writes a whole number in full, and any other to four significant digits.
func spellShort(v float64) string {
	if size := math.Abs(v); size >= 1000 && size < 1e12 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}

func quoteShort(text string) string { return strconv.Quote(shorten(text, 30)) }

// shorten cuts text to a width on the terminal. It cuts the middle, since related names differ at the end.
func shorten(text string, width int) string {
	if textsafe.Width(text) <= width {
		return text
	}
	runes := []rune(text)
	for keep := max(0, min(len(runes), width)-1); ; keep-- {
		cut := string(runes[:keep-keep/3]) + "…" + string(runes[len(runes)-keep/3:])
		if textsafe.Width(cut) <= width || keep <= 0 {
			return cut
		}
	}
}
