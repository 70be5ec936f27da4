package dataframe

import (
	"bytes"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// isMissingText reports whether text is a word that software writes for a
// missing value. Case matters, since Na is sodium and Nan is a name.
func isMissingText(text []byte) bool {
	switch string(text) {
	case "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "#N/A", "<NA>", "<nil>", `\N`:
		return true
	}
	return false
}

// isUsualMissing reports whether text means a missing value among numbers,
// dates or booleans. Some of these words are real levels in a column of text.
func isUsualMissing(text []byte) bool {
	var lower [len("missing")]byte
	if len(text) > len(lower) {
		return false
	}
	for i, c := range text {
		lower[i] = c
		if 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	switch string(bytes.TrimPrefix(lower[:len(text)], []byte("#"))) {
	case "na", "n/a", "n.a.", "nan", "-nan", "nat", "null", "nil", "none", "missing",
		"<na>", "<nil>", `\n`, "?", ".", "..", "-", "--", "–", "—":
		return true
	}
	return false
}

// isMissing reports whether trimmed text is missing in a column that is not Text.
func (c *config) isMissing(text []byte) bool {
	return len(text) == 0 || c.missing[string(text)] || c.usualMissing() && isUsualMissing(text)
}

// isMissingLevel reports whether a cell is missing in a Text column with the
// given known levels. Quotes keep a usual word as a level, but not one that the
// user named.
func (c *config) isMissingLevel(cell format.Cell, known map[string]bool) bool {
	usual := cell.Form != format.Quoted && isMissingText(cell.Text) && c.usualMissing()
	return (usual || c.missing[string(cell.Text)]) && !known[string(cell.Text)]
}

// usualMissing reports whether the usual words count. See [Missing].
func (c *config) usualMissing() bool { return !c.missing[""] }
