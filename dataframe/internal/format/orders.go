package format

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// MergeOrders returns one order of all the levels that the parts of a table declare.
// If every part is sorted, by value or as text, so is the result. Otherwise each level
// follows whatever precedes it in any part, and where two parts disagree the first wins.
func MergeOrders(parts ...[]string) []string {
	var levels []string
	firstPart, before := map[string]int{}, map[string][]string{}
	for k, part := range parts {
		for i, level := range part {
			if _, seen := firstPart[level]; !seen {
				firstPart[level], levels = k, append(levels, level)
			}
			if i > 0 && (firstPart[level] == k || firstPart[level] != firstPart[part[i-1]]) {
				before[level] = append(before[level], part[i-1])
			}
		}
	}
	for _, compare := range []func(a, b string) int{ByValue, strings.Compare} {
		if !slices.ContainsFunc(parts, func(part []string) bool { return !slices.IsSortedFunc(part, compare) }) {
			return slices.SortedFunc(slices.Values(levels), compare)
		}
	}
	merged, placed := make([]string, 0, len(levels)), map[string]bool{}
	var place func(levels []string)
	place = func(levels []string) {
		for _, level := range levels {
			if !placed[level] {
				placed[level] = true
				place(before[level])
				merged = append(merged, level)
			}
		}
	}
	place(levels)
	return merged
}

// ByValue puts numbers in order, after any words.
func ByValue(a, b string) int {
	x, xErr := strconv.ParseFloat(a, 64)
	y, yErr := strconv.ParseFloat(b, 64)
	switch {
	case xErr != nil && yErr != nil:
		return strings.Compare(a, b)
	case xErr != nil:
		return -1
	case yErr != nil:
		return 1
	}
	return cmp.Or(cmp.Compare(x, y), strings.Compare(a, b))
}

// Extend returns an order with the levels that it lacks at its end, each once. The empty
// string is no level. The order must have no repeats, and is not changed.
func Extend(order, levels []string) []string {
	listed := make(map[string]bool, len(order))
	for _, level := range order {
		listed[level] = true
	}
	order = slices.Clip(order)
	for _, level := range levels {
		if level != "" && !listed[level] {
			listed[level], order = true, append(order, level)
		}
	}
	return order
}
