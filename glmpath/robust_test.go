package glmpath_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

var stressRobust = flag.String("stress-robust", "", "give every problem this family: huber or quantile")

// robustFamily returns the robust family of a stress problem, or the zero one if it is to have another.
func robustFamily(seed uint64) oracle.Family {
	switch {
	case *stressRobust == "huber" || *stressRobust == "" && seed%13 == 3:
		return oracle.Huber
	case *stressRobust == "quantile" || seed%13 == 4:
		return oracle.Quantile
	}
	return 0
}

// contaminate gives a response outliers or ties, and its family parameters.
func (d *draw) contaminate(p *oracle.Problem, outputs int) {
	outliers, rounded, censored := d.one(2, "outliers"), d.one(4, "rounded"), d.one(6, "many zeros")
	for i, y := range p.Y[0] {
		if outliers && d.IntN(10) == 0 {
			y += pick(d, 10.0, -30, 1e4) * d.ExpFloat64()
		}
		if rounded {
			y = math.Round(y)
		}
		if censored {
			y = max(0, y-0.5)
		}
		p.Y[0][i] = y
	}
	if p.Family == oracle.Huber {
		p.Parameter = pick(d, 0, 0, 0.02, 0.5, 3)
	}
	for _, k := range d.Perm(6)[:outputs] {
		if p.Family == oracle.Quantile {
			p.Quantiles = append(p.Quantiles, []float64{0.5, 0.25, 0.9, 0.05, 0.6, 0.99}[k])
		}
	}
	d.notes = append(d.notes, fmt.Sprintf("δ %g, quantiles %v", p.Parameter, p.Quantiles))
}

// linear returns a problem whose response is a signal of about 1, plus normal errors of the given size.
func linear(f oracle.Family, n, p int, noise float64) oracle.Problem {
	d := newDraw(1)
	cols := d.normal(n, p, 0.3)
	y := d.vector(n, func(i int) float64 { return cols[0][i] - cols[1][i]/2 + noise*d.NormFloat64() })
	prob := oracle.Problem{X: dense(cols), Y: [][]float64{y}, Family: f, Penalty: oracle.Penalty{Alpha: 1}}
	if f == oracle.Quantile {
		prob.Quantiles = []float64{0.7}
	}
	return prob
}

func deltaOf(t *testing.T, p oracle.Problem) float64 {
	t.Helper()
	return mustBeOptimal(t, p, glmpath.Options{NumLambda: 5}).Family.(family.Huber).Delta
}

func TestHuberThresholdFollowsTheErrors(t *testing.T) {
	for _, c := range []struct {
		n, p        int
		noise, upTo float64
	}{{1000, 5, 1, 1.3}, {1000, 5, 1e-3, 1.3}, {200, 100, 0.3, 1.5}, {150, 1000, 0.1, 1.7}} {
		p := linear(oracle.Huber, c.n, c.p, c.noise)
		for i := 0; i < c.n; i += 20 {
			p.Y[0][i] += 1e6
		}
		delta := deltaOf(t, p)
		if ratio := delta / (1.345 * c.noise); ratio < 0.85 || ratio > c.upTo {
			t.Errorf("%+v: δ is %.3g times that for the true scale", c, ratio)
		}
		floats.Scale(-1e-7, p.Y[0])
		floats.AddConst(3e-5, p.Y[0])
		p.Penalty.Alpha, p.NoStandardize = 0.5, true
		if other := deltaOf(t, p); math.Abs(other/delta/1e-7-1) > 0.01 {
			t.Errorf("%+v: δ is %g, but %g in other units and under another penalty", c, delta, other)
		}
	}
}

func TestHuberThresholdWithoutAMAD(t *testing.T) {
	p := linear(oracle.Huber, 400, 3, 1)
	for i := range p.Y[0] {
		if i%4 > 0 {
			p.Y[0][i] = 0
		}
	}
	if delta := deltaOf(t, p); delta < 0.5 || delta > 3 {
		t.Errorf("δ is %g where a quarter of the responses vary by about 1.4, and the rest are 0", delta)
	}
	if delta := deltaOf(t, linear(oracle.Huber, 400, 3, 0)); !(delta > 1e-5 && delta < 1e-3) {
		t.Errorf("δ is %g for a perfect fit", delta)
	}
	clear(p.Y[0])
	if delta := deltaOf(t, p); !(delta > 0) {
		t.Errorf("δ is %g for a constant response", delta)
	}
}

func TestHuberThresholdIgnoresWeightlessRows(t *testing.T) {
	p := linear(oracle.Huber, 200, 4, 1)
	p.Weights = slices.Concat(slices.Repeat([]float64{2}, 100), make([]float64, 100))
	before := deltaOf(t, p)
	floats.Scale(1e3, p.Y[0][100:])
	if after := deltaOf(t, p); after != before {
		t.Errorf("δ goes from %g to %g", before, after)
	}
}

// With tied responses, most subgradients of the null model would overstate λmax.
func TestQuantileLambdaMaxIsTheLeast(t *testing.T) {
	for name, pen := range map[string]oracle.Penalty{
		"lasso": {Alpha: 1}, "elastic net": {Alpha: 0.5},
		"groups": {Alpha: 1, Groups: []int{0, 1, 0, 1, 2, 2}, Orthonormal: true},
	} {
		p := linear(oracle.Quantile, 120, 6, 1)
		for i, y := range p.Y[0] {
			p.Y[0][i] = math.Round(y / 2)
		}
		p.Penalty = pen
		top := mustBeOptimal(t, p, glmpath.Options{NumLambda: 1}).LambdaMax
		path := mustBeOptimal(t, p, glmpath.Options{Lambda: []float64{top, 0.999 * top}})
		if at, below := path.Solutions[0].Support, path.Solutions[1].Support; len(at) > 0 || len(below) == 0 {
			t.Errorf("%s: the columns are %v at λmax, and %v just below", name, at, below)
		}
	}
}

func TestQuantileThatNoColumnMoves(t *testing.T) {
	p := linear(oracle.Quantile, 100, 2, 1)
	for i := range 92 {
		p.Y[0][i] = 0
	}
	path := mustBeOptimal(t, p, glmpath.Options{})
	if path.LambdaMax != 0 || len(path.Solutions[0].Support) > 0 || !strings.Contains(fmt.Sprint(path.Warnings), "tie") {
		t.Errorf("λmax is %g, with the columns %v and warnings %q", path.LambdaMax, path.Solutions[0].Support, path.Warnings)
	}
}

func TestCheckerRefusesNearlyOptimalQuantiles(t *testing.T) {
	p := linear(oracle.Quantile, 60, 4, 1)
	s := forOracle(mustBeOptimal(t, p, glmpath.Options{Lambda: []float64{0.05}, Tol: 1e-8}).Solutions[0])
	checker, _ := oracle.New(p)
	s.Coef[0][0] *= 1 + 1e-5
	if kkt := checker.KKT(s); kkt < 1e-3 {
		t.Errorf("off the vertex, the checker finds a residual of only %g", kkt)
	}
}

func TestSeveralQuantilesAreEachAsIfAlone(t *testing.T) {
	p, opts := linear(oracle.Quantile, 101, 8, 1), glmpath.Options{Lambda: []float64{0.1, 0.01}, Relax: true}
	p.Quantiles = []float64{0.9, 0.2}
	together := mustBeOptimal(t, p, opts)
	for k, tau := range slices.Clone(p.Quantiles) {
		p.Quantiles = []float64{tau}
		for at, alone := range mustBeOptimal(t, p, opts).Solutions {
			if got := together.Solutions[at]; !near(got.Coef(k), alone.Coef(0), 1e-10) || !got.Relaxed.Converged {
				t.Errorf("τ = %g, λ = %g: the slopes are %v, but %v alone", tau, alone.Lambda, got.Coef(k), alone.Coef(0))
			}
		}
	}
}

func TestRobustWork(t *testing.T) {
	const n, p, values = 6000, 20, 50
	work := func(prob oracle.Problem) glmpath.Work {
		path, work, err := glmpath.FitCounting(context.Background(), problemOf(prob), glmpath.Options{NumLambda: values})
		if err != nil || path.Warnings != nil {
			t.Fatal(err, path.Warnings)
		}
		return work
	}
	for _, alpha := range []float64{1, 0.5} {
		prob := linear(oracle.Quantile, n, p, 1)
		prob.Penalty.Alpha = alpha
		// The simplex method needs no help, takes few steps, and reads few rows in each.
		w := work(prob)
		if w.Sweeps+w.Iterations > 0 || w.Simplex.Steps > 2*p*values || w.Simplex.Entries > w.Simplex.Steps*n*p/5 {
			t.Errorf("α = %g: a quantile path takes %+v", alpha, w)
		}
	}
	prob := linear(oracle.Huber, n, p, 1)
	prob.Parameter = 1
	if w := work(prob); w.Evaluations > 3*values {
		t.Errorf("a Huber path takes %+v", w)
	}
}

func TestRidgeInLargeUnitsIsDoubted(t *testing.T) {
	for _, f := range []oracle.Family{oracle.Huber, oracle.Quantile} {
		p := linear(f, 50, 3, 1)
		p.Penalty.Alpha = 0.5
		small := mustBeOptimal(t, p, glmpath.Options{NumLambda: 3}).Warnings
		floats.Scale(1e5, p.Y[0])
		large := mustBeOptimal(t, p, glmpath.Options{NumLambda: 3}).Warnings
		if small != nil || !strings.Contains(fmt.Sprint(large), "divide the response") {
			t.Errorf("the warnings are %q in small units, and %q in large", small, large)
		}
	}
}

// absolute is the lasso, known only by its proximal map.
type absolute struct{}

func (absolute) Value(b []float64) float64 { return floats.Norm(b, 1) }

func (absolute) Prox(b []float64, t float64) {
	for i, v := range b {
		b[i] = math.Copysign(max(0, math.Abs(v)-t), v)
	}
}

func TestMultipliersAgreeWithTheSimplexMethod(t *testing.T) {
	prob, opts := problemOf(linear(oracle.Quantile, 81, 6, 1)), glmpath.Options{Lambda: []float64{0.1, 0.02}}
	want := mustFit(t, prob, opts)
	prob.Penalty = absolute{}
	for k, got := range mustFit(t, prob, opts).Solutions {
		if !got.Converged || !near(got.Coef(0), want.Solutions[k].Coef(0), 1e-8) {
			t.Errorf("at λ = %g the slopes are %v, want %v", got.Lambda, got.Coef(0), want.Solutions[k].Coef(0))
		}
	}
}
