package lariat_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// fanned has a positive response y whose spread grows with x, and columns of noise.
func fanned(n int) *dataframe.Frame {
	random := rand.New(rand.NewPCG(3, 4))
	x, z, base, y := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range y {
		x[i], z[i], base[i] = random.Float64(), random.NormFloat64(), random.Float64()
		y[i] = 10 + base[i] + 2*x[i] + x[i]*random.NormFloat64()
	}
	return frame(num("x", x...), num("z", z...), num("base", base...), num("y", y...))
}

func TestSeveralQuantiles(t *testing.T) {
	df, taus := fanned(300), []float64{0.1, 0.5, 0.9}
	m := lariat.Model{Formula: "y ~ x + z + offset(base)", Family: family.Quantile{Tau: taus}, Path: glmpath.Options{NumLambda: 12}}
	res := must(m.CV(ctx, df, cv.Options{Folds: 3}))
	if res.CV().Measure != cv.Pinball || versionOf(res) != 2 {
		t.Errorf("the measure is %v, and the version %d", res.CV().Measure, versionOf(res))
	}
	predicted, y := must(reloaded(res).PredictFrame(df, lariat.Response)), floatsOf(df, "y")
	var pinball float64
	for _, tau := range taus {
		var below float64
		for i, q := range floatsOf(predicted, fmt.Sprintf("response[%g]", tau)) {
			pinball += max(tau*(y[i]-q), (tau-1)*(y[i]-q)) / 300
			if y[i] < q {
				below += 1.0 / 300
			}
		}
		mentions(t, fmt.Sprint(must(res.Validate(ctx, df))), fmt.Sprint("Under quantile ", tau))
		if math.Abs(below-tau) > 0.015 {
			t.Errorf("%.3f of the rows are under the quantile %g", below, tau)
		}
	}
	near(t, "pinball", 1e-12, []float64{must(res.Score(df)).Measures[cv.Pinball]}, pinball)

	// The lines fan out from x = 0, so they have crossed to its left.
	var warned string
	must(res.PredictFrame(withValue(df, "x", -50, 0, 1), lariat.Response, lariat.OnWarning(func(w string) { warned += w })))
	mentions(t, warned, "quantiles cross in 2 rows")
	_, err := lariat.Model{Formula: "y ~ x"}.CV(ctx, df, cv.Options{Measure: cv.Pinball})
	fails(t, err, "quantile family")
}

func TestCrossingIsNotedWhereItHappens(t *testing.T) {
	m := lariat.Model{Formula: "y ~ poly(x, 5) + poly(z, 5)", Family: family.Quantile{Tau: []float64{0.55, 0.5}}}
	res := must(m.Fit(ctx, fanned(40)))
	mentions(t, fmt.Sprint(reloaded(res).Summary()), "quantiles cross in")
	if summary := fmt.Sprint(must(res.At(lariat.Lambda(res.Path().LambdaMax))).Summary()); strings.Contains(summary, "quantiles cross") {
		t.Errorf("the null model's summary is\n%s", summary)
	}
}

func TestQuantilesOnTheOriginalScaleNeedNoSmearing(t *testing.T) {
	df := fanned(50)
	res := must(lariat.Model{Formula: "log(y) ~ x", Family: family.Quantile{Tau: []float64{0.2, 0.8}}}.Fit(ctx, df))
	logs, originals := must(res.PredictFrame(df, lariat.Response)), must(res.PredictFrame(df, lariat.Original))
	near(t, "the quantile", 1e-12, floatsOf(originals, "original[0.8]")[:1], math.Exp(floatsOf(logs, "response[0.8]")[0]))
}

func TestHuberThresholdIsLearnedInEachFoldAndSaved(t *testing.T) {
	df, foldOf := fanned(90), make([]int, 90)
	for i := range foldOf {
		foldOf[i] = i % 3
	}
	m := lariat.Model{Formula: "y ~ x + z", Family: family.Huber{}, Path: grid(0.01)}
	opts := cv.Options{FoldOf: foldOf, KeepPredictions: true}
	res := must(m.CV(ctx, df, opts))
	learned := res.Path().Family.(family.Huber)
	if loaded := reloaded(res); learned.Delta == 0 || loaded.Path().Family != learned {
		t.Errorf("the family is %v, and %v once loaded", learned, loaded.Path().Family)
	}
	mentions(t, fmt.Sprint(res.Summary()), fmt.Sprintf("δ = %.4g", learned.Delta), "robust scale")

	// The first fold's own responses must not reach its predictions, as they would through a common δ.
	wild := must(m.CV(ctx, altered(df, "y", func(i int, y float64) float64 {
		return y + float64(20*(i%2)*(1-min(1, i%3)))
	}), opts))
	near(t, "row 0", 1e-12, wild.CV().Curves[0].Link[0][:1], res.CV().Curves[0].Link[0][0])

	var deviance float64
	for i, y := range floatsOf(df, "y") {
		r := math.Abs(y - res.CV().Curves[0].Link[0][i])
		inside := min(r, learned.Delta)
		deviance += inside * (2*r - inside) / 90
	}
	near(t, "the folds' deviance", 1e-12, res.CV().Curves[0].Mean, deviance)
}
