// Package textsafe keeps text from a user's data inert where it is shown: on a
// terminal, in JSON, and in a CSV file that a spreadsheet will open.
package textsafe

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Terminal returns s with control characters, line breaks, overrides of the
// writing direction and invalid bytes spelled as Go escapes, such as \x1b.
func Terminal(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		invalid := r == utf8.RuneError && size == 1
		if invalid || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			quoted := strconv.QuoteToASCII(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// Width returns how many of a terminal's cells s fills. Combining marks and
// format characters fill none, and wide East Asian characters two.
func Width(s string) (n int) {
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Align pads cells with spaces, in place, to the [Width] of the widest. They are
// flush right if right is set, and otherwise flush left.
func Align(cells []string, right bool) {
	widest := 0
	for _, cell := range cells {
		widest = max(widest, Width(cell))
	}
	for i, cell := range cells {
		if padding := strings.Repeat(" ", widest-Width(cell)); right {
			cells[i] = padding + cell
		} else {
			cells[i] = cell + padding
		}
	}
}

// JSON returns encoded JSON with the control characters that package json leaves raw, such
// as U+009B, spelled as escapes. They can stand only in strings, so the value is the same.
func JSON(text string) string {
	var b strings.Builder
	done := 0
	for i, r := range text {
		// The text may be megabytes of numbers, which is too much for a regexp.
		if (r < ' ' || r > '~') && control.MatchString(string(r)) {
			fmt.Fprintf(&b, `%s\u%04x`, text[done:i], r)
			done = i + utf8.RuneLen(r)
		}
	}
	return b.String() + text[done:]
}

// control matches the characters that command a terminal or override the writing direction.
// It leaves out tabs, line ends and the direction marks, which ordinary text has.
var control = regexp.MustCompile(`[` + controls + `]`)

const controls = `\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x{9f}\x{2028}-\x{202e}\x{2066}-\x{2069}`
