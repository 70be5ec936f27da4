package saved

import (
	"fmt"
	"math"
	"strconv"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// An extended is a number that may also be "+Inf", "-Inf" or "NaN". Unlike a
// float64 it refuses null, which would otherwise be read as 0.
type extended float64

// MarshalJSON writes the fewest digits that read back exactly.
func (v extended) MarshalJSON() ([]byte, error) {
	text := strconv.AppendFloat(nil, float64(v), 'g', -1, 64)
	if !numeric.Finite(float64(v)) {
		return strconv.AppendQuote(nil, string(text)), nil
	}
	return text, nil
}

// UnmarshalJSON takes a number, or one of the three strings.
func (v *extended) UnmarshalJSON(text []byte) error {
	number, err := strconv.ParseFloat(string(text), 64)
	switch string(text) {
	case `"+Inf"`:
		number = math.Inf(1)
	case `"-Inf"`:
		number = math.Inf(-1)
	case `"NaN"`:
		number = math.NaN()
	default:
		if err != nil {
			return fmt.Errorf("%.40s stands where a number should", text)
		}
	}
	*v = extended(number)
	return nil
}

// convert never returns nil, so that no list of numbers is written as null.
func convert[To, From ~float64](values []From) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}
