package glmpath_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

func mustCount(t *testing.T, prob glmpath.Problem, opts glmpath.Options) (*glmpath.Path, glmpath.Work) {
	t.Helper()
	path, work, err := glmpath.FitCounting(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return path, work
}

// manySignals draws evenly correlated columns, whose slopes alternate in sign and die away.
func manySignals(f family.Family, n, p int, correlation float64) glmpath.Problem {
	random := rand.New(rand.NewPCG(1, 2))
	x, y, events := mat.NewDense(n, p, nil), make([]float64, n), make([]bool, n)
	kind := family.Describe(f).Response
	for i := range n {
		shared, eta := math.Sqrt(correlation)*random.NormFloat64(), 0.0
		for j := range p {
			x.Set(i, j, shared+math.Sqrt(1-correlation)*random.NormFloat64())
			eta += x.At(i, j) * math.Pow(-0.9, float64(j)) / 2
		}
		y[i], events[i] = math.Floor(random.ExpFloat64()*math.Exp(eta)), i%4 > 0
		switch {
		case kind == family.TwoClasses:
			y[i] = min(1, y[i])
		case family.Describe(f).Quadratic:
			y[i] = eta + random.NormFloat64()/3
		}
	}
	if kind == family.EventTimes {
		return glmpath.Problem{X: x, Y: family.Survival(y, events), Family: f}
	}
	return glmpath.Problem{X: x, Y: family.Values(y), Family: f}
}

// Each limit is for one λ, on average. It lies between what the fast path takes and what
// the fit would take without it.
func TestFastPathsKeepTheirWorkDown(t *testing.T) {
	type count func(*glmpath.Path, glmpath.Work) float64
	evaluations := func(_ *glmpath.Path, w glmpath.Work) float64 { return float64(w.Evaluations) }
	anchors := func(_ *glmpath.Path, w glmpath.Work) float64 { return float64(w.Anchors) }
	sweeps := func(_ *glmpath.Path, w glmpath.Work) float64 { return float64(w.Sweeps) }
	iterations := func(_ *glmpath.Path, w glmpath.Work) float64 { return float64(w.Iterations) }
	factorRows := func(_ *glmpath.Path, w glmpath.Work) float64 { return float64(w.FactorRows) }
	reads := func(path *glmpath.Path, _ glmpath.Work) (sum float64) {
		for _, s := range path.Solutions {
			sum += s.Screening.Passes
		}
		return sum
	}
	for name, c := range map[string]struct {
		family      family.Family
		n, p        int
		correlation float64
		count       count
		limit       float64
	}{
		"extrapolation":        {family.Gaussian{}, 300, 100, 0.95, iterations, 1.1},
		"a kept Hessian":       {family.Binomial{}, 4000, 30, 0.5, anchors, 0.25},
		"Newton steps":         {family.Gaussian{}, 300, 100, 0.95, sweeps, 5},
		"Cholesky's factor":    {family.Gaussian{}, 300, 100, 0.95, iterations, 3},
		"updating that factor": {family.Gaussian{}, 300, 100, 0.95, factorRows, 8},
		"the cached bound":     {family.Gaussian{}, 100, 5000, 0.2, reads, 0.3},
		"Cox's whole Hessian":  {family.Cox{}, 500, 30, 0.5, evaluations, 2.25},
	} {
		path, work := mustCount(t, manySignals(c.family, c.n, c.p, c.correlation), glmpath.Options{})
		if got := c.count(path, work) / float64(len(path.Solutions)); !(0 < got && got <= c.limit) {
			t.Errorf("%s: the count is %.2f for each λ, want at most %g", name, got, c.limit)
		}
	}
}

func TestTallLeastSquaresReadsItsRowsOnce(t *testing.T) {
	for _, shape := range [][2]int{{500, 20}, {20, 500}} {
		p, _ := newDraw(3).ordinary(oracle.Gaussian, shape[0], shape[1], 0.5)
		if _, work := mustCount(t, problemOf(p), glmpath.Options{}); work.FromRows != (shape[0] < shape[1]) {
			t.Errorf("%v: the solver works from the rows: %v", shape, work.FromRows)
		}
	}
}

// A pointer, or a type that only forwards, takes the very steps of the built-in value.
func TestForwarders(t *testing.T) {
	type (
		anyFamily  struct{ family.Family }
		anyPenalty struct{ penalty.Penalty }
		anyGroups  struct{ penalty.Grouped }
		embedsNet  struct{ penalty.ElasticNet }
	)
	groups := penalty.Group{Of: []int{0, 0, 1, 1, 1, 2, 3, 3}}
	net := penalty.ElasticNet{Alpha: 0.3}
	for _, f := range []oracle.Family{oracle.Gaussian, oracle.Binomial, oracle.Poisson, oracle.Multinomial, oracle.Cox} {
		for _, pair := range [][2]penalty.Penalty{
			{penalty.Lasso{}, anyPenalty{penalty.Lasso{}}},
			{net, &net}, {net, embedsNet{net}}, {groups, &groups}, {groups, anyGroups{groups}},
		} {
			p, _ := newDraw(4).ordinary(f, 120, 8, 0.5)
			prob, opts := problemOf(p), glmpath.Options{NumLambda: 20}
			prob.Penalty = pair[0]
			want, wantWork := mustCount(t, prob, opts)
			prob.Family, prob.Penalty = anyFamily{want.Family}, pair[1]
			got, work := mustCount(t, prob, opts)
			if !reflect.DeepEqual(got, want) || work != wantWork {
				t.Errorf("%v, %T: the paths differ, or the work does: %+v, want %+v", f, pair[1], work, wantWork)
			}
		}
	}
}
