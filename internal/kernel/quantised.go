package kernel

// Quantise sets dst to a·(x−c), rounded to the nearest integer (ties to even) and clamped to ±127.
// It returns Σ (a·(x−c) − dst)², which is NaN if any term is.
func Quantise(dst []int8, x []float64, c, a float64) (errSq float64) {
	return quantise(dst[:len(x):len(dst)], x, c, a)
}

// DotsInt8 sets dst[i] to the exact Σ column j·v for j = cols[i], with columns as in [Dots].
// Values lie within ±127, and len(v) is a multiple of 64 that is at most 65536.
func DotsInt8(dst []int32, data []int8, stride int, cols []int32, v []int8) {
	if len(v)%64 != 0 {
		panic("kernel: an int8 vector must be padded to a multiple of 64")
	}
	dotsInt8(dst[:len(cols):len(dst)], data, stride, cols, v)
}
