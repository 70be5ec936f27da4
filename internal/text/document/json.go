package document

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A Nullable is a number that JSON spells as null unless it is finite.
type Nullable float64

// MarshalJSON implements [json.Marshaler].
func (v Nullable) MarshalJSON() ([]byte, error) { return v.Append(make([]byte, 0, 24)), nil }

// Append spells the number as package json does, without its cost for each call: an exponent is
// used only below 10⁻⁶ and from 10²¹, and has no leading zero.
func (v Nullable) Append(text []byte) []byte {
	size := math.Abs(float64(v))
	switch {
	case !numeric.Finite(size):
		return append(text, "null"...)
	case size == 0 || 1e-6 <= size && size < 1e21:
		return strconv.AppendFloat(text, float64(v), 'f', -1, 64)
	}
	text = strconv.AppendFloat(text, float64(v), 'e', -1, 64)
	if end := len(text); string(text[end-3:end-1]) == "-0" {
		return append(text[:end-2], text[end-1])
	}
	return text
}

// AppendString spells s as package json does, which it calls only if s may need an escape.
func AppendString(text []byte, s string) []byte {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			quoted, _ := json.Marshal(s) // It cannot fail for a string.
			return append(text, quoted...)
		}
	}
	return append(append(append(text, '"'), s...), '"')
}

// Nullables converts each of values.
func Nullables(values []float64) []Nullable {
	converted := make([]Nullable, len(values))
	for i, v := range values {
		converted[i] = Nullable(v)
	}
	return converted
}
