package lariat_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
)

// inMemoryAndStreamed fits m both ways. A chunk has one row, so some have nothing to use.
func inMemoryAndStreamed(m lariat.Model, df *dataframe.Frame) []*lariat.Result {
	return []*lariat.Result{must(m.Fit(ctx, df)), must(m.FitStream(ctx, sharded(df, 3, 1)))}
}

func TestARowOfWeightZeroDoesNotMoveTheImputedValue(t *testing.T) {
	df := frame(num("y", 2, 4, 6, 8, 5, 0), num("x", 1, 2, 3, 4, nan, 5000), num("w", 1, 1, 1, 1, 1, 0))
	m := lariat.Model{Formula: "y ~ x", Weights: "w", Missing: formula.Impute, Path: grid(0)}
	for _, res := range inMemoryAndStreamed(m, df) {
		near(t, "slope", 1e-8, slopes(res), 2)
	}
}

func TestARowOfWeightZeroMayHoldAnything(t *testing.T) {
	df := frame(
		num("w", 0, 1, 1, 1, 0, 1, 1, 1, 1, 0),
		num("y", 7, 0, 1, 0, 1, 0, 1, 1, 1, -1),
		num("x", math.Inf(1), 0, 0, 0, 1, 1, 1, 1, 1, 0),
		text("class", "maybe no yes no yes no yes yes yes perhaps"),
	)
	for _, c := range []struct {
		model lariat.Model
		slope float64
	}{
		{lariat.Model{Formula: "y ~ x"}, math.Log(6)}, // inferred to be binomial
		{lariat.Model{Formula: "class ~ C(x)"}, math.Log(6)},
		{lariat.Model{Formula: "y * w / w ~ x", Family: family.Poisson{}}, math.Log(9.0 / 4)},
		{lariat.Model{Formula: "y ~ x", Family: family.Poisson{}}, math.Log(9.0 / 4)},
	} {
		c.model.Weights, c.model.Path = "w", grid(0)
		for _, res := range inMemoryAndStreamed(c.model, df) {
			near(t, c.model.Formula, 1e-7, slopes(res), c.slope)
			mentions(t, res.Summary().String(), "7 used, 3 of weight 0")
			if rows := must(reloaded(res).Score(df)).Rows; rows != 7 {
				t.Errorf("%s: %d rows were scored", c.model.Formula, rows)
			}
			residuals := floatsOf(must(res.Residuals(df, lariat.Raw)), "residual")
			near(t, "residuals", 1e-7, residuals[1:4], -1.0/3, 2.0/3, -1.0/3)
			near(t, "residuals", 1e-7, residuals[5:9], -0.75, 0.25, 0.25, 0.25)
		}
	}
}

func TestAUsableRowOfWeightZeroKeepsItsResidual(t *testing.T) {
	df := frame(num("y", 1, 9, 3, 10, 5), text("g", "a new a b b"), num("w", 1, 0, 1, 0, 1))
	res := must(lariat.Model{Formula: "y ~ g", Weights: "w", Path: grid(0)}.Fit(ctx, df))
	residuals := floatsOf(must(res.Residuals(df, lariat.Raw)), "residual")
	near(t, "residuals", 1e-8, residuals[2:], 1, 5, 0)
	if !math.IsNaN(residuals[1]) {
		t.Errorf("the row with an unseen level has the residual %v", residuals[1])
	}
}

func TestFoldsImputeByWeight(t *testing.T) {
	df := withValue(tall(), "x1", nan, 3, 40, 41, 90)
	df = altered(df, "w", func(i int, _ float64) float64 { return float64(i % 3) })
	var repeated []int
	for i := range df.Len() {
		repeated = append(repeated, slices.Repeat([]int{i}, i%3)...)
	}
	m := lariat.Model{Formula: "amount ~ x1 + x2", FoldColumn: "fold", Missing: formula.Impute, Path: closely}
	want := must(m.CV(ctx, must(df.Take(repeated)), cv.Options{}))
	m.Weights = "w"
	near(t, "mean error", 1e-8, must(m.CV(ctx, df, cv.Options{})).CV().Curves[0].Mean, want.CV().Curves[0].Mean...)
}

func TestNoRowHasWeight(t *testing.T) {
	df := frame(num("y", 1, 0), num("x", 1, 2), num("w", 0, 0))
	for _, text := range []string{"y ~ x", "y ~ C(x)"} {
		m := lariat.Model{Formula: text, Weights: "w"}
		fails(t, errorOf(m.Fit(ctx, df)), "Weights", "no row has any weight")
		fails(t, errorOf(m.FitStream(ctx, sharded(df, 2, 1))), "Weights", "no row has any weight")
	}
}

func TestZeroExposure(t *testing.T) {
	df := frame(num("n", 0, 1, 1, 3, 5), num("x", 1, 0, 0, 1, 1), num("e", 0, 1, 1, 1, 1))
	m := lariat.Model{Formula: "n ~ x + offset(log(e))", Family: family.Poisson{}, Path: grid(0)}
	for _, res := range inMemoryAndStreamed(m, df) {
		near(t, "slope", 1e-7, slopes(res), math.Log(4))
		mentions(t, res.Summary().String(), "4 used, 1 of exposure 0")
		near(t, "expected counts", 1e-7, must(reloaded(res).Predict(df)), 0, 1, 1, 4, 4)
		near(t, "with no exposure at all", 0, must(res.Predict(rowRange(df, 0, 1))), 0)
		near(t, "residuals", 1e-7, floatsOf(must(res.Residuals(df, lariat.Pearson)), "residual"), 0, 0, 0, -0.5, 0.5)
		near(t, "mean squared error", 1e-7, []float64{must(res.Score(df)).Measures[cv.MSE]}, 0.5)
		fails(t, errorOf(res.Score(withValue(df, "n", 2, 0))), "row 1", "exposure of 0")
	}

	counted := withValue(df, "e", 0, 3)
	fails(t, errorOf(m.Fit(ctx, counted)), "row 4", "exposure of 0")
	fails(t, errorOf(m.FitStream(ctx, sharded(counted, 5, 2))), "row 4", "exposure of 0")

	m.Family = family.Gaussian{}
	fails(t, errorOf(m.Fit(ctx, df)), "row 1", "gaussian model cannot use")
	fails(t, errorOf(m.FitStream(ctx, sharded(df, 5, 1))), "row 1", "gaussian model cannot use")
	fails(t, errorOf(must(m.Fit(ctx, rowRange(df, 1, 5))).Predict(df)), "row 1", "gaussian model cannot use")
}

func TestZeroExposureAddsNothingToCrossValidation(t *testing.T) {
	df := withValue(withValue(tall(), "exposure", 0, 0, 7, 50), "count", 0, 0, 7, 50)
	without := df.Filter(func(i int) bool { return i != 0 && i != 7 && i != 50 })
	m := lariat.Model{
		Formula: "count ~ ns(x1, 2) + region + offset(log(exposure))",
		Family:  family.NegativeBinomial{Theta: 3}, FoldColumn: "fold", Path: closely,
	}
	want := must(m.CV(ctx, without, cv.Options{})).CV().Curves[0].Mean
	near(t, "in memory", 1e-10, must(m.CV(ctx, df, cv.Options{})).CV().Curves[0].Mean, want...)
	near(t, "streamed", 1e-7, must(m.CVStream(ctx, sharded(df, 80, 40), cv.Options{})).CV().Curves[0].Mean, want...)
}

func TestASplineOfMostlyZerosFollowsTheCurve(t *testing.T) {
	x, y := make([]float64, 90), make([]float64, 90)
	for i := range 20 {
		x[i], y[i] = float64(i+1), math.Sin(float64(i+1)/4)
	}
	for _, text := range []string{"y ~ ns(x, 4)", "y ~ bs(x, 5)"} {
		for _, res := range inMemoryAndStreamed(lariat.Model{Formula: text, Path: grid(0)}, frame(num("y", y...), num("x", x...))) {
			near(t, "share explained", 0.01, []float64{res.Solution().Explained}, 1)
			mentions(t, res.Summary().String(), "distinct")
		}
	}
}
