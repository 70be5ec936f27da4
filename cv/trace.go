package cv

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// ofBlocks takes H to be h times the identity on each block. The norm then shrinks
// every direction but that of b itself, so a block of m nonzero coefficients has
//
//	h/(h + λ·ridge) + (m − 1)·h/(h + λ·ridge + λ·norm/‖b‖).
func (f *freedom) ofBlocks(s glmpath.Solution, curvature float64) (df float64) {
	outputs := 1
	if f.joint {
		outputs = len(s.Slopes)
	}
	for _, block := range folds.Group(numeric.Sequence(len(s.Support)), numeric.Pick(f.groupOf, s.Support)) {
		j := s.Support[block[0]]
		for slopes := range slices.Chunk(s.Slopes, outputs) {
			count, norm, spread := f.measure(s.Support, slopes, block)
			if count > 0 {
				h, slope := curvature*spread, f.norm[j]
				if taper := f.taper[j]; taper.Concavity() > 0 {
					slope *= taper.Share(norm, s.Lambda*slope)
				}
				if f.isGiven(j) {
					ridge, across := s.Lambda*f.ridge[j], s.Lambda*slope/norm
					df += f.ofUnequal(s.Support, slopes, block, curvature, ridge, across, norm)
					continue
				}
				df += h/(h+s.Lambda*f.ridge[j]) + (count-1)*h/(h+s.Lambda*(f.ridge[j]+slope/norm))
			}
		}
	}
	return df
}

// ofUnequal is for a block whose columns differ in variance by design, so that H is the diagonal h.
// The penalty's Hessian is ridge·I + across·(I − uuᵀ), with u = b/‖b‖. With d = h + ridge + across,
// Sherman and Morrison's formula gives
//
//	Σ h/d + across·(Σ h·u²/d²)/(1 − across·Σ u²/d).
func (f *freedom) ofUnequal(
	support []int, byOutput [][]float64, block []int, curvature, ridge, across, norm float64,
) (df float64) {
	var along, left float64
	for _, slopes := range byOutput {
		for _, at := range block {
			if slopes[at] == 0 {
				continue
			}
			h, u := curvature*math.Pow(f.scale[support[at]], 2), slopes[at]/norm
			d := h + ridge + across
			df, along, left = df+h/d, along+h*u*u/(d*d), left+u*u*(h+ridge)/d
		}
	}
	return df + across*along/left
}

// measure returns the number of a block's nonzero coefficients, their norm as
// the penalty sees it, and the mean variance of their columns on that scale.
func (f *freedom) measure(support []int, byOutput [][]float64, block []int) (count, norm, spread float64) {
	for _, slopes := range byOutput {
		var cols []int
		var coef []float64
		for _, at := range block {
			if j := support[at]; slopes[at] != 0 {
				cols, coef = append(cols, j), append(coef, slopes[at])
			}
		}
		count += float64(len(cols))
		if f.orthonormal && !f.isGiven(support[block[0]]) {
			norm, spread = norm+f.variance(cols, coef), count
			continue
		}
		for at, j := range cols {
			norm += math.Pow(coef[at]*f.unit(j), 2)
			spread += math.Pow(f.scale[j]/f.unit(j), 2)
		}
	}
	return count, math.Sqrt(norm), spread / count
}

// variance returns that of a combination of columns. It is the squared norm of the
// same combination in an orthonormal basis of them.
func (f *freedom) variance(cols []int, coef []float64) float64 {
	part := make([]float64, len(f.weight))
	columns.Predict(part, f.x, 0, cols, coef)
	kernel.Centre(part, part, kernel.Dot(part, f.weight), 1, nil)
	kernel.Mul(part, part, part)
	return kernel.Dot(part, f.weight)
}

// hatTrace returns tr (H + C)⁻¹H for a diagonal C. With Z = √hessian·X·C^−½, and G the
// smaller of ZᵀZ and ZZᵀ, that is
//
//	tr (G + I)⁻¹G = order of G − tr (G + I)⁻¹.
func (f *freedom) hatTrace(cols []int, lambda float64, hessian []float64) (float64, error) {
	if len(cols) == 0 || kernel.Sum(hessian) == 0 {
		return 0, nil
	}
	gram := f.gram(cols, lambda, hessian)
	order := gram.SymmetricDim()
	for i := range order {
		gram.SetSym(i, i, gram.At(i, i)+1)
	}
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(gram) || factor.InverseTo(&inverse) != nil {
		return 0, errors.New("cv: the model's columns are too nearly collinear to count its degrees of freedom; " +
			"leave out the smallest λ values, or cross-validate")
	}
	return float64(order) - inverse.Trace(), nil
}

// gram returns the G of hatTrace. It takes Z a strip at a time, so that no copy of X
// is made. Centring the columns by the Hessian's weights profiles out the intercept.
func (f *freedom) gram(cols []int, lambda float64, hessian []float64) *mat.SymDense {
	const (
		depth      = 256
		leastRidge = 1e-9 // stands in for an unpenalised column's 0
	)
	n, total := len(hessian), kernel.Sum(hessian)
	root, column := make([]float64, n), make([]float64, n)
	for i, h := range hessian {
		root[i] = math.Sqrt(h)
	}
	mean, gain := make([]float64, len(cols)), make([]float64, len(cols))
	for at, j := range cols {
		if f.family.ShiftInvariant || !f.prob.NoIntercept {
			f.x.Load(column, j, 0, 1, nil, 0)
			mean[at] = kernel.Dot(column, hessian) / total
		}
		gain[at] = 1 / max(math.Sqrt(lambda*f.ridge[j])*f.unit(j), math.Sqrt(leastRidge*total)*f.scale[j])
	}
	order, length := min(n, len(cols)), max(n, len(cols))
	gram, tile := make([]float64, order*order), make([]float64, order*depth)
	for lo := 0; lo < length; lo += depth {
		width := min(depth, length-lo)
		if order == len(cols) {
			for at, j := range cols {
				f.x.Load(tile[at*depth:][:width], j, mean[at], gain[at], root[lo:], lo)
			}
		} else {
			for at := lo; at < lo+width; at++ {
				f.x.Load(column, cols[at], mean[at], gain[at], root, 0)
				for i, z := range column {
					tile[i*depth+at-lo] = z
				}
			}
		}
		kernel.Cross(gram, order, tile, depth, order, tile, depth, order, width, 1)
	}
	return mat.NewSymDense(order, gram)
}
