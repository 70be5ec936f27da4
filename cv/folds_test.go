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

func TestRandomFoldsFollowTheSeed(t *testing.T) {
	prob := simulate(53, 4, 1).gaussian()
	foldsOf := func(seed uint64) []int { return run(t, prob, cv.Options{Seed: seed, Path: tight()}).FoldOf[0] }
	if !slices.Equal(foldsOf(0), foldsOf(0)) || slices.Equal(foldsOf(0), foldsOf(1)) {
		t.Error("the folds must depend on the seed alone")
	}
	for fold := range 10 {
		if size := len(rowsWhere(foldsOf(0), func(f int) bool { return f == fold })); size < 5 || size > 6 {
			t.Errorf("fold %d has %d of 53 rows", fold, size)
		}
	}
}

func TestRareOutcomesAreSpreadOverFolds(t *testing.T) {
	s := simulate(22, 3, 2)
	labels, values, others, events := make([]int, 22), make([]float64, 22), slices.Repeat([]float64{1}, 22), make([]bool, 22)
	for _, i := range []int{4, 14} {
		labels[i], values[i], others[i], events[i] = 1, 1, 0, true
	}
	for name, prob := range map[string]glmpath.Problem{
		"classes": {Y: family.Classes(labels)},
		"values":  {Y: family.Values(values), Family: family.Binomial{}},
		"counts":  {Y: family.Columns(values, others), Family: family.Binomial{}},
		"events":  {Y: family.Survival(s.times, events)},
	} {
		prob.X = s.x
		for seed := range uint64(12) {
			for _, groupOf := range [][]int{nil, cycle(22, 11)} {
				foldOf := run(t, prob, cv.Options{Folds: 3, Seed: seed, GroupOf: groupOf, Path: glmpath.Options{NumLambda: 3, MinRatio: 0.5}}).FoldOf[0]
				if foldOf[4] == foldOf[14] {
					t.Errorf("%s, seed %d: both rare rows are in fold %d", name, seed, foldOf[4])
				}
			}
		}
	}
}

func TestGroupsStayTogether(t *testing.T) {
	prob, groupOf := simulate(60, 4, 3).binomial(), cycle(60, 13)
	for i := range groupOf {
		groupOf[i] = 1000 - 300*groupOf[i]
	}
	for folds, opts := range map[int]cv.Options{10: {}, 4: {Folds: 4}, 13: {LeaveOneOut: true}, 1: {Holdout: 0.3}, 3: {Folds: 3, TimeOrdered: true}} {
		opts.GroupOf, opts.Path = groupOf, tight()
		res := run(t, prob, opts)
		foldOf := res.FoldOf[0]
		if !slices.Equal(foldOf[:47], foldOf[13:]) {
			t.Errorf("%d folds: a group is split: %v", folds, foldOf)
		}
		for fold := range folds {
			if res.Folds != folds || !slices.Contains(foldOf, fold) {
				t.Errorf("want %d folds, got %v", folds, foldOf)
			}
		}
	}
}

// squaredErrors fits the training rows alone, and returns each held-out row's error at each λ.
func squaredErrors(t *testing.T, prob glmpath.Problem, train, held []int) (errs [][]float64) {
	test := subset(prob, held)
	for _, s := range must(glmpath.Fit(t.Context(), subset(prob, train), tight())).Solutions {
		link := must(s.Link(test.X))
		for i, y := range test.Y.Column(0) {
			link[i] = math.Pow(y-link[i], 2)
		}
		errs = append(errs, link)
	}
	return errs
}

func TestTimeOrderedFoldsTrainOnThePast(t *testing.T) {
	prob := simulate(60, 4, 4).gaussian()
	var years []int
	for i := range 60 {
		years = append(years, 2020+i/15)
	}
	want := make([]float64, 5)
	for year := 2021; year <= 2023; year++ {
		past, present := rowsWhere(years, func(y int) bool { return y < year }), rowsWhere(years, func(y int) bool { return y == year })
		for k, errs := range squaredErrors(t, prob, past, present) {
			want[k] += stat.Mean(errs, nil) / 3
		}
	}
	for _, opts := range []cv.Options{{Folds: 3}, {FoldOf: years}, {GroupOf: years}} {
		opts.TimeOrdered, opts.Path = true, tight()
		near(t, "mean", 1e-7, run(t, prob, opts).Curves[0].Mean, want...)
	}
	last := run(t, prob, cv.Options{TimeOrdered: true, Holdout: 0.25}).FoldOf[0]
	if slices.Index(last, 0) != 45 || !slices.IsSorted(last) {
		t.Errorf("want the last quarter held out, got %v", last)
	}
}

func TestValidationSet(t *testing.T) {
	s := simulate(200, 4, 5)
	res := run(t, s.gaussian(), cv.Options{Holdout: 0.25, Path: tight()})
	foldOf := res.FoldOf[0]
	train, held := rowsWhere(foldOf, func(f int) bool { return f < 0 }), rowsWhere(foldOf, func(f int) bool { return f == 0 })
	if len(held) != 50 || len(train) != 150 {
		t.Fatalf("%d rows held out and %d trained on", len(held), len(train))
	}
	for k, errs := range squaredErrors(t, s.gaussian(), train, held) {
		mean, sd := stat.MeanStdDev(errs, nil)
		near(t, "mean and se", 1e-7, []float64{res.Curves[0].Mean[k], res.Curves[0].SE[k]}, mean, sd/math.Sqrt(50))
	}
	sameCurves(t, run(t, s.gaussian(), cv.Options{FoldOf: foldOf, Path: tight()}), res)

	// A measure of the set as a whole keeps its value, and gets a jackknife error.
	for name, measure := range map[string]cv.Standard{"binomial": cv.AUC, "cox": cv.Concordance} {
		prob := s.problems()[name]
		res := run(t, prob, cv.Options{FoldOf: foldOf, Measure: measure, Path: tight()})
		path, test := must(glmpath.Fit(t.Context(), subset(prob, train), tight())), subset(prob, held)
		want := must(measure.Score(cv.Predictions{Family: path.Family, Y: test.Y, Link: must(path.Solutions[4].Link(test.X))}))
		near(t, name, 1e-12, res.Curves[0].Mean[4:], want)
		if se := res.Curves[0].SE[4]; se < 0.02 || se > 0.12 {
			t.Errorf("%s: the standard error from 50 rows is %g", name, se)
		}
	}
}

func TestRepeatsAverageTheirCurves(t *testing.T) {
	for _, prob := range []glmpath.Problem{simulate(60, 4, 6).gaussian(), simulate(60, 4, 6).binomial()} {
		res := run(t, prob, cv.Options{Folds: 4, Repeats: 3, Path: tight()})
		if len(res.FoldOf) != 3 || reflect.DeepEqual(res.FoldOf[0], res.FoldOf[1]) || len(res.Curves[0].Converged) != 12 {
			t.Fatalf("want three different sets of four folds, got %v", res.FoldOf)
		}
		var mean, variance float64
		for _, foldOf := range res.FoldOf {
			c := run(t, prob, cv.Options{FoldOf: foldOf, Path: tight()}).Curves[0]
			mean, variance = mean+c.Mean[2]/3, variance+c.SE[2]*c.SE[2]/3
		}
		near(t, "mean and se", 1e-9, []float64{res.Curves[0].Mean[2], res.Curves[0].SE[2]}, mean, math.Sqrt(variance))
	}
}

func TestGivenFoldsMayHaveGaps(t *testing.T) {
	prob, foldOf := simulate(30, 4, 7).gaussian(), cycle(30, 3)
	want := run(t, prob, cv.Options{FoldOf: foldOf, Path: tight()})
	for i := range foldOf {
		foldOf[i] = 1 + foldOf[i]*1e9
	}
	if got := run(t, prob, cv.Options{FoldOf: foldOf, Path: tight()}); !reflect.DeepEqual(got.Curves, want.Curves) || !reflect.DeepEqual(got.FoldOf, want.FoldOf) {
		t.Error("the labels changed the result")
	}
}

func TestBadOptions(t *testing.T) {
	prob := simulate(12, 3, 8).gaussian()
	for field, cases := range map[string][]cv.Options{
		"Folds":       {{Folds: 1}, {Folds: -2}, {Folds: 13}, {Folds: 12, TimeOrdered: true}, {GroupOf: make([]int, 12)}, {Folds: 4, FoldOf: cycle(12, 3)}},
		"FoldOf":      {{FoldOf: []int{0, 1}}, {FoldOf: make([]int, 12)}, {FoldOf: append(cycle(11, 2), -2)}, {FoldOf: cycle(12, 3), LeaveOneOut: true}},
		"GroupOf":     {{GroupOf: []int{}}},
		"Holdout":     {{Holdout: 1}, {Holdout: 0.01}, {Holdout: math.NaN()}, {Holdout: 0.5, Folds: 3}},
		"LeaveOneOut": {{LeaveOneOut: true, Folds: 3}},
		"Repeats":     {{Repeats: -1}, {Repeats: math.MaxInt}, {Repeats: 2, TimeOrdered: true}},
		"Alphas":      {{Alphas: []float64{2}}, {Alphas: []float64{math.NaN()}}, {Alphas: []float64{1, 1}}},
		"Gammas":      {{Gammas: []float64{-1}}},
		"Measure":     {{Measure: cv.AUC}, {Measure: cv.Misclassification}, {Measure: cv.Concordance}, {Measure: cv.Standard(99)}},
		"Path":        {{Path: glmpath.Options{Lambda: []float64{1e-6}, MaxNonzero: 1}}},
	} {
		for _, opts := range cases {
			res, err := cv.Run(t.Context(), prob, opts)
			if bad, ok := errors.AsType[*cv.InputError](err); !ok || bad.Field != field || res != nil {
				t.Errorf("%+v: got %v, want an error in %s", opts, err, field)
			}
		}
	}
}

func TestTrainingSetWithoutEvents(t *testing.T) {
	s := simulate(20, 3, 9)
	prob := glmpath.Problem{X: s.x, Y: family.Survival(s.times, append(make([]bool, 19), true))}
	_, err := cv.Run(t.Context(), prob, cv.Options{FoldOf: cycle(20, 4), Path: tight()})
	if bad, ok := errors.AsType[*cv.FoldError](err); !ok || bad.Fold != 3 || !strings.Contains(err.Error(), "training rows have no event") {
		t.Errorf("got %v", err)
	}
}

// The jackknife of a mean gives its usual standard error.
func TestJackknifeOfAValidationSet(t *testing.T) {
	prob, opts := simulate(40, 3, 10).gaussian(), cv.Options{Holdout: 0.25, Path: tight()}
	want := run(t, prob, opts)
	opts.Measure = wrapped{cv.MSE}
	sameCurves(t, run(t, prob, opts), want)
}
