package matrix_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
)

// genotypes are column-major values of 0, 1 and 2, which every type holds exactly.
type genotypes struct {
	n, p   int
	values []float64
}

func newGenotypes(n, p int) genotypes {
	rng, g := rand.New(rand.NewPCG(1, 2)), genotypes{n, p, make([]float64, n*p)}
	for k := range g.values {
		g.values[k] = float64(rng.IntN(2) * (1 + rng.IntN(2)))
	}
	return g
}

func (g genotypes) inMemory(t *testing.T) *matrix.Matrix {
	x, err := matrix.ColMajor(g.n, g.p, g.values)
	check(t, err)
	return x
}

func saveAs[T float64 | float32 | int8](t *testing.T, g genotypes, descr string) string {
	values := make([]T, len(g.values))
	for k, v := range g.values {
		values[k] = T(v)
	}
	return save(t, array(descr, "True", fmt.Sprint(g.n, ", ", g.p), values...))
}

// problems returns one of each family, without X.
func (g genotypes) problems() map[string]glmpath.Problem {
	rng := rand.New(rand.NewPCG(3, 4))
	y, positive, count := make([]float64, g.n), make([]float64, g.n), make([]float64, g.n)
	two, three, event := make([]int, g.n), make([]int, g.n), make([]bool, g.n)
	for i := range y {
		y[i] = g.values[i] - g.values[(g.p-1)*g.n+i] + rng.NormFloat64()
		positive[i] = math.Exp(y[i] / 2)
		count[i], event[i] = math.Floor(positive[i]), rng.IntN(4) > 0
		two[i], three[i] = min(1, int(count[i])), min(2, int(count[i]))
	}
	groups := make([]int, g.p)
	for j := range groups {
		groups[j] = j / 3
	}
	return map[string]glmpath.Problem{
		"gaussian":    {Y: family.Values(y)},
		"responses":   {Y: family.Columns(y, count)},
		"group":       {Y: family.Values(y), Penalty: penalty.Group{Of: groups}},
		"binomial":    {Y: family.Classes(two)},
		"multinomial": {Y: family.Classes(three)},
		"poisson":     {Y: family.Values(count), Family: family.Poisson{}},
		"gamma":       {Y: family.Values(positive), Family: family.Gamma{}},
		"negbin":      {Y: family.Values(count), Family: family.NegativeBinomial{Theta: 2}},
		"tweedie":     {Y: family.Values(count), Family: family.Tweedie{Power: 1.5}},
		"cox":         {Y: family.Survival(positive, event)},
	}
}

// results cross-validates on x, and lists the errors, coefficients and predictions.
func results(t *testing.T, prob glmpath.Problem, x mat.Matrix) (all []float64) {
	t.Helper()
	prob.X = x
	opts := glmpath.Options{NumLambda: 5, MinRatio: 0.3, Tol: 1e-9}
	res, err := cv.Run(t.Context(), prob, cv.Options{Folds: 3, Path: opts})
	check(t, err)
	path, err := glmpath.Fit(t.Context(), prob, opts)
	check(t, err)
	for _, s := range append(path.Solutions, res.Path.Solutions...) {
		link, err := s.Link(x)
		check(t, err)
		all = append(append(all, s.Coef(0)...), link...)
	}
	if last := path.Solutions[len(path.Solutions)-1]; len(last.Support) == 0 || !last.Converged {
		t.Fatalf("the last model has %d columns, and converged is %t", len(last.Support), last.Converged)
	}
	return append(all, res.Curves[0].Mean...)
}

func wantResults(t *testing.T, form string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("%s: the results differ from those of a dense matrix in memory", form)
	}
}

func TestEveryFamilyFromEveryMappedType(t *testing.T) {
	for _, g := range []genotypes{newGenotypes(61, 150), newGenotypes(2100, 6)} {
		paths := map[string]string{
			"float64": saveAs[float64](t, g, "'<f8'"), "float32": saveAs[float32](t, g, "'<f4'"), "int8": saveAs[int8](t, g, "'|i1'"),
		}
		for name, prob := range g.problems() {
			t.Run(fmt.Sprint(name, g.n), func(t *testing.T) {
				want := results(t, prob, g.inMemory(t))
				for form, path := range paths {
					f := open(t, path)
					if !f.Mapped() {
						t.Fatalf("%s is not mapped", form)
					}
					wantResults(t, form, results(t, prob, f), want)
				}
			})
		}
	}
}

func TestAMappedFileStaysOffTheHeap(t *testing.T) {
	g := newGenotypes(1000, 2000)
	path, prob := saveAs[float64](t, g, "'<f8'"), g.problems()["gaussian"]
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	prob.X = open(t, path)
	_, err := cv.Run(t.Context(), prob, cv.Options{Folds: 2, Path: glmpath.Options{NumLambda: 5, MinRatio: 0.3, Threads: 1}})
	check(t, err)
	runtime.ReadMemStats(&after)
	if used, size := after.TotalAlloc-before.TotalAlloc, uint64(8*len(g.values)); used > size/4 {
		t.Errorf("allocated %d bytes for a file of %d", used, size)
	}
}

// uses returns every way to read a problem's matrix.
func uses(t *testing.T, prob glmpath.Problem) map[string]func() error {
	ctx, opts := t.Context(), glmpath.Options{NumLambda: 3, MinRatio: 0.5}
	path, err := glmpath.Fit(ctx, prob, opts)
	check(t, err)
	return map[string]func() error{
		"Fit":             func() error { _, err := glmpath.Fit(ctx, prob, opts); return err },
		"AdaptiveFactors": func() error { _, err := glmpath.AdaptiveFactors(ctx, prob, opts); return err },
		"Link":            func() error { _, err := path.Solutions[2].Link(prob.X); return err },
		"Run":             func() error { _, err := cv.Run(ctx, prob, cv.Options{Path: opts}); return err },
		"Nested":          func() error { _, err := cv.Nested(ctx, prob, cv.Options{Path: opts}); return err },
		"Select":          func() error { _, err := cv.Select(ctx, prob, path, cv.BIC); return err },
	}
}

func wantEveryUseToFail(t *testing.T, path string, prob glmpath.Problem, spoil func(*matrix.File) error, want error) *matrix.File {
	t.Helper()
	f := open(t, path)
	prob.X = f
	all := uses(t, prob)
	check(t, spoil(f))
	all["Err"] = f.Err
	for name, use := range all {
		if err := use(); !errors.Is(err, want) {
			t.Errorf("%s gave %v; want %v", name, err, want)
		}
	}
	return f
}

func TestUseAfterClose(t *testing.T) {
	g := newGenotypes(40, 50)
	for _, path := range []string{saveAs[int8](t, g, "'|i1'"), save(t, array("'<f8'", "False", "40, 50", g.values...))} {
		f := wantEveryUseToFail(t, path, g.problems()["gaussian"], (*matrix.File).Close, os.ErrClosed)
		if n, p := f.Dims(); n != 40 || p != 50 || !math.IsNaN(f.At(1, 1)) {
			t.Errorf("a closed file is %d by %d, and has the entry %g", n, p, f.At(1, 1))
		}
	}
	var never *matrix.File
	_, err := glmpath.Fit(t.Context(), glmpath.Problem{X: never}, glmpath.Options{})
	wantError(t, err, "never opened")
	check(t, never.Close())
}

func skipIfMappedFilesAreLocked(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file be cut short")
	}
}

func TestUseAfterAChange(t *testing.T) {
	skipIfMappedFilesAreLocked(t)
	g := newGenotypes(40, 500)
	prob := g.problems()["gaussian"]
	for _, size := range []int64{0, 128 + 8*40*500 - 1} { // The second loses no page.
		path := saveAs[float64](t, g, "'<f8'")
		f := wantEveryUseToFail(t, path, prob, func(*matrix.File) error { return os.Truncate(path, size) }, matrix.ErrChanged)
		if v := f.At(0, 499); size == 0 && !math.IsNaN(v) {
			t.Errorf("a lost entry is %g", v)
		}
	}
	path := saveAs[float64](t, g, "'<f8'")
	wantEveryUseToFail(t, path, prob, func(*matrix.File) error { return os.Chtimes(path, time.Time{}, time.Unix(1e9, 0)) }, matrix.ErrChanged)
}

// spoilMidway fits and cross-validates, spoiling the file at the given report of progress.
func spoilMidway(t *testing.T, spoil func(f *matrix.File, path string) error, want error) {
	g := newGenotypes(100, 3000)
	fit := func(ctx context.Context, prob glmpath.Problem, opts glmpath.Options) (bool, error) {
		path, err := glmpath.Fit(ctx, prob, opts)
		return path != nil, err
	}
	validate := func(ctx context.Context, prob glmpath.Problem, opts glmpath.Options) (bool, error) {
		res, err := cv.Run(ctx, prob, cv.Options{Folds: 3, Path: opts})
		return res != nil, err
	}
	for _, threads := range []int{1, 4} {
		for report, run := range map[int]func(context.Context, glmpath.Problem, glmpath.Options) (bool, error){1: fit, 2: validate, 8: validate} {
			path, prob, reports := saveAs[int8](t, g, "'|i1'"), g.problems()["binomial"], 0
			f := open(t, path)
			prob.X = f
			gave, err := run(t.Context(), prob, glmpath.Options{NumLambda: 6, MinRatio: 0.3, Threads: threads, Progress: func(int, int) {
				reports++
				if reports == report {
					if err := spoil(f, path); err != nil {
						t.Error(err)
					}
				}
			}})
			if gave || !errors.Is(err, want) {
				t.Errorf("%d threads, report %d: gave a result is %t, and the error is %v", threads, report, gave, err)
			}
		}
	}
}

func TestTruncationDuringAFit(t *testing.T) {
	skipIfMappedFilesAreLocked(t)
	spoilMidway(t, func(_ *matrix.File, path string) error { return os.Truncate(path, 200) }, matrix.ErrChanged)
}

func TestCloseDuringAFit(t *testing.T) {
	spoilMidway(t, func(f *matrix.File, _ string) error { return f.Close() }, os.ErrClosed)
}

func TestOtherPanicsAreNotSwallowed(t *testing.T) {
	g := newGenotypes(20, 30)
	prob := g.problems()["gaussian"]
	prob.X = open(t, saveAs[int8](t, g, "'|i1'"))
	defer func() {
		if failure := recover(); failure != "the caller's" {
			t.Errorf("recovered %v", failure)
		}
	}()
	glmpath.Fit(t.Context(), prob, glmpath.Options{Progress: func(int, int) { panic("the caller's") }})
}
