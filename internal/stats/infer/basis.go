package infer

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A column is aliased if what the earlier ones leave of it is shorter than such
// a share of its length. The values are in line with R's lm, glm and coxph.
const (
	linearTolerance = 1e-7
	glmTolerance    = 1e-11
	coxTolerance    = 1e-6 // of the length once centred
)

// A basis is the factorisation X = ZR of some columns, with Z orthonormal under
// the weights. A fit in terms of Z is well conditioned however collinear X is.
type basis struct {
	n       int
	weights []float64
	z       []float64   // by column
	r       [][]float64 // by column, as far as the diagonal
	columns []int       // the index in X of each
	all     []int32     // 0 up to the rank, as the kernels take it
	scratch []float64
}

// newBasis returns an empty basis with room for so many columns.
func newBasis(weights []float64, columns int) *basis {
	n := len(weights)
	return &basis{n: n, weights: weights, z: make([]float64, 0, n*min(n, columns)), scratch: make([]float64, n)}
}

// basis factorises the given columns in order, passing over those that are aliased.
func (s *sample) basis(ctx context.Context, columns []int) (*basis, error) {
	b, x, total := newBasis(s.prior, len(columns)), make([]float64, s.n), kernel.Sum(s.prior)
	for _, j := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.load(x, j)
		floor := glmTolerance * b.length(x)
		switch {
		case s.model.Quadratic:
			floor = linearTolerance * b.length(x)
		case s.model.ShiftInvariant:
			kernel.Centre(x, x, kernel.Dot(x, s.prior)/total, 1, nil)
			floor = max(floor, coxTolerance*b.length(x))
		}
		b.add(x, j, floor)
	}
	return b, nil
}

func (b *basis) rank() int { return len(b.columns) }

// vector returns column k of Z.
func (b *basis) vector(k int) []float64 { return b.z[k*b.n:][:b.n] }

// length returns √(Σ w·x²).
func (b *basis) length(x []float64) float64 {
	kernel.Mul(b.scratch, x, b.weights)
	return math.Sqrt(kernel.Dot(b.scratch, x))
}

// dots sets dst to Zᵀv.
func (b *basis) dots(dst, v []float64) {
	if b.rank() > 0 {
		kernel.Dots(dst, b.z, b.n, b.all, nil, v)
	}
}

// combine adds Z·coef to v.
func (b *basis) combine(v, coef []float64) {
	if b.rank() > 0 {
		kernel.Combine(v, b.z, b.n, b.all, nil, coef)
	}
}

// add takes in column j by a step of Gram–Schmidt,
//
//	r = ZᵀWx,  z = (x − Zr) / ‖x − Zr‖,
//
// unless the length ‖x − Zr‖ of its new part is at most floor. It overwrites x.
func (b *basis) add(x []float64, j int, floor float64) {
	q := b.rank()
	if q == b.n {
		return
	}
	r, part, length := make([]float64, q+1), make([]float64, q), b.length(x)
	// Gram–Schmidt loses orthogonality only where it cancels, and twice is enough.
	for range 2 {
		before := length
		kernel.Mul(b.scratch, x, b.weights)
		b.dots(part, b.scratch)
		kernel.Axpy(1, part, r)
		kernel.Centre(part, part, 0, -1, nil)
		b.combine(x, part)
		length = b.length(x)
		if length > before/2 {
			break
		}
	}
	if !(length > floor) {
		return
	}
	r[q] = length
	kernel.Centre(x, x, 0, 1/length, nil)
	b.z, b.r, b.columns, b.all = append(b.z, x...), append(b.r, r), append(b.columns, j), append(b.all, int32(q))
}

// contrast sets dst to row k of R⁻¹, by substitution. Since Xβ = Zθ for β = R⁻¹θ,
// its product with the coefficients θ of Z is the coefficient of the kth column.
func (b *basis) contrast(dst []float64, k int) {
	clear(dst)
	dst[k] = 1 / b.r[k][k]
	for m := k + 1; m < b.rank(); m++ {
		dst[m] = -kernel.Dot(b.r[m][k:m], dst[k:]) / b.r[m][m]
	}
}

// spread returns the length of the kth column, about its mean if it follows an intercept.
func (b *basis) spread(k int) float64 {
	r := b.r[k]
	if k > 0 && b.columns[0] == Intercept {
		r = r[1:]
	}
	return math.Sqrt(kernel.Dot(r, r))
}
