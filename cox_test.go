package lariat_test

import (
	"bytes"
	"math"
	"regexp"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

// heard returns an option that gathers warnings.
func heard(warnings *[]string) lariat.Option {
	return lariat.OnWarning(func(w string) { *warnings = append(*warnings, w) })
}

func risks(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) []float64 {
	return floatsOf(must(res.PredictFrame(df, lariat.Risk, opts...)), "risk")
}

func TestACoxColumnFarFromZeroChangesNothingButTheReference(t *testing.T) {
	m := lariat.Model{
		Formula: "Surv(time, status) ~ x1 + x2 + offset(x3 / 10)", Weights: "w", Path: grid(0.1, 0.01),
		Missing: formula.Impute,
	}
	df := withValue(tall(), "x2", nan, 3)
	want := must(must(m.CV(ctx, df, cv.Options{Folds: 3})).At(lariat.Lambda(0.01)))
	for _, shift := range []float64{1e5, -1e5} {
		far := altered(df, "x1", func(_ int, v float64) float64 { return v + shift })
		fit := must(must(m.CV(ctx, far, cv.Options{Folds: 3})).At(lariat.Lambda(0.01)))
		near(t, "out of fold", 1e-6, floatsOf(must(fit.SolveOutOfFold(ctx, lariat.Risk)), "risk"),
			floatsOf(must(want.SolveOutOfFold(ctx, lariat.Risk)), "risk")...)
		for _, res := range []*lariat.Result{fit, reloaded(fit)} {
			fails(t, errorOf(res.Predict(far)), "row 1", "out of range", "Risk")
			fails(t, errorOf(res.Baseline()), "out of range", "RiskBaseline")
			near(t, "risk", 1e-6, risks(res, far), risks(want, df)...)
			between := lariat.Lambda(0.05)
			near(t, "interpolated", 1e-6, risks(must(res.At(between)), far), risks(must(want.At(between)), df)...)
			near(t, "residuals", 1e-6, floatsOf(must(res.Residuals(far, lariat.Deviance)), "residual"),
				floatsOf(must(want.Residuals(df, lariat.Deviance)), "residual")...)
			near(t, "deviance", 1e-6, []float64{must(res.Score(far)).Measures[cv.Deviance]},
				must(want.Score(df)).Measures[cv.Deviance])

			// S(t) = exp(−hazard·risk), by either reference.
			baseline := must(res.RiskBaseline())
			at, hazard := floatsOf(baseline, "time")[20:21], floatsOf(baseline, "hazard")[20]
			curves := must(want.Survival(df, at))
			near(t, "survival", 1e-6, []float64{math.Exp(-hazard * risks(res, far)[0])},
				floatsOf(curves, curves.Names()[0])[0])
		}
	}
	link := floatsOf(must(want.PredictFrame(df, lariat.Link)), "link")
	mean := stat.Mean(link, floatsOf(df, "w"))
	near(t, "the reference", 1e-12, risks(want, df)[:1], math.Exp(link[0]-mean))
}

func TestAFileWithoutItsMeanRowOrFollowUpStillPredicts(t *testing.T) {
	res := must(lariat.Model{Formula: "Surv(time, status) ~ x1", Path: grid(0.01)}.Fit(ctx, tall()))
	optional := regexp.MustCompile(`,"mean_row":\{[^}]*\}|,"follow_up":[^}]*`)
	bare := must(lariat.Decode(bytes.NewReader(optional.ReplaceAll(encoded(res), nil))))
	var warnings []string
	ratios := risks(bare, tall(), heard(&warnings))
	floats.Div(ratios, risks(res, tall()))
	near(t, "ratios between rows", 1e-12, []float64{floats.Min(ratios) / floats.Max(ratios)}, 1)
	must(bare.Survival(tall(), []float64{1e6}, heard(&warnings)))
	if len(warnings) != 2 {
		t.Fatalf("the warnings are %q", warnings)
	}
	mentions(t, warnings[0], "without its mean training row")
	mentions(t, warnings[1], "the last event is at")

	lacking := bytes.Replace(encoded(res), []byte(`"mean_row":{"columns":[0]`), []byte(`"mean_row":{"columns":[1]`), 1)
	fails(t, errorOf(lariat.Decode(bytes.NewReader(lacking))), "the mean row lacks a column")
}

func TestSurvivalBeyondFollowUpWarnsByStratum(t *testing.T) {
	df := frame(num("t", 1, 2, 3, 4, 5, 6, 7, 9), num("s", 1, 1, 1, 0, 1, 1, 1, 0), num("x", 1, 3, 2, 1, 2, 1, 3, 2),
		text("g", "a a a a b b b b"))
	res := reloaded(must(lariat.Model{Formula: "Surv(t, s) ~ x + strata(g)", Path: grid(0.01)}.Fit(ctx, df)))
	var warnings []string
	must(res.Survival(df, []float64{3.5, 4}, heard(&warnings)))
	must(res.Survival(must(df.Take([]int{5})), []float64{9}, heard(&warnings)))
	must(res.Survival(df, []float64{4, 8, 10}, heard(&warnings)))
	if len(warnings) != 1 {
		t.Fatalf("the warnings are %q", warnings)
	}
	mentions(t, warnings[0], "the end of follow-up in the stratum a is at 4", "at 8, 10,")
}
