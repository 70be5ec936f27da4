package parse

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// Quantity splits text such as "12.5 kg", "$1,200" or "<5" into what may be a
// number and the unit around it, with # in the number's place. An accountant's
// brackets or trailing minus become a sign. The unit of a bare number is "#".
// Letters before the digits make a code, such as A12, and not a quantity.
func Quantity(b []byte) (number []byte, unit string, ok bool) {
	const maxPrefix, maxSuffix = 6, 12
	if start, _ := utf8.DecodeRune(b); unicode.IsLetter(start) {
		return nil, "", false // as for most labels, with no search for digits
	}
	first := bytes.IndexFunc(b, unicode.IsDigit)
	end := bytes.LastIndexAny(b, "0123456789") + 1
	if first < 0 || first >= end || first > maxPrefix || len(b)-end > maxSuffix {
		return nil, "", false
	}
	if first > 0 && (b[first-1] == '.' || b[first-1] == ',') {
		first--
	}
	prefix, number, suffix := b[:first], b[first:end], b[end:]
	if bytes.ContainsFunc(prefix, unicode.IsLetter) {
		return nil, "", false
	}
	negative := true
	switch before, after, signed := bytes.Cut(bytes.ReplaceAll(prefix, []byte("−"), []byte("-")), []byte("-")); {
	case signed:
		prefix = append(before, after...)
	case b[0] == '(' && b[len(b)-1] == ')':
		prefix, suffix = prefix[1:], suffix[:len(suffix)-1]
	case string(suffix) == "-":
		suffix = nil
	default:
		negative, prefix = false, bytes.TrimPrefix(prefix, []byte("+"))
	}
	if negative {
		number = append([]byte("-"), number...)
	}
	return number, string(bytes.TrimSpace(prefix)) + "#" + string(bytes.TrimSpace(suffix)), true
}
