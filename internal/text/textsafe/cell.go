package textsafe

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Spreadsheet puts an apostrophe before text that a spreadsheet would run as a
// formula. Signed numbers are harmless and stay as they are. Text with a control
// character gains one too, and has those and its backslashes spelled as \x1b or \u202e.
// Text that already looks escaped is escaped again, so [FromSpreadsheet] undoes it exactly.
func Spreadsheet(s string) string {
	cell := s
	if isFormula(strings.TrimLeft(s, "'")) {
		cell = "'" + s
	}
	if _, misread := unescape(cell); misread || hasControl(s) {
		return escape(s)
	}
	return cell
}

// hasControl counts a carriage return unless it ends a line, for alone it overwrites one.
func hasControl(s string) bool {
	return control.MatchString(s) || strings.Count(s, "\r") > strings.Count(s, "\r\n")
}

var (
	escapable = regexp.MustCompile(`[\\\r` + controls + `]`)
	escaped   = regexp.MustCompile(`\\x[0-7][0-9a-f]|\\u[0-9a-f]{4}`)
)

func escape(s string) string {
	return "'" + escapable.ReplaceAllStringFunc(s, func(c string) string {
		if len(c) == 1 {
			return fmt.Sprintf(`\x%02x`, c[0])
		}
		return fmt.Sprintf(`\u%04x`, []rune(c)[0])
	})
}

// unescape accepts only what escape could have written, with at least one escape in it, so
// that other text with backslashes is read as it stands.
func unescape(cell string) (s string, ok bool) {
	if !strings.HasPrefix(cell, "'") || !strings.Contains(cell, `\`) {
		return "", false
	}
	s = escaped.ReplaceAllStringFunc(cell[1:], func(code string) string {
		r, _ := strconv.ParseInt(code[2:], 16, 32) // The pattern admits only hexadecimal digits.
		return string(rune(r))
	})
	return s, escape(s) == cell
}

// FromSpreadsheet is the inverse of [Spreadsheet].
func FromSpreadsheet(s string) string {
	if text, ok := unescape(s); ok {
		return text
	}
	if strings.HasPrefix(s, "'") && isFormula(strings.TrimLeft(s, "'")) {
		return s[1:]
	}
	return s
}

// isFormula reports whether s starts with a character that can open a formula,
// in its ASCII or its full-width form.
func isFormula(s string) bool {
	// Some spreadsheets trim a cell before they look at it.
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(s, " "))
	return strings.ContainsRune("=+-@\t\r\n＝＋－＠", first) && !isNumber(s)
}

// isNumber reports whether s is a decimal number. A spreadsheet would take -Inf
// for a formula.
func isNumber(s string) bool {
	_, err := strconv.ParseFloat(s, 64)
	return err == nil && strings.Trim(s, "+-.0123456789eE") == ""
}
