package screen_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/screen"
)

// root finds where an increasing function crosses zero.
func root(lo, hi float64, f func(float64) float64) float64 {
	for range 36 {
		if mid := (lo + hi) / 2; f(mid) < 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

func entropy(q float64) float64 { return -q*math.Log(q) - (1-q)*math.Log(1-q) }

// El Ghaoui's rule keeps a column if some dual point at which it scores λ has as much entropy as the
// scaled null one. The best such point is logistic in the column, and is found here by bisection.
func TestLogisticSafeKeepsWhatItsRegionKeeps(t *testing.T) {
	data := simulate(4, 30, 24, 2)
	for i, y := range data.y {
		data.y[i] = max(0, math.Copysign(1, y-0.6)) // Classes of unequal size make the region far from round.
	}
	prob := data.problem()
	prob.Family = family.Binomial{}
	path := fit(t, prob, screen.Safe, glmpath.Options{NumLambda: 5, MinRatio: 0.6})
	n, partial := float64(len(data.y)), 0
	share, q := floats.Sum(data.y)/n, make([]float64, len(data.y))
	setQ := func(x []float64, slope float64) {
		root(-30, 30, func(intercept float64) float64 {
			for i := range q {
				q[i] = 1 / (1 + math.Exp(-intercept-slope*x[i]))
			}
			return floats.Sum(q)/n - share
		})
	}
	for _, s := range path.Solutions[1:] {
		var least float64
		for _, y := range data.y {
			least += entropy(y - s.Lambda/path.LambdaMax*(y-share))
		}
		want := 0
		for _, x := range data.x {
			target := mean(x, data.y) - math.Copysign(s.Lambda, mean(x, data.y))
			root(-8, 8, func(slope float64) float64 { setQ(x, slope); return mean(x, q) - target })
			var most float64
			for _, p := range q {
				most += entropy(p)
			}
			if most >= least || math.Abs(mean(x, data.y)) >= s.Lambda {
				want++
			}
		}
		if s.Screening.Kept != want {
			t.Errorf("at λ = %g it kept %d, want %d", s.Lambda, s.Screening.Kept, want)
		}
		if len(s.Support) < want && want < len(data.x) {
			partial++
		}
	}
	if partial < 2 {
		t.Errorf("only %d values of λ put it to the test", partial)
	}
}
