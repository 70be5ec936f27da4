package cv_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// sample is simulated data whose first three columns carry the signal.
type sample struct {
	x              *mat.Dense
	y, weights     []float64
	counts, times  []float64
	classes, kinds []int
	events         []bool
}

func simulate(n, p int, seed uint64) sample {
	r := rand.New(rand.NewPCG(seed, 1))
	s := sample{x: mat.NewDense(n, p, nil)}
	for i := range n {
		row := s.x.RawRowView(i)
		for j := range row {
			row[j] = r.NormFloat64()
		}
		eta := row[0] - 0.8*row[1] + 0.5*row[2]
		y := eta + r.NormFloat64()
		s.y, s.weights = append(s.y, y), append(s.weights, 0.5+r.Float64())
		s.counts, s.times = append(s.counts, math.Floor(math.Exp(y/2))), append(s.times, r.ExpFloat64()*math.Exp(-eta))
		s.classes, s.kinds = append(s.classes, int(min(1, max(0, y+1)))), append(s.kinds, int(min(2, max(0, y+1.5))))
		s.events = append(s.events, r.Float64() < 0.7)
	}
	return s
}

func (s sample) gaussian() glmpath.Problem { return glmpath.Problem{X: s.x, Y: family.Values(s.y)} }
func (s sample) binomial() glmpath.Problem {
	return glmpath.Problem{X: s.x, Y: family.Classes(s.classes)}
}

// problems has one problem of each shape of response.
func (s sample) problems() map[string]glmpath.Problem {
	return map[string]glmpath.Problem{
		"gaussian":    s.gaussian(),
		"responses":   {X: s.x, Y: family.Columns(s.y, s.counts)},
		"binomial":    s.binomial(),
		"multinomial": {X: s.x, Y: family.Classes(s.kinds)},
		"poisson":     {X: s.x, Y: family.Values(s.counts), Family: family.Poisson{}},
		"cox":         {X: s.x, Y: family.Survival(s.times, s.events)},
	}
}

// tight solves a short grid well enough for routes to be compared.
func tight() glmpath.Options {
	return glmpath.Options{Lambda: []float64{0.5, 0.2, 0.1, 0.05, 0.02}, Tol: 1e-9}
}

func cycle(n, period int) []int {
	labels := make([]int, n)
	for i := range labels {
		labels[i] = i % period
	}
	return labels
}

func rowsWhere(labels []int, keep func(label int) bool) (rows []int) {
	for i, label := range labels {
		if keep(label) {
			rows = append(rows, i)
		}
	}
	return rows
}

// subset copies some rows of a problem without weights or offsets.
func subset(prob glmpath.Problem, rows []int) glmpath.Problem {
	_, p := prob.X.Dims()
	x := mat.NewDense(len(rows), p, nil)
	for at, i := range rows {
		x.SetRow(at, mat.Row(nil, i, prob.X))
	}
	prob.X, prob.Y = x, prob.Y.Subset(rows)
	return prob
}

// must unwraps a result that no test expects to fail.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func run(t testing.TB, prob glmpath.Problem, opts cv.Options) *cv.Result {
	t.Helper()
	res, err := cv.Run(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func near(t *testing.T, what string, tol float64, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a-b) <= tol*max(1, math.Abs(b)) }) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func sameCurves(t *testing.T, got, want *cv.Result) {
	t.Helper()
	if len(got.Curves) != len(want.Curves) {
		t.Fatalf("%d curves, want %d", len(got.Curves), len(want.Curves))
	}
	for c := range want.Curves {
		near(t, "mean", 1e-7, got.Curves[c].Mean, want.Curves[c].Mean...)
		near(t, "se", 1e-7, got.Curves[c].SE, want.Curves[c].SE...)
	}
}

func warns(warnings []string, about string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), about)
}
