package entry_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/internal/stats/entry"
)

func Example() {
	// The best of five columns, against one rival and against a hundred.
	five := entry.Many(entry.Column, 5)
	fmt.Printf("%.1f %.1f %.1f\n", entry.Weight(entry.Column, 1), entry.Weight(five, 1), entry.Weight(five, 100))
	// Output: 1.0 2.3 1.2
}

func TestNormHasTheTailOfChiSquared(t *testing.T) {
	for _, df := range []int{1, 3, 40, 5000} {
		variances := slices.Repeat([]float64{4}, df)
		for _, tail := range []float64{0.9, 0.5, 0.1, 1e-3, 1e-7} {
			length := 2 * math.Sqrt(distuv.ChiSquared{K: float64(df)}.Quantile(1-tail))
			// The saddlepoint's error is at most Stirling's for Γ(df/2), which is about 1/(6·df).
			if got := 1 - entry.Norm(variances)(length); math.Abs(got/tail-1) > 0.001+1/float64(6*df) {
				t.Errorf("df %d: the tail is %g, want %g", df, got, tail)
			}
		}
	}
}

func TestAsColumnKeepsTheTail(t *testing.T) {
	for _, z := range []float64{-1, 0, 2, 29.9, 30.1, 35} {
		got, want := math.Erfc(entry.AsColumn(z)/math.Sqrt2), math.Erfc(z/math.Sqrt2)/2
		if math.Abs(got/want-1) > 0.01 {
			t.Errorf("z = %g: the tail is %g, want %g", z, got, want)
		}
	}
}

func TestWeighedTermsWinAsOftenAsColumns(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	cuts := func(cells int) (entry.Law, func() float64) {
		below, walk := make([]float64, cells-1), make([]float64, cells+1)
		for k := range below {
			below[k] = float64(k+1) / float64(cells)
		}
		return entry.Cuts(below), func() (score float64) {
			for k := range cells {
				walk[k+1] = walk[k] + random.NormFloat64()
			}
			for k, p := range below {
				score = max(score, math.Abs(walk[k+1]-p*walk[cells])/math.Sqrt(float64(cells)*p*(1-p)))
			}
			return score
		}
	}
	norm := func(variances ...float64) (entry.Law, func() float64) {
		return entry.Norm(variances), func() (score float64) {
			for _, v := range variances {
				score = math.Hypot(score, math.Sqrt(v)*random.NormFloat64())
			}
			return score
		}
	}
	check := func(law entry.Law, draw func() float64) {
		t.Helper()
		for _, rivals := range []int{1, 8, 100} {
			const draws = 20000
			weight, rival, wins := entry.Weight(law, rivals), entry.Many(entry.Column, float64(rivals)), 0.0
			for range draws {
				wins += rival(draw() / weight)
			}
			if ratio := wins / draws * float64(rivals+1); math.Abs(ratio-1) > 0.15 {
				t.Errorf("against %d rivals, it is first %.2f times as often as each", rivals, ratio)
			}
		}
	}
	check(cuts(2))
	check(cuts(5))
	check(cuts(64))
	check(norm(1, 0.2, 0.05, 0.01, 0))
	check(norm(9, 9, 9, 9, 9, 9))
}
