package numeric

import "math"

// A Weighted is a value and its weight.
type Weighted struct{ Value, Weight float64 }

// Quantile returns the least value at or below which lies the given share of the weight, or 0 if there
// are none. The weights must be positive. It reorders x, by Hoare's selection.
func Quantile(x []Weighted, share float64) float64 {
	var wanted float64
	for _, v := range x {
		wanted += v.Weight
	}
	wanted *= share * (1 - 1e-12) // so that rounding does not decide a tie
	for len(x) > 0 {
		a, b, c := x[len(x)/4].Value, x[len(x)/2].Value, x[3*len(x)/4].Value
		pivot := max(min(a, b), min(max(a, b), c))
		// Those before lo are under the pivot, and those from hi on over it.
		lo, hi, under, equal := 0, len(x), 0.0, 0.0
		for i := 0; i < hi; {
			switch v := x[i]; {
			case v.Value < pivot:
				x[lo], x[i] = v, x[lo]
				under, lo, i = under+v.Weight, lo+1, i+1
			case v.Value > pivot:
				x[hi-1], x[i], hi = v, x[hi-1], hi-1
			default:
				equal, i = equal+v.Weight, i+1
			}
		}
		switch {
		case wanted <= under && lo > 0:
			x = x[:lo]
		case wanted <= under+equal || hi == len(x):
			return pivot
		default:
			x, wanted = x[hi:], wanted-under-equal
		}
	}
	return 0
}

// Weigh appends to dst the values that have a positive weight.
func Weigh(dst []Weighted, values, weights []float64) []Weighted {
	for i, w := range weights {
		if w > 0 {
			dst = append(dst, Weighted{values[i], w})
		}
	}
	return dst
}

// Spread returns the median distance from centre of the values that are not at it, or 0 if all are.
// It overwrites x.
func Spread(x []Weighted, centre float64) float64 {
	distances := x[:0]
	for _, v := range x {
		if v.Value != centre {
			distances = append(distances, Weighted{math.Abs(v.Value - centre), v.Weight})
		}
	}
	return Quantile(distances, 0.5)
}
