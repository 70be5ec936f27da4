package kernel

// Dots sets dst[i] to Σ (column j − centre[j])·v for j = cols[i], where column j is
// data[j*stride:][:len(v)]. A nil centre means zeros. The indices are trusted.
// A column's result does not depend on the rest of the list.
func Dots(dst, data []float64, stride int, cols []int32, centre, v []float64) {
	dots(dst[:len(cols):len(dst)], data, stride, cols, centre, v)
}

// Dots32 is [Dots] on float32 columns, in float64 arithmetic.
func Dots32(dst []float64, data []float32, stride int, cols []int32, centre, v []float64) {
	dots32(dst[:len(cols):len(dst)], data, stride, cols, centre, v)
}

// Dots8 is [Dots] on int8 columns, in float64 arithmetic.
func Dots8(dst []float64, data []int8, stride int, cols []int32, centre, v []float64) {
	dots8(dst[:len(cols):len(dst)], data, stride, cols, centre, v)
}

// QuickBytes reports whether [Dots8] is as quick as [Dots], which alone has vector code on arm64.
func QuickBytes() bool { return active != neon }

// Combine adds coef[i]·(column j − centre[j]) to v for each j = cols[i], in the order listed.
// Columns and centre are as in [Dots].
func Combine(v, data []float64, stride int, cols []int32, centre, coef []float64) {
	// The assembly visits every column for each piece of v, so it gets no more than the caches can follow.
	// Narrower registers make shorter pieces, which are harder to follow.
	batch := 16
	if active == avx512 {
		batch = 48
	}
	coef = coef[:len(cols):len(coef)]
	for ; len(cols) > batch; cols, coef = cols[batch:], coef[batch:] {
		combine(v, data, stride, cols[:batch], centre, coef)
	}
	combine(v, data, stride, cols, centre, coef)
}

// Moments reads the first len(sum) columns, each of length len(r). With d = column j − centre[j] it sets
//
//	sum[j] = Σ w·d,  square[j] = Σ (w·d)·d,  cross[j] = Σ r·d.
//
// A nil centre means zeros and a nil w means ones.
func Moments(sum, square, cross, data []float64, stride int, centre, w, r []float64) {
	p := len(sum)
	if p == 0 {
		return
	}
	moments(sum, square[:p:len(square)], cross[:p:len(cross)], rows(data, stride, p, len(r)), stride,
		optional(centre, p), optional(w, len(r)), r)
}

// SparseDots sets dst[i] to Σ value[k]·v[row[k]] over start[j] ≤ k < start[j+1] for j = cols[i].
// The indices are trusted. A column's result does not depend on the rest of the list.
func SparseDots(dst []float64, start []int, row []int32, value []float64, cols []int32, v []float64) {
	if len(v) == 0 {
		clear(dst[:len(cols):len(dst)]) // the assembly may read v[0]
		return
	}
	sparseDots(dst[:len(cols):len(dst)], start, row, value, cols, v)
}

// rows returns the part of x that m ≥ 1 rows of length n occupy, and panics if x is too short.
func rows(x []float64, stride, m, n int) []float64 {
	return x[: (m-1)*stride+n : len(x)]
}
