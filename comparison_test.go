package lariat_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/penalty"
)

func compared(df *dataframe.Frame, opts cv.Options, models ...lariat.Model) (*lariat.Comparison, error) {
	var candidates []lariat.Candidate
	for _, m := range models {
		candidates = append(candidates, lariat.Candidate{Model: m})
	}
	opts.Path.NumLambda, opts.Path.Tol = 8, 1e-9
	return lariat.CompareModels(ctx, df, opts, lariat.Min, candidates...)
}

func TestComparisonIsCVOnTheCommonRows(t *testing.T) {
	df := withValue(withValue(tall(), "x1", nan, 2, 3), "x2", nan, 3, 40)
	common := df.Filter(func(i int) bool { return i != 2 && i != 3 && i != 40 })
	for _, c := range []struct {
		left, weights string
		opts          cv.Options
	}{
		{"amount", "", cv.Options{Folds: 4, Repeats: 2}}, {"amount", "w", cv.Options{Holdout: 0.3}},
		{"outcome", "", cv.Options{Folds: 4, Measure: cv.AUC}}, {"Surv(time, status)", "w", cv.Options{Folds: 3}},
	} {
		models := []lariat.Model{
			{Formula: c.left + " ~ x1", Weights: c.weights},
			{Formula: c.left + " ~ x2 + region", Weights: c.weights, Penalty: penalty.Ridge{}},
			{Formula: c.left + " ~ .", Weights: c.weights, Matrix: matrixOf(df, "x3", "x4")},
		}
		got := must(compared(df, c.opts, models...))
		mentions(t, got.String(), "147 common to all", "148, 148 and 150", "best λ (min)")
		models[2].Matrix = matrixOf(common, "x3", "x4")
		c.opts.Path.NumLambda, c.opts.Path.Tol = 8, 1e-9
		for m, s := range got.Models {
			want := must(models[m].CV(ctx, common, c.opts)).CV().Min
			near(t, s.Formula, 1e-6, []float64{s.Mean, s.SE, s.Lambda, s.Difference},
				want.Mean, want.SE, want.Lambda, want.Mean-got.Models[got.Best].Mean)
			if m != got.Best && s.Difference < 0 != got.Measure.Maximize() {
				t.Errorf("%s beats the best by %g", s.Formula, s.Difference)
			}
		}
	}
}

func TestDifferencesArePairedByFold(t *testing.T) {
	c := must(compared(tall(), cv.Options{Folds: 5}, lariat.Model{Formula: "amount ~ x2"}, lariat.Model{Formula: "amount ~ x1 + x2"}))
	d := floats.SubTo(make([]float64, 5), floatsOf(c.FoldFrame(), "score[1]"), c.Models[1].Folds)
	near(t, "difference", 1e-12, floatsOf(c.Frame(), "difference"), stat.Mean(d, nil), 0)
	near(t, "its error", 1e-12, floatsOf(c.Frame(), "difference_se"), stat.StdDev(d, nil)/math.Sqrt(5), 0)
}

func TestOnlyComparableScoresAreCompared(t *testing.T) {
	of := func(left string, f family.Family) lariat.Model {
		return lariat.Model{Formula: left + " ~ x1", Family: f}
	}
	for _, c := range []struct {
		a, b    lariat.Model
		measure cv.Measure
		refusal string
	}{
		{of("count", family.NegativeBinomial{Theta: 2}), of("count", family.NegativeBinomial{Theta: 3}), nil, "use mse"},
		{of("count", family.NegativeBinomial{Theta: 2}), of("count", family.NegativeBinomial{Theta: 3}), cv.MAE, ""},
		{of("count", family.Poisson{}), of("count", nil), nil, "different scales"},
		{of("count", family.Poisson{}), of("count", family.Tweedie{Power: 1}), nil, ""},
		{of("count", family.Poisson{}), of("count", ownFamily{}), nil, ""},
		{of("count", family.Poisson{}), lariat.Model{Formula: "count ~ offset(log(exposure))", Family: family.Poisson{}}, cv.Gini, "use deviance"},
		{of("outcome", nil), of("outcome", family.Binomial{Link: family.Probit}), nil, ""},
		{of("outcome", nil), of("outcome", family.Multinomial{}), nil, ""},
		{of("outcome", nil), of("outcome", family.Multinomial{}), cv.MSE, "use deviance"},
		{of("outcome", nil), of(`outcome == "yes"`, nil), nil, ""},
		{of("outcome", nil), of(`outcome == "yes"`, family.Gaussian{}), nil, "use mse"},
		{of("outcome", nil), lariat.Model{Formula: "outcome ~ x1", Event: "no"}, nil, "events are yes and no"},
		{of("cost", nil), of("log(cost)", nil), nil, "use mse or mae"},
		{of("cost", nil), of("amount", nil), cv.MSE, "different responses"},
		{of("log(cost)", nil), of("log(cost + 1)", nil), cv.MAE, ""},
		{of("cost", nil), lariat.Model{Formula: "cost ~ x1", Weights: "w"}, nil, "different weights"},
		{of("cost", nil), lariat.Model{Formula: "cost ~ x1", GroupColumn: "region"}, nil, "group columns"},
		{of("cost", nil), lariat.Model{Formula: "cost ~ nothing"}, nil, "in model 2"},
		{of("Surv(ceiling(time), status)", nil), of("Surv(ceiling(time), status)", family.Cox{Ties: family.Efron}), nil, "concordance"},
		{of("Surv(time, status)", nil), lariat.Model{Formula: "Surv(time, status) ~ x1 + strata(plan)"}, nil, "use brier"},
		{of("Surv(time, status)", nil), lariat.Model{Formula: "Surv(time, status) ~ x1 + strata(plan)"}, cv.Brier, ""},
	} {
		_, err := compared(tall(), cv.Options{Folds: 3, Measure: c.measure}, c.a, c.b)
		if c.refusal != "" {
			fails(t, err, c.refusal)
		} else if err != nil {
			t.Errorf("%v against %v: %v", c.a, c.b, err)
		}
	}
	fails(t, errorOf(compared(tall(), cv.Options{}, of("cost", nil))), "at least two")
}

func TestLogarithmIsComparedOnTheOriginalScale(t *testing.T) {
	models := []lariat.Model{{Formula: "log(cost) ~ x1 + x2"}, {Formula: "cost ~ x1 + x2", Family: family.Gamma{}}}
	opts := cv.Options{Folds: 3, Measure: cv.MSE}
	c := must(compared(tall(), opts, models...))
	opts.Path.NumLambda, opts.Path.Tol = 8, 1e-9
	logged := must(must(models[0].CV(ctx, tall(), opts)).At(lariat.Min))
	miss := floats.Distance(floatsOf(must(logged.SolveOutOfFold(ctx, lariat.Original)), "original"), floatsOf(tall(), "cost"), 2)
	near(t, "mse", 1e-9, floatsOf(c.Frame(), "mean"), miss*miss/150, must(models[1].CV(ctx, tall(), opts)).CV().Min.Mean)
	mentions(t, c.String(), "mse of the predicted mean of cost")
}

func TestAModelsScorePrintsOnOneLine(t *testing.T) {
	s := lariat.ModelScore{Formula: "y ~ x", Family: "gamma", Penalty: "ridge", Mean: 1.23456, SE: 0.25}
	mentions(t, s.String(), "y ~ x (gamma, ridge): 1.235 ± 0.2500")
}
