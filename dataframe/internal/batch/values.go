package batch

import (
	"encoding/base64"
	"math"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/apache/arrow-go/v18/arrow"
)

// Half returns the value of an IEEE 754 number of 16 bits: a sign, 5 bits of exponent and 10
// of fraction. arrow-go's own conversion is wrong for subnormal numbers.
func Half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	var size float64
	switch {
	case exponent == 0:
		size = math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		size = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		size = math.Inf(1)
	default:
		return math.NaN()
	}
	if bits>>15 == 1 {
		return -size
	}
	return size
}

// Seconds returns a duration in seconds.
func Seconds(count int64, unit arrow.TimeUnit) float64 {
	return float64(count) / float64(time.Second/unit.Multiplier())
}

// Binary returns bytes as text, which older writers store so, or else in base 64.
func Binary(raw string) string {
	if utf8.ValidString(raw) {
		return raw
	}
	return base64.StdEncoding.EncodeToString([]byte(raw))
}

// SetDecimal makes v the numbers digits × 10^−scale. By way of their text, they are rounded
// once. Those of scale 0 are often identifiers, and count as integers.
func (v *View) SetDecimal(scale int32, digits func(int) string) {
	exponent := "e" + strconv.Itoa(-int(scale))
	v.Number = func(i int) float64 {
		x, _ := strconv.ParseFloat(digits(i)+exponent, 64) // beyond the range, it is ±Inf
		return x
	}
	if scale == 0 {
		v.Text, v.Whole = digits, true
	}
}
