package kernel

import "math"

// element is a type in which columns may be stored.
type element interface{ float64 | float32 | int8 }

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func dotCentredGo[T element](x []T, c float64, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += (float64(x[0]) - c) * y[0]
		s1 += (float64(x[1]) - c) * y[1]
		s2 += (float64(x[2]) - c) * y[2]
		s3 += (float64(x[3]) - c) * y[3]
	}
	for i, v := range x {
		s0 += (float64(v) - c) * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}

func axpyCentredGo(a float64, x []float64, c float64, w, y []float64) {
	y = y[:len(x)]
	if w == nil {
		for i, v := range x {
			y[i] += a * (v - c)
		}
		return
	}
	w = w[:len(x)]
	for i, v := range x {
		y[i] += a * (w[i] * (v - c))
	}
}

func centredGo(dst, x []float64, c, a float64, w []float64) {
	dst = dst[:len(x)]
	if w == nil {
		for i, v := range x {
			dst[i] = a * (v - c)
		}
		return
	}
	w = w[:len(x)]
	for i, v := range x {
		dst[i] = a * (w[i] * (v - c))
	}
}

func mulGo(dst, x, y []float64) {
	for i, v := range x {
		dst[i] = v * y[i]
	}
}

func totalGo(x []float64) (s float64) {
	for _, v := range x {
		s += v
	}
	return s
}

func dist2Go(x []float64, a float64, y []float64) (s float64) {
	for i, v := range x {
		d := v - a*y[i]
		s += d * d
	}
	return s
}

func distMaxGo(x []float64, a float64, y []float64) (s float64) {
	for i, v := range x {
		s = max(s, math.Abs(v-a*y[i]))
	}
	return s
}

func widen32Go(dst []float64, src []float32) { widenGo(dst, src) }

func widen8Go(dst []float64, src []int8) { widenGo(dst, src) }

func widenGo[T element](dst []float64, src []T) {
	for i, v := range src {
		dst[i] = float64(v)
	}
}

func centreOf(centre []float64, j int) float64 {
	if centre == nil {
		return 0
	}
	return centre[j]
}

// dotsGo, combineGo and crossBlockGo call the dispatched kernels, through which NEON serves them.

func dotsGo(dst, data []float64, stride int, cols []int32, centre, v []float64) {
	for i, j := range cols {
		dst[i] = dotCentred(data[int(j)*stride:][:len(v)], centreOf(centre, int(j)), v)
	}
}

func combineGo(v, data []float64, stride int, cols []int32, centre, coef []float64) {
	for i, j := range cols {
		axpyCentred(coef[i], data[int(j)*stride:][:len(v)], centreOf(centre, int(j)), nil, v)
	}
}

func crossBlockGo(c []float64, ldc int, a []float64, lda, m int, b []float64, ldb, n, k int, alpha float64) {
	for i := range m {
		for j := range n {
			c[i*ldc+j] += alpha * dot(a[i*lda:][:k], b[j*ldb:][:k])
		}
	}
}

func dots32Go(dst []float64, data []float32, stride int, cols []int32, centre, v []float64) {
	narrowDots(dst, data, stride, cols, centre, v)
}

func dots8Go(dst []float64, data []int8, stride int, cols []int32, centre, v []float64) {
	narrowDots(dst, data, stride, cols, centre, v)
}

func narrowDots[T element](dst []float64, data []T, stride int, cols []int32, centre, v []float64) {
	for i, j := range cols {
		dst[i] = dotCentredGo(data[int(j)*stride:][:len(v)], centreOf(centre, int(j)), v)
	}
}

func momentsGo(sum, square, cross, data []float64, stride int, centre, w, r []float64) {
	for j := range sum {
		c := centreOf(centre, j)
		var s, q, x float64
		for i, v := range data[j*stride:][:len(r)] {
			d := v - c
			wd := d
			if w != nil {
				wd *= w[i]
			}
			s += wd
			q += wd * d
			x += r[i] * d
		}
		sum[j], square[j], cross[j] = s, q, x
	}
}

func expGo(dst, x []float64) {
	for i, v := range x {
		if math.Abs(v) > 708 {
			// math.Exp overflows too soon on amd64, and underflows too soon on arm64.
			const high = 0x1.62e42feep-1 // the part of ln 2 whose multiple is exact
			k := math.Copysign(1024, v)
			dst[i] = math.Ldexp(math.Exp((v-k*high)-k*(math.Ln2-high)), int(k))
		} else {
			dst[i] = math.Exp(v)
		}
	}
}

func logGo(dst, x []float64) {
	for i, v := range x {
		if v < 0x1p-1022 {
			// On amd64 math.Log misreads subnormal numbers.
			dst[i] = math.Log(v*0x1p54) - 54*math.Ln2
		} else {
			dst[i] = math.Log(v)
		}
	}
}

func exceedingGo(
	dst []int32, base int32, score, reach []float32, slot []uint8, gain, drift *[32]float32, limit float32,
) (count int) {
	for i, s := range score {
		// The conversions forbid fusing, so every variant rounds alike.
		if k := slot[i] % 32; !(float32(gain[k]*s)+float32(drift[k]*reach[i]) <= limit) {
			dst[count] = base + int32(i)
			count++
		}
	}
	return count
}

func sparseDotsGo(dst []float64, start []int, row []int32, value []float64, cols []int32, v []float64) {
	for i, j := range cols {
		at := row[start[j]:start[j+1]]
		var s float64
		for k, x := range value[start[j]:][:len(at)] {
			s += x * v[at[k]]
		}
		dst[i] = s
	}
}
