package lariat_test

import (
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

func TestChoosingLambda(t *testing.T) {
	// The slopes are 3 − λ and 1 − λ while those are positive.
	res := must(lariat.Model{Formula: "y ~ .", Path: grid(4, 2, 0.5)}.Fit(ctx, square()))
	near(t, "interpolated", 1e-8, slopes(must(res.At(lariat.Lambda(1.25)))), 1.75, 0.25)
	near(t, "exact", 1e-8, slopes(must(res.Solve(ctx, 1.25))), 1.75, 0)
	near(t, "above", 0, slopes(must(res.At(lariat.Lambda(9)))), 0, 0)
	below := reloaded(must(res.Solve(ctx, 0.1)))
	near(t, "below, saved", 1e-8, slopes(must(below.At(lariat.Lambda(0.1)))), 2.9, 0.9)
	near(t, "the original", 1e-8, slopes(res), 2.5, 0.5)
	mentions(t, must(res.At(lariat.Lambda(1.25))).Summary().String(), "interpolated", "at least", "not solved")

	fails(t, errorOf(res.At(lariat.Lambda(0.1))), "outside the path")
	fails(t, errorOf(res.At(lariat.Lambda(nan))), "finite")
	fails(t, errorOf(res.At(lariat.Min)), "needs cross-validation")
	fails(t, errorOf(res.Nested(ctx)), "not tuned")
	fails(t, errorOf(lariat.ParseChoice("best")), "1se, min or a number")
	for _, err := range []error{errorOf(below.Solve(ctx, 1)), errorOf(below.Select(ctx, cv.BIC)), errorOf(below.OutOfFold(lariat.Link))} {
		if !errors.Is(err, lariat.ErrNoData) {
			t.Errorf("got %v, want ErrNoData", err)
		}
	}
}

func TestRulesAndCriteria(t *testing.T) {
	res := must(lariat.Model{Formula: "amount ~ x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8"}.CV(ctx, tall(), cv.Options{Folds: 4}))
	at := func(choice string) float64 { return must(res.At(must(lariat.ParseChoice(choice)))).Solution().Lambda }
	near(t, "rules", 0, []float64{res.Solution().Lambda, at("1SE"), at("min"), at("0.5")}, res.CV().OneSE.Lambda, res.CV().OneSE.Lambda, res.CV().Min.Lambda, 0.5)

	var bic []float64
	for _, s := range res.Path().Solutions {
		bic = append(bic, 150*math.Log(s.Deviance)+math.Log(150)*float64(len(s.Support)))
	}
	near(t, "BIC", 0, []float64{must(res.Select(ctx, cv.BIC)).Solution().Lambda}, res.Path().Solutions[floats.MinIdx(bic)].Lambda)

	nested := reloaded(must(res.Nested(ctx)))
	if a := nested.Assessment(); math.Abs(a.Min.Mean/res.CV().Min.Mean-1) > 0.2 || res.Assessment() != nil {
		t.Errorf("the nested error is %+v, beside %g", a, res.CV().Min.Mean)
	}
	mentions(t, nested.Summary().String(), "Nested CV deviance")
}

func TestRelaxedBlends(t *testing.T) {
	m := lariat.Model{Formula: "y ~ .", Path: grid(2)}
	fails(t, errorOf(must(m.Fit(ctx, square())).Blend(0.5)), "no relaxed fit")
	m.Path.Relax = true
	res := must(m.Fit(ctx, square()))
	near(t, "refit", 1e-8, slopes(res), 3, 0)
	near(t, "half", 1e-8, slopes(reloaded(must(res.Blend(0.5)))), 2, 0)
	near(t, "solved", 1e-8, slopes(must(res.Solve(ctx, 0.5))), 3, 1)
}

func TestKindsOfPrediction(t *testing.T) {
	df := withValue(tall(), "x1", nan, 1)
	res := must(lariat.Model{Formula: "kind ~ x1 + x5", Path: grid(0.01)}.Fit(ctx, df))
	link, mean := must(res.PredictFrame(df, lariat.Link)), must(res.PredictFrame(df, lariat.Response))
	class := must(must(res.PredictFrame(df, lariat.Class)).Column("class"))
	near(t, "layout", 0, must(res.Predict(df)), slices.Concat(floatsOf(mean, "response[a]"), floatsOf(mean, "response[b]"), floatsOf(mean, "response[c]"))...)
	for i := range df.Len() {
		eta := []float64{floatsOf(link, "link[a]")[i], floatsOf(link, "link[b]")[i], floatsOf(link, "link[c]")[i]}
		near(t, "softmax", 1e-12, floatsOf(mean, "response[b]")[i:i+1], math.Exp(eta[1]-floats.LogSumExp(eta)))
		if class.IsMissing(i) != (i == 1) || i != 1 && class.Cell(i) != res.Classes()[floats.MaxIdx(eta)] {
			t.Errorf("row index %d has the class %q for %v", i, class.Cell(i), eta)
		}
	}
	fails(t, errorOf(must(lariat.Model{Formula: "y ~ ."}.Fit(ctx, square())).PredictFrame(square(), lariat.Class)), "no classes")
}

func TestConcurrentUse(t *testing.T) {
	res := must(lariat.Model{Formula: "Surv(time, status) ~ ns(x1, 2) + region", Path: grid(0.1, 0.01)}.Fit(ctx, tall()))
	want := must(res.Predict(tall()))
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			must(must(res.At(lariat.Lambda(0.05))).Survival(tall(), []float64{10}))
			near(t, "predictions", 0, must(res.Predict(tall())), want...)
			mentions(t, res.Summary().String(), "Cox")
		})
	}
	wg.Wait()
}

func TestScoresAndResidualsAgreeWithTheFit(t *testing.T) {
	for response, f := range map[string]family.Family{
		"amount": nil, "outcome": nil, "kind": nil, "cbind(amount, amount2)": nil,
		"count": family.Poisson{}, "cost": family.Gamma{}, "wins": family.NegativeBinomial{Theta: 2}, "losses": family.Tweedie{Power: 1.3},
	} {
		res := must(lariat.Model{Formula: response + " ~ x1 + region", Family: f, Path: grid(0.02)}.Fit(ctx, tall()))
		r := floatsOf(must(res.Residuals(tall(), lariat.Deviance)), "residual")
		want := res.Solution().Deviance
		near(t, response, 1e-8, []float64{floats.Dot(r, r) / 150, must(res.Score(tall())).Measures[cv.Deviance]}, want, want)
	}

	res := must(lariat.Model{Formula: "cbind(wins, losses) ~ x1", Family: family.Binomial{}, Path: grid(0.02)}.Fit(ctx, tall()))
	df := withValue(tall(), "wins", nan, 1)
	p, wins, trials := must(res.Predict(df))[0], floatsOf(df, "wins")[0], floatsOf(df, "wins")[0]+floatsOf(df, "losses")[0]
	near(t, "raw", 1e-12, floatsOf(must(res.Residuals(df, lariat.Raw)), "residual")[:2], wins/trials-p, nan)
	near(t, "Pearson", 1e-12, floatsOf(must(res.Residuals(df, lariat.Pearson)), "residual")[:2], (wins-trials*p)/math.Sqrt(trials*p*(1-p)), nan)
}

func TestScoringRowsOfOneClass(t *testing.T) {
	res := must(lariat.Model{Formula: "kind ~ x1", Path: grid(0.02)}.Fit(ctx, tall()))
	if confusion := must(res.Score(frame(num("x1", 3, 3), text("kind", "a a")))).Confusion; len(confusion) != 3 || confusion[0][0] != 2 {
		t.Errorf("got %v", confusion)
	}
	fails(t, errorOf(res.Score(frame(num("x1", 3, 3), text("kind", "a z")))), "row 2", "z")
}

func TestOutOfFoldPredictionsGiveTheCurve(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1 + x2", Path: glmpath.Options{NumLambda: 10}}
	res := must(m.CV(ctx, tall(), cv.Options{KeepPredictions: true}))
	for range 2 { // Asking must not change them.
		miss := floats.SubTo(make([]float64, 150), floatsOf(must(res.OutOfFold(lariat.Response)), "response"), floatsOf(tall(), "amount"))
		near(t, "MSE", 1e-9, []float64{floats.Dot(miss, miss) / 150}, res.CV().OneSE.Mean)
	}
	fails(t, errorOf(must(res.At(lariat.Lambda(1.2345))).OutOfFold(lariat.Link)), "grid")
	unkept := must(m.CV(ctx, tall(), cv.Options{}))
	fails(t, errorOf(unkept.OutOfFold(lariat.Link)), "KeepPredictions")
	near(t, "solved again", 1e-9, floatsOf(must(unkept.SolveOutOfFold(ctx, lariat.Link)), "link"),
		floatsOf(must(res.OutOfFold(lariat.Link)), "link")...)
}

func TestSurvivalCurves(t *testing.T) {
	// With no slopes, the hazard is Nelson and Aalen's: 1/3 and then 1 in stratum a, and 1/2 in b.
	df := frame(num("t", 1, 2, 3, 5, 6), num("dead", 1, 0, 1, 1, 0), num("x", 1, 2, 4, 3, 1), text("site", "a a a b b"))
	res := reloaded(must(lariat.Model{Formula: "Surv(t, dead) ~ x + strata(site)", Path: grid(200, 100)}.Fit(ctx, df)))
	near(t, "baseline", 1e-12, floatsOf(must(res.Baseline()), "hazard"), 1.0/3, 4.0/3, 0.5)
	// A gap in x, which has no slope, does no harm.
	curves := must(res.Survival(frame(num("x", 0, 0, 0, nan), text("site", "a b z a")), []float64{0.5, 5}))
	near(t, "before any event", 0, floatsOf(curves, "survival[0.5]"), 1, 1, nan, 1)
	near(t, "later", 1e-12, floatsOf(curves, "survival[5]"), math.Exp(-4.0/3), math.Exp(-0.5), nan, math.Exp(-4.0/3))
	fails(t, errorOf(res.Survival(frame(num("x", 0)), []float64{1})), "strata()")
	fails(t, errorOf(must(res.At(lariat.Lambda(200))).Baseline()), "before saving")

	// A row's martingale residual is its event less its cumulative hazard.
	res = must(lariat.Model{Formula: "Surv(time, status) ~ x1 + x2 + offset(x3)"}.CV(ctx, tall(), cv.Options{Folds: 3}))
	fails(t, errorOf(must(reloaded(res).At(lariat.Lambda(0.0123))).Baseline()), "λ = 0.0123", "choose 1se or min, or fit again")
	res = must(reloaded(res).At(lariat.Min))
	residuals := floatsOf(must(res.Residuals(tall(), lariat.Raw)), "residual")
	near(t, "first row", 1e-9, residuals[:1], math.Log(floatsOf(must(res.Survival(tall(), []float64{90})), "survival[90]")[0]))
	near(t, "mean", 1e-9, []float64{stat.Mean(residuals, nil)}, 0)
}

func TestBaselineFollowsTheRuleForTies(t *testing.T) {
	// With no slopes, two of four die together. Breslow's hazard is 2/4, and Efron's 1/4 + 1/3.
	df := frame(num("t", 1, 1, 2, 3), num("dead", 1, 1, 0, 0), num("x", 1, 4, 2, 5))
	for ties, want := range map[family.Ties]float64{family.Breslow: 0.5, family.Efron: 7.0 / 12} {
		m := lariat.Model{Formula: "Surv(t, dead) ~ x", Family: family.Cox{Ties: ties}, Path: grid(100)}
		res := must(m.Fit(ctx, df))
		near(t, "baseline", 1e-12, floatsOf(must(res.Baseline()), "hazard"), want)
		// A row that outlives the tie has had all of that hazard, and no event.
		near(t, "residual", 1e-12, floatsOf(must(res.Residuals(df, lariat.Raw)), "residual")[3:], -want)
	}
}

func TestSolveKeepsTheTunedAlpha(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1 + x2 + x3", Path: grid(4, 2)}
	tuned := must(m.CV(ctx, tall(), cv.Options{Folds: 3, Alphas: []float64{0.2, 0.4}}))
	m.Penalty, m.Path = penalty.ElasticNet{Alpha: tuned.CV().Min.Alpha}, grid(1.5)
	near(t, "slopes", 1e-7, slopes(must(tuned.Solve(ctx, 1.5))), slopes(must(m.Fit(ctx, tall())))...)
}
