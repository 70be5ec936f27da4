package objective

import (
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// The largest orders of a Hessian that is stored by choice: 288 MB, or 32 MB beside
// sparse columns, which are small and quick to read.
const largestStored, largestSparse = 6000, 2000

// stored keeps the Hessian as a dense matrix. Coordinate descent on it makes
// the covariance updates of Friedman, Hastie and Tibshirani (2010).
type stored struct {
	source        Source
	data          []float64
	stride, order int
	most          int // the largest order that there can be
	product       []float64
}

func (s *stored) line(c int) []float64 { return s.data[c*s.stride:][:s.order] }

// update makes room for order coordinates, and computes the rows from known on.
func (s *stored) update(order, known int) {
	if order > s.stride {
		room := order + order/2 + 32
		if room > s.most*2/3 {
			room = s.most
		}
		room = max(order, min(room, largestStored))
		stride := kernel.PanelStride(room)
		data := kernel.Aligned(stride * stride)
		for c := range known {
			copy(data[c*stride:], s.line(c)[:known])
		}
		s.data, s.stride = data, stride
	}
	s.order = order
	if known == order {
		return
	}
	for c := known; c < order; c++ {
		clear(s.line(c))
	}
	s.source.Hessian(s.data[known*s.stride:], s.stride, known)
	Mirror(s.data, s.stride, known, order)
}

// Mirror copies rows first up to order of a lower triangle into the upper one.
func Mirror(data []float64, stride, first, order int) {
	const band = 16 // rows read side by side, so that each line written is filled at once
	for top := first; top < order; top += band {
		bottom := min(order, top+band)
		for j := range bottom - 1 {
			from := max(top, j+1)
			row := data[j*stride+from : j*stride+bottom]
			for i := range row {
				row[i] = data[(from+i)*stride+j]
			}
		}
	}
}

func (s *stored) release() { s.data, s.stride, s.order = nil, 0, 0 }

func (s *stored) keep(kept []int32) {
	// The coordinates that came first mostly stay, in long runs.
	var starts []int
	for i, c := range kept {
		if i == 0 || c != kept[i-1]+1 {
			starts = append(starts, i)
		}
	}
	starts = append(starts, len(kept))
	for to, from := range kept {
		src, dst := s.line(int(from)), s.line(to)
		for run, end := range starts[1:] {
			start := starts[run]
			copy(dst[start:end], src[kept[start]:])
		}
	}
	s.order = len(kept)
}

func (s *stored) diagonal(dst []float64, first int) {
	for c := first; c < s.order; c++ {
		dst[c] = s.data[c*s.stride+c]
	}
}

func (s *stored) multiply(dst []float64, at []int32, v []float64) {
	clear(dst)
	combineLines(s.source.Threads(), dst, s.data, s.stride, at, v)
}

// combineLines adds the listed lines of a matrix, times v, to dst. Threads take stretches of dst.
func combineLines(threads int, dst, data []float64, stride int, at []int32, v []float64) {
	const shortest = 192 // that the processor still prefetches well
	parts := parallel.Even(min(threads, len(dst)/shortest, len(dst)*len(at)/(6*taskCost)))
	if parts == 1 {
		kernel.Combine(dst, data, stride, at, nil, v)
		return
	}
	// Cuts on whole vector tiles leave each entry's arithmetic as it is without them.
	parallel.Ranges(threads, len(dst), (len(dst)/parts+64)&^63, func(lo, hi, _ int) {
		kernel.Combine(dst[lo:hi], data[lo:], stride, at, nil, v)
	})
}

func (s *stored) row(dst []float64, c int32, among []int32) {
	line := s.line(int(c))
	for i, other := range among {
		dst[i] = line[other]
	}
}

func (s *stored) begin() {
	s.product = Resize(s.product, s.order)
	clear(s.product)
}

func (s *stored) change(c int32) float64 { return s.product[c] }

func (s *stored) shift(c int32, delta float64) { kernel.Axpy(delta, s.line(int(c)), s.product) }

func (s *stored) finish(dst []float64, _ []int32, _ []float64) { copy(dst, s.product) }
