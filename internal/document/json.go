package document

import (
	"encoding/json"
	"math"
)

// A Nullable is a number that JSON spells as null unless it is finite.
type Nullable float64

// MarshalJSON implements [json.Marshaler].
func (v Nullable) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}

// Nullables converts each of values.
func Nullables(values []float64) []Nullable {
	converted := make([]Nullable, len(values))
	for i, v := range values {
		converted[i] = Nullable(v)
	}
	return converted
}
