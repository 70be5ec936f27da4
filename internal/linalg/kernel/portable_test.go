package kernel

import "testing"

func TestVectorsMatchPortable(t *testing.T) {
	for name, run := range map[string]func(t *trial, n int){
		"Dot":               func(t *trial, n int) { t.report(Dot(t.reals(n), t.reals(n))) },
		"DotCentred":        func(t *trial, n int) { t.report(DotCentred(t.reals(n), 0.3, t.reals(n))) },
		"Axpy":              func(t *trial, n int) { Axpy(0.7, t.reals(n), t.reals(n)) },
		"AxpyCentred":       func(t *trial, n int) { AxpyCentred(0.7, t.reals(n), 0.3, t.maybe(t.reals(n)), t.reals(n)) },
		"Centre":            func(t *trial, n int) { Centre(t.reals(n), t.reals(n), 0.3, 0.7, t.maybe(t.reals(n))) },
		"Mul":               func(t *trial, n int) { Mul(t.reals(n), t.reals(n), t.reals(n)) },
		"Sum":               func(t *trial, n int) { t.report(Sum(t.reals(n))) },
		"Dist2":             func(t *trial, n int) { t.report(Dist2(t.reals(n), 0.7, t.reals(n))) },
		"DistMax":           func(t *trial, n int) { t.report(DistMax(t.reals(n), 0.7, t.reals(n))) },
		"Widen32":           func(t *trial, n int) { Widen32(t.reals(n), t.singles(n)) },
		"Widen8":            func(t *trial, n int) { Widen8(t.reals(n), t.bytes(n)) },
		"Exp":               func(t *trial, n int) { Exp(t.reals(n), t.reals(n)) },
		"Log":               func(t *trial, n int) { Log(t.reals(n), t.shares(n)) },
		"Logistic":          func(t *trial, n int) { t.report(Logistic(t.reals(n), t.reals(n), t.shares(n), t.shares(n))) },
		"Squares":           func(t *trial, n int) { t.report(Squares(t.reals(n), t.reals(n), t.reals(n), t.shares(n))) },
		"LogisticCurvature": func(t *trial, n int) { LogisticCurvature(t.reals(n), t.reals(n), t.shares(n)) },
		"links": func(t *trial, n int) {
			for _, link := range []func(dst, eta, y, w []float64) float64{Probit, ProbitCurvature, CLogLog, CLogLogCurvature} {
				t.report(link(t.reals(n), t.reals(n), t.shares(n), t.shares(n)))
			}
		},
		"Risks": func(t *trial, n int) { t.report(Risks(t.reals(n), t.reals(n), t.shares(n), t.shares(n), 30)) },
		"Tweedie": func(t *trial, n int) {
			for _, power := range []float64{1, 1.3, 1.5, 2} {
				t.report(Tweedie(t.reals(n), t.reals(n), t.shares(n), t.shares(n), power, 0.3, -0.7))
			}
		},
		"in place": func(t *trial, n int) {
			x := t.reals(n)
			Centre(x, x, 0.3, 0.7, nil)
			Mul(x, x, x)
			Log(x, x)
			Exp(x, x)
		},
		"Exceeding": func(t *trial, n int) {
			dst, slot := make([]int32, n+16), array(t, n, func() uint8 { return uint8(t.IntN(32)) })
			count := Exceeding(dst, 1000, t.singles(n), t.singles(n), slot, (*[32]float32)(t.singles(32)), (*[32]float32)(t.singles(32)), 0.2)
			copy(t.indices(n, 1), dst[:count])
		},
	} {
		t.Run(name, func(t *testing.T) { matchesPortable(t, upTo(72, 257), run) })
	}
}

func TestColumnsMatchPortable(t *testing.T) {
	const p = 7
	// shape returns a stride for columns of length n, the size of the matrix, and a list of columns.
	shape := func(t *trial, n int) (stride, size int, cols []int32) {
		stride = n + t.IntN(3)
		return stride, (p-1)*stride + n, t.indices(t.IntN(20), p)
	}
	for name, run := range map[string]func(t *trial, n int){
		"Dots": func(t *trial, n int) {
			stride, size, cols := shape(t, n)
			Dots(t.reals(len(cols)), t.reals(size), stride, cols, t.maybe(t.reals(p)), t.reals(n))
		},
		"Dots32": func(t *trial, n int) {
			stride, size, cols := shape(t, n)
			Dots32(t.reals(len(cols)), t.singles(size), stride, cols, t.maybe(t.reals(p)), t.reals(n))
		},
		"Dots8": func(t *trial, n int) {
			stride, size, cols := shape(t, n)
			v := array(t, n, func() float64 { return t.NormFloat64() / 64 })
			Dots8(t.reals(len(cols)), t.bytes(size), stride, cols, t.maybe(t.reals(p)), v)
		},
		"Combine": func(t *trial, n int) {
			stride, size, cols := shape(t, n)
			Combine(t.reals(n), t.reals(size), stride, cols, t.maybe(t.reals(p)), t.reals(len(cols)))
		},
		"Moments": func(t *trial, n int) {
			stride, size, _ := shape(t, n)
			Moments(t.reals(p), t.reals(p), t.reals(p), t.reals(size), stride, t.maybe(t.reals(p)), t.maybe(t.shares(n)), t.reals(n))
		},
	} {
		t.Run(name, func(t *testing.T) { matchesPortable(t, upTo(136, 256, 301, 2100), run) })
	}
	t.Run("SparseDots", func(t *testing.T) {
		matchesPortable(t, upTo(40, 300), func(t *trial, longest int) {
			start := make([]int, p+1)
			for j := range p {
				start[j+1] = start[j] + t.IntN(longest+1)
			}
			cols := t.indices(t.IntN(20), p)
			SparseDots(t.reals(len(cols)), start, t.indices(start[p], 50), t.reals(start[p]), cols, t.reals(50))
		})
	})
}

func TestCrossMatchesPortable(t *testing.T) {
	matchesPortable(t, upTo(72, 513), func(t *trial, k int) {
		m, n := 1+t.IntN(14), 1+t.IntN(11)
		lda, ldb, ldc := k+t.IntN(3), k+t.IntN(3), n+t.IntN(3)
		Cross(t.reals((m-1)*ldc+n), ldc, t.reals((m-1)*lda+k), lda, m, t.reals((n-1)*ldb+k), ldb, n, k, -0.7)
	})
}

func TestProductMatchesPortable(t *testing.T) {
	matchesPortable(t, upTo(50, 131), func(t *trial, n int) {
		m, k := 1+t.IntN(14), 1+t.IntN(11)
		lda, ldb, ldc := k+t.IntN(3), n+t.IntN(3), n+t.IntN(3)
		Product(t.reals((m-1)*ldc+n), ldc, t.reals((m-1)*lda+k), lda, m, t.reals((k-1)*ldb+n), ldb, n, k)
	})
}
