package cv_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

func TestParse(t *testing.T) {
	for m := cv.Deviance; m <= cv.Concordance; m++ {
		if got := must(cv.ParseMeasure(strings.ToUpper(m.String()))); got != m {
			t.Errorf("%v is read as %v", m, got)
		}
	}
	for c := cv.AIC; c <= cv.EBIC; c++ {
		if got := must(cv.ParseCriterion(strings.ToUpper(c.String()))); got != c {
			t.Errorf("%v is read as %v", c, got)
		}
	}
	if _, err := cv.ParseMeasure("devience"); err == nil || !strings.Contains(err.Error(), `did you mean "deviance"`) {
		t.Errorf("got %v", err)
	}
	if _, err := cv.ParseCriterion("cp"); err == nil {
		t.Error("read an unknown criterion")
	}
}

func TestEvaluate(t *testing.T) {
	got := must(cv.Evaluate(cv.Predictions{
		Family: family.Gaussian{}, Y: family.Values([]float64{1, 2, 6, 9}), Weights: []float64{2, 1, 1, 0}, Link: []float64{2, 2, 4, math.NaN()},
	}))
	want := &cv.Scores{Rows: 3, Measures: map[cv.Standard]float64{cv.Deviance: 1.5, cv.MSE: 1.5, cv.MAE: 1}, RMSE: []float64{math.Sqrt(1.5)}, R2: got.R2}
	near(t, "R²", 1e-15, got.R2, 1-6.0/17)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}

	got = must(cv.Evaluate(cv.Predictions{Family: family.Binomial{}, Y: family.Classes([]int{0, 0, 1, 1, 1}), Link: []float64{-2, 1, 1, 3, -1}}))
	near(t, "AUC and errors", 1e-15, []float64{got.Measures[cv.AUC], got.Measures[cv.Misclassification]}, 4.5/6, 0.4)
	near(t, "confusion", 0, slices.Concat(got.Confusion...), 1, 1, 1, 2)

	got = must(cv.Evaluate(cv.Predictions{Family: family.Multinomial{}, Y: family.Classes([]int{0, 2}), Link: []float64{1, 0, 0, 1, 0, 0}}))
	near(t, "confusion", 0, slices.Concat(got.Confusion...), 1, 0, 0, 0, 0, 0, 0, 1, 0)

	got = must(cv.Evaluate(cv.Predictions{Family: family.Cox{}, Y: family.Survival([]float64{1, 2, 3}, []bool{true, true, false}), Link: []float64{1, 2, 0}}))
	deviance := math.Log(1+math.E+1/math.E) + math.Log(1+math.Exp(-2))
	near(t, "survival", 1e-14, []float64{got.Measures[cv.Concordance], got.Measures[cv.Deviance], float64(len(got.Measures))}, 2.0/3, deviance, 2)

	got = must(cv.Evaluate(cv.Predictions{Family: family.Gaussian{}, Y: family.Values([]float64{0.1, 0.1, 0.1}), Link: []float64{0, 1, 2}}))
	if got.R2 != nil {
		t.Errorf("a constant response has R² %v", got.R2)
	}
}

func TestBadPredictions(t *testing.T) {
	y := family.Values([]float64{1, 2})
	for cause, p := range map[string]cv.Predictions{
		"no family":     {Y: y, Link: []float64{1, 2}},
		"no response":   {Family: family.Gaussian{}},
		"1 predictions": {Family: family.Gaussian{}, Y: y, Link: []float64{1}},
		"row index 1":   {Family: family.Gaussian{}, Y: y, Link: []float64{1, math.NaN()}},
		"nothing":       {Family: family.Gaussian{}, Y: y, Link: []float64{1, 2}, Weights: []float64{0, 0}},
	} {
		if _, err := cv.Evaluate(p); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestProbabilitiesAreClipped(t *testing.T) {
	for _, f := range []family.Family{family.Binomial{}, family.Binomial{Link: family.Probit}, family.Binomial{Link: family.CLogLog}, family.Multinomial{}} {
		link := []float64{900, -900}
		if f == (family.Multinomial{}) {
			link = []float64{0, 0, 900, -900}
		}
		got := must(cv.Deviance.Score(cv.Predictions{Family: f, Y: family.Classes([]int{0, 1}), Link: link}))
		near(t, "deviance", 1e-9, []float64{got}, -2*math.Log(1e-5))
	}
}

func TestFoldsOfOneClassHaveNoAUC(t *testing.T) {
	s := simulate(30, 3, 40)
	prob := glmpath.Problem{X: s.x, Y: family.Classes(append(make([]int, 27), 1, 1, 1))}
	if res := run(t, prob, cv.Options{Folds: 5, Measure: cv.AUC, Path: tight()}); !warns(res.Warnings, "2 of the 5 folds") || !(res.Min.Mean >= 0.5) {
		t.Errorf("AUC %g, with warnings %q", res.Min.Mean, res.Warnings)
	}
	if _, err := cv.Run(t.Context(), prob, cv.Options{LeaveOneOut: true, Measure: cv.AUC, Path: tight()}); !errors.Is(err, cv.ErrUndefined) {
		t.Errorf("got %v", err)
	}
}

func TestOverflowIsNeverChosen(t *testing.T) {
	s := simulate(60, 3, 41)
	s.x.Set(0, 0, 1e5)
	prob := s.problems()["poisson"]
	res := run(t, prob, cv.Options{Folds: 3, Path: glmpath.Options{Lambda: []float64{50, 0.01}}})
	if c := res.Curves[0]; !math.IsInf(c.Mean[1], 1) || !math.IsInf(c.SE[1], 1) || res.Min.Index != 0 {
		t.Errorf("means %v ± %v, and the choice is %d", c.Mean, c.SE, res.Min.Index)
	}
}

// correlation is undefined for a model without predictors.
type correlation struct{}

func (correlation) String() string { return "correlation" }
func (correlation) Maximize() bool { return true }
func (correlation) Score(p cv.Predictions) (float64, error) {
	if slices.Min(p.Link) == slices.Max(p.Link) {
		return 0, cv.ErrUndefined
	}
	return stat.Correlation(p.Link, p.Y.Column(0), p.Weights), nil
}

// wrapped hides the type of a built-in measure, as a user's own would.
type wrapped struct{ cv.Measure }

func TestOwnMeasure(t *testing.T) {
	s := simulate(90, 5, 42)
	res := run(t, s.gaussian(), cv.Options{Measure: correlation{}, Path: glmpath.Options{Lambda: []float64{9, 0.7, 0.05}}})
	if !math.IsInf(res.Curves[0].Mean[0], -1) || res.Min.Index != 2 || res.Min.Mean < 0.6 {
		t.Errorf("correlations %v, and the choice is %d", res.Curves[0].Mean, res.Min.Index)
	}
	prob := s.problems()["multinomial"]
	prob.Weights = s.weights
	sameCurves(t, run(t, prob, cv.Options{Measure: wrapped{cv.Deviance}, Path: tight()}), run(t, prob, cv.Options{Path: tight()}))
}

// ownFamily and ownPenalty hide built-in types, so that no special case applies to them.
type (
	ownFamily  struct{ family.Family }
	ownPenalty struct{}
)

func (ownPenalty) Value(b []float64) float64 { return math.Abs(b[0]) }
func (ownPenalty) Prox(b []float64, t float64) {
	b[0] = math.Copysign(max(0, math.Abs(b[0])-t), b[0])
}

func TestOwnFamilyAndPenalty(t *testing.T) {
	problems := simulate(60, 4, 43).problems()
	for name, measures := range map[string][]cv.Standard{
		"poisson": {cv.Deviance, cv.MSE}, "binomial": {cv.AUC, cv.Misclassification}, "multinomial": {cv.MAE}, "cox": {cv.Deviance},
	} {
		for _, measure := range measures {
			prob, opts := problems[name], cv.Options{Folds: 3, Measure: measure, Path: tight()}
			want := run(t, prob, opts)
			prob.Family, prob.Penalty, prob.NoIntercept = ownFamily{want.Path.Family}, ownPenalty{}, name == "cox"
			sameCurves(t, run(t, prob, opts), want)
		}
	}
}

func TestScoresPrintOnOneLine(t *testing.T) {
	s := &cv.Scores{Rows: 1200, Measures: map[cv.Standard]float64{cv.AUC: 0.8125, cv.Deviance: 0.97312}}
	if got := s.String(); got != "1,200 rows: deviance 0.9731, auc 0.8125" {
		t.Error(got)
	}
}
