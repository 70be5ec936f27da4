package objective

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A RowSpace presents a loss with one output as a function of η. Its vectors have an
// entry for each row of positive weight. It leaves the source's last point as it is.
type RowSpace struct {
	// Weights are the rows', and Offset their part of η.
	Weights, Offset []float64

	rows      *Rows
	kept      []int32
	eta, full []float64 // for all the rows
}

// RowSpace returns the source's, or nil unless it has one output and at most so many rows, in memory.
func (l *Local) RowSpace(most int) *RowSpace {
	if l.implied == nil || l.set.Layout.Outputs > 1 || l.implied.rows.n > most {
		return nil
	}
	r := l.implied.rows
	s := &RowSpace{rows: r, eta: slices.Clone(r.eta), full: make([]float64, r.n)}
	s.kept, s.Weights = Nonzero(nil, nil, r.Weights)
	s.Offset = make([]float64, len(s.kept))
	if r.Offset != nil {
		s.gather(s.Offset, r.Offset)
	}
	return s
}

func (s *RowSpace) gather(dst, full []float64) {
	for at, i := range s.kept {
		dst[at] = full[i]
	}
}

func (s *RowSpace) scatter(full, v []float64) {
	for at, i := range s.kept {
		full[i] = v[at]
	}
}

// Eta sets dst to η at the source's last point.
func (s *RowSpace) Eta(dst []float64) { s.gather(dst, s.rows.eta) }

// Load sets dst to working column j.
func (s *RowSpace) Load(dst []float64, j int32) {
	s.rows.view.Load(s.full, j, nil, 0)
	s.gather(dst, s.full)
}

// Products sets dst to those of the selected columns with v.
func (s *RowSpace) Products(dst, v []float64) {
	clear(s.full)
	s.scatter(s.full, v)
	s.rows.project(dst, s.full)
}

// Residual sets dst to ∂L/∂η.
func (s *RowSpace) Residual(dst, eta []float64) {
	s.eachLoss(dst, eta, func(loss int, dst, eta []float64) { s.rows.losses[loss].Gradient(dst, eta) })
}

// Curve sets dst to the diagonal of ∂²L/∂η², raised where the loss is flat.
func (s *RowSpace) Curve(dst, eta []float64) {
	s.eachLoss(dst, eta, func(loss int, dst, eta []float64) { s.rows.losses[loss].Hessian(dst, eta) })
	kernel.Axpy(1e-9*math.Abs(kernel.Sum(dst)), s.Weights, dst)
}

// eachLoss sets dst to what derive gives for each loss's rows.
func (s *RowSpace) eachLoss(dst, eta []float64, derive func(loss int, dst, eta []float64)) {
	r := s.rows
	s.scatter(s.eta, eta)
	for loss := range r.losses {
		lo, hi := loss*r.tile, (loss+1)*r.tile
		if loss == len(r.losses)-1 {
			hi = r.n
		}
		derive(loss, s.full[lo:hi], s.eta[lo:hi])
	}
	s.gather(dst, s.full)
}

// Vector returns so many zeros, which are the caller's until the fit ends.
func (s *RowSpace) Vector(length int) []float64 { return s.rows.Arena.Vector(length) }

// Threads returns how many the fit may use.
func (s *RowSpace) Threads() int { return s.rows.threads }
