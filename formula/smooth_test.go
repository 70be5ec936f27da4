package formula

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/dataframe"
)

// awkwardColumns returns columns with ties, few values, skew, outliers and extreme units.
func awkwardColumns(n int) map[string][]float64 {
	r, columns := rand.New(rand.NewPCG(1, 2)), map[string][]float64{}
	for _, kind := range []struct {
		name string
		draw func(i int) float64
	}{
		{"normal", func(int) float64 { return r.NormFloat64() }},
		{"zeros", func(i int) float64 { return float64(i%20/19) * r.ExpFloat64() }},
		{"three", func(i int) float64 { return float64(i % 3) }},
		{"skewed", func(int) float64 { return math.Exp(3 * r.NormFloat64()) }},
		{"outlier", func(i int) float64 { return r.Float64() + 1e9*indicator(i == 7) }},
		{"seconds", func(int) float64 { return 1.7e9 + r.Float64() }},
		{"tiny", func(int) float64 { return 1e-100 * r.Float64() }},
	} {
		for i := range n {
			columns[kind.name] = append(columns[kind.name], kind.draw(i))
		}
	}
	return columns
}

func TestBendsAreUncorrelatedAndLinearBeyondTheData(t *testing.T) {
	for name, x := range awkwardColumns(600) {
		s, d := mustTrain(t, "~ s(x)", frame(numbers("x", x...)), Options{})
		columns, total := columnsOf(d.X), 0.0
		equal(t, name+": the first column", columns[0], x)
		if want := map[bool]int{true: 2, false: 10}[name == "three"]; len(columns) != want {
			t.Fatalf("%s has %d columns, want %d", name, len(columns), want)
		}
		for j, bend := range columns[1:] {
			total += stat.PopVariance(bend, nil)
			for _, other := range columns[:j+1] {
				if r := stat.Correlation(bend, other, nil); !(math.Abs(r) < 1e-4) {
					t.Errorf("%s: bend %d has the correlation %g with an earlier column", name, j, r)
				}
			}
		}
		if math.Abs(total-1) > 1e-6 {
			t.Errorf("%s: the variances sum to %g", name, total)
		}
		low, high := slices.Min(x), slices.Max(x)
		far := numbers("x", low, low-(high-low), low-2*(high-low), high, high+(high-low), high+2*(high-low))
		for _, column := range columnsOf(must(predict(reload(t, s), far)).X) {
			for f := range slices.Chunk(column, 3) {
				if math.Abs(f[0]-2*f[1]+f[2]) > 1e-5*(math.Abs(f[0])+math.Abs(f[2])) {
					t.Errorf("%s: beyond the data a column goes %v", name, f)
				}
			}
		}
	}
}

func TestMonotoneBendsNeverFall(t *testing.T) {
	for name, x := range awkwardColumns(600) {
		s, _ := mustTrain(t, "~ s(x)", frame(numbers("x", x...)), Options{Monotone: []string{"x"}})
		equal(t, name+": rising columns", len(must(s.Rising("x"))), len(s.Names()))
		at := append(slices.Clone(x), -1e12, 1e12)
		for i := range x[1:] {
			at = append(at, (x[i]+x[i+1])/2)
		}
		slices.Sort(at)
		for j, column := range columnsOf(must(predict(reload(t, s), numbers("x", at...))).X) {
			if !slices.IsSorted(column) {
				t.Errorf("%s: column %d falls", name, j)
			}
		}
	}
}

func TestSmoothHeedsWeightsAndIgnoresChunks(t *testing.T) {
	x := awkwardColumns(10_000)["skewed"] // more values than a histogram has cells
	f := must(Parse("~ s(x)"))
	chunks := func(yield func(*dataframe.Frame, error) bool) {
		for part := range slices.Chunk(x, 999) {
			yield(frame(numbers("x", part...)), nil)
		}
	}
	whole := must(f.Learn(frame(numbers("x", x...)), Options{}))
	equal(t, "by chunks", must(json.Marshal(must(f.LearnChunks(chunks, Options{})))), must(json.Marshal(whole)))

	var weights, repeated []float64
	for i, v := range x[:200] {
		weights, repeated = append(weights, float64(i%3)), append(repeated, slices.Repeat([]float64{v}, i%3)...)
	}
	df := frame(numbers("x", x[:200]...), numbers("w", weights...))
	weighted := must(f.Learn(df, Options{Weights: "w", Reserved: []string{"w"}}))
	plain := must(f.Learn(frame(numbers("x", repeated...)), Options{}))
	at := numbers("x", x[:50]...)
	identical(t, "weights as repeats", must(predict(weighted, at)).X, must(predict(plain, at)).X)
}

func TestSmoothOfTheDot(t *testing.T) {
	df := frame(numbers("y", 1, 2, 3, 4, 5, 6), numbers("x", 3, 1, 4, 15, 9, 2), numbers("z", 6, 5, 3, 8, 9, 7),
		numbers("k", 0, 1, 2, 0, 1, 2), texts("g", "a", "b", "a", "b", "a", "b"))
	for text, want := range map[string]string{
		"y ~ s(.)":             "s(x) s(z) k g",
		"y ~ s(.) - x - g":     "s(z) k",
		"y ~ s(.) - s(z) + z":  "s(x) k g z",
		"y ~ s(.) + k + x:g":   "s(x) s(z) g k g:x",
		"y ~ s(k) + s(log(x))": "s(k) s(log(x))",
	} {
		s, d := mustTrain(t, text, df, Options{})
		equal(t, text, strings.Join(mapSlice(s.Terms(), func(t Term) string { return t.Name }), " "), want)
		identical(t, text+", loaded", must(reload(t, s).Build(df, BuildOptions{})).X, d.X)
	}
	for text, phrase := range map[string]string{
		"y ~ s(x):g": "cannot be part of a product", "y ~ group(s(x), z)": "cannot be in group()",
		"y ~ s(g)": "is text", "y ~ log(s(x))": "term of its own", "y ~ s(x, k = 5)": `no argument "k"`,
	} {
		_, _, err := train(text, df, Options{})
		wantError(t, err, phrase)
	}
}
