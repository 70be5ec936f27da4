package document

import (
	"encoding/json"
	"math"
	"testing"
)

func TestNumbersAndStringsAreSpelledAsPackageJSONDoes(t *testing.T) {
	values := []float64{0, math.Copysign(0, -1), math.MaxFloat64, 5e-324}
	for exponent := -110; exponent <= 110; exponent++ {
		power := math.Pow10(exponent)
		values = append(values, power, math.Nextafter(power, 0), -math.Pi*power)
	}
	for _, v := range values {
		want, _ := json.Marshal(v)
		if got := Nullable(v).Append(nil); string(got) != string(want) {
			t.Errorf("got %s; want %s", got, want)
		}
	}
	if got := Nullable(math.Inf(-1)).Append(Nullable(math.NaN()).Append(nil)); string(got) != "nullnull" {
		t.Errorf("NaN and −∞ give %s", got)
	}
	for c := range 256 {
		s := string([]byte{'a', byte(c)})
		want, _ := json.Marshal(s)
		if got := AppendString(nil, s); string(got) != string(want) {
			t.Errorf("got %s; want %s", got, want)
		}
	}
}
