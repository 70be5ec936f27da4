package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A token is a leaf of the tree, a symbol, or, with neither, the end.
type token struct {
	pos, end int
	leaf     *Node
	symbol   string
}

// symbols lists each spelling before any that it starts with.
var symbols = []string{
	"%in%", "%/%", "%%", "**", "<=", ">=", "==", "!=", "&&", "||",
	"+", "-", "*", "/", "^", ":", "<", ">", "!", "&", "|", "~", "(", ")", ",", "=",
}

// synonyms maps other spellings of an operator to the standard one.
var synonyms = map[string]string{"**": "^", "&&": "&", "||": "|"}

// rPackages are ignored, so that a formula can be pasted from R.
var rPackages = []string{"splines::", "stats::", "survival::"}

// scan reads the first token at or after pos.
//
// The first character decides: a digit starts a number, a quotation mark a string or a
// name, and a letter, point or underscore a name. Anything else must start a symbol,
// of which the longest is taken. A byte-order mark counts as space.
func scan(src string, pos int) (token, error) {
	rest := strings.TrimLeftFunc(src[pos:], func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
	for _, prefix := range rPackages {
		rest = strings.TrimPrefix(rest, prefix)
	}
	pos = len(src) - len(rest)
	switch {
	case rest == "":
		return token{pos: pos, end: pos}, nil
	case startsNumber(rest):
		return scanNumber(rest, pos)
	case strings.IndexByte("`'\"", rest[0]) >= 0:
		return scanQuoted(rest, pos)
	}
	if size := nameLength(rest); size > 0 {
		leaf := &Node{Kind: Name, Pos: pos, Text: rest[:size]}
		if leaf.Text == "." {
			leaf.Kind = Dot
		}
		return token{pos: pos, end: pos + size, leaf: leaf}, nil
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol) {
			end := pos + len(symbol)
			if usual, ok := synonyms[symbol]; ok {
				symbol = usual
			}
			return token{pos: pos, end: end, symbol: symbol}, nil
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	return token{}, errorAt(pos, "unexpected %q; put a name that contains it in back quotes", r)
}

// scanNumber reads a number from the start of rest, which is at pos. R's suffix L, for
// an integer, is ignored.
func scanNumber(rest string, pos int) (token, error) {
	size := len(rest) - len(strings.TrimLeft(rest, "0123456789."))
	// The sign of an exponent is not an operator.
	if tail := rest[size:]; len(tail) > 2 && (tail[0] == 'e' || tail[0] == 'E') && (tail[1] == '+' || tail[1] == '-') {
		size += 2
	}
	// Letters that follow belong to the token, so that 2nd is one mistake.
	size += nameLength(rest[size:])
	text := rest[:size]
	v, err := strconv.ParseFloat(strings.TrimSuffix(text, "L"), 64)
	if err != nil || strings.Contains(text, "_") {
		return token{}, errorAt(pos, "%s is not a number; put a name that starts with a digit in back quotes", text)
	}
	return token{pos: pos, end: pos + size, leaf: &Node{Kind: Number, Pos: pos, Value: v}}, nil
}

// scanQuoted reads a string or a back-quoted name. A backslash escapes the
// quotation mark or another backslash, and otherwise stands for itself.
func scanQuoted(rest string, pos int) (token, error) {
	mark := rest[0]
	var text []byte
	for i := 1; i < len(rest); i++ {
		switch {
		case rest[i] == mark:
			leaf := &Node{Kind: String, Pos: pos, Text: string(text)}
			if mark == '`' {
				leaf.Kind = Name
				if len(text) == 0 {
					return token{}, errorAt(pos, "a name cannot be empty")
				}
			}
			return token{pos: pos, end: pos + i + 1, leaf: leaf}, nil
		case rest[i] == '\\' && i+1 < len(rest) && (rest[i+1] == mark || rest[i+1] == '\\'):
			i++
		}
		text = append(text, rest[i])
	}
	return token{}, errorAt(pos, "this %c is never closed", mark)
}

// startsNumber reports whether s starts with a digit, or with a point and a digit.
func startsNumber(s string) bool {
	s = strings.TrimPrefix(s, ".")
	return s != "" && '0' <= s[0] && s[0] <= '9'
}

// nameLength returns how many leading bytes of s may be part of a plain name.
func nameLength(s string) int {
	return len(s) - len(strings.TrimLeftFunc(s, func(r rune) bool {
		return r == '.' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
	}))
}

// IsPlainName reports whether s can be written without back quotes.
func IsPlainName(s string) bool { return s != "" && quoteName(s) == s }
