package glmpath_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
)

func emptyMatrix(t *testing.T, n int) mat.Matrix {
	x, err := matrix.ColMajor(n, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestBadInputNamesItsPlace(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	type problem = glmpath.Problem
	type options = glmpath.Options
	for want, spoil := range map[string]func(p *problem, o *options){
		"X: it is nil":                   func(p *problem, _ *options) { p.X = nil },
		"X: it has no rows":              func(p *problem, _ *options) { p.X = (*matrix.Matrix)(nil) },
		"X, row index 2, column index 1": func(p *problem, _ *options) { p.X = dense([][]float64{tinyX1, {0, 1, nan, 2}}) },
		"X, row index 3, column index 0": func(p *problem, _ *options) { p.X = sparse([][]float64{{0, 1, 0, -inf}, tinyX2}) },
		"row index 0, column index 1": func(p *problem, _ *options) {
			p.X, p.Weights = dense([][]float64{tinyX1, {nan, 1, 3, 2}}), []float64{0, 1, 1, 1}
		},
		"too large to square": func(p *problem, _ *options) { p.X = dense([][]float64{tinyX1, {0, 1e200, 3, 2}}) },
		"Y: it has 3 rows":    func(p *problem, _ *options) { p.Y = family.Values(tinyY[:3]) },
		"index 1":             func(p *problem, _ *options) { p.Y = family.Values([]float64{1, nan, 2, 3}) },
		"rescale":             func(p *problem, _ *options) { p.Y = family.Values([]float64{1, 1e200, 2, 3}) },
		"index 2":             func(p *problem, _ *options) { p.Y, p.Family = family.Values([]float64{1, 2, -1, 3}), family.Poisson{} },
		"index 3": func(p *problem, _ *options) {
			p.Y, p.Family = family.Columns(tinyY, []float64{1, 1, 1, -99}), family.Binomial{}
		},
		"Weights, row index 1":          func(p *problem, _ *options) { p.Weights = []float64{1, -1, 1, 1} },
		"Weights: no row":               func(p *problem, _ *options) { p.Weights = make([]float64, 4) },
		"Offset, row index 3":           func(p *problem, _ *options) { p.Offset = []float64{0, 0, 0, -inf} },
		"Offset: it has 2":              func(p *problem, _ *options) { p.Offset = []float64{0, 0} },
		"PenaltyFactor, column index 1": func(p *problem, _ *options) { p.PenaltyFactor = []float64{1, nan} },
		"Lower, column index 0":         func(p *problem, _ *options) { p.Lower = []float64{1, 0} },
		"Upper: it has 1":               func(p *problem, _ *options) { p.Upper = []float64{1} },
		"α is 1.5":                      func(p *problem, _ *options) { p.Penalty = penalty.ElasticNet{Alpha: 1.5} },
		"give each column's group":      func(p *problem, _ *options) { p.Penalty = penalty.Group{} },
		"its group is -1":               func(p *problem, _ *options) { p.Penalty = penalty.Group{Of: []int{0, -1}} },
		"whole group one factor": func(p *problem, _ *options) {
			p.Penalty, p.PenaltyFactor = penalty.Group{Of: []int{0, 0}}, []float64{1, 2}
		},
		"cannot have bounds":           func(p *problem, _ *options) { p.Penalty, p.Lower = penalty.Group{Of: []int{0, 0}}, []float64{0, 0} },
		"Lambda: the value at index 1": func(_ *problem, o *options) { o.Lambda = []float64{1, -1} },
		"MinRatio":                     func(_ *problem, o *options) { o.MinRatio = 1 },
		"Tol":                          func(_ *problem, o *options) { o.Tol = nan },
		"BoundHessian":                 func(_ *problem, o *options) { o.BoundHessian = true },
	} {
		t.Run(want, func(t *testing.T) {
			bothRoutes(t, func(t *testing.T, opts options) {
				prob := tiny()
				spoil(&prob, &opts)
				if path, err := glmpath.Fit(context.Background(), prob, opts); path != nil || err == nil || !strings.Contains(err.Error(), want) {
					t.Errorf("got path %v and error %v", path, err)
				}
			})
		})
	}
}

func TestBadRowOfTallDataKeepsItsIndex(t *testing.T) {
	p, _ := newDraw(1).ordinary(oracle.Poisson, 3000, 2, 0)
	p.Y[0][2345] = -1
	_, err := glmpath.Fit(context.Background(), problemOf(p), glmpath.Options{})
	if bad, ok := errors.AsType[*family.RowError](err); !ok || bad.Row != 2345 {
		t.Errorf("got %v", err)
	}
}

func TestAutomaticGrid(t *testing.T) {
	for _, c := range []struct {
		n, p  int
		ratio float64
	}{{50, 10, 1e-4}, {20, 50, 0.01}} {
		p, _ := newDraw(2).ordinary(oracle.Gaussian, c.n, c.p, 0)
		path := mustBeOptimal(t, p, glmpath.Options{})
		s := path.Solutions
		expect(t, "first values", path.Lambda()[:2], path.LambdaMax, path.LambdaMax*math.Pow(c.ratio, 1.0/99))
		if len(s[0].Support) != 0 || len(s[1].Support) == 0 {
			t.Errorf("the first two models have columns %v and %v", s[0].Support, s[1].Support)
		}
		for k := 4; k < len(s) && k < 99; k++ {
			due := s[k].Explained > 0.999 || s[k].Explained-s[k-1].Explained < 1e-5*s[k].Explained
			if stopped := k == len(s)-1; stopped != due || stopped && path.Stop == glmpath.Complete {
				t.Errorf("at value %d of %d the rule says %v, and the path %q", k, len(s), due, path.Stop)
			}
		}
	}
}

func TestMaxNonzero(t *testing.T) {
	p, _ := newDraw(3).ordinary(oracle.Gaussian, 40, 60, 0)
	whole, capped := mustFit(t, problemOf(p), glmpath.Options{}), mustFit(t, problemOf(p), glmpath.Options{MaxNonzero: 5})
	want := slices.IndexFunc(whole.Solutions, func(s glmpath.Solution) bool { return len(s.Support) > 5 })
	if len(capped.Solutions) != want || capped.Stop != glmpath.TooLarge {
		t.Errorf("got %d solutions (%v), want %d", len(capped.Solutions), capped.Stop, want)
	}
}

func TestCancellationKeepsTheSolutionsSoFar(t *testing.T) {
	p, _ := newDraw(4).ordinary(oracle.Binomial, 40, 60, 0)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	opts := glmpath.Options{Progress: func(done, total int) {
		if done == 7 && total == 100 {
			cancel()
		}
	}}
	for _, want := range []int{7, 0} {
		path, err := glmpath.Fit(ctx, problemOf(p), opts)
		if !errors.Is(err, context.Canceled) || len(path.Solutions) != want || path.Stop != glmpath.Cancelled {
			t.Errorf("got %d solutions and error %v, want %d", len(path.Solutions), err, want)
		}
	}
}

func TestBoundHessianReachesTheOptimum(t *testing.T) {
	for _, f := range []oracle.Family{oracle.Binomial, oracle.Multinomial} {
		p, _ := newDraw(5).ordinary(f, 100, 30, 0.3)
		mustBeOptimal(t, p, glmpath.Options{NumLambda: 10, MinRatio: 0.03, BoundHessian: true})
	}
}

func TestMultinomialIsRecentred(t *testing.T) {
	for _, classes := range []int{2, 3, 4} {
		d := newDraw(6)
		p, cols := d.ordinary(oracle.Multinomial, 300, 6, 0)
		d.respond(&p, cols, classes, 2)
		for _, s := range mustBeOptimal(t, p, glmpath.Options{Lambda: []float64{0.03, 0.003, 0}}).Solutions {
			if mean := mat.Sum(mat.NewVecDense(classes, s.Intercept)); math.Abs(mean) > 1e-12 {
				t.Errorf("intercepts %v do not sum to zero", s.Intercept)
			}
			for i := range s.Support {
				b := d.vector(classes, func(k int) float64 { return s.Slopes[k][i] })
				slices.Sort(b)
				centre := (b[(classes-1)/2] + b[classes/2]) / 2
				if s.Lambda == 0 {
					centre = mat.Sum(mat.NewVecDense(classes, b))
				}
				if math.Abs(centre) > 1e-10 {
					t.Errorf("%d classes at λ = %g: slopes %v are not centred", classes, s.Lambda, b)
				}
			}
		}
	}
}

func TestRelaxedFitIsUnpenalisedOnItsSupport(t *testing.T) {
	for _, f := range []oracle.Family{oracle.Gaussian, oracle.Multinomial, oracle.Cox} {
		p, _ := newDraw(7).ordinary(f, 200, 12, 0.3)
		for _, s := range mustFit(t, problemOf(p), glmpath.Options{NumLambda: 8, MinRatio: 0.05, Relax: true}).Solutions[1:] {
			restricted := p
			restricted.Factors = slices.Repeat([]float64{math.Inf(1)}, 12)
			for _, j := range s.Support {
				restricted.Factors[j] = 1
			}
			if failed, err := judge(restricted, &glmpath.Path{Solutions: []glmpath.Solution{*s.Relaxed}, LambdaMax: 1}, 1e-4); failed > 0 || err != nil {
				t.Errorf("family %d at λ = %g: %d failed, %v", f, s.Lambda, failed, err)
			}
			blend, err := s.Blend(0.25)
			if j := s.Support[0]; err != nil || blend.Coef(0)[j] != 0.25*s.Coef(0)[j]+0.75*s.Relaxed.Coef(0)[j] {
				t.Errorf("blend %+v, error %v", blend, err)
			}
		}
	}
}

func TestAtInterpolatesAndNeverClamps(t *testing.T) {
	path := mustFit(t, tiny(), glmpath.Options{Lambda: []float64{4, 2, 0.5}})
	for lambda, want := range map[float64][]float64{9: {0, 0}, 2: {1, 0}, 1.25: {1.75, 0.25}} {
		s, err := path.At(lambda)
		if err != nil || s.Converged == (lambda == 1.25) {
			t.Fatalf("at %g: %+v, %v", lambda, s, err)
		}
		expect(t, "slopes", s.Coef(0), want...)
	}
	for _, lambda := range []float64{0.4, math.NaN()} {
		if _, err := path.At(lambda); err == nil {
			t.Errorf("λ = %g was not refused", lambda)
		}
	}
}

func TestManyResponses(t *testing.T) {
	for _, size := range [][2]int{{300, 40}, {30, 300}} {
		d := newDraw(8)
		p, cols := d.ordinary(oracle.Gaussian, size[0], size[1], 0.5)
		d.respond(&p, cols, 12, 1)
		mustBeOptimal(t, p, glmpath.Options{NumLambda: 15, MaxIter: 2000})
	}
}

func TestRelaxedFitsOfSeparatedSparseDataConvergeAndWarn(t *testing.T) {
	d := newDraw(6)
	cols := d.normal(700, 400, 0.3)
	for _, column := range cols {
		for i := range column {
			if d.Float64() > 0.01 {
				column[i] = 0
			}
		}
	}
	p := oracle.Problem{X: sparse(cols), Family: oracle.Binomial, Penalty: oracle.Penalty{Alpha: 1}}
	d.respond(&p, cols, 1, 1)
	path := mustBeOptimal(t, p, glmpath.Options{NumLambda: 6, MinRatio: 0.1, Relax: true})
	if len(path.Warnings) != 1 || !strings.HasPrefix(path.Warnings[0], "separation") {
		t.Errorf("warnings are %q", path.Warnings)
	}
}
