package newton

import (
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

const (
	// panelColumns is how many columns a [ridgeSystem] keeps together, and panelStride how far apart their rows are.
	panelColumns, panelStride = 192, 200
	// bandRows is how many rows make a task.
	bandRows = 8 * kernel.StripRows
)

// A ridgeSystem solves ridge regressions of several responses in the space of the rows. With the
// model's Hessian ZᵀZ and the columns' variances D, it factorises S = I + Z·D·Zᵀ.
type ridgeSystem struct {
	model              *model
	n, stride, outputs int
	// panels hold Z by rows, and squares the sum of squares of each column.
	cols    []int32
	panels  [][]float64
	squares []float64
	lower   []float64
	factor  cholesky.Factor

	// Scratch: byColumn and byRow have a line for each response, and strips one for each row.
	byColumn, byRow, strips []float64
}

// ridgeCosts estimates the nanoseconds of factorising S, and of one solve.
func ridgeCosts(rows, columns, outputs int) (factorise, solve float64) {
	n, u, k := float64(rows), float64(columns), float64(outputs)
	return n * (100 + n*(u/40+n/120)), k * (u*(2+n/10) + n*(15+0.12*n))
}

// follow loads the columns of the terms, unless it has them already.
func (s *ridgeSystem) follow(m *model, terms []blocks.Term) {
	if s.model == nil {
		s.model, s.n, s.outputs = m, m.local.SharedRows(), m.set.Layout.Outputs
		s.stride = kernel.PanelStride(s.n)
		s.lower, s.byRow = kernel.Aligned(s.n*s.stride), kernel.Aligned(s.outputs*s.stride)
		s.strips = kernel.Aligned(s.n * panelStride)
	}
	s.cols, s.squares = s.cols[:min(len(s.cols), len(terms))], objective.Resize(s.squares, len(terms))
	s.byColumn = objective.Resize(s.byColumn, s.outputs*len(terms))
	for len(s.panels)*panelColumns < len(terms) {
		s.panels = append(s.panels, kernel.Aligned(s.n*panelStride))
	}
	roots, column := m.local.SharedRoots(), s.byRow[:s.n]
	for at := range terms {
		j := m.set.Column[terms[at].Lo]
		if at < len(s.cols) && s.cols[at] == j {
			continue
		}
		s.cols = objective.Resize(s.cols, max(len(s.cols), at+1))
		m.local.LoadColumn(column, j, roots)
		s.cols[at], s.squares[at] = j, kernel.Dot(column, column)
		panel := s.panels[at/panelColumns][at%panelColumns:]
		for i, value := range column {
			panel[i*panelStride] = value
		}
	}
}

// eachPanel calls do with the first column and the width of each.
func (s *ridgeSystem) eachPanel(do func(panel []float64, first, width int)) {
	for first := 0; first < len(s.cols); first += panelColumns {
		do(s.panels[first/panelColumns], first, min(panelColumns, len(s.cols)-first))
	}
}

func (s *ridgeSystem) factorise(variance []float64) {
	clear(s.lower)
	s.eachPanel(func(panel []float64, first, width int) {
		if s.model.ctx.Err() != nil {
			return
		}
		parallel.Ranges(s.model.local.Threads(), s.n, bandRows, func(lo, hi, _ int) {
			for i := lo; i < hi; i++ {
				kernel.Mul(s.strips[i*panelStride:], variance[first:][:width], panel[i*panelStride:])
			}
			band, strip := s.lower[lo*s.stride:], s.strips[lo*panelStride:]
			kernel.CrossLower(band, s.stride, strip, panelStride, hi-lo, panel, panelStride, width, lo, 1)
		})
	})
	s.factor.Reset()
	s.factor.Extend(s.n, damping, func(i int, dst []float64) {
		copy(dst, s.lower[i*s.stride:])
		dst[i]++
	})
	s.model.work.RowSteps++
}

// solve multiplies each line of byColumn by ZᵀS⁻¹Z.
func (s *ridgeSystem) solve() {
	threads, count := s.model.local.Threads(), len(s.cols)
	clear(s.byRow)
	parallel.Ranges(threads, s.n, bandRows, func(lo, hi, _ int) {
		s.eachPanel(func(panel []float64, first, width int) {
			band, lines := panel[lo*panelStride:], s.byColumn[first:]
			kernel.Cross(s.byRow[lo:], s.stride, lines, count, s.outputs, band, panelStride, hi-lo, width, 1)
		})
	})
	for k := range s.outputs {
		s.factor.Solve(s.byRow[k*s.stride:][:s.n])
	}
	parallel.Ranges(threads, count, panelColumns, func(lo, hi, _ int) {
		panel := s.panels[lo/panelColumns]
		kernel.Product(s.byColumn[lo:], count, s.byRow, s.stride, s.outputs, panel, panelStride, hi-lo, s.n)
	})
}

// settle completes a point from its variances, by the step to the ridge regression's minimum from any other point:
//
//	g′ = g − ZᵀS⁻¹Z·(x + D·g),  x′ = −D·g′.
func (s *ridgeSystem) settle(to, from *ridgePoint) {
	count := len(s.cols)
	s.factorise(to.variance)
	copy(s.byColumn, from.x)
	for lo := 0; lo < len(from.x); lo += count {
		kernel.AxpyCentred(1, to.variance, 0, from.gradient[lo:], s.byColumn[lo:])
	}
	s.solve()
	to.gradient, to.x = append(to.gradient[:0], from.gradient...), objective.Resize(to.x[:0], len(from.x))
	kernel.Axpy(-1, s.byColumn, to.gradient)
	to.square = objective.Resize(to.square[:0], count)
	for lo := 0; lo < len(to.x); lo += count {
		gradient := to.gradient[lo:][:count]
		kernel.AxpyCentred(-1, gradient, 0, to.variance, to.x[lo:])
		kernel.AxpyCentred(1, gradient, 0, gradient, to.square)
	}
}

// addCurvature adds ((ZᵀS⁻¹Z)∘(ggᵀ))·v to dst.
func (s *ridgeSystem) addCurvature(dst, v, gradient []float64) {
	for lo := 0; lo < len(gradient); lo += len(v) {
		kernel.Mul(s.byColumn[lo:], v, gradient[lo:])
	}
	s.solve()
	for lo := 0; lo < len(gradient); lo += len(v) {
		kernel.AxpyCentred(1, s.byColumn[lo:][:len(v)], 0, gradient[lo:], dst)
	}
}

// estimateDiagonal sets dst to about that of ZᵀS⁻¹Z. Were S without column z the identity over τ,
// it would be q = 1/(d + 1/τ‖z‖²); and τ is taken from the trace of S⁻¹S, which is n = nτ + Σ d·q.
func (s *ridgeSystem) estimateDiagonal(dst, variance []float64) {
	n, share := float64(s.n), 1.0
	for range 6 {
		for j, square := range s.squares {
			dst[j] = square / (1 + share*square*variance[j])
		}
		share = n / (n + kernel.Dot(dst, variance))
	}
	kernel.Centre(dst, dst, 0, share, nil)
}
