package glmpath_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

func flatten(path *glmpath.Path) (values []float64) {
	for _, s := range path.Solutions {
		values = append(append(values, s.Lambda, s.Deviance), s.Intercept...)
		for k := range s.Slopes {
			values = append(values, s.Coef(k)...)
		}
	}
	return values
}

func expectSamePath(t *testing.T, what string, a, b glmpath.Problem) {
	t.Helper()
	opts := glmpath.Options{NumLambda: 8, MinRatio: 0.05, Tol: 1e-10}
	if got, want := flatten(mustFit(t, a, opts)), flatten(mustFit(t, b, opts)); !near(got, want, 1e-7) {
		t.Errorf("%s changes the path:\n%v\n%v", what, got, want)
	}
}

func takeRows(prob glmpath.Problem, cols [][]float64, rows []int) glmpath.Problem {
	taken := make([][]float64, len(cols))
	for j, column := range cols {
		for _, i := range rows {
			taken[j] = append(taken[j], column[i])
		}
	}
	prob.X, prob.Y, prob.Weights = dense(taken), prob.Y.Subset(rows), nil
	return prob
}

func TestWeightsAreRepeatedRows(t *testing.T) {
	for _, f := range allFamilies {
		if f == oracle.CoxEfron {
			continue // repeats are ties, which Efron's rule treats differently
		}
		d := newDraw(3)
		p, cols := d.ordinary(f, 50, 6, 0.4)
		p.Penalty.Alpha = 0.6
		p.Weights = d.vector(50, func(int) float64 { return float64(d.IntN(4)) })
		var rows []int
		for i, w := range p.Weights {
			rows = append(rows, slices.Repeat([]int{i}, int(w))...)
		}
		weighted, repeated := problemOf(p), takeRows(problemOf(p), cols, rows)
		expectSamePath(t, fmt.Sprint("repeating rows, in family ", f), weighted, repeated)
		expectSamePath(t, "stacking the rows twice", repeated, takeRows(weighted, cols, slices.Repeat(rows, 2)))
		weighted.Weights = times(p.Weights, 1e200)
		expectSamePath(t, "scaling the weights", weighted, repeated)

		cols[0][slices.Index(p.Weights, 0)] = 1e200
		weighted.X = dense(cols)
		expectSamePath(t, "an outlier of weight zero", weighted, repeated)
	}
}

func TestStorageDoesNotMatter(t *testing.T) {
	for _, f := range []oracle.Family{oracle.Gaussian, oracle.Multinomial, oracle.Cox} {
		d := newDraw(4)
		p, cols := d.ordinary(f, 40, 9, 0)
		for _, column := range cols[1:] {
			clear(column[d.IntN(20):][:20])
		}
		p.X = dense(cols)
		for _, pen := range []penalty.Penalty{penalty.Lasso{}, penalty.Group{Of: []int{0, 1, 2, 0, 1, 2, 0, 1, 7}}} {
			want := problemOf(p)
			want.Penalty = pen
			for name, x := range map[string]mat.Matrix{
				"sparse storage": sparse(cols),
				"row order":      mat.DenseCopyOf(p.X),
				"a transpose":    mat.NewDense(9, 40, slices.Concat(cols...)).T(),
			} {
				got := want
				got.X = x
				expectSamePath(t, name, got, want)
			}
		}
	}
}

func TestCountsAreWeightedProportions(t *testing.T) {
	d := newDraw(5)
	p, _ := d.ordinary(oracle.Binomial, 40, 5, 0)
	wins, losses := d.vector(40, func(i int) float64 { return 3*p.Y[0][i] + float64(d.IntN(3)) }), d.vector(40, func(int) float64 { return float64(1 + d.IntN(3)) })
	counts, shares := problemOf(p), problemOf(p)
	counts.Y = family.Columns(wins, losses)
	shares.Weights = d.vector(40, func(i int) float64 { return wins[i] + losses[i] })
	shares.Y = family.Values(d.vector(40, func(i int) float64 { return wins[i] / shares.Weights[i] }))
	expectSamePath(t, "giving counts", counts, shares)
}

// Orthonormalising makes the fit depend on a group's span alone.
func TestGroupCodingDoesNotMatter(t *testing.T) {
	d := newDraw(6)
	p, cols := d.ordinary(oracle.Poisson, 60, 2, 0)
	level := func(l int) []float64 {
		return d.vector(60, func(i int) float64 { return max(0, 1-math.Abs(float64(l)-min(2, p.Y[0][i]))) })
	}
	var fits [][]float64
	for _, levels := range [][]int{{1, 2}, {0, 1}, {0, 1, 2}} {
		prob, design, groups := problemOf(p), slices.Clone(cols), []int{0, 1}
		for _, l := range levels {
			design, groups = append(design, level(l)), append(groups, 2)
		}
		prob.X, prob.Penalty = dense(design), penalty.Group{Of: groups}
		s := mustFit(t, prob, glmpath.Options{Lambda: []float64{0.05}, Tol: 1e-10}).Solutions[0]
		eta, err := s.Link(prob.X)
		if err != nil || !slices.Contains(s.Support, len(design)-1) {
			t.Fatalf("the factor is not in the model whole: %v, %v", s.Support, err)
		}
		fits = append(fits, eta)
		expect(t, "fitted values", eta, fits[0]...)
	}
}

func TestThreadsDoNotChangeAnyBit(t *testing.T) {
	for _, c := range []struct {
		family oracle.Family
		n, p   int
		alpha  float64
		groups bool
		sparse bool
	}{
		{oracle.Gaussian, 6000, 90, 1, false, false},
		{oracle.Gaussian, 620, 600, 0.01, false, false},
		{oracle.Binomial, 9000, 50, 1, false, false},
		{oracle.Multinomial, 3000, 40, 0.5, true, false},
		{oracle.Gaussian, 100, 4000, 0, false, false},
		{oracle.Cox, 150, 3000, 1, true, false},
		{oracle.Poisson, 600, 1500, 0.1, false, true},
		{oracle.Binomial, 20, 70_000, 1, false, false},
	} {
		p, cols := newDraw(7).ordinary(c.family, c.n, c.p, 0.3)
		p.Penalty.Alpha, p.Penalty.Orthonormal = c.alpha, c.groups
		for j := 0; c.groups && j < c.p; j++ {
			p.Penalty.Groups = append(p.Penalty.Groups, j/4)
		}
		if c.sparse {
			for j, column := range cols {
				clear(column[j%300:][:300])
			}
			p.X = sparse(cols)
		}
		opts := glmpath.Options{NumLambda: 6, MinRatio: 0.03, Threads: 1}
		want := mustBeOptimal(t, p, opts)
		opts.Threads = 5
		if got := mustFit(t, problemOf(p), opts); !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: five threads give another path than one", c)
		}
	}
}
