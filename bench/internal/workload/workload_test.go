package workload

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

func generate(t *testing.T, name string, n, p int) *Data {
	t.Helper()
	s, err := Named(name)
	if err != nil {
		t.Fatal(err)
	}
	s.N, s.P = n, p
	d, err := s.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g; want %g ± %g", what, got, want, within)
	}
}

func (d *Data) column(j int) []float64 { return d.X[j*d.N:][:d.N] }

// regress returns the least-squares slopes, and the sizes of the fit and of the residuals.
func regress(t *testing.T, d *Data) (slopes []float64, signal, noise float64) {
	t.Helper()
	var beta mat.VecDense
	if err := beta.SolveVec(mat.NewDense(d.P, d.N, d.X).T(), mat.NewVecDense(d.N, d.Y)); err != nil {
		t.Fatal(err)
	}
	slopes = beta.RawVector().Data
	fit := d.times(slopes)
	return slopes, stat.StdDev(fit, nil), floats.Distance(fit, d.Y, 2) / math.Sqrt(float64(d.N-d.P))
}

func TestSuitesHaveDistinctNames(t *testing.T) {
	for want, specs := range map[int][]Spec{15: Main(), 16*6 + 16: Cliffs(), 12 * 3: Scaling()} {
		names := map[string]bool{}
		for _, s := range specs {
			names[s.Name] = true
		}
		if len(specs) != want || len(names) != want {
			t.Errorf("%d workloads with %d names; want %d", len(specs), len(names), want)
		}
	}
}

func TestEveryRecipeIsRepeatableAndValid(t *testing.T) {
	for _, s := range slices.Concat(Main(), Cliffs(), Models()) {
		if s.dataset != nil {
			continue
		}
		d, again := generate(t, s.Name, 60, 40), generate(t, s.Name, 60, 40)
		if !reflect.DeepEqual([]any{d.X, d.Row, d.Y, d.FoldOf}, []any{again.X, again.Row, again.Y, again.FoldOf}) {
			t.Errorf("%s differs from one call to the next", s.Name)
		}
		prob, err := d.Problem()
		if err == nil {
			_, err = prob.Family.Loss(prob.Y, slices.Repeat([]float64{1.0 / 60}, 60))
		}
		if err == nil {
			_, err = d.Checker()
		}
		if err != nil {
			t.Errorf("%s: %v", s.Name, err)
		}
	}
}

func TestSignalA(t *testing.T) {
	d := generate(t, "gaussian-wide", 20_000, 8)
	near(t, "a column's standard deviation", stat.StdDev(d.column(3), nil), 1, 0.02)
	near(t, "the correlation", stat.Correlation(d.column(1), d.column(6), nil), 0.5, 0.02)
	slopes, signal, noise := regress(t, d)
	near(t, "β₁", slopes[0], -1, 0.02)
	near(t, "β₈", slopes[7], math.Exp(-0.7), 0.02)
	near(t, "signal ÷ noise", signal/noise, 3, 0.06)
}

func TestSignalB(t *testing.T) {
	d := generate(t, "cox-wide", 10_000, 21)
	for i, y := range d.Y {
		d.Y[i] = math.Log(y)
	}
	near(t, "log time's mean", stat.Mean(d.Y, nil), 0, 1e-12)
	near(t, "log time's standard deviation", stat.StdDev(d.Y, nil), 1, 1e-12)
	d.Y = signalB(d, rand.New(rand.NewPCG(1, 2)))
	slopes, signal, noise := regress(t, d)
	near(t, "β₁", slopes[0], 20, 2)
	near(t, "β₁₁", slopes[10], 10, 2)
	near(t, "β₂₁", slopes[20], 0, 2)
	near(t, "signal ÷ noise", signal/noise, 3, 0.1)
}

func TestSignalC(t *testing.T) {
	slopes, _, noise := regress(t, generate(t, "gaussian-huge", 4000, 30))
	near(t, "the largest slope", floats.Norm(slopes[:20], math.Inf(1)), 0.9, 0.11)
	near(t, "the largest idle slope", floats.Norm(slopes[20:], math.Inf(1)), 0, 0.01)
	near(t, "the noise", noise, 0.1, 0.005)
}

func TestCountsHaveALognormalMean(t *testing.T) {
	near(t, "the mean count", stat.Mean(generate(t, "poisson-wide", 20_000, 20).Y, nil), math.Exp(0.5), 0.05)
}

func TestClassesShiftTheirOwnColumns(t *testing.T) {
	d := generate(t, "multinomial-wide", 2800, 300)
	classes := oracle.Indicators(d.labels(), d.Outputs())
	if len(classes) != 14 {
		t.Fatalf("%d classes; want 14", len(classes))
	}
	for j, want := range map[int]float64{259: 0, 260: 1.5, 279: 1.5, 280: 0} {
		near(t, "the last class's mean", stat.Mean(d.column(j), classes[13]), want, 0.25)
	}
}

func TestSparseDesigns(t *testing.T) {
	d := generate(t, "binomial-sparse", 10_000, 20_000)
	near(t, "the share of ones", floats.Sum(d.X)/2e8, 0.0005, 0.000005)
	// The columns around 100 and around 10,000.
	early, late := d.Start[120]-d.Start[80], d.Start[10_500]-d.Start[9500]
	near(t, "the ratio of their counts", float64(early)/40/(float64(late)/1000), math.Pow(150.0/10_050, -0.7), 1.5)

	near(t, "the share kept", float64(len(generate(t, "table3-1000x100-rho0", 1000, 100).X))/1e5, 0.05, 0.003)
}

func TestFoldsAreEven(t *testing.T) {
	sizes := make([]int, 10)
	for _, fold := range generate(t, "cv-gaussian-tall", 95, 3).FoldOf {
		sizes[fold]++
	}
	if slices.Min(sizes) != 9 || slices.Max(sizes) != 10 {
		t.Errorf("fold sizes are %v", sizes)
	}
}

func TestLinearGridStartsAtLambdaMax(t *testing.T) {
	grouped := generate(t, "group-wide", 80, 200)
	for _, d := range []*Data{grouped, grouped.Ungrouped()} {
		checker, err := d.Checker()
		if err != nil {
			t.Fatal(err)
		}
		grid := d.Grid(checker)
		null := oracle.Solution{Lambda: grid[0], Intercept: []float64{stat.Mean(d.Y, nil)}, Coef: [][]float64{make([]float64, d.P)}}
		near(t, "the null model's KKT at the first λ", checker.KKT(null), 0, 1e-12)
		null.Lambda = grid[99]
		near(t, "the null model's KKT at the last λ", checker.KKT(null), 9*math.Sqrt(float64(max(d.GroupSize, 1))), 1e-9)
	}
}

func TestRealDataNeedR(t *testing.T) {
	for _, name := range []string{"PATH", "XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	s, _ := Named("cv-golub")
	if _, err := s.Generate(t.Context()); !errors.Is(err, ErrUnavailable) {
		t.Errorf("got %v; want ErrUnavailable", err)
	}
}
