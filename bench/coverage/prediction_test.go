package main

import (
	"math"
	"testing"
)

// With n training rows, one data set's coverage has a standard deviation near √(0.09/n + 0.09/newRows).
func TestPredictionIntervalsCover(t *testing.T) {
	const runs = 8
	for _, f := range forecasts {
		o, err := f.simulate(t.Context(), 2, runs)
		if err != nil {
			t.Fatalf("%v: %v", f, err)
		}
		n := float64(f.rows)
		if f.twist == clustered {
			n /= 2 // A group of rows tells less than as many by themselves.
		}
		chance := 3 * math.Sqrt((0.09/n+0.09/newRows)/runs)
		most := intervalLevel + 2/n + chance
		if f.intercept < 0 {
			most = (1+intervalLevel)/2 + chance // Nothing can lie below a bound of 0.
		}
		if o.all.share() < intervalLevel-chance || o.all.share() > most || min(o.lowest.share(), o.highest.share()) < 0.8 {
			t.Errorf("%v: %+v", f, o)
		}
		// Without smearing, the predictions of y from log(y) would be 27% too low.
		if ratio := o.predicted / o.actual; f.twist == logged && math.Abs(ratio-1) > 0.1 {
			t.Errorf("%v: the predictions are %.3f times the responses", f, ratio)
		}
	}
}
