package lariat_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

func TestFamilyAndClassesFromResponse(t *testing.T) {
	for _, c := range []struct {
		response string
		given    family.Family
		want     string
	}{
		{"amount", nil, "gaussian []"},
		{"count", nil, "gaussian []"},
		{"outcome", nil, "binomial [no yes]"},
		{"status", nil, "binomial [0 1]"},
		{"amount > 0", nil, "binomial [false true]"},
		{"kind", nil, "multinomial [a b c]"},
		{"factor(fold)", nil, "multinomial [1 2 3 4 5]"},
		{"cbind(amount, amount2)", nil, "gaussian []"},
		{"Surv(time, status)", nil, "cox []"},
		{"status + 9", family.Binomial{}, "binomial [9 10]"},
		{"wins / (wins + losses)", family.Binomial{}, "binomial [0 1]"},
		{"cbind(wins, losses)", family.Binomial{}, "binomial [losses wins]"},
		{"fold * 4", family.Multinomial{}, "multinomial [4 8 12 16 20]"},
		{"amount > 0", family.Gaussian{}, "gaussian []"},
	} {
		res := must(lariat.Model{Formula: c.response + " ~ x1", Family: c.given, Path: grid(0.01)}.Fit(ctx, tall()))
		if got := fmt.Sprint(res.Family(), " ", res.Classes()); got != c.want {
			t.Errorf("%s gave %s, want %s", c.response, got, c.want)
		}
	}
}

func TestEvent(t *testing.T) {
	m := lariat.Model{Formula: "outcome ~ x1", Path: grid(0.01)}
	yes := must(m.Fit(ctx, tall()))
	m.Event = "no"
	no := must(m.Fit(ctx, tall()))
	near(t, "slope", 1e-7, slopes(no), -slopes(yes)[0])
	mentions(t, no.Summary().String(), "outcome is no, in 69 rows")
	if a, b := must(yes.PredictFrame(tall(), lariat.Class)), must(no.PredictFrame(tall(), lariat.Class)); a.String() != b.String() {
		t.Errorf("the classes depend on the event:\n%v\n%v", a, b)
	}
}

func TestStatusCodings(t *testing.T) {
	want := slopes(must(lariat.Model{Formula: "Surv(time, status) ~ x1", Path: grid(0.01)}.Fit(ctx, tall())))
	for status, event := range map[string]string{"status + 1": "", "status == 1": "", "1 - status": "0"} {
		res := must(lariat.Model{Formula: "Surv(time, " + status + ") ~ x1", Event: event, Path: grid(0.01)}.Fit(ctx, tall()))
		near(t, status, 0, slopes(res), want...)
	}
}

func TestInterceptOnly(t *testing.T) {
	df := frame(num("y", 1, 2, 3, 6), num("t", 1, 1, 2, 2), num("dead", 1, 0, 0, 0), text("class", "a b c c"))
	first := must(df.Take([]int{0}))
	for _, c := range []struct {
		model lariat.Model
		want  []float64
	}{
		{lariat.Model{Formula: "y ~ 1"}, []float64{3}},
		{lariat.Model{Formula: "y ~ 1", Penalty: penalty.Group{}}, []float64{3}},
		{lariat.Model{Formula: "y ~ 0"}, []float64{0}},
		{lariat.Model{Formula: "y ~ offset(log(t))", Family: family.Poisson{}}, []float64{2}},
		{lariat.Model{Formula: "dead ~ 1"}, []float64{0.25}},
		{lariat.Model{Formula: "class ~ 1"}, []float64{0.25, 0.25, 0.5}},
	} {
		near(t, c.model.Formula, 1e-6, must(reloaded(must(c.model.Fit(ctx, df))).Predict(first)), c.want...)
	}
	cox := reloaded(must(lariat.Model{Formula: "Surv(y, dead) ~ 1"}.Fit(ctx, df)))
	near(t, "hazard", 1e-12, floatsOf(must(cox.Baseline()), "hazard"), 0.25)

	// A row left out misses the others' mean by 4/3 of its own deviation.
	m := lariat.Model{Formula: "y ~ 1"}
	near(t, "CV error", 1e-12, must(m.CV(ctx, df, cv.Options{LeaveOneOut: true})).CV().Curves[0].Mean, 3.5*16/9)
	fails(t, errorOf(m.Stability(ctx, df, lariat.StabilityOptions{})), "no predictors")
	mentions(t, must(lariat.Model{Formula: "y ~ ."}.Fit(ctx, must(df.Select("y")))).Summary().String(), "the dot stands for no columns")
}

func TestBadModels(t *testing.T) {
	// The first row is dropped, so that errors must count past it.
	df := withValue(tall(), "x1", nan, 0)
	df = must(df.With(dataframe.Strings("id", numberedWords(150))))
	for _, c := range []struct {
		model lariat.Model
		df    *dataframe.Frame
		want  []string
	}{
		{lariat.Model{Formula: "~ x1"}, df, []string{"no response"}},
		{lariat.Model{Formula: "amount ~ x1", Weights: "W"}, df, []string{`Weights: the data have no column "W"`}},
		{lariat.Model{Formula: "Surv(time, status) ~ x1", Event: "2"}, df, []string{"Event", "status == 2"}},
		{lariat.Model{Formula: "Surv(status + 1, time) ~ x1"}, df, []string{"put the status last"}},
		{lariat.Model{Formula: "amount ~ x1"}, nil, []string{"nil"}},
		{lariat.Model{Formula: "amount ~ x1", Weights: "w"}, withValue(df, "w", -1, 6), []string{"row 7", "w", "0 or more"}},
		{lariat.Model{Formula: "amount ~ x1", Weights: "region"}, df, []string{"Weights", "text"}},
		{lariat.Model{Formula: "count ~ x1", Family: family.Poisson{}}, withValue(df, "count", -2, 9), []string{"row 10", "count"}},
		{lariat.Model{Formula: "cost ~ x1", Family: family.Gamma{}}, withValue(df, "cost", 0, 3), []string{"row 4", "cost"}},
		{lariat.Model{Formula: "Surv(start, time, status) ~ x1"}, withValue(df, "start", 1e6, 4), []string{"row 5", "Surv(start, time, status)"}},
		{lariat.Model{Formula: "Surv(time, status) ~ x1"}, withValue(df, "status", 3, 4), []string{"row 5", "status is 3"}},
		{lariat.Model{Formula: "Surv(time, time < 0) ~ x1"}, df, []string{"no events"}},
		{lariat.Model{Formula: "amount ~ x1", Family: family.Cox{}}, df, []string{"Surv("}},
		{lariat.Model{Formula: "kind ~ x1", Family: family.Binomial{}}, df, []string{"3 classes", "multinomial"}},
		{lariat.Model{Formula: "kind ~ x1", Family: family.Poisson{}}, df, []string{"needs numbers"}},
		{lariat.Model{Formula: "amount ~ x1", Family: family.Multinomial{}}, df, []string{"too many for classes"}},
		{lariat.Model{Formula: "id ~ x1"}, df, []string{"149 different values"}},
		{lariat.Model{Formula: "outcome ~ x1", Event: "yess"}, df, []string{"Event", `did you mean "yes"`}},
		{lariat.Model{Formula: "amount ~ x1", Event: "1"}, df, []string{"Event"}},
		{lariat.Model{Formula: "kind ~ x1 + offset(x2)"}, df, []string{"3 linear predictors"}},
		{lariat.Model{Formula: "amount ~ region", PenaltyFactor: map[string]float64{"regoin": 0}}, df, []string{"PenaltyFactor", "region"}},
		{lariat.Model{Formula: "amount ~ x1 + x2", Lower: map[string]float64{"x2": 1}}, df, []string{"Lower", "for x2"}},
		{lariat.Model{Formula: "amount ~ x1", Missing: formula.Refuse}, df, []string{"row 1", "x1"}},
		{lariat.Model{Formula: "amount ~ .", Matrix: mat.NewDense(3, 1, nil)}, df, []string{"3 rows", "150"}},
		{lariat.Model{Formula: "amount ~ .", Matrix: matrixOf(withValue(df, "x2", math.Inf(1), 7), "x3", "x2")}, df, []string{"row 8", "V2"}},
		{lariat.Model{Formula: "amount ~ .", Matrix: matrixOf(df, "x2"), Penalty: penalty.Group{}}, df, []string{"each column's group"}},
	} {
		fails(t, errorOf(c.model.Fit(ctx, c.df)), c.want...)
		fails(t, errorOf(c.model.CV(ctx, c.df, cv.Options{})), c.want...)
	}
}

func numberedWords(n int) (words []string) {
	for i := range n {
		words = append(words, fmt.Sprint("w", i))
	}
	return words
}

func matrixOf(df *dataframe.Frame, names ...string) *mat.Dense {
	x := mat.NewDense(df.Len(), len(names), nil)
	for j, name := range names {
		x.SetCol(j, floatsOf(df, name))
	}
	return x
}

func TestDotLeavesOutReservedColumns(t *testing.T) {
	df := must(tall().Select("amount", "x1", "w", "fold"))
	res := must(lariat.Model{Formula: "amount ~ .", Weights: "w", FoldColumn: "fold"}.CV(ctx, df, cv.Options{}))
	if !slices.Equal(res.Names(), []string{"x1"}) || res.CV().Folds != 5 {
		t.Errorf("got columns %v and %d folds", res.Names(), res.CV().Folds)
	}
	// New rows need neither column, and are then unweighted.
	bare := must(df.Select("amount", "x1"))
	near(t, "RMSE", 0, must(res.Score(bare)).RMSE, must(res.Score(altered(df, "w", func(int, float64) float64 { return 1 }))).RMSE...)
}

func TestScoringIgnoresFoldsAndGroups(t *testing.T) {
	for _, m := range []lariat.Model{{FoldColumn: "fold"}, {GroupColumn: "region"}} {
		m.Formula, m.Path = "amount ~ x1", grid(1)
		df := withValue(must(tall().Select("amount", "x1", "fold")), "fold", nan, 3)
		if rows := must(must(m.CV(ctx, tall(), cv.Options{})).Score(df)).Rows; rows != 150 {
			t.Errorf("scored %d rows, want all 150", rows)
		}
	}
}

func TestNarrowerNameOverrides(t *testing.T) {
	res := must(lariat.Model{
		Formula: "amount ~ x1 + region", Path: grid(1e6),
		PenaltyFactor: map[string]float64{".": 0, "region": math.Inf(1), "region[south]": 0},
		Upper:         map[string]float64{"x1": 2},
	}.Fit(ctx, tall()))
	if s := res.Solution(); !slices.Equal(s.Support, []int{0, 2}) || math.Abs(s.Slopes[0][0]-2) > 1e-12 {
		t.Errorf("got columns %v with slopes %v", s.Support, s.Slopes)
	}
	near(t, "by name", 0, must(res.Coef("region[south]")), slopes(res)[2])
	near(t, "intercept", 0, must(res.Coef("(Intercept)")), res.Solution().Intercept...)
	fails(t, errorOf(res.Coef("region")), "several columns", "region[north]")
}

func TestTermsAreGroups(t *testing.T) {
	for _, pen := range []penalty.Penalty{penalty.Group{}, penalty.GroupElasticNet{Alpha: 0.5}, ownGroup{}} {
		sizes := map[int]bool{}
		for _, s := range must(lariat.Model{Formula: "amount ~ region", Penalty: pen}.Fit(ctx, tall())).Path().Solutions {
			sizes[len(s.Support)] = true
		}
		if len(sizes) != 2 || !sizes[0] || !sizes[3] {
			t.Errorf("%v gave the sizes %v, want 0 and 3", pen, sizes)
		}
	}
}

type ownGroup struct{ penalty.Group }

func TestMatrixEqualsFrame(t *testing.T) {
	df, x := withValue(tall(), "count", nan, 2, 77), matrixOf(tall(), "x1", "x2", "x3")
	m := lariat.Model{Formula: "count ~ x1 + x2 + x3 + offset(log(exposure))", Family: family.Poisson{}, Weights: "w", FoldColumn: "fold", Path: grid(0.5, 0.1)}
	want := must(m.CV(ctx, df, cv.Options{KeepPredictions: true}))
	m.Formula, m.Matrix, m.MatrixNames = "count ~ . + offset(log(exposure))", x, []string{"x1", "x2", "x3"}
	got := must(m.CV(ctx, df, cv.Options{KeepPredictions: true}))
	near(t, "curve", 1e-7, got.CV().Curves[0].Mean, want.CV().Curves[0].Mean...)
	near(t, "x3", 1e-7, must(reloaded(got).Coef("x3")), must(want.Coef("x3"))...)
	near(t, "out of fold", 1e-7, floatsOf(must(got.OutOfFold(lariat.Link)), "link"), floatsOf(must(want.OutOfFold(lariat.Link)), "link")...)
	df = withValue(df, "exposure", nan, 5)
	near(t, "predictions", 1e-7, must(got.Predict(df, lariat.WithMatrix(x))), must(want.Predict(df))...)
	mentions(t, got.Summary().String(), "148 used, 2 dropped")
	fails(t, errorOf(got.Predict(df)), "fitted to a matrix")
	fails(t, errorOf(got.Predict(df, lariat.WithMatrix(matrixOf(df, "x1")))), "model's 3")
	fails(t, errorOf(want.Predict(df, lariat.WithMatrix(x))), "takes no matrix")
}

func TestGivenFoldsFollowTheFrame(t *testing.T) {
	df := withValue(tall(), "x1", nan, 0, 40)
	var fold []int
	for _, f := range floatsOf(df, "fold") {
		fold = append(fold, int(f)-1)
	}
	m := lariat.Model{Formula: "amount ~ x1 + x2", Path: grid(2, 1)}
	bySlice := must(m.CV(ctx, df, cv.Options{FoldOf: fold}))
	fails(t, errorOf(m.CV(ctx, df, cv.Options{FoldOf: fold[3:]})), "FoldOf", "150 rows")
	m.FoldColumn = "fold"
	near(t, "curve", 0, bySlice.CV().Curves[0].Mean, must(m.CV(ctx, df, cv.Options{})).CV().Curves[0].Mean...)
	fails(t, errorOf(m.CV(ctx, df, cv.Options{FoldOf: fold})), "one or the other")

	validation := altered(df, "fold", func(i int, _ float64) float64 { return float64(i/100 - 1) })
	mentions(t, must(m.CV(ctx, validation, cv.Options{})).Summary().String(), "one validation set, as given")
	m.FoldColumn, m.GroupColumn = "", "region"
	mentions(t, must(m.CV(ctx, df, cv.Options{})).Summary().String(), "4 folds, keeping groups whole")
}

func TestImputationIsLearnedInEachFold(t *testing.T) {
	df := withValue(tall(), "x1", nan, 0, 1, 2, 3, 4, 5, 6, 7)
	df = withValue(df, "amount", nan, 8)
	m := lariat.Model{Formula: "amount ~ x1 + x2", Missing: formula.Impute, FoldColumn: "fold", Path: grid(0.5)}
	res := must(m.CV(ctx, df, cv.Options{KeepPredictions: true}))
	mentions(t, res.Summary().String(), "149 used, 1 dropped for missing values; 8 values imputed")
	fold := floatsOf(df, "fold")
	train := df.Filter(func(i int) bool { return fold[i] != fold[0] })
	near(t, "held-out row", 1e-7, floatsOf(must(res.OutOfFold(lariat.Response)), "response")[:1], must(must(m.Fit(ctx, train)).Predict(df))[0])
}

func TestOptionsPathOverridesModelPath(t *testing.T) {
	m := lariat.Model{Formula: "amount ~ x1", Path: glmpath.Options{NumLambda: 3, MinRatio: 0.5}}
	lambda := must(m.CV(ctx, tall(), cv.Options{Path: glmpath.Options{NumLambda: 4}})).Path().Lambda()
	near(t, "length and ratio", 1e-12, []float64{float64(len(lambda)), lambda[len(lambda)-1] / lambda[0]}, 4, 0.5)
}

func TestCancellingKeepsTheSolutionsSoFar(t *testing.T) {
	cancelled, cancel := context.WithCancel(ctx)
	defer cancel()
	m := lariat.Model{Formula: "outcome ~ x1 + x2"}
	m.Path.Progress = func(done, _ int) {
		if done == 3 {
			cancel()
		}
	}
	res, err := m.Fit(cancelled, tall())
	if !errors.Is(err, context.Canceled) || res == nil || len(res.Path().Solutions) != 3 {
		t.Fatalf("got %v, %v", res, err)
	}
	mentions(t, reloaded(res).Summary().String(), "cancelled")
	if _, err := m.CV(cancelled, tall(), cv.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
