package formula

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

// numericFrame has the columns y and x1 to xp.
func numericFrame(n, p int) *dataframe.Frame {
	rng := rand.New(rand.NewPCG(1, 2))
	columns := make([]dataframe.Column, p+1)
	for j := range columns {
		v := make([]float64, n)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		columns[j] = numbers("x"+strconv.Itoa(j), v...)
	}
	columns[0] = numbers("y", columns[0].Floats()...)
	return frame(columns...)
}

func withFactor(df *dataframe.Frame, name string, levels int) *dataframe.Frame {
	cells := make([]string, df.Len())
	for i := range cells {
		cells[i] = strconv.Itoa(i * 7919 % levels)
	}
	return must(df.With(texts(name, cells...)))
}

func written(p int, separator string) string {
	names := make([]string, p)
	for j := range names {
		names[j] = "x" + strconv.Itoa(j+1)
	}
	return strings.Join(names, separator)
}

// allocated stands in for time, which would make a test unreliable.
func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestLongFormulasTakeLinearWork(t *testing.T) {
	for _, c := range []struct {
		p    int
		text func(p int) string
	}{
		{50_000, func(int) string { return "y ~ ." }},
		{10_000, func(p int) string { return "y ~ " + written(p, " + ") }},
		{10_000, func(p int) string { return "y ~ . - " + written(p-1, " - ") }},
		{10_000, func(p int) string { return "y ~ I(" + written(p, " + ") + ")" }},
		{10_000, func(p int) string { return "y ~ group(" + written(p, ", ") + ")" }},
	} {
		cost := func(p int) int {
			df, text := numericFrame(2, p), c.text(p)
			return allocated(func() { mustTrain(t, text, df, Options{}) })
		}
		if small, large := cost(c.p/10), cost(c.p); large > 20*small {
			t.Errorf("%s: ten times the columns took %d bytes, up from %d", c.text(3), large, small)
		}
	}
}

func TestExcessIsRefusedAtOnce(t *testing.T) {
	wide, narrower := numericFrame(2, 10_000), numericFrame(2, 1000)
	factors := withFactor(withFactor(numericFrame(3000, 0), "a", 3000), "b", 3000)
	for _, c := range []struct {
		text string
		df   *dataframe.Frame
		want string
	}{
		{"y ~ .^3", wide, "too many terms"},
		{"y ~ .^3", narrower, "too many terms"},
		{"y ~ .^1e300", narrower, "too many terms"},
		{"y ~ . * .", wide, "too many terms"},
		{"y ~ a:b", factors, "more than 5000000 columns"},
		{"y ~ " + strings.Repeat("log(", 1e6), wide, "nested"},
		{"y ~ " + strings.Repeat("-", 1e6), wide, "nested"},
		{"y ~ " + strings.Repeat("x^", 1e6), wide, "nested"},
	} {
		var err error
		if bytes := allocated(func() { _, _, err = train(c.text, c.df, Options{}) }); bytes > 16<<20 {
			t.Errorf("%.20s: refusing took %d bytes", c.text, bytes)
		}
		wantError(t, err, c.want)
	}
}

func TestDesignTooLargeForMemoryIsRefused(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1e9))
	_, _, err := train("y ~ poly(x1, 25, raw = TRUE):poly(x2, 25, raw = TRUE):bs(x3, 200)", numericFrame(70_000, 3), Options{})
	wantError(t, err, "would take 70 GB of memory")
}

func TestManyLevelsAreBuiltSparse(t *testing.T) {
	const n = 50_000
	df := withFactor(numericFrame(n, 2), "g", 1000)
	if bytes := allocated(func() { mustTrain(t, "y ~ x1 * g + x2", df, Options{}) }); bytes > 150*n {
		t.Errorf("took %d bytes a row", bytes/n)
	}
}

func TestSparseEqualsDenseAcrossBlocks(t *testing.T) {
	df := withFactor(withFactor(numericFrame(blockValues+77, 1), "g", 20), "h", 3)
	s, _ := mustTrain(t, "y ~ C(g, sum) * h + poly(x1, 2):g", df, Options{})
	b := must(s.newBatch(df, anyRole, anyRole, BuildOptions{}))
	b.Predict = true // which keeps to the plain forms
	sparse := must(s.buildX(b, true))
	identical(t, "X", sparse, must(s.buildX(b, false)))
	last := must(s.Build(must(df.Take([]int{df.Len() - 1})), BuildOptions{}))
	for j, name := range s.Names() {
		equal(t, name, sparse.At(df.Len()-1, j), last.X.At(0, j))
	}
}

func benchmark(b *testing.B, text string, df *dataframe.Frame) {
	b.ReportAllocs()
	for b.Loop() {
		mustTrain(b, text, df, Options{})
	}
}

func BenchmarkSparseFactor(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprintf("rows=%d/levels=%d", n, n/100), func(b *testing.B) {
			benchmark(b, "y ~ x1 + g", withFactor(numericFrame(n, 1), "g", n/100))
		})
	}
}

func BenchmarkDense(b *testing.B) {
	const n, p = 200_000, 50
	df := numericFrame(n, p)
	b.Run("design", func(b *testing.B) { benchmark(b, "y ~ .", df) })
	b.Run("copy", func(b *testing.B) { // the least that a design could cost
		for b.Loop() {
			data := make([]float64, n*p)
			for j, name := range df.Names()[1:] {
				copy(data[j*n:], must(df.Column(name)).Floats())
			}
		}
	})
	b.Run("products", func(b *testing.B) { benchmark(b, "y ~ ("+written(5, "+")+")^2 + g * x1", withFactor(df, "g", 18)) })
}

func BenchmarkWide(b *testing.B) {
	for _, p := range []int{5000, 50_000} {
		b.Run(fmt.Sprint("columns=", p), func(b *testing.B) { benchmark(b, "y ~ .", numericFrame(10, p)) })
	}
}
