package objective

import (
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Block is a run of rows from a stream, which the sources of a pass all read.
type Block struct {
	X      []float64 // row i of column j is at j*n+i
	Y      family.Response
	Offset []float64 // nil, or with row i of output k at k*n+i
}

// A Workspace is one thread's scratch space for [Streamed.Add].
type Workspace struct {
	weights, eta, residual []float64
	curve, unit, products  []float64
	plain, weighted        []float64
}

// Add takes a block into the pass that s is waiting for. The weights are as given
// to the moments, before any totals, and are zero for rows to leave out.
func (s *Streamed) Add(b Block, weights []float64, w *Workspace) error {
	e, n := s.pending, b.Y.Len()
	w.weights, w.eta, w.residual = Resize(w.weights, n), Resize(w.eta, n*s.outputs), Resize(w.residual, n*s.outputs)
	kernel.Centre(w.weights, weights, 0, 1/s.weight, nil)
	loss, err := s.family.Loss(b.Y, w.weights)
	if err != nil {
		return err
	}
	for k := range s.outputs {
		eta, coef := w.eta[k*n:][:n], e.coef[k*s.width:][:s.width]
		columns.Fill(eta, coef[0])
		kernel.Combine(eta, b.X, n, s.all, s.centre, coef[1:])
	}
	kernel.Axpy(1, b.Offset, w.eta)
	e.loss += loss.Gradient(w.residual, w.eta)
	if math.IsInf(e.loss, 1) {
		return nil
	}
	w.products = Resize(w.products, s.width)
	for k := range s.outputs {
		residual := w.residual[k*n:][:n]
		w.products[0] = kernel.Sum(residual)
		kernel.Dots(w.products[1:], b.X, n, s.all, s.centre, residual)
		kernel.Axpy(1, w.products, e.gradient[k*s.width:])
	}
	for _, r := range w.residual {
		e.residual += math.Abs(r)
	}
	if e.hessian != nil {
		s.addHessian(b, loss, w)
	}
	return nil
}

// addHessian adds a block's Zᵀ·(∂²L/∂ηₖ∂ηₗ)·Z for each pair of outputs.
func (s *Streamed) addHessian(b Block, loss family.Loss, w *Workspace) {
	e, n := s.pending, b.Y.Len()
	w.curve = Resize(w.curve, len(w.eta))
	loss.Hessian(w.curve, w.eta)
	for i, curve := range w.curve {
		if curve > 0 {
			e.rounding += curve * (1 + math.Abs(w.eta[i]))
		}
	}
	for i, offset := range b.Offset {
		e.rounding += w.curve[i] * math.Abs(offset)
	}
	for k := range s.outputs {
		s.addProducts(s.block(e, k, k), b, w.curve[k*n:][:n], w)
	}
	coupled, ok := loss.(family.Coupled)
	if !ok {
		return
	}
	// Rows do not interact, so one product gives a column of every row's Hessian.
	multiply := coupled.HessianAt(w.eta)
	w.unit = Resize(w.unit, len(w.eta))
	for l := range s.outputs - 1 {
		clear(w.unit)
		columns.Fill(w.unit[l*n:][:n], 1)
		multiply(w.curve, w.unit)
		for k := l + 1; k < s.outputs; k++ {
			s.addProducts(s.block(e, k, l), b, w.curve[k*n:][:n], w)
		}
	}
}

// addProducts adds to sums the lower triangle of Zᵀ·diag(curve)·Z, where Z is a
// column of ones and the centred columns.
func (s *Streamed) addProducts(sums []float64, b Block, curve []float64, w *Workspace) {
	n, stride := len(curve), kernel.PanelStride(gram.Tile)
	if len(w.plain) < s.width*stride {
		w.plain, w.weighted = kernel.Aligned(s.width*stride), kernel.Aligned(s.width*stride)
		columns.Fill(w.plain[:gram.Tile], 1)
	}
	for lo := 0; lo < n; lo += gram.Tile {
		length := min(gram.Tile, n-lo)
		copy(w.weighted, curve[lo:][:length])
		for j, centre := range s.centre {
			plain := w.plain[(1+j)*stride:][:length]
			kernel.Centre(plain, b.X[j*n+lo:][:length], centre, 1, nil)
			kernel.Mul(w.weighted[(1+j)*stride:][:length], plain, curve[lo:])
		}
		kernel.CrossLower(sums, s.width, w.weighted, stride, s.width, w.plain, stride, length, 0, 1)
	}
}
