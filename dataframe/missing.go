package dataframe

import (
	"bytes"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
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

// isMissingLevel reports whether a cell is missing in a Text column. Quotes keep
// a usual word as a level, and so does a format with a null of its own. Neither
// keeps one that the user named.
func (p *plan) isMissingLevel(cell format.Cell, c *config) bool {
	usual := cell.Form != format.Quoted && isMissingText(cell.Text) && c.usualMissing() &&
		(!p.ownNull || string(cell.Text) == `\N`)
	return (usual || c.missing[string(cell.Text)]) && !p.known[string(cell.Text)]
}

// isErrorValue reports whether text is what a spreadsheet shows for a formula
// that failed, in one of several languages, or for a number too wide for its cell.
func (c *config) isErrorValue(text []byte) bool {
	if len(text) < len("#NV") || text[0] != '#' && text[0] != 'E' || !c.usualMissing() {
		return false
	}
	switch string(text) {
	case "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#N/A", "#SPILL!", "#CALC!", "#FIELD!",
		"#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#PYTHON!", "#GETTING_DATA", "#ERROR!",
		"#WERT!", "#BEZUG!", "#ZAHL!", "#NV", "#VALEUR!", "#NOM?", "#NOMBRE!", "#NUL!",
		"#¡DIV/0!", "#¡VALOR!", "#¡REF!", "#¿NOMBRE?", "#¡NUM!", "#¡NULO!", "#N/D", "#VALOR!", "#NOME?", "#NÚM!",
		"#VALORE!", "#RIF!", "#DEEL/0!", "#WAARDE!", "#VERW!", "#NAAM?", "#GETAL!", "#N/B",
		"#ДЕЛ/0!", "#ЗНАЧ!", "#ССЫЛКА!", "#ИМЯ?", "#ЧИСЛО!", "#Н/Д":
		return true
	}
	code, numbered := bytes.CutPrefix(text, []byte("Err:5")) // LibreOffice's
	return numbered && len(code) == 2 && parse.IsDigits(code) || len(text) > 4 && len(bytes.Trim(text, "#")) == 0
}

// usualMissing reports whether the usual words count. See [Missing].
func (c *config) usualMissing() bool { return !c.missing[""] }
