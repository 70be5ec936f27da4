package kernel

import "unsafe"

// line is the number of float64 values in a cache line.
const line = 8

// Aligned returns n zeros that start on a cache line.
func Aligned(n int) []float64 {
	x := make([]float64, n+line-1)
	skip := int(-uintptr(unsafe.Pointer(&x[0])) / 8 % line)
	return x[skip : skip+n : skip+n]
}

// PanelStride returns the best stride for rows of length k in [Aligned] storage: an odd number of
// cache lines, so that no load straddles two lines and the rows spread over all cache sets.
func PanelStride(k int) int {
	return ((k+line-1)/line | 1) * line
}
