package score

import (
	"math"
	"testing"
)

func TestSummariesHaveTheUsualIntervals(t *testing.T) {
	var numbers []Outcome
	for _, y := range []float64{1, 2, 6} { // The mean is 3 and the variance 7.
		numbers = append(numbers, Outcome{Predicted: 2 * y, Observed: y, Weight: 1, Trials: 1})
	}
	half := 1.959964 * math.Sqrt(7.0/3)
	for name, c := range map[string]struct{ got, want Summary }{
		"normal": {Summarise(numbers, false), Summary{3, 6, 3, 3 - half, 3 + half}},
		// R: prop.test(3, 10, correct = FALSE)
		"Wilson": {Summarise([]Outcome{{Observed: 0.3, Weight: 10, Trials: 10}}, true), Summary{10, 0, 0.3, 0.1077913, 0.6032219}},
	} {
		off := math.Abs(c.got.Predicted-c.want.Predicted) + math.Abs(c.got.Lower-c.want.Lower) + math.Abs(c.got.Upper-c.want.Upper)
		if !(off < 1e-6) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
