package familytest

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// step is h, by which finite differences move one element of η.
const step = 1e-4

// A difference is three values of a function: at η − h, η and η + h.
type difference struct{ below, at, above float64 }

func (d difference) central() float64 { return (d.above - d.below) / (2 * step) }

// admits reports whether slope can be the derivative at η. It must lie between the
// backward and forward differences, as it does even at a kink such as Huber's. The
// slack allows for truncation, and for rounding in values of about the given size.
func (d difference) admits(slope, size float64) bool {
	backward, forward := (d.at-d.below)/step, (d.above-d.at)/step
	slack := 1e-7*math.Abs(slope) + 1e-12*max(size, math.Abs(d.at))/step
	return min(backward, forward)-slack <= slope && slope <= max(backward, forward)+slack
}

// around evaluates the loss a step to each side of p, along the element at.
func (s *sample) around(p point, at int) (below, above point) {
	return s.evaluate(s.loss, p.moved(at, -step)), s.evaluate(s.loss, p.moved(at, step))
}

func (s *sample) checkGradient(p point) error {
	for _, at := range s.probes {
		below, above := s.around(p, at)
		d := difference{below.value, p.value, above.value}
		if !d.admits(p.grad[at], 0) {
			return fmt.Errorf("it is %.6g %s, but differences of L give %.6g", p.grad[at], s.locate(p, at), d.central())
		}
	}
	return nil
}

func (s *sample) checkDiagonal(p point) error {
	size := floats.Norm(p.grad, math.Inf(1))
	for _, at := range s.probes {
		below, above := s.around(p, at)
		d := difference{below.grad[at], p.grad[at], above.grad[at]}
		if p.diag[at] < 0 {
			return fmt.Errorf("it is %.6g %s, so L is not convex", p.diag[at], s.locate(p, at))
		}
		if !d.admits(p.diag[at], size) {
			return fmt.Errorf("it is %.6g %s, but differences of the gradient give %.6g",
				p.diag[at], s.locate(p, at), d.central())
		}
	}
	return nil
}

// columnsAt returns a function that gives a column of the Hessian at p, as the loss
// states it. A [family.Coupled] loss's product must outlive its η, which is cleared.
func (s *sample) columnsAt(loss family.Loss, p point) func(at int) []float64 {
	multiply := func(dst, v []float64) { floats.MulTo(dst, p.diag, v) }
	if coupled, ok := loss.(family.Coupled); ok {
		eta := slices.Clone(p.eta)
		multiply = coupled.HessianAt(eta)
		clear(eta)
	}
	return func(at int) []float64 {
		unit, column := make([]float64, len(p.eta)), numeric.NaNs(len(p.eta))
		unit[at] = 1
		s.withCopy("the product with the Hessian", unit, func(v []float64) { multiply(column, v) })
		return column
	}
}

// checkProducts compares whole columns of the Hessian with differences of the gradient.
// A loss that is not [family.Coupled] claims that they are zero off the diagonal.
func (s *sample) checkProducts(p point) error {
	_, coupled := s.loss.(family.Coupled)
	column, size := s.columnsAt(s.loss, p), floats.Norm(p.grad, math.Inf(1))
	for _, at := range s.probes {
		below, above := s.around(p, at)
		for other, entry := range column(at) {
			d := difference{below.grad[other], p.grad[other], above.grad[other]}
			if (coupled || other != at) && !d.admits(entry, size) {
				return fmt.Errorf("entry (%d, %d) of the Hessian is %.6g, but differences of the gradient give %.6g",
					other, at, entry, d.central())
			}
		}
	}
	return nil
}

// checkHessianBound finds the largest eigenvalue of each probed row's block of the
// Hessian. It shrinks and stretches η, since the bound is claimed everywhere.
func (s *sample) checkHessianBound(p point) error {
	weights := s.weights
	if totals := s.totals(); totals != nil {
		weights = floats.MulTo(make([]float64, s.rows), weights, totals)
	}
	for _, factor := range []float64{0, 0.3, 1, 3, 10, 100} {
		q := s.evaluate(s.loss, scaled(factor, p.eta))
		if math.IsInf(q.value, 1) {
			continue
		}
		column := s.columnsAt(s.loss, q)
		for _, at := range s.probes {
			i := at % s.rows
			var block []float64
			for k := range s.outputs {
				block = append(block, s.pick(column(k*s.rows+i), i)...)
			}
			largest := largestEigenvalue(mat.NewSymDense(s.outputs, block))
			if !(largest <= s.description.HessianBound*weights[i]*(1+1e-9)) {
				return fmt.Errorf("the curvature is %.6g times the weight %s", largest/weights[i], s.locate(q, at))
			}
		}
	}
	return nil
}

// largestEigenvalue returns NaN if a has no decomposition.
func largestEigenvalue(a *mat.SymDense) float64 {
	var eigen mat.EigenSym
	if numeric.FirstNonFinite(a.RawSymmetric().Data) >= 0 || !eigen.Factorize(a, false) {
		return math.NaN()
	}
	return slices.Max(eigen.Values(nil))
}

// scaled returns factor·x in a new slice.
func scaled(factor float64, x []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(x)), factor, x)
}
