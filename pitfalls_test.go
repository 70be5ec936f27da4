package lariat_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// square has orthogonal columns, and y = 10 + 3·x1 + x2.
func square() *dataframe.Frame {
	return frame(num("x1", -1, -1, 1, 1), num("x2", -1, 1, -1, 1), num("y", 6, 8, 12, 14))
}

func TestKnownSolutions(t *testing.T) {
	for _, rule := range screen.Rules() {
		m := lariat.Model{Formula: "y ~ .", Path: grid(0.5, 5, 2, 0.5, 3, 1)}
		m.Path.Screen = rule
		res := must(m.Fit(ctx, square()))
		near(t, rule.String(), 1e-8, slices.Concat(slopes(must(res.At(lariat.Lambda(2)))), slopes(res), res.Solution().Intercept), 1, 0, 2.5, 0.5, 10)
		near(t, "λmax", 1e-12, []float64{res.Path().LambdaMax}, 3)
	}
	for _, rule := range []screen.Rule{screen.Auto, screen.None} {
		m := lariat.Model{Formula: "y ~ .", Penalty: penalty.Group{}, Path: grid(3, 1)}
		m.Path.Screen = rule
		near(t, "where groups enter, "+rule.String(), 1e-8, slopes(must(m.Fit(ctx, square()))), 2, 0)
	}
	ridge := lariat.Model{Formula: "y ~ .", Penalty: penalty.Ridge{}, Path: grid(1)}
	near(t, "ridge", 1e-5, slopes(must(ridge.Fit(ctx, square())))[:1], 2.27924)
	ridge.NoScaleResponse = true
	near(t, "textbook ridge", 1e-8, slopes(must(ridge.Fit(ctx, square())))[:1], 1.5)

	m := lariat.Model{Formula: "y ~ .", PenaltyFactor: map[string]float64{"x1": 0}}
	near(t, "λmax with x1 free", 1e-8, []float64{must(m.Fit(ctx, square())).Path().LambdaMax}, 1)
	m.PenaltyFactor["x2"] = 0
	near(t, "both free", 1e-8, slopes(must(m.Fit(ctx, square()))), 3, 1)
}

func TestAwkwardColumns(t *testing.T) {
	df := altered(must(square().With(num("tenth", 0.1, 0.1, 0.1, 0.1))), "x2", func(_ int, v float64) float64 { return v * 1e-12 })
	near(t, "tiny and constant", 1e-8, slopes(must(lariat.Model{Formula: "y ~ .", Path: grid(0.5)}.Fit(ctx, df))), 2.5, 0.5e12, 0)
	near(t, "one column", 1e-8, slopes(must(lariat.Model{Formula: "y ~ x1", Path: grid(0.5)}.Fit(ctx, df))), 2.5)
	twice := must(lariat.Model{Formula: "y ~ x1 + I(x1)", Path: grid(0.5)}.Fit(ctx, df))
	near(t, "duplicates", 1e-8, must(twice.Predict(df)), 7.5, 7.5, 12.5, 12.5)
}

func TestUnitOfTheResponse(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1 + x2 + region", Penalty: penalty.ElasticNet{Alpha: 0.5}, Path: grid(2)}
	want := slopes(must(m.Fit(ctx, tall())))
	m.Formula, m.Path = "amount / 1e6 ~ x1 + x2 + region", grid(2e-6)
	got := slopes(must(m.Fit(ctx, tall())))
	floats.Scale(1e6, got)
	near(t, "slopes", 1e-8, got, want...)
}

func TestSparseDesignEqualsDense(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1 + region * plan * C(fold)", Path: grid(1)}
	sparse := must(m.Fit(ctx, tall()))
	dense := mat.DenseCopyOf(must(sparse.Schema().Build(tall(), formula.BuildOptions{})).X)
	m.Formula, m.Matrix = "amount ~ .", dense
	near(t, "fitted values", 1e-6, must(sparse.Predict(tall())), must(must(m.Fit(ctx, tall())).Predict(nil, lariat.WithMatrix(dense)))...)
}

func TestWeightsAreRelativeCounts(t *testing.T) {
	df := altered(tall(), "w", func(i int, _ float64) float64 { return float64(1 + i%3) })
	var repeated []int
	for i := range df.Len() {
		repeated = append(repeated, slices.Repeat([]int{i}, 1+i%3)...)
	}
	curve := func(df *dataframe.Frame, weights string) []float64 {
		res := must(lariat.Model{Formula: "outcome ~ x1 + region", Weights: weights, FoldColumn: "fold", Path: grid(0.1, 0.02)}.CV(ctx, df, cv.Options{}))
		return slices.Concat(res.CV().Curves[0].Mean, res.CV().Curves[0].SE, slopes(res))
	}
	want := curve(df, "w")
	near(t, "times 10", 1e-7, curve(altered(df, "w", func(_ int, w float64) float64 { return 10 * w }), "w"), want...)
	near(t, "repeated", 1e-7, curve(must(df.Take(repeated)), ""), want...)
	near(t, "stacked twice", 1e-7, curve(must(df.Take(slices.Concat(repeated, repeated))), ""), want...)
}

func TestDegenerateResponses(t *testing.T) {
	constant := must(lariat.Model{Formula: "y ~ ."}.Fit(ctx, must(square().With(num("y", 7, 7, 7, 7)))))
	near(t, "constant", 0, must(reloaded(constant).Predict(square())), 7, 7, 7, 7)
	mentions(t, constant.Summary().String(), "Converged yes")

	perfect := must(lariat.Model{Formula: "y ~ .", Path: grid(0)}.Fit(ctx, square()))
	near(t, "perfect", 1e-9, slopes(perfect), 3, 1)
	mentions(t, perfect.Summary().String(), "Converged yes")

	separated := lariat.Model{Formula: "y > 10 ~ x1 + x2"}
	if path := must(separated.Fit(ctx, square())).Path(); path.Stop == glmpath.Complete {
		t.Errorf("a separated path ran to its end, %d values", len(path.Solutions))
	}
	separated.Path.Lambda = []float64{0}
	mentions(t, must(separated.Fit(ctx, square())).Summary().String(), "separat")

	df := frame(num("x", 1, 2, 3, 5), num("exposure", 1, 4, 2, 8), num("y", 1, 4, 2, 8))
	rates := must(lariat.Model{Formula: "y ~ x + offset(log(exposure))", Family: family.Poisson{}}.Fit(ctx, df))
	near(t, "intercept and null deviance", 1e-9, []float64{rates.Solution().Intercept[0], rates.Path().NullDeviance}, 0, 0)
	near(t, "new exposure", 1e-9, must(rates.Predict(frame(num("x", 2), num("exposure", 100)))), 100)
}

func TestFoldsWithLittleToLearn(t *testing.T) {
	rare := must(tall().Filter(func(i int) bool { return i < 22 }).With(num("y", append(make([]float64, 20), 1, 1)...)))
	for seed := range uint64(5) {
		if fold := must(lariat.Model{Formula: "y ~ x1", Path: grid(0.1)}.CV(ctx, rare, cv.Options{Seed: seed})).CV().FoldOf[0]; fold[20] == fold[21] {
			t.Errorf("seed %d put both events in one fold", seed)
		}
	}
	df := frame(num("x", 1, 2, 3, 4, 5, 6), num("y", 0, 0, 0, 0, 0, 7))
	res := must(lariat.Model{Formula: "y ~ x"}.CV(ctx, df, cv.Options{KeepPredictions: true}))
	near(t, "the constant fold", 1e-12, floatsOf(must(res.OutOfFold(lariat.Response)), "response")[5:], 0)
}

func TestHeldOutOutlierLeavesItsFoldAlone(t *testing.T) {
	fold := floatsOf(tall(), "fold")
	if fold[0] != fold[1] {
		t.Fatal("the first two rows should share a fold")
	}
	second := func(df *dataframe.Frame) []float64 {
		res := must(lariat.Model{Formula: "amount ~ x1 + x2", FoldColumn: "fold", Path: grid(2)}.CV(ctx, df, cv.Options{KeepPredictions: true}))
		return floatsOf(must(res.OutOfFold(lariat.Link)), "link")[1:2]
	}
	near(t, "prediction", 1e-7, second(withValue(tall(), "x1", 1e9, 0)), second(tall())...)
}

func TestSummaryAdmitsNotConverging(t *testing.T) {
	m := lariat.Model{Formula: "outcome ~ x1 + x2 + x3 + x4 + x5", Path: glmpath.Options{Lambda: []float64{0.002, 0.001}, MaxIter: 2, Tol: 1e-10}}
	mentions(t, reloaded(must(m.CV(ctx, tall(), cv.Options{Folds: 3}))).Summary().String(),
		"Converged NO", "2 of the 2 values of λ and 6 fits in the folds did not converge", "Warning:")
}

func TestChosenModelEqualsDirectFit(t *testing.T) {
	m := lariat.Model{Formula: "outcome ~ x1 + x2 + x3 + region", Path: glmpath.Options{NumLambda: 20, Tol: 1e-9}}
	res := must(m.CV(ctx, tall(), cv.Options{Alphas: []float64{0.3, 0.7}, Folds: 4}))
	m.Penalty, m.Path = penalty.ElasticNet{Alpha: res.CV().OneSE.Alpha}, grid(res.CV().OneSE.Lambda)
	near(t, "predictions", 1e-7, must(res.Predict(tall())), must(must(m.Fit(ctx, tall())).Predict(tall()))...)
}

func TestNewRowsAreMatchedByName(t *testing.T) {
	res := must(lariat.Model{Formula: "amount ~ ns(x1, 3) + poly(x2, 2) + region", Path: grid(0.1)}.Fit(ctx, tall()))
	fitted := must(res.Predict(tall()))
	for _, r := range []*lariat.Result{res, reloaded(res)} {
		one := must(must(tall().Select("cost", "region", "x2", "x1")).Take([]int{17}))
		near(t, "one row", 1e-12, must(r.Predict(one)), fitted[17])
	}

	unseen := frame(num("x1", 0, 0), num("x2", 50, 50), text("region", "east mars"))
	_, err := res.Predict(unseen)
	fails(t, err, "row 2", "region", "mars")
	if !errors.Is(err, formula.ErrUnseenLevel) {
		t.Errorf("got %v", err)
	}
	var warnings []string
	p := must(res.Predict(unseen, lariat.UnseenAsReference(), lariat.OnWarning(func(w string) { warnings = append(warnings, w) })))
	near(t, "as reference", 0, p[1:], p[0])
	mentions(t, strings.Join(warnings, ""), "region")
}

func TestMissingValuesKeepRowPositions(t *testing.T) {
	df := withValue(withValue(tall(), "amount", nan, 1), "x1", nan, 3)
	m := lariat.Model{Formula: "amount ~ x1", Path: grid(1)}
	res := must(m.Fit(ctx, df))
	mentions(t, res.Summary().String(), "148 used, 2 dropped")
	want := must(must(m.Fit(ctx, df.Filter(func(i int) bool { return i != 1 && i != 3 }))).Predict(tall()))
	want[3] = nan
	near(t, "predictions", 0, must(res.Predict(df)), want...)
	near(t, "none usable", 0, must(res.Predict(frame(num("x1", nan, nan)))), nan, nan)
}

func TestIdentifierDrawsAWarning(t *testing.T) {
	df := must(must(tall().Select("amount", "x1")).With(dataframe.Strings("customer", numberedWords(150))))
	mentions(t, strings.Join(must(lariat.Model{Formula: "amount ~ .", Path: grid(5)}.Fit(ctx, df)).Warnings(), " "), "customer")
}

func TestVeryWideFormulas(t *testing.T) {
	const n, p = 12, 50_000
	rng := rand.New(rand.NewPCG(1, 1))
	columns, names := make([]dataframe.Column, p), make([]string, p)
	for j := range columns {
		values := make([]float64, n)
		for i := range values {
			values[i] = rng.NormFloat64()
		}
		names[j] = fmt.Sprint("v", j)
		columns[j] = dataframe.Numbers(names[j], values)
	}
	df := frame(append(columns, dataframe.Numbers("y", columns[9_999].Floats()))...)
	for _, right := range []string{".", strings.Join(names[:10_000], " + ")} {
		res := must(lariat.Model{Formula: "y ~ " + right, Path: glmpath.Options{NumLambda: 3}}.Fit(ctx, df))
		if b := must(res.Coef("v9999"))[0]; math.Abs(b-0.99) > 0.01 {
			t.Errorf("the true column has the slope %g", b)
		}
		if summary := res.Summary().String(); strings.Count(summary, "\n") > 40 {
			t.Errorf("the summary is too long:\n%s", summary)
		}
	}
}
