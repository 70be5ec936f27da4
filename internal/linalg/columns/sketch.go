package columns

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Sketch holds a view's working columns rounded to one byte a value. It is several times
// quicker to read, and enough to show that most products are small.
type Sketch struct {
	n    int
	data []int8
	// Step is each column's unit. No value is out by more than half of it.
	Step []float64
}

// Sketchable reports whether a sketch could save time.
func (v *View) Sketchable() bool {
	const mostRows = 1 << 14 // the products of idle columns fall as 1/√n, and get lost in the rounding
	switch v.store.(type) {
	case *dense, *narrow[float32]:
		return v.n <= mostRows && kernel.QuickBytes()
	}
	return false
}

// Sketch reads every column, and rounds it.
func (v *View) Sketch() *Sketch {
	const rounder = 3 << 51 // a sum with this has the nearest integer in its last bits
	_, p := v.store.Dims()
	s := &Sketch{n: v.n, data: make([]int8, v.n*p), Step: make([]float64, p)}
	scratch := make([]float64, v.threads*v.n)
	parallel.Ranges(v.threads, p, 4*v.grain, func(lo, hi, worker int) {
		x := scratch[worker*v.n:][:v.n]
		for j := lo; j < hi; j++ {
			v.Load(x, int32(j), nil, 0)
			step := kernel.DistMax(x, 0, x) / math.MaxInt8
			s.Step[j] = step
			if math.IsInf(1/step, 1) {
				s.Step[j] *= 2 * math.MaxInt8 // it is left as zeros
				continue
			}
			rounded, inverse := s.data[j*v.n:][:len(x)], 1/step
			for i, value := range x {
				rounded[i] = int8(math.Float64bits(value*inverse + rounder))
			}
		}
	})
	return s
}

// Dots multiplies the listed columns, as rounded, by x.
func (s *Sketch) Dots(dst []float64, cols []int32, x []float64) {
	kernel.Dots8(dst, s.data, s.n, cols, nil, x)
	for i, j := range cols {
		dst[i] *= s.Step[j]
	}
}
