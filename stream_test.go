package lariat_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

func rowRange(df *dataframe.Frame, lo, hi int) *dataframe.Frame {
	return df.Filter(func(i int) bool { return lo <= i && i < hi })
}

// sharded cuts df into shards of so many rows, named from part1, and those into chunks.
func sharded(df *dataframe.Frame, shardRows, chunkRows int) (shards []lariat.Shard) {
	for lo := 0; lo < df.Len(); lo += shardRows {
		var chunks []*dataframe.Frame
		for at := lo; at < min(df.Len(), lo+shardRows); at += chunkRows {
			chunks = append(chunks, rowRange(df, at, min(at+chunkRows, lo+shardRows)))
		}
		shards = append(shards, lariat.Shard{Name: fmt.Sprint("part", len(shards)+1), Chunks: func(yield func(*dataframe.Frame, error) bool) {
			for _, chunk := range chunks {
				if !yield(chunk, nil) {
					return
				}
			}
		}})
	}
	return shards
}

// sameFit compares paths, curves and the counts of rows, to 1e-8.
func sameFit(t *testing.T, got, want *lariat.Result) {
	t.Helper()
	near(t, "λ", 1e-8, got.Path().Lambda(), want.Path().Lambda()...)
	for k, s := range want.Path().Solutions[:min(len(want.Path().Solutions), len(got.Path().Solutions))] {
		g := got.Path().Solutions[k]
		near(t, "intercept and deviance", 1e-8, append(slices.Clone(g.Intercept), g.Deviance), append(slices.Clone(s.Intercept), s.Deviance)...)
		for output := range s.Slopes {
			near(t, "slopes", 1e-8, g.Coef(output), s.Coef(output)...)
		}
	}
	if want.CV() != nil {
		for c, curve := range want.CV().Curves {
			near(t, "mean", 1e-8, got.CV().Curves[c].Mean, curve.Mean...)
			near(t, "se", 1e-8, got.CV().Curves[c].SE, curve.SE...)
		}
		near(t, "chosen λ", 1e-8, []float64{got.Solution().Lambda}, want.Solution().Lambda)
	}
	type facts struct{ Rows, Response, Family any }
	if g, w := savedAs[facts](t, got), savedAs[facts](t, want); fmt.Sprint(g) != fmt.Sprint(w) || w.Rows == nil {
		t.Errorf("saved %v, want %v", g, w)
	}
}

var closely = glmpath.Options{NumLambda: 5, MinRatio: 0.02, Tol: 1e-11}

func TestStreamEqualsMemory(t *testing.T) {
	const x = " ~ x1 + x2 + x3 + x6 + region"
	holed := withValue(withValue(tall(), "x1", nan, 3, 40, 41, 42, 43, 44, 45, 46, 47), "w", 0, 9, 77)
	holed = withValue(holed, "fold", -1, 5, 6, 100)
	for name, c := range map[string]struct {
		lariat.Model
		measure cv.Measure
	}{
		"gaussian":      {Model: lariat.Model{Formula: "amount" + x, Weights: "w"}},
		"mae":           {lariat.Model{Formula: "amount" + x}, cv.MAE},
		"responses":     {Model: lariat.Model{Formula: "cbind(amount, amount2)" + x}},
		"splines":       {Model: lariat.Model{Formula: "amount ~ ns(x1, 3) + region * x2 + offset(x3)", Penalty: penalty.Group{}}},
		"no intercept":  {Model: lariat.Model{Formula: "amount ~ 0 + x1 + x3 + x7", NoStandardize: true}},
		"binomial":      {lariat.Model{Formula: "outcome" + x, Weights: "w", Event: "no"}, cv.Misclassification},
		"zeros, ones":   {Model: lariat.Model{Formula: "status" + x, Adaptive: true}},
		"probit counts": {Model: lariat.Model{Formula: "cbind(wins, losses)" + x, Family: family.Binomial{Link: family.Probit}, Weights: "w"}},
		"multinomial":   {lariat.Model{Formula: "kind" + x}, cv.MSE},
		"grouped":       {Model: lariat.Model{Formula: "kind" + x, GroupResponses: true}},
		"poisson":       {Model: lariat.Model{Formula: "count" + x + " + offset(log(exposure))", Family: family.Poisson{}, Penalty: penalty.Group{}}},
		"gamma": {Model: lariat.Model{Formula: "cost" + x, Family: family.Gamma{},
			PenaltyFactor: map[string]float64{"x2": 0}, Upper: map[string]float64{"x1": 0.05}}},
	} {
		t.Run(name, func(t *testing.T) {
			m, data := c.Model, sharded(holed, 80, 40)
			m.FoldColumn, m.Path = "fold", closely
			sameFit(t, must(m.FitStream(ctx, data)), must(m.Fit(ctx, holed)))
			opts := cv.Options{Alphas: []float64{0.4, 1}, Measure: c.measure}
			if name == "gaussian" || name == "zeros, ones" {
				opts.Gammas = []float64{0, 1}
			}
			streamed := must(m.CVStream(ctx, data, opts))
			sameFit(t, streamed, must(m.CV(ctx, holed, opts)))
			near(t, "predictions once loaded", 0, must(reloaded(streamed).Predict(holed)), must(streamed.Predict(holed))...)
		})
	}
}

func TestStreamKeepsItsDigitsFarFromZero(t *testing.T) {
	// Multiples of 2⁻²⁰ survive the shift exactly.
	round := func(_ int, v float64) float64 { return (v + 1<<32) - 1<<32 }
	df := altered(altered(tall(), "x1", round), "amount", round)
	shift := func(_ int, v float64) float64 { return v + 1<<24 }
	m := lariat.Model{Formula: "amount ~ x1 + x3", Path: closely}
	far := must(m.FitStream(ctx, sharded(altered(altered(df, "x1", shift), "amount", shift), 150, 7)))
	near(t, "slopes", 1e-8, slopes(far), slopes(must(m.Fit(ctx, df)))...)
}

func TestStreamFoldsIgnoreShardsAndChunks(t *testing.T) {
	df := withValue(tall(), "x1", nan, 2, 70)
	for _, m := range []lariat.Model{
		{Formula: "amount ~ x1 + x2"}, {Formula: "amount ~ x1 + x2", GroupColumn: "time"}, {Formula: "outcome ~ x1 + x2"},
	} {
		m.Path = closely
		whole := must(m.CVStream(ctx, sharded(df, 150, 150), cv.Options{Folds: 4, Seed: 3}))
		sameFit(t, must(m.CVStream(ctx, sharded(df, 37, 11), cv.Options{Folds: 4, Seed: 3})), whole)
		if other := must(m.CVStream(ctx, sharded(df, 150, 150), cv.Options{Folds: 4, Seed: 4})); other.CV().Min.Mean == whole.CV().Min.Mean {
			t.Errorf("%s: the seed changed nothing", m.Formula)
		}
	}
}

func TestStreamSpreadsEqualRowsOverTheFolds(t *testing.T) {
	df := frame(num("x", slices.Repeat([]float64{0, 0, 1, 1}, 200)...), num("y", slices.Repeat([]float64{2, 4, 3, 5}, 200)...))
	res := must(lariat.Model{Formula: "y ~ x", Path: grid(0)}.CVStream(ctx, sharded(df, 800, 800), cv.Options{Folds: 4}))
	near(t, "error", 0.02, res.CV().Curves[0].Mean, 1)
}

func TestStreamPasses(t *testing.T) {
	data := sharded(tall(), 80, 40)
	passes := func(formula string, opts cv.Options) int {
		return must(lariat.Model{Formula: formula, Path: glmpath.Options{NumLambda: 20}}.CVStream(ctx, data, opts)).Passes()
	}
	many := cv.Options{Folds: 8, Alphas: []float64{0.5, 0.75, 1}}
	if numbers, levels := passes("amount ~ x1 + x2", many), passes("amount ~ x1 + region", many); numbers != 1 || levels != 2 {
		t.Errorf("a Gaussian model took %d passes, and %d with levels; want 1 and 2", numbers, levels)
	}
	if few, all := passes("outcome ~ x1 + x2 + x3", cv.Options{Folds: 2}), passes("outcome ~ x1 + x2 + x3", many); all > few*3/2 || all > 2*3*20 {
		t.Errorf("3 fits took %d passes and 27 took %d; they should share them", few, all)
	}
}

func TestStreamThatCanBeReadOnce(t *testing.T) {
	once := func() []lariat.Shard {
		shard, ranged := sharded(tall(), 150, 40)[0], false
		return []lariat.Shard{{Name: "the pipe", Once: true, Chunks: func(yield func(*dataframe.Frame, error) bool) {
			if ranged {
				t.Error("the shard was read twice")
			}
			ranged = true
			shard.Chunks(yield)
		}}}
	}
	m := lariat.Model{Formula: "amount ~ x1 + x2", Path: closely}
	sameFit(t, must(m.FitStream(ctx, once())), must(m.Fit(ctx, tall())))
	for _, m := range []lariat.Model{{Formula: "amount ~ region"}, {Formula: "status ~ x1"}, {Formula: "count ~ x1", Family: family.Poisson{}}} {
		fails(t, errorOf(m.FitStream(ctx, once())), "the pipe", "only once", "save the data to a file")
	}
}

func TestStreamThatChanges(t *testing.T) {
	for _, later := range []*dataframe.Frame{withValue(tall(), "x1", 0.5, 149), rowRange(tall(), 0, 149)} {
		data, ranges := sharded(tall(), 150, 150), 0
		data = append(data, lariat.Shard{Name: "live.csv", Chunks: func(yield func(*dataframe.Frame, error) bool) {
			ranges++
			if ranges > 6 {
				yield(later, nil)
			} else {
				yield(tall(), nil)
			}
		}})
		fails(t, errorOf(lariat.Model{Formula: "outcome ~ x1"}.FitStream(ctx, data)), "live.csv: it changed between passes; fit a copy")
	}
}

func TestStreamErrorsNameShardAndRow(t *testing.T) {
	at := func(name string, v float64) []lariat.Shard { return sharded(withValue(tall(), name, v, 104), 80, 10) }
	poisson := lariat.Model{Formula: "count ~ x1", Family: family.Poisson{}}
	for name, err := range map[string]error{
		"weight":        errorOf(lariat.Model{Formula: "amount ~ x1", Weights: "w"}.FitStream(ctx, at("w", -1))),
		"huge weight":   errorOf(lariat.Model{Formula: "amount ~ x1", Weights: "w"}.FitStream(ctx, at("w", 1e200))),
		"missing":       errorOf(lariat.Model{Formula: "amount ~ x1", Missing: formula.Refuse}.FitStream(ctx, at("x1", nan))),
		"when learning": errorOf(lariat.Model{Formula: "amount ~ scale(log(exposure))"}.FitStream(ctx, at("exposure", -1))),
		"huge":          errorOf(lariat.Model{Formula: "amount ~ x1"}.CVStream(ctx, at("x1", 1e200), cv.Options{})),
		"count":         errorOf(poisson.FitStream(ctx, at("count", -1))),
		"huge in a GLM": errorOf(poisson.CVStream(ctx, at("x1", 1e200), cv.Options{})),
	} {
		if row, ok := errors.AsType[*formula.RowError](err); !ok || row.Row != 25 || !strings.Contains(err.Error(), "part2: row 25") {
			t.Errorf("%s: got %v, want row 25 of part2", name, err)
		}
	}

	dir := t.TempDir()
	paths := []string{filepath.Join(dir, "a.csv"), filepath.Join(dir, "b.csv")}
	for contents, want := range map[string]string{"y,x,g\n1,2,u\n3,4,v\n5,oops,u\n": "row 3", "y,z,g\n1,2,u\n": `"x"`, "": "empty"} {
		if err := errors.Join(os.WriteFile(paths[0], []byte("y,x,g\n1,2,u\n2,5,v\n"), 0o666), os.WriteFile(paths[1], []byte(contents), 0o666)); err != nil {
			t.Fatal(err)
		}
		for _, formula := range []string{"y ~ x", "y ~ x + g"} {
			fails(t, errorOf(lariat.Model{Formula: formula}.FitStream(ctx, lariat.Files(paths))), "b.csv", want)
		}
	}
}

func TestStreamRefusals(t *testing.T) {
	data, plain := sharded(tall(), 80, 40), lariat.Model{Formula: "amount ~ x1"}
	fails(t, errorOf(lariat.Model{Formula: "Surv(time, status) ~ x1"}.FitStream(ctx, data)), "Cox", "in memory")
	fails(t, errorOf(plain.FitStream(ctx, nil)), "no shards")
	fails(t, errorOf(plain.FitStream(ctx, sharded(altered(tall(), "x1", func(int, float64) float64 { return nan }), 80, 40))), "no row")
	fails(t, errorOf(plain.CVStream(ctx, data, cv.Options{Holdout: 0.2})), "Holdout", "in memory")
	fails(t, errorOf(plain.CVStream(ctx, data, cv.Options{Measure: cv.Misclassification})), "Measure", "classes")
	fails(t, errorOf(plain.CVStream(ctx, data, cv.Options{Folds: 200})), "Folds", "150 folds")
	fails(t, errorOf(plain.CVStream(ctx, data, cv.Options{Path: glmpath.Options{Screen: must(screen.Parse("gap-sphere"))}})), "Screen", "strong")
	fails(t, errorOf(lariat.Model{Formula: "outcome ~ x1"}.CVStream(ctx, data, cv.Options{Measure: cv.AUC})), "auc", "use deviance")
	if _, err := must(plain.FitStream(ctx, data)).Solve(ctx, 0.1); !errors.Is(err, lariat.ErrNoData) {
		t.Errorf("solving anew gave %v", err)
	}
}

func TestStreamCancelledKeepsThePathSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := lariat.Model{Formula: "outcome ~ x1 + x2", Path: glmpath.Options{Progress: func(done, _ int) {
		if done == 3 {
			cancel()
		}
	}}}
	res, err := m.FitStream(ctx, sharded(tall(), 80, 40))
	if !errors.Is(err, context.Canceled) || res == nil || len(res.Path().Solutions) != 3 {
		t.Errorf("got %v and %v, want three solutions and the context's error", res, err)
	}
}
