package objective

import "github.com/lariat-stats/lariat/internal/linalg/kernel"

// MultiplyAmong sets dst to the entries, at the coordinates among, of the Hessian times v, which
// covers the whole set. The Hessian must be [Local.Whole], and every term a single coordinate.
func (l *Local) MultiplyAmong(dst []float64, among []int32, v []float64) {
	s := l.held.(*stored)
	kernel.Dots(dst, s.data, s.stride, among, nil, v)
}
