package lariat_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

var fewFolds = cv.Options{Folds: 3, Path: glmpath.Options{NumLambda: 12}}

// heldOutErrors returns y less the out-of-fold predictions.
func heldOutErrors(res *lariat.Result, y []float64) []float64 {
	e := floatsOf(must(res.SolveOutOfFold(ctx, lariat.Response)), "response")
	for i := range e {
		e[i] = y[i] - e[i]
	}
	return e
}

func csvOf(df *dataframe.Frame) string {
	var b bytes.Buffer
	return must(&b, df.WriteCSV(&b)).String()
}

func TestIntervalsAreRanksOfHeldOutResiduals(t *testing.T) {
	fit := must(lariat.Model{Formula: "amount ~ x1 + x2 + region + offset(x3)"}.CV(ctx, tall(), fewFolds))
	for _, rule := range []lariat.Rule{lariat.Min, lariat.OneSE} {
		e := slices.Sorted(slices.Values(heldOutErrors(must(fit.At(rule)), floatsOf(tall(), "amount"))))
		got := must(must(reloaded(fit).At(rule)).PredictInterval(withValue(tall(), "x1", nan, 1), lariat.Response, 0.9))
		mean := floatsOf(got, "response")[0]
		// ⌊151 × 0.05⌋ = 7 from each end.
		near(t, "lower", 1e-12, floatsOf(got, "lower")[:2], mean+e[6], nan)
		near(t, "upper", 1e-12, floatsOf(got, "upper")[:2], mean+e[143], nan)
	}
}

func TestHeldOutPredictionsAddUpOnTheOriginalScale(t *testing.T) {
	for left, undo := range map[string]func(float64) float64{
		"log(cost)":       math.Exp,
		"log10(cost + 2)": func(z float64) float64 { return math.Pow(10, z) - 2 },
		"sqrt(cost)":      func(z float64) float64 { return z * z },
	} {
		res := must(lariat.Model{Formula: left + " ~ x1 + x2", Weights: "w"}.CV(ctx, tall(), fewFolds))
		w, heldOut := floatsOf(tall(), "w"), floatsOf(must(res.SolveOutOfFold(ctx, lariat.Original)), "original")
		near(t, left, 1e-10, []float64{stat.Mean(heldOut, w)}, stat.Mean(floatsOf(tall(), "cost"), w))
		fitted := must(res.PredictInterval(tall(), lariat.Response, 0.5))
		got := must(reloaded(res).PredictInterval(tall(), lariat.Original, 0.5))
		near(t, left, 1e-10, floatsOf(got, "lower")[:1], undo(floatsOf(fitted, "lower")[0]))
		near(t, left, 0, floatsOf(must(res.PredictFrame(tall(), lariat.Original)), "original"), floatsOf(got, "original")...)
	}
}

func TestOneWildRowDoesNotDecideTheCorrection(t *testing.T) {
	for _, wild := range []float64{-300, 300} {
		m := lariat.Model{Formula: "log(cost) ~ x1", Path: grid(0)}
		res := must(m.CV(ctx, withValue(tall(), "x1", wild, 0), cv.Options{}))
		original := floatsOf(must(res.PredictFrame(tall(), lariat.Original)), "original")
		if ratio := stat.Mean(original, nil) / stat.Mean(floatsOf(tall(), "cost"), nil); !(math.Abs(ratio-1) < 0.25) {
			t.Errorf("x1 = %g: the predictions are %g times the responses", wild, ratio)
		}
	}
}

func TestIntervalsOfEveryKindOfModelSurviveSaving(t *testing.T) {
	df := withValue(withValue(tall(), "x1", nan, 2), "w", 0, 5)
	x := matrixOf(tall(), "x1", "x2")
	for _, c := range []struct {
		model lariat.Model
		opts  cv.Options
	}{
		{lariat.Model{Formula: "count ~ x1 + offset(log(exposure))", Family: family.Poisson{}}, cv.Options{Repeats: 2}},
		{lariat.Model{Formula: "cost ~ x1", Family: family.Gamma{}, GroupColumn: "region"}, cv.Options{}},
		{lariat.Model{Formula: "count ~ x1", Family: family.Tweedie{Power: 1.5}}, cv.Options{TimeOrdered: true}},
		{lariat.Model{Formula: "log1p(count) ~ x1 + x2", Missing: formula.Impute}, cv.Options{Gammas: []float64{0, 1}}},
		{lariat.Model{Formula: "cbind(cost, amount) ~ x1"}, cv.Options{Holdout: 0.4}},
		{lariat.Model{Formula: "amount ~ .", Matrix: x, Weights: "w"}, cv.Options{}},
	} {
		c.opts.Path.NumLambda = 8
		res := must(c.model.CV(ctx, df, c.opts))
		got := must(res.PredictInterval(tall(), lariat.Response, 0.8, lariat.WithMatrix(c.model.Matrix)))
		if csvOf(got) != csvOf(must(reloaded(res).PredictInterval(tall(), lariat.Response, 0.8, lariat.WithMatrix(c.model.Matrix)))) {
			t.Errorf("%s: saving changed the intervals", c.model.Formula)
		}
		last := got.Names()[len(got.Names())-3:]
		mean, lower, upper := floatsOf(got, last[0]), floatsOf(got, last[1]), floatsOf(got, last[2])
		for i := range mean {
			if !(lower[i] <= mean[i] && mean[i] < upper[i]) || lower[i] < 0 && !strings.Contains(c.model.Formula, "amount") {
				t.Fatalf("%s: row %d has %g in %g to %g", c.model.Formula, i, mean[i], lower[i], upper[i])
			}
		}
	}
}

func TestIntervalsAreRefusedWithTheRemedy(t *testing.T) {
	tune := func(text string) *lariat.Result { return must(lariat.Model{Formula: text}.CV(ctx, tall(), fewFolds)) }
	interval := func(res *lariat.Result, level float64) error {
		return errorOf(res.PredictInterval(tall(), lariat.Response, level))
	}
	res := tune("amount ~ x1 + x2")
	fails(t, interval(res, 0.99), "needs 199 held-out rows", "there are 150", "at most 0.9867")
	fails(t, interval(res, 90), "between 0 and 1")
	fails(t, interval(res, nan), "between 0 and 1")
	fails(t, interval(tune("outcome ~ x1"), 0.9), "classes", "probabilities")
	fails(t, interval(tune("Surv(time, status) ~ x1"), 0.9), "survival at some times")
	fails(t, interval(must(lariat.Model{Formula: "amount ~ x1"}.Fit(ctx, tall())), 0.9), "not cross-validated")
	fails(t, interval(must(res.At(lariat.Lambda(1.2345))), 0.9), "point of the grid")
	fails(t, errorOf(res.PredictInterval(tall(), lariat.Link, 0.9)), "not for the link")
	fails(t, errorOf(res.PredictFrame(tall(), lariat.Original)), "nothing to undo")
	gamma := must(lariat.Model{Formula: "log1p(cost) ~ x1", Family: family.Gamma{}}.CV(ctx, tall(), fewFolds))
	fails(t, errorOf(gamma.PredictFrame(tall(), lariat.Original)), "one spread")

	first := lariat.Lambda(res.Path().Lambda()[0])
	fails(t, interval(must(reloaded(res).At(first)), 0.9), "min, 1se and the λ that it was saved at")
	if err := interval(reloaded(must(res.At(first))), 0.9); err != nil {
		t.Error(err)
	}
	shards := lariat.Files([]string{"testdata/reference/data/tall.csv"})
	fails(t, interval(must(lariat.Model{Formula: "amount ~ x1"}.CVStream(ctx, shards, fewFolds)), 0.9), "stream", "in memory")

	damaged := bytes.Replace(encoded(res), []byte(`"lower":[`), []byte(`"lower":[1e9,`), 1)
	if _, err := lariat.Decode(bytes.NewReader(damaged)); !errors.Is(err, lariat.ErrFormat) {
		t.Errorf("got %v", err)
	}
}

func TestCoverageIsTheShareOfTheWeightWithinTheIntervals(t *testing.T) {
	train, test := tall().Filter(func(i int) bool { return i < 90 }), tall().Filter(func(i int) bool { return i >= 90 })
	res := reloaded(must(lariat.Model{Formula: "log(cost) ~ x1 + x2", Weights: "w"}.CV(t.Context(), train, cv.Options{})))
	bounds := must(res.PredictInterval(test, lariat.Original, 0.6))
	var total, covered, missed float64
	for i, y := range floatsOf(test, "cost") {
		w := floatsOf(test, "w")[i]
		total, missed = total+w, missed+w*math.Abs(y-floatsOf(bounds, "original")[i])
		if floatsOf(bounds, "lower")[i] <= y && y <= floatsOf(bounds, "upper")[i] {
			covered += w
		}
	}
	v := must(res.Validate(t.Context(), test))
	near(t, "coverage", 1e-12, floatsOf(must(v.Coverage(0.6, 1)), "covered"), covered/total)
	fifths := must(v.Coverage(0.6, 0))
	near(t, "that of the fifths", 1e-9,
		[]float64{float64(fifths.Len()), floats.Dot(floatsOf(fifths, "covered"), floatsOf(fifths, "weight"))}, 5, covered)
	var scores struct{ Original struct{ MAE float64 } }
	if err := json.Unmarshal(must(v.MarshalJSON()), &scores); err != nil {
		t.Fatal(err)
	}
	near(t, "the error on the original scale", 1e-9, []float64{scores.Original.MAE}, missed/total)
	fails(t, errorOf(v.Coverage(90, 0)), "between 0 and 1")
}
