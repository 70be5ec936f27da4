package lariat_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/dev/meter"
)

// manyLevels has a response that depends on a number and on every level of a factor.
func manyLevels(rows, levels int) *dataframe.Frame {
	random := rand.New(rand.NewPCG(1, 2))
	effect := make([]float64, levels)
	for k := range effect {
		effect[k] = random.NormFloat64()
	}
	x, y, sign, g := make([]float64, rows), make([]float64, rows), make([]float64, rows), make([]string, rows)
	for i := range rows {
		k := random.IntN(levels)
		x[i], g[i] = random.NormFloat64(), "g"+strconv.Itoa(k)
		y[i] = x[i] + effect[k] + random.NormFloat64()
		if y[i] > 0 {
			sign[i] = 1
		}
	}
	return frame(num("y", y...), num("sign", sign...), num("x", x...), dataframe.Strings("g", g))
}

// BenchmarkManyLevels fits a whole path. Its peak counts the frame and the result too.
func BenchmarkManyLevels(b *testing.B) {
	for _, model := range []lariat.Model{
		{Formula: "y ~ x + g", Family: family.Gaussian{}},
		{Formula: "sign ~ x + g", Family: family.Binomial{}},
	} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%v/rows=%d/levels=%d", model.Family, rows, rows/100), func(b *testing.B) {
				var df *dataframe.Frame
				_, size := meter.Memory(func() { df = manyLevels(rows, rows/100) })
				peak, _ := meter.Memory(func() {
					for b.Loop() {
						must(model.Fit(ctx, df))
					}
				})
				b.ReportMetric(float64(size+peak)/1e6, "peak-MB")
			})
		}
	}
}
