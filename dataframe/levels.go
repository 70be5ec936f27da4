package dataframe

import (
	"slices"
	"strings"
)

// A dictionary numbers strings in the order in which it first sees them. The
// zero value is empty and ready to use.
type dictionary struct {
	levels []string
	index  map[string]int32
}

// code returns the number of s, or −1 for the empty string.
func (d *dictionary) code(s string) int32 {
	if s == "" {
		return -1
	}
	code, ok := d.index[s]
	if !ok {
		if d.index == nil {
			d.index = map[string]int32{}
		}
		code = int32(len(d.levels))
		d.index[s] = code
		d.levels = append(d.levels, s)
	}
	return code
}

// codeBytes is code that copies b only if it is new.
func (d *dictionary) codeBytes(b []byte) int32 {
	if code, ok := d.index[string(b)]; ok {
		return code
	}
	return d.code(string(b))
}

// textColumn drops the levels that no row uses, sorts the rest, and renumbers
// codes in place to match. So a column's levels and codes depend only on its
// values, and not on the order of its rows or the way that it was made.
func textColumn(name string, levels []string, codes []int32) Column {
	renumbered := make([]int32, len(levels))
	for _, code := range codes {
		if code >= 0 {
			renumbered[code] = 1
		}
	}
	// Levels that come from another column are in order already, and then sort in one pass.
	var used []int
	for code, occurs := range renumbered {
		if occurs == 1 {
			used = append(used, code)
		}
	}
	slices.SortFunc(used, func(a, b int) int { return strings.Compare(levels[a], levels[b]) })
	sorted := make([]string, len(used))
	for rank, code := range used {
		sorted[rank], renumbered[code] = levels[code], int32(rank)
	}
	for i, code := range codes {
		if code >= 0 {
			codes[i] = renumbered[code]
		}
	}
	return Column{name: name, kind: Text, levels: sorted, codes: codes}
}
