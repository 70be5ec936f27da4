package conformal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// counted has the residuals 1 to n.
func counted(n int) Sample {
	s := Sample{Mean: make([]float64, n), Variance: func(float64) float64 { return 1 }, Floor: math.Inf(-1)}
	for i := range n {
		s.Y = append(s.Y, float64(n-i))
	}
	return s
}

func Example() {
	in, _ := Summarise(counted(99)).Interval(0.9)
	fmt.Println(in.Around(1000, 1))
	// Output: 1005 1095
}

func TestRanksAreExactOrJustWider(t *testing.T) {
	for _, n := range []int{1, 2, 18, 19, 20, 39, 199, 639, 5000, 100_000} {
		r := Summarise(counted(n))
		if !r.Valid() || len(r.Lower) > 300 {
			t.Fatalf("%d rows: %+v", n, r)
		}
		for _, percent := range []int{10, 50, 80, 90, 99} {
			level, k := float64(percent)/100, float64((n+1)*(100-percent)/200)
			in, ok := r.Interval(level)
			if ok != (k >= 1) || ok != (float64(n) >= RowsNeeded(level)) {
				t.Fatalf("%d rows at %g: %v", n, level, ok)
			}
			if ok && (in.lower > k || in.lower < k-math.Floor(k/32) || in.lower+in.upper != float64(n+1)) {
				t.Errorf("%d rows at %g: ranks %g and %g, want %g from each end", n, level, in.lower, in.upper, k)
			}
		}
	}
}

func TestWeightsCountAsCases(t *testing.T) {
	s := counted(199)
	want := Summarise(s)
	s.Weights = slices.Repeat([]float64{0.1}, 199)
	if got := Summarise(s); !slices.Equal(got.Lower, want.Lower) || !slices.Equal(got.Upper, want.Upper) {
		t.Errorf("equal weights gave %v, want %v", got, want)
	}
	for i := range 100 { // all but the residuals 1 to 99
		s.Weights[i] = 1e-14
	}
	if in, _ := Summarise(s).Interval(0.9); in.lower != 5 || in.upper != 95 {
		t.Errorf("got %g to %g", in.lower, in.upper)
	}
}

func TestWidthFollowsTheSpreadOnlyIfThatVaries(t *testing.T) {
	for _, slope := range []float64{0, 4} {
		rng, s := rand.New(rand.NewPCG(1, 2)), counted(5000)
		for i := range s.Y {
			s.Mean[i] = rng.Float64()
			s.Y[i] = s.Mean[i] + (1+slope*s.Mean[i])*rng.NormFloat64()
		}
		in, _ := Summarise(s).Interval(0.9)
		var widths []float64
		for _, mean := range []float64{0.1, 0.9} {
			lower, upper := in.Around(mean, 1)
			widths = append(widths, upper-lower)
			if want := 2 * 1.645 * (1 + slope*mean); math.Abs((upper-lower)/want-1) > 0.1 {
				t.Errorf("slope %g at %g: the width is %g, want %g", slope, mean, upper-lower, want)
			}
		}
		if slope == 0 && math.Abs(widths[0]-widths[1]) > 1e-12 {
			t.Errorf("the widths are %v", widths)
		}
	}
}

func TestALikelyZeroIsInside(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(3, 4)), counted(3000)
	s.Floor, s.Variance = 0, func(mean float64) float64 { return mean }
	for i := range s.Y {
		s.Mean[i], s.Y[i] = 0.3*rng.Float64(), 0
		if rng.Float64() < s.Mean[i] {
			s.Y[i] = 1
		}
	}
	in, _ := Summarise(s).Interval(0.9)
	if lower, upper := in.Around(0.3, 0.3); lower != 0 || upper < 1 {
		t.Errorf("got %g to %g", lower, upper)
	}
}
