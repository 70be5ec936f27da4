package parse

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quantity splits text such as "12.5 kg", "$1,200" or "<5" into what may be a
// number and the unit around it, with # in the number's place. An accountant's
// brackets or trailing minus become a sign, and a dash beside a currency is 0.
// The unit of a bare number is "#". Letters before the digits, unless they name a
// currency, make a code such as A12, and not a quantity.
func Quantity(b []byte) (number []byte, unit string, ok bool) {
	const maxPrefix, maxSuffix = 6, 12
	if start, _ := utf8.DecodeRune(b); unicode.IsLetter(start) && !startsWithCurrency(b) {
		return nil, "", false // as for most labels, with no search for digits
	}
	first := bytes.IndexFunc(b, unicode.IsDigit)
	if first < 0 {
		return dashedZero(b)
	}
	end := bytes.LastIndexAny(b, "0123456789") + 1
	if first >= end || len(b)-end > maxSuffix || len(bytes.TrimSpace(b[:first])) > 4*maxPrefix {
		return nil, "", false
	}
	if first > 0 && (b[first-1] == '.' || b[first-1] == ',') && !isCurrency(string(b[:first])) {
		first--
	}
	prefix := strings.Join(strings.Fields(string(b[:first])), "") // accounts pad between the symbol and the digits
	before, after, negative := cutSign(strings.ReplaceAll(prefix, "−", "-"), strings.TrimSpace(string(b[end:])))
	if len(before) > maxPrefix || strings.ContainsFunc(before, unicode.IsLetter) && !isCurrency(before) {
		return nil, "", false
	}
	number = b[first:end]
	if negative {
		number = append([]byte("-"), number...)
	}
	return number, before + "#" + strings.TrimSpace(after), true
}

// cutSign takes the sign out of what stands before and after a number. A
// currency may lie outside the brackets, or beyond a trailing minus.
func cutSign(before, after string) (_, _ string, negative bool) {
	without := func(s, mark string) string { return strings.TrimSpace(strings.Replace(s, mark, "", 1)) }
	switch {
	case strings.Contains(before, "-"):
		return without(before, "-"), after, true
	case strings.HasPrefix(before, "(") && strings.HasSuffix(after, ")"):
		return before[1:], after[:len(after)-1], true
	case strings.HasSuffix(before, "(") && strings.HasPrefix(after, ")") &&
		isCurrency(without(before, "(")+without(after, ")")):
		return without(before, "("), without(after, ")"), true
	case after == "-", strings.Contains(after, "-") && isCurrency(without(after, "-")):
		return before, without(after, "-"), true
	}
	return strings.TrimPrefix(before, "+"), after, false
}

// dashedZero reads "$ -" or "- €", as spreadsheets' accounting formats show 0.
func dashedZero(b []byte) (number []byte, unit string, ok bool) {
	at := bytes.IndexAny(b, dashes)
	if at < 0 {
		return nil, "", false
	}
	before, after := string(bytes.TrimSpace(b[:at])), string(bytes.TrimSpace(bytes.TrimLeft(b[at:], dashes)))
	if before != "" && after != "" || !isCurrency(before+after) {
		return nil, "", false
	}
	return []byte("0"), before + "#" + after, true
}

const dashes = "-–—−"

// IsDash reports whether b is one or more dashes and nothing else.
func IsDash(b []byte) bool { return len(b) > 0 && len(bytes.TrimLeft(b, dashes)) == 0 }

// IsMoney reports whether a unit from [Quantity] has a currency.
func IsMoney(unit string) bool {
	before, after, _ := strings.Cut(unit, "#")
	return isCurrency(before) || isCurrency(after)
}

// startsWithCurrency reports whether the first word of b is a currency.
func startsWithCurrency(b []byte) bool {
	const longest = len("руб.")
	end := bytes.IndexFunc(b[:min(len(b), longest+2)], func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsDigit(r) || r == '-' || r == '('
	})
	// A code that runs into its digits, as CAD12 does, is a label.
	return end > 0 && (!isDigit(b[end]) || !unicode.IsLetter(rune(b[end-1]))) && isCurrency(string(b[:end]))
}

// isCurrency reports whether s is a currency's sign, perhaps after its country as
// in US$, or one of the commoner codes and abbreviations.
func isCurrency(s string) bool {
	switch s {
	case "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN", "BRL", "MXN",
		"INR", "ZAR", "kr", "kr.", "zł", "Kč", "Ft", "Fr.", "Rs", "Rs.", "Rp", "lei", "руб.":
		return true
	}
	sign, size := utf8.DecodeLastRuneInString(s)
	country := s[:len(s)-size]
	return unicode.Is(unicode.Sc, sign) && len(country) <= 3 && strings.TrimFunc(country, unicode.IsUpper) == ""
}
