package kernel

// Dot returns Σ x·y.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x):len(y)]) }

// Axpy adds a·x to y.
func Axpy(a float64, x, y []float64) { axpy(a, x, y[:len(x):len(y)]) }

// DotCentred returns Σ (x−c)·y.
func DotCentred(x []float64, c float64, y []float64) float64 {
	return dotCentred(x, c, y[:len(x):len(y)])
}

// AxpyCentred adds a·w∘(x−c) to y. A nil w means ones.
func AxpyCentred(a float64, x []float64, c float64, w, y []float64) {
	axpyCentred(a, x, c, optional(w, len(x)), y[:len(x):len(y)])
}

// Centre sets dst to a·w∘(x−c). A nil w means ones; dst may be x.
func Centre(dst, x []float64, c, a float64, w []float64) {
	centred(dst[:len(x):len(dst)], x, c, a, optional(w, len(x)))
}

// Mul sets dst to x∘y; dst may be x or y.
func Mul(dst, x, y []float64) { mul(dst[:len(x):len(dst)], x, y[:len(x):len(y)]) }

// Sum returns Σ x.
func Sum(x []float64) float64 { return total(x) }

// Dist2 returns Σ (x − a·y)².
func Dist2(x []float64, a float64, y []float64) float64 { return dist2(x, a, y[:len(x):len(y)]) }

// DistMax returns max |x − a·y|, which is NaN if any term is.
func DistMax(x []float64, a float64, y []float64) float64 {
	return distMax(x, a, y[:len(x):len(y)])
}

// Widen32 converts src into dst.
func Widen32(dst []float64, src []float32) { widen32(dst[:len(src):len(dst)], src) }

// Widen8 converts src into dst.
func Widen8(dst []float64, src []int8) { widen8(dst[:len(src):len(dst)], src) }

// Exp sets dst to eˣ, within 2 ulp; dst may be x.
func Exp(dst, x []float64) { exp(dst[:len(x):len(dst)], x) }

// Log sets dst to the natural logarithm of x, within 2 ulp; dst may be x.
func Log(dst, x []float64) { log(dst[:len(x):len(dst)], x) }

// Exceeding writes base+i to dst, ascending, for each i that fails
//
//	gain[slot[i]]·score[i] + drift[slot[i]]·reach[i] ≤ limit
//
// and returns their number. NaN fails. Slots are below 32. All of dst[:len(score)+16] may be overwritten.
func Exceeding(
	dst []int32, base int32, score, reach []float32, slot []uint8, gain, drift *[32]float32, limit float32,
) int {
	n := len(score)
	dst, reach, slot = dst[:n+16:len(dst)], reach[:n:len(reach)], slot[:n:len(slot)]
	bulk := n &^ 15 // the assembly takes whole registers only
	count := exceeding(dst, base, score[:bulk], reach, slot, gain, drift, limit)
	score, reach, slot = score[bulk:], reach[bulk:], slot[bulk:]
	return count + exceedingGo(dst[count:], base+int32(bulk), score, reach, slot, gain, drift, limit)
}

// optional returns the first n entries of x, or nil if x is nil.
func optional(x []float64, n int) []float64 {
	if x == nil {
		return nil
	}
	return x[:n:len(x)]
}
