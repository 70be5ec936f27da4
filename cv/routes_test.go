package cv_test

import (
	"context"
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/penalty"
)

func TestMomentsEqualRows(t *testing.T) {
	s := simulate(240, 6, 30)
	for name, prob := range map[string]glmpath.Problem{
		"plain":     s.gaussian(),
		"weighted":  {X: s.x, Y: family.Values(s.y), Weights: s.weights, Offset: s.counts, NoIntercept: true},
		"responses": {X: s.x, Y: family.Columns(s.y, s.counts)},
		"adaptive":  {X: s.x, Y: family.Values(s.y), Adaptive: true, Penalty: penalty.Group{Of: cycle(6, 3)}},
	} {
		t.Run(name, func(t *testing.T) {
			for _, opts := range []cv.Options{
				{Folds: 4, Repeats: 2, Alphas: []float64{0.3, 1}}, {Folds: 3, TimeOrdered: true, Gammas: []float64{0, 0.5}}, {Holdout: 0.2}, {Folds: 3, Measure: cv.MAE},
			} {
				opts.Path = tight()
				byMoments := run(t, prob, opts)
				opts.Rebuild = func(context.Context, []int) (mat.Matrix, error) { return s.x, nil } // which needs the rows
				sameCurves(t, byMoments, run(t, prob, opts))
			}
		})
	}
}

func TestRunMoments(t *testing.T) {
	s, foldOf := simulate(90, 5, 31), cycle(90, 4)
	var folds []*glmpath.Moments
	for _, m := range must(moments.ByFold(t.Context(), moments.Data{X: storage.Of(s.x), Y: [][]float64{s.y}}, foldOf, 4, 1)) {
		folds = append(folds, (*glmpath.Moments)(m))
	}
	opts := cv.Options{Alphas: []float64{0.5, 1}, Path: tight()}
	got := must(cv.RunMoments(t.Context(), folds, nil, glmpath.Problem{}, opts))
	opts.FoldOf = foldOf
	sameCurves(t, got, run(t, s.gaussian(), opts))

	other := must(moments.ByFold(t.Context(), moments.Data{X: storage.Of(s.x), Y: [][]float64{s.y, s.y}}, nil, 1, 1))[0]
	for name, c := range map[string]struct {
		folds []*glmpath.Moments
		opts  cv.Options
	}{
		"one fold":    {folds: folds[:1]},
		"nil fold":    {folds: []*glmpath.Moments{folds[0], nil}},
		"two shapes":  {folds: []*glmpath.Moments{folds[0], (*glmpath.Moments)(other)}},
		"measure":     {folds, cv.Options{Measure: cv.MAE}},
		"folds":       {folds, cv.Options{Folds: 5}},
		"repeats":     {folds, cv.Options{Repeats: 2}},
		"predictions": {folds, cv.Options{KeepPredictions: true}},
	} {
		_, err := cv.RunMoments(t.Context(), c.folds, nil, glmpath.Problem{}, c.opts)
		if _, ok := errors.AsType[*cv.InputError](err); !ok {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestNestedEqualsALoopOfRuns(t *testing.T) {
	prob, foldOf := simulate(80, 6, 33).binomial(), cycle(80, 4)
	opts := cv.Options{FoldOf: foldOf, Alphas: []float64{0.5, 1}, Path: tight()}
	got := must(cv.Nested(t.Context(), prob, opts))
	var want [2]float64
	for fold := range 4 {
		train := rowsWhere(foldOf, func(f int) bool { return f != fold })
		opts.FoldOf = nil
		for _, i := range train {
			opts.FoldOf = append(opts.FoldOf, foldOf[i])
		}
		res := run(t, subset(prob, train), opts)
		held := subset(prob, rowsWhere(foldOf, func(f int) bool { return f == fold }))
		for rule, point := range []cv.Point{res.Min, res.OneSE} {
			link := must(must(res.Solution(point)).Link(held.X))
			want[rule] += must(cv.Deviance.Score(cv.Predictions{Family: family.Binomial{}, Y: held.Y, Link: link})) / 4
		}
		if c := got.OneSE.Choices[fold]; c.Lambda != res.OneSE.Lambda || c.Alpha != res.OneSE.Alpha {
			t.Errorf("fold %d chose %+v, want %+v", fold, c, res.OneSE)
		}
	}
	near(t, "means", 1e-7, []float64{got.Min.Mean, got.OneSE.Mean}, want[:]...)
}

func TestNestedWithEveryKindOfFold(t *testing.T) {
	prob := simulate(60, 4, 34).gaussian()
	for _, opts := range []cv.Options{
		{Folds: 3, Repeats: 2}, {Holdout: 0.3}, {FoldOf: cycle(60, 2)}, {Folds: 3, TimeOrdered: true},
		{Folds: 5, GroupOf: cycle(60, 5)}, {LeaveOneOut: true, GroupOf: cycle(60, 4)}, {FoldOf: cycle(60, 4), TimeOrdered: true},
	} {
		opts.Path = tight()
		// The noise has variance 1, and the response about 3.
		if a, err := cv.Nested(t.Context(), prob, opts); err != nil || a.Min.Mean < 0.5 || a.Min.Mean > 2.2 || !(a.Min.SE > 0) {
			t.Errorf("%+v: got %+v, %v", opts, a, err)
		}
	}
}
