package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/document"
)

// InterceptName heads the intercept in a table of coefficients.
const InterceptName = "(Intercept)"

// Quoted lists the first few names.
func Quoted(names []string) string {
	const most = 5
	var list []string
	for _, name := range names[:min(len(names), most)] {
		list = append(list, strconv.Quote(name))
	}
	if len(names) > most {
		list = append(list, "…")
	}
	return strings.Join(list, ", ")
}

// Listed joins the first few names, and counts the rest.
func Listed(names []string) string {
	const most = 8
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:most], ", ") + " and " + document.Count(len(names)-most) + " more"
}

// IndexOf maps each name to its last index.
func IndexOf(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for j, name := range names {
		index[name] = j
	}
	return index
}

// Distinct reports whether names could head the columns of a frame.
func Distinct(names []string) bool {
	return len(IndexOf(names)) == len(names) && !slices.Contains(names, "")
}

// Numbered returns n names: the prefix followed by 1, 2 and so on.
func Numbered(prefix string, n int) []string {
	names := make([]string, n)
	for j := range names {
		names[j] = prefix + strconv.Itoa(j+1)
	}
	return names
}

// Label spells a number as a class. Adding 0 turns −0 into 0.
func Label(v float64) string { return strconv.FormatFloat(v+0, 'f', -1, 64) }

// Labels returns the [Label] of each value.
func Labels(values []float64) []string { return Map(values, Label) }

// NameAmong spells a constant that indexes names.
func NameAmong[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprintf("unknown (%d)", uint8(v))
}
