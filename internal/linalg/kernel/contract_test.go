package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

func uniform(n int) []float64 {
	rng, x := rand.New(rand.NewPCG(uint64(n), 1)), Aligned(n)
	for i := range x {
		x[i] = rng.Float64()
	}
	return x
}

// The portable kernels are the other tests' reference, so these cases are worked by hand.
func TestKnownAnswers(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		x, y, w := []float64{1, 2, 4}, []float64{3, -1, 2}, []float64{2, 0, 1}
		data, centre, cols := []float64{1, 2, 4, 99, 3, -1, 2}, []float64{1, 2}, []int32{1, 0}
		expect := func(name string, want []float64, run func(dst []float64)) {
			got := slices.Repeat([]float64{10}, len(want))
			run(got)
			if !slices.Equal(got, want) {
				t.Errorf("%s = %v, want %v", name, got, want)
			}
		}
		expect("Dot, DotCentred, Sum, Dist2, DistMax", []float64{9, 5, 7, 41, 5}, func(dst []float64) {
			copy(dst, []float64{Dot(x, y), DotCentred(x, 1, y), Sum(x), Dist2(x, 2, y), DistMax(x, 2, y)})
		})
		expect("Axpy", []float64{12, 14, 18}, func(dst []float64) { Axpy(2, x, dst) })
		expect("AxpyCentred", []float64{4, 10, 16}, func(dst []float64) { AxpyCentred(3, x, 2, w, dst) })
		expect("Centre", []float64{-6, 0, 6}, func(dst []float64) { Centre(dst, x, 2, 3, w) })
		expect("Mul", []float64{3, -2, 8}, func(dst []float64) { Mul(dst, x, y) })
		expect("Widen32", []float64{0.5, -2}, func(dst []float64) { Widen32(dst, []float32{0.5, -2}) })
		expect("Widen8", []float64{-128, 127}, func(dst []float64) { Widen8(dst, []int8{-128, 127}) })
		expect("Dots", []float64{6, 5}, func(dst []float64) { Dots(dst, data, 4, cols, centre, y) })
		expect("Dots32", []float64{0, 3}, func(dst []float64) { Dots32(dst, []float32{2, 2}, 1, cols, centre, y[:1]) })
		expect("Dots8", []float64{0, 3}, func(dst []float64) { Dots8(dst, []int8{2, 2}, 1, cols, centre, y[:1]) })
		expect("Combine", []float64{13, 0, 7}, func(dst []float64) { Combine(dst, data, 4, cols, centre, y) })
		expect("Moments", []float64{3, 2, 9, 2, 5, 6}, func(dst []float64) { Moments(dst[:2], dst[2:], dst[4:], data, 4, centre, w, y) })
		expect("SparseDots", []float64{10, 2}, func(dst []float64) { SparseDots(dst, []int{0, 1, 3}, []int32{2, 1, 0}, x, cols, y) })
		expect("Exceeding", []float64{101, 102, 10}, func(dst []float64) {
			found, score := make([]int32, 19), []float32{1, 1, float32(math.NaN())}
			count := Exceeding(found, 100, score, []float32{1, 1, 1}, []uint8{0, 1, 0}, &[32]float32{1, 2}, &[32]float32{2, 2}, 3)
			for i, j := range found[:count] {
				dst[i] = float64(j)
			}
		})
	})
}

func TestDotsIgnoreTheirCompany(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		cols := []int32{3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 8}
		for _, n := range upTo(40, 101, 1003) {
			data, centre, v := uniform(10*n), uniform(10), uniform(n)
			together, alone := make([]float64, len(cols)), make([]float64, len(cols))
			Dots(together, data, n, cols, centre, v)
			for i, j := range cols {
				Dots(alone[i:], slices.Clone(data[int(j)*n:]), n, []int32{0}, centre[j:], v)
			}
			if !slices.Equal(together, alone) {
				t.Fatalf("length %d: %v together, %v alone", n, together, alone)
			}
		}
	})
}

func TestCombineKeepsTheListedOrder(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		const n, p = 141, 200
		data, centre, coef, cols := uniform(n*p), uniform(p), uniform(p+1), make([]int32, p)
		got, want := uniform(n), uniform(n)
		for i := range cols {
			j := 7 * i % p
			cols[i] = int32(j)
			AxpyCentred(coef[i], data[j*n:][:n], centre[j], nil, want)
		}
		Combine(got, data, n, cols, centre, coef)
		if !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestCrossInBlocks(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		for _, s := range []struct{ m, first, k int }{{1, 0, 1}, {23, 0, 38}, {7, 5, 9}, {9, 470, 130}, {110, 3, 1025}, {20, 90, 512}} {
			n := s.first + s.m
			a, b := uniform(s.m*s.k+1), uniform(n*s.k)
			full, lower := uniform(s.m*(n+1)), uniform(s.m*(n+1))
			Cross(full, n+1, a, s.k, s.m, b, s.k, n, s.k, -2)
			CrossLower(lower, n+1, a, s.k, s.m, b, s.k, s.k, s.first, -2)
			for at, before := range uniform(s.m * (n + 1)) {
				i, j := at/(n+1), at%(n+1)
				want, alone := before, []float64{before}
				if j < n {
					want -= 2 * dotGo(a[i*s.k:][:s.k], b[j*s.k:][:s.k])
					Cross(alone, 0, a[i*s.k:], 0, 1, b[j*s.k:], 0, 1, s.k, -2)
				}
				if !(math.Abs(full[at]-want) <= 1e-14*float64(s.k)) || full[at] != alone[0] {
					t.Fatalf("%+v: entry (%d, %d) is %v, and %v alone; want %v", s, i, j, full[at], alone[0], want)
				}
				if (j <= s.first+i || j == n) && lower[at] != full[at] {
					t.Fatalf("%+v: lower entry (%d, %d) is %v, want %v", s, i, j, lower[at], full[at])
				}
			}
		}
	})
}

func TestOneOddEntry(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		const n = 45
		for i := range n {
			x, w := slices.Repeat([]float64{3}, n), slices.Repeat([]float64{1}, n)
			x[i], w[i] = 1e300, 0
			var m [3]float64
			Moments(m[:1], m[1:], m[2:], x, n, []float64{1}, w, w)
			if m != [3]float64{2 * (n - 1), 4 * (n - 1), 2 * (n - 1)} {
				t.Errorf("an outlier of no weight at %d: moments are %v", i, m)
			}
			x[i] = math.NaN()
			if got := DistMax(x, 1, w); !math.IsNaN(got) {
				t.Errorf("NaN at %d: DistMax = %v", i, got)
			}
			var gain [32]float32
			found, score := make([]int32, n+16), make([]float32, n)
			score[i] = float32(math.NaN())
			if count := Exceeding(found, 0, score, score, make([]uint8, n), &gain, &gain, 0); count != 1 || int(found[0]) != i {
				t.Errorf("NaN at %d: Exceeding found %v", i, found[:count])
			}
		}
	})
}

func TestShortArgumentsPanic(t *testing.T) {
	x := make([]float64, 8)
	for name, call := range map[string]func(){
		"Dot":     func() { Dot(x, x[:7]) },
		"Exp":     func() { Exp(x[:7], x) },
		"Moments": func() { Moments(x[:2], x, x, x, 5, nil, nil, x[:4]) },
		"Cross":   func() { Cross(x, 2, x, 5, 2, x, 4, 2, 4, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestArgumentsStayOnTheStack(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		if n := testing.AllocsPerRun(3, func() {
			var x, y, z [9]float64
			var cols [2]int32
			Axpy(Dot(x[:], y[:]), x[:], y[:])
			Dots(x[:], y[:], 0, cols[:], nil, z[:])
			Combine(x[:], y[:], 0, cols[:], nil, z[:])
			Cross(x[:], 3, y[:], 3, 3, z[:], 3, 3, 3, 1)
			Logistic(x[:], y[:], z[:], z[:])
		}); n != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}

func TestAlignedPanels(t *testing.T) {
	for n := 1; n < 70; n++ {
		if x := Aligned(n); len(x) != n || uintptr(unsafe.Pointer(&x[0]))%64 != 0 {
			t.Errorf("Aligned(%d) has %d entries at %p", n, len(x), x)
		}
		if s := PanelStride(n); s < n || s%16 != 8 || s >= n+16 {
			t.Errorf("PanelStride(%d) = %d", n, s)
		}
	}
}
