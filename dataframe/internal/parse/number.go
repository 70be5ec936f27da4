// Package parse reads numbers and dates as people write them.
package parse

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
	"unsafe"
)

// exactPowers are the powers of ten that a float64 holds exactly.
var exactPowers = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// Plain parses a sign, digits, the decimal mark and an exponent, correctly
// rounded. It refuses a number too large for a float64. A short decimal is an
// integer divided by a power of ten, and is computed so; 19 digits cannot
// overflow a uint64. The rest go to [strconv.ParseFloat], less the underscores
// and hexadecimal forms that only Go would write.
func Plain(b []byte, mark byte) (float64, bool) {
	if len(b) == 0 {
		return 0, false
	}
	// Signs are random in real data, so a branch on them would be mispredicted.
	negative := bit(b[0] == '-')
	start := negative | bit(b[0] == '+')
	mantissa, i := digits(b, start, 0)
	count, decimals := i-start, 0
	if i < len(b) && b[i] == mark {
		point := i + 1
		mantissa, i = digits(b, point, mantissa)
		decimals = i - point
		count += decimals
	}
	switch {
	case count == 0, i < len(b) && b[i]|0x20 != 'e':
		return 0, false
	case i == len(b) && count <= 19 && mantissa <= 1<<53:
		// Both operands are exact, so the quotient is rounded once (Clinger, 1990).
		v := float64(int64(mantissa)) / exactPowers[decimals]
		return math.Float64frombits(math.Float64bits(v) | uint64(negative)<<63), true
	case bytes.IndexByte(b[i:], '_') >= 0:
		return 0, false
	case mark != '.':
		var buf [32]byte
		b = append(buf[:0], b...)
		if at := bytes.IndexByte(b, mark); at >= 0 {
			b[at] = '.'
		}
	}
	// ParseFloat does not keep its argument, and a copy per cell would be garbage.
	v, err := strconv.ParseFloat(unsafe.String(&b[0], len(b)), 64)
	return v, err == nil
}

// digits appends the run of digits at b[i:] to n, and returns where it ends.
func digits(b []byte, i int, n uint64) (uint64, int) {
	for ; i < len(b) && isDigit(b[i]); i++ {
		n = 10*n + uint64(b[i]-'0')
	}
	return n, i
}

// bit compiles to code without a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// isDigit needs one comparison, since a byte below '0' wraps round.
func isDigit(c byte) bool { return c-'0' <= 9 }

// IsDigits reports whether b is one or more digits and nothing else.
func IsDigits(b []byte) bool {
	_, end := digits(b, 0, 0)
	return end > 0 && end == len(b)
}

// Number is [Plain] that also takes infinities, the typographic minus sign, and
// thousands grouped by spaces, apostrophes or the mark that is not decimal.
func Number(b []byte, mark byte) (float64, bool) {
	if v, ok := Plain(b, mark); ok {
		return v, true
	}
	sign := 1.0
	switch r, size := utf8.DecodeRune(b); r {
	case '-', '−':
		sign, b = -1, b[size:]
	case '+':
		b = b[size:]
	}
	if isWord(b, "inf") || isWord(b, "infinity") {
		return math.Inf(int(sign)), true
	}
	if len(b) == 0 || !isDigit(b[0]) {
		return 0, false
	}
	var buf [32]byte
	v, ok := Plain(ungroup(buf[:0], b, mark), mark)
	return sign * v, ok
}

// ungroup appends b to dst without the separators in its whole part. It returns
// nil unless the groups are of three digits, or as in India: 12,34,567.
func ungroup(dst, b []byte, mark byte) []byte {
	_, i := digits(b, 0, 0)
	separator, size := utf8.DecodeRune(b[i:])
	if separator == rune(mark) || !strings.ContainsRune(",. '’\u00a0\u202f\u2009", separator) {
		return append(dst, b...)
	}
	if i > 3 || b[0] == '0' {
		return nil
	}
	dst = append(dst, b[:i]...)
	width := 0
	for mark := b[i : i+size]; bytes.HasPrefix(b[i:], mark); i += size + width {
		_, end := digits(b, i+size, 0)
		width = end - i - size
		if width != 3 && (width != 2 || separator != ',') {
			return nil
		}
		dst = append(dst, b[i+size:end]...)
	}
	if width != 3 {
		return nil
	}
	return append(dst, b[i:]...)
}

// Bool parses true or false in any case.
func Bool(b []byte) (value, ok bool) {
	value = isWord(b, "true")
	return value, value || isWord(b, "false")
}

// isWord reports whether b is w in any case.
func isWord(b []byte, w string) bool { return len(b) == len(w) && bytes.EqualFold(b, []byte(w)) }
