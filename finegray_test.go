package lariat_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// causes is the tall table with nine distinct times, so that every kind of ending is tied with every other.
func causes() *dataframe.Frame {
	df, kind := tall(), must(tall().Column("kind"))
	var times, codes []float64
	var words []string
	for i, status := range floatsOf(df, "status") {
		if kind.Cell(i) == "c" {
			status *= 2
		}
		times, codes = append(times, math.Ceil(floatsOf(df, "time")[i]/10)), append(codes, status)
		words = append(words, []string{"Censored", "relapse", "death"}[int(status)])
	}
	return frame(num("t", times...), num("code", codes...), dataframe.Strings("cause", words),
		must(df.Column("x1")), must(df.Column("x2")), must(df.Column("plan")), must(df.Column("fold")))
}

func fineGray(formula string) lariat.Model {
	return lariat.Model{Formula: formula, Family: family.FineGray{}, Path: glmpath.Options{Lambda: []float64{0}, Tol: 1e-9}}
}

// The numbers are those of crr and predict.crr in R's cmprsk 2.2-11.
func TestFineGrayMatchesCmprsk(t *testing.T) {
	for formula, event := range map[string]string{
		"Surv(t, code) ~ x1 + x2": "", "Surv(t, cause) ~ x1 + x2": "Relapse", "Surv(t, 7*code) ~ x1 + x2": "7",
	} {
		m := fineGray(formula)
		m.Event = event
		res := reloaded(must(m.Fit(ctx, causes())))
		near(t, "slopes", 1e-8, slopes(res), 0.40703775872552, -0.00509823782751)
		incidence := must(res.Incidence(rowRange(causes(), 0, 2), []float64{2, 5}))
		near(t, "by 2", 1e-8, floatsOf(incidence, "incidence[2]"), 0.217791081404, 0.258194672291)
		near(t, "by 5", 1e-8, floatsOf(incidence, "incidence[5]"), 0.328174023773, 0.383462367641)
		inference := must(m.Infer(ctx, causes(), lariat.InferOptions{}))
		near(t, "errors", 1e-9, []float64{inference.Estimates[0].SE, inference.Estimates[1].SE}, 0.1107579372186, 0.0102342496143)
	}
}

// The incidence, its variance and the concordance are those of R's survival. The Brier score and the
// AUC were summed in R from their definitions.
func TestFineGrayScores(t *testing.T) {
	v := must(must(fineGray("Surv(t, code) ~ x1 + x2").Fit(ctx, causes())).Validate(ctx, causes()))
	near(t, "concordance", 1e-9, []float64{v.Scores().Measures[cv.Concordance]}, 0.668693009119)
	const observed = 0.534120975855
	at, whole := must(v.AtTimes(5)), must(v.CalibrationAt(5, 1))
	for name, want := range map[string]float64{
		"incidence": observed, "brier": 0.221741855859, "auc": 0.709014106022, "null_brier": observed * (1 - observed),
	} {
		near(t, name, 1e-8, floatsOf(at, name), want)
	}
	for name, want := range map[string]float64{"actual": observed, "lower": 0.443546121233, "upper": 0.630399555231} {
		near(t, name, 1e-8, floatsOf(whole, name), want)
	}
	if said := v.String() + fmt.Sprint(must(v.KaplanMeier(2)).Names()); strings.Contains(strings.ToLower(said), "surviv") {
		t.Errorf("the scores speak of survival:\n%s", said)
	}
}

// At the maximum, each level and each stratum has the events that are expected of it.
func TestFineGrayExpectsItsOwnEvents(t *testing.T) {
	v := must(must(fineGray("Surv(t, code) ~ x1 + plan + strata(fold > 2)").Fit(ctx, causes())).Validate(ctx, causes()))
	near(t, "ratios", 1e-7, floatsOf(must(v.ActualExpected("plan", 0)), "ratio"), 1, 1, 1)
}

// A fold's curve of censoring is that of its own rows, though it is fitted to them all with weights of 0.
func TestFineGrayFoldsSeeOnlyTheirRows(t *testing.T) {
	df, m := causes(), fineGray("Surv(t, code) ~ x1 + x2")
	y := family.CompetingRisks(floatsOf(df, "t"), integers(floatsOf(df, "code")), 1)
	weights, eta := make([]float64, df.Len()), floatsOf(df, "x1")
	copy(weights, slices.Repeat([]float64{1}, 100))
	masked, alone := make([]float64, df.Len()), make([]float64, df.Len())
	near(t, "loss", 1e-12, []float64{must(m.Family.Loss(y, weights)).Gradient(masked, eta)},
		must(m.Family.Loss(y.Slice(0, 100), nil)).Gradient(alone[:100], eta[:100]))
	near(t, "gradient", 1e-12, masked, alone...)

	m.Path = glmpath.Options{NumLambda: 5}
	for _, measure := range []cv.Measure{cv.Deviance, cv.Concordance, cv.BrierAt(5), cv.AUCAt(5)} {
		res := must(m.CV(ctx, df, cv.Options{Folds: 3, Measure: measure}))
		mentions(t, must(res.Validate(ctx, nil)).String(), "Out-of-fold", "Incidence")
	}
}

func integers(values []float64) (whole []int) {
	for _, v := range values {
		whole = append(whole, int(v))
	}
	return whole
}

func TestFineGrayRefusals(t *testing.T) {
	df := causes()
	res := must(fineGray("Surv(t, code) ~ x1").Fit(ctx, df))
	fit := func(formula, event string) error {
		m := fineGray(formula)
		m.Event = event
		return second(m.Fit(ctx, df))
	}
	competing := family.CompetingRisks([]float64{1, 2}, []int{1, 2}, 1)
	for want, err := range map[string]error{
		"ask for the Incidence":      second(res.Survival(df, []float64{1})),
		"no median survival":         second(res.PredictFrame(df, lariat.MedianSurvival)),
		"depends on the competing":   second(res.Incidence(df, []float64{3}, lariat.Given(1))),
		`one of "death", "relapse"`:  fit("Surv(t, cause) ~ x1", ""),
		"stands for censoring":       fit("Surv(t, code) ~ x1", "0"),
		"is not among the causes":    fit("Surv(t, code) ~ x1", "3"),
		"is known to mean censoring": fit("Surv(t, plan) ~ x1", "pro"),
		"put the time first":         fit("Surv(code, x2) ~ x1", ""),
		"all are censored":           fit("Surv(t, 0*code) ~ x1", ""),
		"whole history":              fit("Surv(t/2, t, code) ~ x1", ""),
		"Fine-Gray model needs":      fit("t ~ x1", ""),
		"use the fine-gray family":   second(lariat.Model{Formula: "Surv(t, code) ~ x1"}.Fit(ctx, df)),
		"text; name the event":       second(lariat.Model{Formula: "Surv(t, cause) ~ x1"}.Fit(ctx, df)),
		"use FineGray":               second(family.Cox{}.Loss(competing, nil)),
		"the cause is 0":             family.CompetingRisks([]float64{1}, []int{1}, 0).Err(),
	} {
		mentions(t, fmt.Sprint(err), want)
	}
	// The remedy for a word that is not known must itself work.
	if err := fit(`Surv(t, ifelse(plan == "plus", "censored", plan)) ~ x1`, "pro"); err != nil {
		t.Error(err)
	}
}

func second[T any](_ T, err error) error { return err }

// No two times tie, so the time for each row shows whether the work is linear.
func BenchmarkFineGray(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		rng := rand.New(rand.NewPCG(1, 1))
		x, times, codes := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range n {
			x[i], codes[i] = rng.NormFloat64(), float64(rng.IntN(3))
			times[i] = rng.ExpFloat64() * math.Exp(-x[i]/2)
		}
		df := frame(num("x", x...), num("t", times...), num("code", codes...))
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				must(fineGray("Surv(t, code) ~ x").Fit(ctx, df))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/row")
		})
	}
}

func ExampleResult_Incidence() {
	patients, _ := dataframe.New(
		dataframe.Numbers("years", []float64{1, 2, 2, 3, 4, 5, 6, 7}),
		dataframe.Strings("ending", strings.Fields("relapse death relapse censored relapse death relapse censored")),
		dataframe.Numbers("stage", []float64{3, 1, 2, 2, 3, 2, 1, 1}),
	)
	model := lariat.Model{
		Formula: "Surv(years, ending) ~ stage", Family: family.FineGray{}, Event: "relapse",
		Path: glmpath.Options{Lambda: []float64{0.1}},
	}
	res, err := model.Fit(ctx, patients)
	if err != nil {
		panic(err)
	}
	chances, _ := res.Incidence(patients, []float64{5})
	byFive, _ := chances.Column("incidence[5]")
	fmt.Printf("%.2f\n", byFive.Floats()[:3])
	// Output: [0.69 0.17 0.38]
}
