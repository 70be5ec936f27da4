package glmpath_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/screen"
)

// table draws a problem whose X is stored by terms, and returns each column's term.
// Factors have skewed counts; the reference of zip is rare.
func (d *draw) table(t testing.TB, f oracle.Family, n int, rhs string) (oracle.Problem, []int) {
	t.Helper()
	effect := make([]float64, n)
	factor := func(name string, levels int) dataframe.Column {
		labels, effects := make([]string, n), d.vector(levels, func(int) float64 { return d.NormFloat64() })
		for i := range labels {
			level := d.IntN(1 + d.IntN(levels))
			labels[i] = strconv.Itoa(9999 - level)
			effect[i] += effects[level]
		}
		return dataframe.Strings(name, labels)
	}
	x := d.vector(n, func(int) float64 { return 50 + d.NormFloat64() })
	age := d.vector(n, func(int) float64 { return float64(18 + d.IntN(40)) })
	df, err := dataframe.New(
		dataframe.Numbers("y", x), dataframe.Numbers("x", x), dataframe.Numbers("age", age),
		factor("a", 3), factor("b", 9), factor("zip", n/8), factor("make", n/12))
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := formula.Parse("y ~ " + rhs)
	if err != nil {
		t.Fatal(err)
	}
	schema, err := parsed.Learn(df, formula.Options{})
	if err != nil {
		t.Fatal(err)
	}
	design, err := schema.Build(df, formula.BuildOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var termOf []int
	for i, term := range schema.Terms() {
		termOf = append(termOf, slices.Repeat([]int{i}, term.End-term.Start)...)
	}
	p := oracle.Problem{X: design.X, Family: f, Parameter: 1.5, Penalty: oracle.Penalty{Alpha: 1}}
	d.respond(&p, [][]float64{effect}, map[bool]int{false: 1, true: 3}[f == oracle.Multinomial], 1)
	return p, termOf
}

func TestTablesReachTheOptimum(t *testing.T) {
	const small, large = "a * b + ns(age, 4) + x * b", "zip + make + a * b + ns(age, 4) + x"
	variants := map[string]func(p *oracle.Problem, termOf []int, opts *glmpath.Options){
		"lasso":  func(*oracle.Problem, []int, *glmpath.Options) {},
		"strong": func(_ *oracle.Problem, _ []int, opts *glmpath.Options) { opts.Screen = screen.Strong },
		"ridge":  func(p *oracle.Problem, _ []int, _ *glmpath.Options) { p.Penalty.Alpha = 0 },
		"raw":    func(p *oracle.Problem, _ []int, _ *glmpath.Options) { p.NoIntercept, p.NoStandardize = true, true },
		"groups": func(p *oracle.Problem, termOf []int, _ *glmpath.Options) {
			p.Penalty.Groups, p.Penalty.Orthonormal = termOf, true
		},
		"sparse groups": func(p *oracle.Problem, termOf []int, _ *glmpath.Options) {
			p.Penalty.Groups, p.Penalty.Sparsity = termOf, 0.5
		},
		"bounds and a fold": func(p *oracle.Problem, termOf []int, _ *glmpath.Options) {
			p.Lower, p.Upper = slices.Repeat([]float64{-0.3}, len(termOf)), slices.Repeat([]float64{1}, len(termOf))
			p.Weights = slices.Repeat([]float64{0, 1, 2, 1}, len(p.Y[0])/4)
		},
	}
	for _, f := range []oracle.Family{oracle.Gaussian, oracle.Binomial, oracle.Tweedie, oracle.Multinomial, oracle.Cox} {
		for _, rhs := range []string{small, large} {
			for name, vary := range variants {
				t.Run(fmt.Sprint(f, len(rhs), name), func(t *testing.T) {
					p, termOf := newDraw(1).table(t, f, 1200, rhs)
					opts := glmpath.Options{NumLambda: 6, MinRatio: 0.02}
					vary(&p, termOf, &opts)
					mustBeOptimal(t, p, opts)
				})
			}
		}
	}
}

// With this many levels the Hessian is not stored, and a factor is solved in one pass.
func TestManyLevelsTakeFewPasses(t *testing.T) {
	p, _ := newDraw(2).table(t, oracle.Binomial, 12_000, "zip + make + a + b + x")
	opts := glmpath.Options{NumLambda: 40, MinRatio: 0.02, Threads: 1}
	path, work := mustCount(t, problemOf(p), opts)
	if unconverged, err := judge(p, path, 1e-4); unconverged > 0 || err != nil {
		t.Errorf("%d solutions did not converge; error: %v", unconverged, err)
	}
	if passes := work.Evaluations + 2*work.Sweeps + work.Iterations; passes > 14*len(path.Solutions) {
		t.Errorf("%d passes for %d values of λ: %+v", passes, len(path.Solutions), work)
	}
	opts.Threads = 3
	if !reflect.DeepEqual(mustFit(t, problemOf(p), opts), path) {
		t.Error("three threads give another path than one")
	}
}

// A factor's basis is not Cholesky's, yet the coefficients are: the shortest that give the fit.
func TestLevelsHaveTheBasisOfAnyOtherGroup(t *testing.T) {
	for _, rhs := range []string{"make + x:b", "0 + make + a"} {
		for _, noIntercept := range []bool{false, true} {
			p, termOf := newDraw(3).table(t, oracle.Poisson, 1000, rhs)
			p.Penalty.Groups, p.Penalty.Orthonormal, p.NoIntercept = termOf, true, noIntercept
			opts := glmpath.Options{NumLambda: 4, MinRatio: 0.1, Tol: 1e-9}
			got := mustFit(t, problemOf(p), opts)
			p.X = mat.DenseCopyOf(p.X)
			want := mustFit(t, problemOf(p), opts)
			sameTop := math.Abs(got.LambdaMax/want.LambdaMax-1) < 1e-9
			if last := len(want.Solutions) - 1; !sameTop || !near(got.Solutions[last].Coef(0), want.Solutions[last].Coef(0), 1e-6) {
				t.Errorf("%s, no intercept %v: the paths differ", rhs, noIntercept)
			}
		}
	}
}

func TestAFactorsGroupHasNoLimitOnItsLevels(t *testing.T) {
	p, termOf := newDraw(4).table(t, oracle.Gaussian, 80_000, "zip + a")
	p.Penalty.Groups, p.Penalty.Orthonormal = termOf, true
	path := mustFit(t, problemOf(p), glmpath.Options{NumLambda: 3, MinRatio: 0.01})
	if last := path.Solutions[2]; !last.Converged || len(last.Support) != len(termOf) || len(termOf) < 8000 {
		t.Errorf("%d of %d columns are in the model, with KKT %g", len(last.Support), len(termOf), last.KKT)
	}
}

// So many rows make a sweep go by stripes.
func TestLongTablesDoNotDependOnThreads(t *testing.T) {
	p, _ := newDraw(5).table(t, oracle.Poisson, 33_000, "zip + make + b")
	opts := glmpath.Options{NumLambda: 3, MinRatio: 0.2, Threads: 1}
	path, work := mustCount(t, problemOf(p), opts)
	if last := path.Solutions[2]; !last.Converged || work.Sweeps > 80 {
		t.Errorf("KKT is %g after %+v", last.KKT, work)
	}
	opts.Threads = 3
	if !reflect.DeepEqual(mustFit(t, problemOf(p), opts), path) {
		t.Error("three threads give another path than one")
	}
}
