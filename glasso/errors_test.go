package glasso_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glasso"
)

func requireError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error is %v, want one with %q", err, want)
	}
}

func TestBadProblems(t *testing.T) {
	names := []string{"a", "b", "c"}
	data := func(values ...float64) glasso.Problem {
		return glasso.Problem{X: mat.NewDense(len(values)/3, 3, values), Names: names}
	}
	cov := func(values ...float64) glasso.Problem {
		return glasso.Problem{Covariance: mat.NewDense(3, 3, values), Names: names}
	}
	x := simulate(1, 5, 2, 1, 0)
	for _, c := range []struct {
		prob glasso.Problem
		kind error
		want string
	}{
		{data(1, 2, 3, 4, 5, math.NaN()), glasso.ErrNotFinite, `row 2, column "c" is NaN`},
		{data(1, math.Inf(-1), 3, 4, 5, 6), glasso.ErrNotFinite, `row 1, column "b" is -Inf`},
		{data(1, 0.1, 3, 4, 0.1, 6, 2, 0.1, 0), glasso.ErrConstant, `column "b" is always 0.1`},
		{data(1, 2, 3, 4, 5, 7), glasso.ErrSingular, "2 rows are too few for 3 columns"},
		{data(1, 2, 3, 4, 5, 9, 0, 7, 7, 2, 1, 3, 5, 5, 10), glasso.ErrSingular, `column "c" is a linear combination`},
		{data(1, 1e200, 3, 4, -1e200, 7), nil, `column "b" has variance +Inf`},
		{data(1, 1e-200, 3, 4, 0, 7), nil, `column "b" has variance 0`},
		{data(1, 2, 3), nil, "at least 2 rows"},
		{cov(1, 0, 0, 0, 1, math.NaN(), 0, 0, 1), glasso.ErrNotFinite, `row "b", column "c"`},
		{cov(1, 0, 0.5, 0, 1, 0, 0.4, 0, 1), glasso.ErrAsymmetric, `row "a", column "c" holds 0.5, but row "c", column "a" holds 0.4`},
		{cov(1, 0, 0, 0, 0, 0, 0, 0, 1), glasso.ErrConstant, `column "b"`},
		{cov(1, 0, 0, 0, 1, 0, 0, 0, -1), glasso.ErrIndefinite, `column "c" has variance -1`},
		{cov(1, 2, 0, 2, 1, 0, 0, 0, 1), glasso.ErrIndefinite, "have correlation 2"},
		{cov(1, 0.9, 0.9, 0.9, 1, -0.9, 0.9, -0.9, 1), glasso.ErrIndefinite, `column "c" contradicts`},
		{cov(1, 1, 0, 1, 1, 0, 0, 0, 1), glasso.ErrSingular, `column "b"`},
		{glasso.Problem{X: data(1, 2, 3, 4, 5, math.NaN()).X}, glasso.ErrNotFinite, "row 2, column 3 is NaN"},
		{glasso.Problem{Covariance: mat.NewDense(2, 2, []float64{1, 0.5, 0, 1})}, glasso.ErrAsymmetric, "row 1, column 2 holds 0.5"},
		{glasso.Problem{}, nil, "exactly one"},
		{glasso.Problem{X: x, Covariance: x}, nil, "exactly one"},
		{glasso.Problem{Covariance: x}, nil, "5×2"},
		{glasso.Problem{Covariance: &mat.SymDense{}}, nil, "no columns"},
		{glasso.Problem{Covariance: covariance(x), Rows: -1}, nil, "Rows, is -1"},
		{glasso.Problem{X: x, Rows: 4}, nil, "Rows is 4"},
		{glasso.Problem{X: x, Names: names}, nil, "3 names for 2 columns"},
		{glasso.Problem{X: x, Names: []string{"a", "a"}}, nil, `columns 1 and 2 are both named "a"`},
	} {
		path, err := glasso.Fit(t.Context(), c.prob, glasso.Options{Lambda: []float64{0.5, 0}})
		requireError(t, err, c.want)
		if path != nil || c.kind != nil && !errors.Is(err, c.kind) {
			t.Errorf("path is %v and error %v, want nil and %v", path, err, c.kind)
		}
	}
}

func TestRoundedSingularCovarianceIsAccepted(t *testing.T) {
	cov := mat.DenseCopyOf(covariance(simulate(1, 10, 30, 2, 0)))
	cov.Apply(func(_, _ int, v float64) float64 { return float64(float32(v)) }, cov)
	prob := glasso.Problem{Covariance: cov}
	requireOptimal(t, prob, fit(t, prob, glasso.Options{NumLambda: 4}), 1e-4)
}

func TestBadOptions(t *testing.T) {
	prob := glasso.Problem{X: simulate(1, 4, 2, 1, 0)}
	for want, opts := range map[string]glasso.Options{
		"Lambda[1] is -1":  {Lambda: []float64{1, -1}},
		"Lambda[0] is NaN": {Lambda: []float64{math.NaN()}},
		"NumLambda":        {NumLambda: math.MaxInt},
		"MinRatio":         {MinRatio: 1},
		"Tol":              {Tol: math.NaN()},
		"MaxIter":          {MaxIter: -1},
		"Threads":          {Threads: -1},
		"Screen":           {Screen: 9},
	} {
		_, err := glasso.Fit(t.Context(), prob, opts)
		requireError(t, err, want)
	}
	for want, opts := range map[string]glasso.CVOptions{
		"Folds is 1":         {Folds: 1},
		"Folds is 5":         {Folds: 5},
		"2 entries for 4":    {FoldOf: []int{0, 1}},
		"set only one":       {FoldOf: []int{0, 1, 0, 1}, Folds: 3},
		"FoldOf[2] is -1":    {FoldOf: []int{0, 1, -1, 1}},
		"fold 0 is empty":    {FoldOf: []int{1, 2, 1, 2}},
		"holds 3 of the 4":   {FoldOf: []int{0, 0, 0, 1}},
		"without fold 0: co": {Folds: 2, Path: glasso.Options{Lambda: []float64{0}}},
	} {
		res, err := glasso.CV(t.Context(), prob, opts)
		requireError(t, err, want)
		if res != nil {
			t.Errorf("%s: there is a result", want)
		}
	}
}

func TestSelectionNeedsRows(t *testing.T) {
	prob := glasso.Problem{Covariance: covariance(simulate(1, 4, 2, 1, 0))}
	_, err := glasso.CV(t.Context(), prob, glasso.CVOptions{})
	requireError(t, err, "needs the rows")
	path := fit(t, prob, glasso.Options{})
	_, _, err = path.EBIC(0.5)
	requireError(t, err, "Problem.Rows")
	_, _, err = path.EBIC(-1)
	requireError(t, err, "γ is -1")
	_, _, err = (&glasso.Path{Rows: 4}).EBIC(0)
	requireError(t, err, "no solutions")
}
