package validation_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

var rates = lariat.Model{
	Formula: "count ~ region + plan + offset(log(exposure))", Family: family.Poisson{}, Weights: "w", Path: unpenalised,
}

func TestClassesAreScoredAsByScikitLearn(t *testing.T) {
	for name, terms := range map[string]string{"numbers": "x1 + x2", "tied": "region + plan"} {
		want, m := reference("means.json")[name], lariat.Model{Formula: "outcome ~ " + terms, Weights: "w", Path: unpenalised}
		v := heldOut(t, m)
		near(t, name+" PR AUC", want["pr_auc"], v.Scores().Measures[cv.PRAUC])
		near(t, name+" Gini", want["gini"], v.Scores().Measures[cv.Gini])
		near(t, name+" unweighted", want["unweighted"], heldOut(t, m, lariat.WithWeights("")).Scores().Measures[cv.PRAUC])
		near(t, name+" reweighted", want["exposure"], heldOut(t, m, lariat.WithWeights("exposure")).Scores().Measures[cv.PRAUC])
		for _, column := range []string{"precision", "recall", "threshold"} {
			near(t, name+" "+column, want[column], numbers(must(v.PrecisionRecall()), column)...)
		}
		for aim, threshold := range map[string]lariat.Threshold{
			"at_0.3": {Probability: 0.3}, "for_recall": must(v.ThresholdForRecall(0.8)), "for_cost": must(v.ThresholdForCost(2, 3)),
		} {
			res, c := reloaded(must(v.Result().WithThreshold(threshold))), want[aim]
			table := must(must(res.Validate(t.Context(), test())).Confusion())
			near(t, name+" "+aim, []float64{c[0], c[2], c[1], c[3], c[3] / (c[2] + c[3]), c[3] / (c[1] + c[3])},
				slices.Concat(numbers(table, "predicted[no]"), numbers(table, "predicted[yes]"),
					numbers(table, "recall")[1:], numbers(table, "precision")[1:])...)
			near(t, "error rate", []float64{(c[1] + c[2]) / floats.Sum(c)}, must(res.Score(test())).Measures[cv.Misclassification])
			var flagged float64
			classes := must(must(res.PredictFrame(test(), lariat.Class)).Column("class"))
			for i, w := range numbers(test(), "w") {
				if classes.Cell(i) == "yes" {
					flagged += w
				}
			}
			near(t, "predicted events", []float64{c[1] + c[3]}, flagged)
		}
	}
}

func TestAThresholdIsSavedAndKnowsItsLambda(t *testing.T) {
	m := lariat.Model{Formula: "outcome ~ x1 + x2", Path: glmpath.Options{Lambda: []float64{0.05, 0.01}}}
	res := must(m.CV(t.Context(), tall(), cv.Options{Folds: 3, Measure: cv.PRAUC}))
	res = must(res.At(lariat.Lambda(0.05)))
	v := must(res.Validate(t.Context(), nil))
	decided := reloaded(must(res.WithThreshold(must(v.ThresholdForRecall(0.9)))))
	mentions(t, decided.Summary().String(), "CV average precision", "150 out-of-fold rows for a recall of 0.9")
	if got := decided.Threshold(); got != must(v.ThresholdForRecall(0.9)) {
		t.Errorf("the saved threshold is %v", got)
	}
	var warned string
	must(decided.PredictFrame(tall(), lariat.Class, collect(&warned)))
	if warned != "" {
		t.Errorf("at its own λ: %s", warned)
	}
	must(must(decided.At(lariat.Lambda(0.01))).PredictFrame(tall(), lariat.Class, collect(&warned)))
	mentions(t, warned, "chosen at λ = 0.05")

	fit := must(m.Fit(t.Context(), tall()))
	file := encoded(must(fit.WithThreshold(lariat.Threshold{Probability: 0.25}))).String()
	mentions(t, encoded(fit).String(), `"version":1,"family"`)
	mentions(t, file, `"version":2,"family"`)
	fails(t, errorOf(lariat.Decode(strings.NewReader(strings.Replace(file, `"probability":0.25`, `"probability":7`, 1)))), "threshold 7")
	fails(t, errorOf(fit.WithThreshold(lariat.Threshold{Probability: math.NaN()})), "Threshold", "probability")
	fails(t, errorOf(v.ThresholdForRecall(80)), "share")
	fails(t, errorOf(v.ThresholdForCost(0, 1)), "above 0")
	fails(t, errorOf(heldOut(t, rates).ThresholdForRecall(0.5)), "binomial")
}

func TestClassWeightsShapeTheFitButNotItsValidation(t *testing.T) {
	want := reference("means.json")["class_weights"]
	base := lariat.Model{Formula: "outcome ~ x1 + x3", Path: unpenalised}
	balanced, given := base, base
	balanced.BalanceClasses, given.ClassWeights = true, map[string]float64{"yes": 4}
	shards := lariat.Files([]string{"../../../testdata/reference/data/tall.csv"})
	for name, m := range map[string]lariat.Model{"balanced": balanced, "given": given} {
		for _, res := range []*lariat.Result{must(m.Fit(t.Context(), tall())), must(m.FitStream(t.Context(), shards))} {
			near(t, name, want[name], slices.Concat(res.Solution().Intercept, res.Solution().Coef(0))...)
		}
	}
	res := must(given.CV(t.Context(), tall(), cv.Options{Folds: 3}))
	for _, v := range []*lariat.Validation{
		must(res.Validate(t.Context(), nil)), must(reloaded(res).Validate(t.Context(), tall())),
	} {
		near(t, "rows", []float64{150}, floats.Sum(slices.Concat(v.Scores().Confusion...)))
		mentions(t, v.String(), "multiply the odds of yes by about 4")
	}
	mentions(t, must(given.Fit(t.Context(), tall())).Summary().String(), "take the class weights as counts")

	for phrase, weights := range map[string]map[string]float64{`did you mean "yes"`: {"yess": 2}, "above 0": {"no": 0}} {
		given.ClassWeights = weights
		fails(t, errorOf(given.Fit(t.Context(), tall())), "ClassWeights", phrase)
	}
	balanced.Formula = "amount ~ x1"
	fails(t, errorOf(balanced.Fit(t.Context(), tall())), "one class in each row")
}

func TestRatesAreRankedWithoutTheirExposure(t *testing.T) {
	want, v := reference("means.json")["rates"], heldOut(t, rates)
	near(t, "Gini", want["gini"], v.Scores().Measures[cv.Gini])
	var printed struct {
		Normalised float64 `json:"normalised_gini"`
	}
	must(0, json.Unmarshal(must(v.MarshalJSON()), &printed))
	near(t, "normalised", []float64{want["gini"][0] / want["best"][0]}, printed.Normalised)
	for _, column := range []string{"exposure", "actual", "expected"} {
		near(t, column, want[column], numbers(must(v.ActualExpected("region", 0)), column)...)
		near(t, "total "+column, []float64{floats.Sum(want[column])}, floats.Sum(numbers(must(v.Lift(0)), column)))
	}
	m := rates
	m.FoldColumn = "fold"
	res := must(m.CV(t.Context(), tall(), cv.Options{Measure: cv.Gini}))
	near(t, "CV", want["cv"], res.CV().Min.Mean)
	near(t, "out of fold", want["folds"], must(res.Validate(t.Context(), nil)).Scores().Measures[cv.Gini])

	// A cost per year, weighted by the years, is the same model.
	m = lariat.Model{Formula: "I(count / exposure) ~ region + plan", Family: family.Poisson{}, Weights: "exposure", Path: unpenalised}
	byOffset := rates
	byOffset.Weights = ""
	for _, column := range []string{"exposure", "actual", "expected", "lower", "lift"} {
		near(t, column, numbers(must(heldOut(t, byOffset).Lift(3)), column), numbers(must(heldOut(t, m).Lift(3)), column)...)
	}
}

func TestGroupsHaveEqualExposureAndKeepTies(t *testing.T) {
	df := must(dataframe.New(
		dataframe.Numbers("x", []float64{1, 2, 3, 3, 4, 5}), dataframe.Numbers("years", []float64{4, 2, 1, 1, 4, 0}),
		dataframe.Numbers("n", []float64{1, 1, 0, 2, 6, 0}), dataframe.Numbers("age", []float64{20, 30, math.NaN(), 50, 60, 70})))
	m := lariat.Model{Formula: "n ~ x + offset(log(years))", Family: family.Poisson{}, Path: unpenalised}
	v := must(must(m.Fit(t.Context(), df)).Validate(t.Context(), df))
	for column, want := range map[string][]float64{
		"rows": {1, 3, 1}, "exposure": {4, 4, 4}, "actual": {1, 3, 6}, "lift": {0.3, 0.9, 1.8}, "gain": {1, 0.9, 0.6},
	} {
		near(t, column, want, numbers(must(v.Lift(3)), column)...)
	}
	near(t, "Lorenz", []float64{0.1, 0.2, 0.4, 1}, numbers(must(v.Lorenz()), "actual")...)
	mentions(t, must(v.ActualExpected("age", 1)).String(), "20 to 60 4 11 10", "(missing) 1 1 0")
	fails(t, errorOf(v.ActualExpected("agee", 0)), "Column", `"age"`)
	fails(t, errorOf(v.Result().Validate(t.Context(), df, lariat.WithWeights("yeers"))), "Weights", `"years"`)
}

func TestManyClassesHaveATableEach(t *testing.T) {
	v := heldOut(t, lariat.Model{Formula: "kind ~ x1 + x2", Path: unpenalised})
	lift := must(v.Lift(2))
	near(t, "rows", slices.Repeat([]float64{30}, 6), numbers(lift, "rows")...)
	near(t, "expected", []float64{60}, floats.Sum(numbers(lift, "expected")))
	mentions(t, must(v.Confusion()).String(), "predicted[c]")
}
