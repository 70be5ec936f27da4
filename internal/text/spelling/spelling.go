// Package spelling finds labels that differ only in case or blanks, and chooses among them.
package spelling

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Key returns what is left of a label without its case and its blanks, seen or unseen. A blank
// between two digits stays, since 1 23 and 12 3 are not one label.
func Key(label string) string {
	var key strings.Builder
	key.Grow(len(label))
	var last rune
	blank := false
	for _, r := range norm.NFC.String(label) {
		if unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' {
			blank = true
			continue
		}
		if blank && unicode.IsDigit(last) && unicode.IsDigit(r) {
			key.WriteByte(' ')
		}
		key.WriteRune(unicode.ToLower(unicode.ToUpper(r))) // both ways, for letters such as the final sigma
		last, blank = r, false
	}
	return key.String()
}

// Variants returns each set of two or more of the distinct labels that share a [Key], in the order given.
func Variants(labels []string) (sets [][]string) {
	first, setOf := make(map[string]int, len(labels)), map[int]int{}
	for i, label := range labels {
		key := Key(label)
		head, seen := first[key]
		if !seen {
			first[key] = i
			continue
		}
		if _, begun := setOf[head]; !begun {
			setOf[head], sets = len(sets), append(sets, []string{labels[head]})
		}
		sets[setOf[head]] = append(sets[setOf[head]], label)
	}
	return sets
}

// Choices hold the one spelling to use for each [Key].
type Choices map[string]string

// Add chooses, for each key that has no spelling yet, the label with the highest score: the first, in a tie.
func (c Choices) Add(labels []string, score func(i int) int) {
	best := map[string]int{}
	for i, label := range labels {
		key := Key(label)
		if rival, ok := best[key]; ok && score(i) > score(rival) || !ok && c[key] == "" {
			best[key], c[key] = i, label
		}
	}
}

// Of returns the spelling chosen for a label, or the label itself if there is none.
func (c Choices) Of(label string) string {
	if chosen, ok := c[Key(label)]; ok {
		return chosen
	}
	return label
}
