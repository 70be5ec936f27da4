package plot

import (
	"math"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

func near(t *testing.T, got, want chart.Point) {
	t.Helper()
	if !(math.Hypot(got.X-want.X, got.Y-want.Y) < 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBaselineOfTheNullModelIsNelsonAalen(t *testing.T) {
	df := must(dataframe.New(dataframe.Numbers("time", []float64{1, 2, 3, 4}),
		dataframe.Numbers("event", []float64{1, 1, 0, 0}), dataframe.Numbers("x", []float64{1, -1, 2, -2})))
	m := lariat.Model{Formula: "Surv(time, event) ~ x", Path: glmpath.Options{Lambda: []float64{100}}}
	curve := must(Survival(must(m.Fit(t.Context(), df)), nil)).chart.Panels[0].Series[0].Points
	near(t, curve[1], chart.Point{X: 1, Y: 1})
	near(t, curve[2], chart.Point{X: 1, Y: math.Exp(-1.0 / 4)})
	near(t, curve[4], chart.Point{X: 2, Y: math.Exp(-1.0/4 - 1.0/3)})
}

func TestBarsAreOneStandardError(t *testing.T) {
	res := must(lariat.Model{Formula: "y ~ a + b", Path: short}.CV(t.Context(), sample("a", "b"), cv.Options{Folds: 3}))
	curve, bars := res.CV().Curves[0], must(CV(res)).chart.Panels[0].Bars
	for k, lambda := range curve.Lambda {
		near(t, bars[k].From, chart.Point{X: lambda, Y: curve.Mean[k] - curve.SE[k]})
		near(t, bars[k].To, chart.Point{X: lambda, Y: curve.Mean[k] + curve.SE[k]})
	}
}
