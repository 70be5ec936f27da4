package validation_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

var (
	times   = []float64{10.5, 30.5, 70.5}
	efron   = must(family.Parse("cox:efron"))
	plain   = lariat.Model{Formula: "Surv(time, status) ~ x1 + x2 + region", Path: unpenalised}
	late    = lariat.Model{Formula: "Surv(start, time, status) ~ x1 + x2", Path: unpenalised}
	layered = lariat.Model{
		Formula: "Surv(time, status) ~ x1 + x2 + strata(plan)", Family: efron, Weights: "w", Path: unpenalised,
	}
)

// heldOut fits, saves and loads m, and validates it on the other rows.
func heldOut(t *testing.T, m lariat.Model, opts ...lariat.Option) *lariat.Validation {
	return must(reloaded(must(m.Fit(t.Context(), train()))).Validate(t.Context(), test(), opts...))
}

func TestScoresAtTimesAreThoseOfR(t *testing.T) {
	want := reference("survival.json")
	for name, m := range map[string]lariat.Model{"plain": plain, "layered": layered} {
		v := heldOut(t, m)
		got := must(v.AtTimes(times...))
		near(t, name+" Brier", want[name]["brier"], numbers(got, "brier")...)
		near(t, name+" AUC", want[name]["auc"], numbers(got, "auc")...)
		near(t, name+" integral", want[name]["integrated"], numbers(must(v.AtTimes(30)), "integrated_brier")...)
	}
	v := heldOut(t, lariat.Model{Formula: "Surv(untied, status) ~ x1 + x2", Path: unpenalised})
	near(t, "ipred", want["ipred"]["brier"], numbers(must(v.AtTimes(times...)), "brier")...)
}

func TestEachFoldHasItsOwnBaseline(t *testing.T) {
	want, m := reference("survival.json"), layered
	m.FoldColumn = "fold"
	// Far from 0, the folds' linear predictors differ by far more than the rows' do.
	df := derived(tall(), "x1", "x1", func(_ int, x float64) float64 { return x + 1e4 })
	brier := must(m.CV(t.Context(), df, cv.Options{Measure: cv.BrierAt(30.5)}))
	auc := must(m.CV(t.Context(), df, cv.Options{Measure: cv.AUCAt(30.5)}))
	near(t, "CV Brier", want["cv"]["brier"], brier.CV().Min.Mean)
	near(t, "CV AUC", want["cv"]["auc"], auc.CV().Min.Mean)
	// Alone, a measure takes the baseline from the rows that it scores.
	own := numbers(must(must(brier.Validate(t.Context(), df)).AtTimes(30.5)), "brier")
	near(t, "alone", own, must(cv.BrierAt(30.5).Score(must(brier.Compare(df)))))
	mentions(t, reloaded(auc).Summary().String(), "CV auc:30.5")
	got := must(must(brier.Validate(t.Context(), nil)).AtTimes(times...))
	near(t, "Brier", want["folds"]["brier"], numbers(got, "brier")...)
	near(t, "AUC", want["folds"]["auc"], numbers(got, "auc")...)
}

func TestIntegratedBrierPrefersTheSignalToNothing(t *testing.T) {
	m := lariat.Model{Formula: plain.Formula, Path: glmpath.Options{Lambda: []float64{10, 0.02}}}
	res := reloaded(must(m.CV(t.Context(), tall(), cv.Options{Folds: 3, Measure: cv.Brier})))
	if mean := res.CV().Curves[0].Mean; res.CV().Measure != cv.Brier || !(0 < mean[1] && mean[1] < mean[0] && mean[0] < 0.25) {
		t.Errorf("the curve of %v is %v", res.CV().Measure, mean)
	}
}

func TestProportionalHazardsIsCoxZphWhateverThePenalty(t *testing.T) {
	want := reference("survival.json")["zph"]
	table := func(v *lariat.Validation) (rows []float64) {
		got := must(v.ProportionalHazards(t.Context()))
		for i := range got.Len() {
			rows = append(rows, numbers(got, "chisq")[i], numbers(got, "df")[i], numbers(got, "p")[i])
		}
		return rows
	}
	ridge, lateEfron := plain, late
	ridge.Penalty, ridge.Path, lateEfron.Family = penalty.Ridge{}, glmpath.Options{Lambda: []float64{1}}, efron
	near(t, "plain", want["plain"], table(heldOut(t, plain))...)
	near(t, "ridge", want["plain"], table(heldOut(t, ridge))...)
	near(t, "strata", want["layered"], table(heldOut(t, layered, lariat.WithWeights("")))...)
	near(t, "late entry", want["late"], table(heldOut(t, lateEfron))...)
	near(t, "weights", want["repeated"], table(heldOut(t, plain, lariat.WithWeights("k")))...)
	validated := must(ridge.CV(t.Context(), tall(), cv.Options{Folds: 3}))
	near(t, "out of fold", want["all"], table(must(validated.Validate(t.Context(), nil)))...)

	sparse := plain
	sparse.Formula, sparse.Path = "Surv(time, status) ~ plan + x1 + x3 + x2 + region", glmpath.Options{Lambda: []float64{1e-4}}
	sparse.PenaltyFactor = map[string]float64{"plan": math.Inf(1), "x3": math.Inf(1)}
	near(t, "terms left out", want["plain"], table(heldOut(t, sparse))...)

	ridge.Formula += " + I(2 * x1)"
	aliased := table(heldOut(t, ridge))
	near(t, "a repeated column", want["plain"][9:], aliased[12:]...)

	x := mat.NewDense(150, 2, nil)
	x.SetCol(0, numbers(tall(), "x1"))
	x.SetCol(1, numbers(tall(), "x2"))
	lateEfron.Formula, lateEfron.Matrix = "Surv(start, time, status) ~ .", x.Slice(0, 90, 0, 2)
	near(t, "a matrix", want["late"], table(heldOut(t, lateEfron, lariat.WithMatrix(x.Slice(90, 150, 0, 2))))...)
}

func TestObservedCurvesAreSurvfits(t *testing.T) {
	want := reference("survival.json")
	for name, got := range map[string]*dataframe.Frame{
		"calibration": must(heldOut(t, plain).CalibrationAt(30.5, 3)),
		"curve":       must(heldOut(t, late, lariat.WithWeights("k")).KaplanMeier(1)),
		"events":      must(heldOut(t, late).ActualExpected("plan", 0)),
	} {
		for column, values := range want[name] {
			near(t, name+" "+column, values, numbers(got, column)...)
		}
	}
}

func TestMedianAndConditionalSurvivalAreSurvfits(t *testing.T) {
	want, res := reference("survival.json")["rows"], reloaded(must(layered.Fit(t.Context(), train())))
	rows, given := test().Filter(func(i int) bool { return i < 8 }), lariat.Given(20.5)
	near(t, "median", want["median"], numbers(must(res.PredictFrame(rows, lariat.MedianSurvival)), "median")...)
	near(t, "conditional median", want["median_given"],
		numbers(must(res.PredictFrame(rows, lariat.MedianSurvival, given)), "median")...)
	near(t, "conditional", want["given"], numbers(must(res.Survival(rows, times[2:], given)), "survival[70.5]")...)

	each := lariat.Given(20.5, math.NaN(), 80, 20.5, 20.5, 20.5, 20.5, 20.5)
	near(t, "by row", append([]float64{want["given"][0], math.NaN(), 1}, want["given"][3:]...),
		numbers(must(res.Survival(rows, times[2:], each)), "survival[70.5]")...)
	fails(t, errorOf(res.Survival(rows, times, lariat.Given(1, 2))), "Given", "each of the 8")

	var warned string
	never := must(res.PredictFrame(rows, lariat.MedianSurvival, lariat.Given(1e6), collect(&warned)))
	near(t, "never", []float64{math.NaN()}, numbers(never, "median")[0])
	mentions(t, warned, "missing in 8 rows")
}

func TestRowsCensoredAtTheHorizonHaveSurvivedIt(t *testing.T) {
	df := must(dataframe.New(dataframe.Numbers("time", []float64{1, 2, 2, 5, 5}),
		dataframe.Numbers("event", []float64{1, 1, 0, 0, 0}), dataframe.Numbers("x", []float64{1, 2, 3, 4, 5})))
	m := lariat.Model{Formula: "Surv(time, event) ~ x", Path: glmpath.Options{Lambda: []float64{100}}}
	var warned string
	got := must(must(must(m.Fit(t.Context(), df)).Validate(t.Context(), df, collect(&warned))).AtTimes(2, 5, 6))
	// The event at 2 precedes the censoring there, so the two survivors count for three.
	s := math.Exp(-1.0/5 - 1.0/4)
	brier := (2*s*s + 3*(1-s)*(1-s)) / 5
	near(t, "Brier", []float64{brier, brier, math.NaN()}, numbers(got, "brier")...)
	near(t, "null", []float64{0.24, 0.24, math.NaN()}, numbers(got, "null_brier")...)
	mentions(t, warned, "follow-up ends at 5", "no scores at 6")
}

func TestWhatCannotBeScoredIsRefusedWithTheReason(t *testing.T) {
	v, numeric := heldOut(t, late), heldOut(t, lariat.Model{Formula: "amount ~ x1", Path: unpenalised})
	fails(t, errorOf(v.AtTimes(30)), "(start, stop]", "concordance")
	fails(t, errorOf(v.CalibrationAt(30, 0)), "(start, stop]")
	fails(t, errorOf(late.CV(t.Context(), tall(), cv.Options{Measure: cv.Brier})), "Measure", "(start, stop]")
	fails(t, errorOf(plain.CV(t.Context(), tall(), cv.Options{Measure: cv.BrierAt(3000)})), "ends at 90")
	fails(t, errorOf(v.Lift(0)), "no mean")
	fails(t, errorOf(v.KaplanMeier(-1)), "Groups")
	fails(t, errorOf(heldOut(t, plain).AtTimes(math.NaN())), "Times")
	fails(t, errorOf(numeric.AtTimes(30)), "need a Cox model")
	fails(t, errorOf(numeric.Confusion()), "classes")
	fails(t, errorOf(numeric.Lorenz()), "never negative")
	fails(t, errorOf(numeric.Result().Validate(t.Context(), nil)), "out-of-fold")
	empty := lariat.Model{Formula: plain.Formula, Path: glmpath.Options{Lambda: []float64{100}}}
	fails(t, errorOf(heldOut(t, empty).ProportionalHazards(t.Context())), "no term", "smaller λ")
}

// simulated returns rows whose hazard is exp(x + z), with about a third censored.
func simulated(n int, seed uint64) *dataframe.Frame {
	random := rand.New(rand.NewPCG(seed, 1))
	x, z, time, event := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
	for i := range x {
		x[i], z[i] = random.NormFloat64(), random.NormFloat64()
		fails, leaves := random.ExpFloat64()/math.Exp(x[i]+z[i]), 2*random.ExpFloat64()
		time[i], event[i] = min(fails, leaves), fails < leaves
	}
	return must(dataframe.New(dataframe.Numbers("x", x), dataframe.Numbers("z", z),
		dataframe.Numbers("time", time), dataframe.Bools("event", event)))
}

func TestShrinkageDoesNotPassForAChangeInTime(t *testing.T) {
	const trials = 200
	m := lariat.Model{Formula: "Surv(time, event) ~ x + z", Path: glmpath.Options{Lambda: []float64{0.15}}}
	rejected := 0
	for seed := range uint64(trials) {
		df := simulated(200, seed)
		p := numbers(must(must(must(m.Fit(t.Context(), df)).Validate(t.Context(), df)).ProportionalHazards(t.Context())), "p")
		if p[len(p)-1] < 0.05 {
			rejected++
		}
	}
	if rejected < 3 || rejected > 19 { // the middle 99.5% of a binomial at 5%
		t.Errorf("%d of %d true models were rejected", rejected, trials)
	}
}

func BenchmarkSurvival(b *testing.B) {
	df := simulated(200_000, 1)
	res := must(lariat.Model{Formula: "Surv(time, event) ~ x + z", Path: unpenalised}.Fit(b.Context(), df))
	for b.Loop() {
		v := must(res.Validate(b.Context(), df))
		must(v.AtTimes(0.5, 1, 2))
		must(v.KaplanMeier(0))
		must(v.ProportionalHazards(b.Context()))
	}
}
