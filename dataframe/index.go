package dataframe

import (
	"regexp"
	"slices"
)

// IsIndex reports whether the file had c as labels of its rows and not as data, as with
// the index that pandas saves. The dot of a formula leaves such a column out, but a
// formula may name it.
func (c Column) IsIndex() bool { return c.index }

// indexName matches no name, and the one that pandas gives an index that it has read as data.
var indexName = regexp.MustCompile(`^(Unnamed: \d(\.\d)?)?$`)

// countIndexLevels returns how many columns at the start of a header are an index.
func countIndexLevels(names []string) int {
	return max(0, slices.IndexFunc(names, func(name string) bool { return !indexName.MatchString(name) }))
}
