package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// someOf returns m of the first p columns, ascending.
func someOf(m, p int) (cols []int32) {
	for j := range p {
		if rand.IntN(p-j) < m-len(cols) {
			cols = append(cols, int32(j))
		}
	}
	return cols
}

func BenchmarkVectors(b *testing.B) {
	for _, n := range []int{38, 200, 1000} {
		x, y, w, dst := uniform(n), uniform(n), uniform(n), uniform(n)
		for _, k := range []struct {
			name string
			run  func()
		}{
			{"Dot", func() { Dot(x, y) }},
			{"Axpy", func() { Axpy(1e-9, x, dst) }},
			{"Exp", func() { Exp(dst, x) }},
			{"Log", func() { Log(dst, x) }},
			{"Poisson", func() { Tweedie(dst, x, y, w, 1, 1, -1) }},
			{"Probit", func() { Probit(dst, x, y, w) }},
			{"CLogLog", func() { CLogLog(dst, x, y, w) }},
			{"Logistic", func() { Logistic(dst, x, y, w) }},
		} {
			b.Run(fmt.Sprintf("%s/n=%d", k.name, n), func(b *testing.B) {
				for b.Loop() {
					k.run()
				}
			})
		}
	}
}

// BenchmarkColumns reads m of p columns. The first shapes fit the caches and the last fill 800 MB.
func BenchmarkColumns(b *testing.B) {
	const size = 100_000_000
	data := uniform(size)
	for _, s := range []struct{ n, m, p int }{
		{30, 5, 30}, {38, 30, 3051}, {100, 100, 50_000}, {200, 200, 20_000}, {1000, 1000, 5000}, {2000, 1000, 1000},
		{100_000, 100, 100}, {100, 300_000, size / 100}, {100, size / 100, size / 100},
		{1000, 30_000, size / 1000}, {1000, size / 1000, size / 1000},
	} {
		cols, centre, v := someOf(s.m, s.p), uniform(s.p), uniform(s.n)
		x, y, z := uniform(s.m), uniform(s.m), uniform(s.m)
		run := func(name string, bytes int, f func()) {
			b.Run(fmt.Sprintf("%s/n=%d/m=%d/p=%d", name, s.n, s.m, s.p), func(b *testing.B) {
				b.SetBytes(int64(s.m * bytes))
				for b.Loop() {
					f()
				}
			})
		}
		run("Dots", 8*s.n, func() { Dots(x, data, s.n, cols, centre, v) })
		run("Combine", 8*s.n, func() { Combine(v, data, s.n, cols, nil, y) })
		run("Moments", 8*s.n, func() { Moments(x, y, z, data, s.n, centre, v, v) })
	}
}

func BenchmarkCross(b *testing.B) {
	for _, s := range []struct{ m, n, k int }{
		{1, 100, 200}, {4, 200, 200}, {30, 30, 38}, {100, 100, 128}, {100, 100, 512},
		{1000, 1000, 100}, {1000, 1000, 256}, {1000, 1000, 512}, {500, 500, 2000},
	} {
		ld := PanelStride(s.k)
		c, x, y := uniform(s.m*s.n), uniform(s.m*ld), uniform(s.n*ld)
		run := func(name string, entries int, f func()) {
			b.Run(fmt.Sprintf("%s/m=%d/n=%d/k=%d", name, s.m, s.n, s.k), func(b *testing.B) {
				for b.Loop() {
					f()
				}
				b.ReportMetric(float64(2*entries*s.k*b.N)/float64(b.Elapsed()), "GFLOP/s")
			})
		}
		run("full", s.m*s.n, func() { Cross(c, s.n, x, ld, s.m, y, ld, s.n, s.k, 1) })
		if s.m == s.n {
			run("lower", s.m*(s.m+1)/2, func() { CrossLower(c, s.n, x, ld, s.m, x, ld, s.k, 0, 1) })
		}
	}
}

// BenchmarkSparseDots reads columns whose lengths are exponentially distributed.
func BenchmarkSparseDots(b *testing.B) {
	const n = 11_314
	for _, mean := range []int{2, 6, 30, 1000} {
		p := 1_000_000 / mean
		start := make([]int, p+1)
		for j := range p {
			start[j+1] = start[j] + int(rand.ExpFloat64()*float64(mean)+0.5)
		}
		row := make([]int32, start[p])
		for k := range row {
			row[k] = rand.Int32N(n)
		}
		dst, value, v := uniform(p), uniform(len(row)), uniform(n)
		for _, m := range []int{p / 10, p} {
			cols := someOf(m, p)
			b.Run(fmt.Sprintf("mean=%d/m=%d/p=%d", mean, m, p), func(b *testing.B) {
				for b.Loop() {
					SparseDots(dst, start, row, value, cols, v)
				}
			})
		}
	}
}
