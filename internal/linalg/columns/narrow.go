package columns

import (
	"sync"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// narrow holds float32 or int8 columns, and widens them a piece at a time.
type narrow[T float32 | int8] struct {
	grid[T]
	widen   func(dst []float64, src []T)
	dotsRaw func(dst []float64, data []T, stride int, cols []int32, centre, v []float64)
}

// piece is as many widened values as sit comfortably in the first-level cache.
type piece [2048]float64

var pieces = sync.Pool{New: func() any { return new(piece) }}

// each calls do on successive widened pieces of column j's rows lo to lo+length.
// Its at counts from lo.
func (s *narrow[T]) each(buffer *piece, j, lo, length int, do func(x []float64, at int)) {
	for at := 0; at < length; at += len(buffer) {
		x := buffer[:min(len(buffer), length-at)]
		s.widen(x, s.part(j, lo+at, len(x)))
		do(x, at)
	}
}

func (s *narrow[T]) Load(dst []float64, j int, c, a float64, w []float64, lo int) {
	s.widen(dst, s.part(j, lo, len(dst)))
	kernel.Centre(dst, dst, c, a, w)
}

func (s *narrow[T]) dot(j int, c float64, v []float64) (sum float64) {
	buffer := pieces.Get().(*piece)
	defer pieces.Put(buffer)
	s.each(buffer, j, 0, s.n, func(x []float64, at int) { sum += kernel.DotCentred(x, c, v[at:]) })
	return sum
}

func (s *narrow[T]) axpy(a float64, j int, c float64, w, v []float64) {
	buffer := pieces.Get().(*piece)
	defer pieces.Put(buffer)
	s.each(buffer, j, 0, s.n, func(x []float64, at int) { kernel.AxpyCentred(a, x, c, from(w, at), v[at:]) })
}

func (s *narrow[T]) dots(dst []float64, cols []int32, centre, v []float64, lo int) {
	s.dotsRaw(dst, s.data[lo:], s.stride, cols, centre, v)
}

func (s *narrow[T]) combine(v []float64, cols []int32, centre, coef []float64, lo int) {
	buffer := pieces.Get().(*piece)
	defer pieces.Put(buffer)
	for i, j := range cols {
		s.each(buffer, int(j), lo, len(v), func(x []float64, at int) {
			kernel.AxpyCentred(coef[i], x, entry(centre, int(j)), nil, v[at:])
		})
	}
}

func (s *narrow[T]) moments(sum, square, cross []float64, first int, centre, w, r []float64) {
	buffer := pieces.Get().(*piece)
	defer pieces.Put(buffer)
	for i := range sum {
		sum[i], square[i], cross[i] = 0, 0, 0
		s.each(buffer, first+i, 0, s.n, func(x []float64, at int) {
			var part [3]float64
			kernel.Moments(part[:1], part[1:2], part[2:], x, len(x), from(centre, i), from(w, at), r[at:][:len(x)])
			sum[i] += part[0]
			square[i] += part[1]
			cross[i] += part[2]
		})
	}
}

// from returns x[i:], keeping nil as nil.
func from(x []float64, i int) []float64 {
	if x == nil {
		return nil
	}
	return x[i:]
}

// entry returns x[i], reading nil as zeros.
func entry(x []float64, i int) float64 {
	if x == nil {
		return 0
	}
	return x[i]
}
