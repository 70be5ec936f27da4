package newton

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// A rowFace minimises the objective itself, not a model of it, over one face, and reads no
// column to do so. On the face η = base + K·a + F·b, and at the minimum the error
//
//	e = ∂L/∂η + λ·a
//
// is zero. The violation of a column x is |xᵀe|.
//
// Its steps are Newton's, with a stale factor. Anderson's acceleration makes up for that, and
// for a Hessian that is not diagonal in η: each step starts from the combination of the
// points so far whose error is least.
type rowFace struct {
	*rowSystem
	work *Work
	base []float64
	// point holds a, η and b, end to end. So does step.
	point, step []float64
	// error is e, divided by the roots of the rows' weights; metric holds their reciprocals.
	error, metric []float64
	// current is D at the start of the solve, and scale takes an error to a right-hand side.
	current, scale []float64
	// secants are steps, with the changes that they made to the error, which are orthonormal.
	secants [20]struct{ step, change []float64 }
	// staleCost is that of the steps that a new factor would have saved.
	staleCost float64
}

func newRowFace(system *rowSystem, work *Work) *rowFace {
	f, n := &rowFace{rowSystem: system, work: work}, system.n
	for _, v := range []*[]float64{&f.base, &f.error, &f.metric, &f.current, &f.scale} {
		*v = make([]float64, n)
	}
	copy(f.base, f.space.Offset)
	for i, w := range f.space.Weights {
		f.metric[i] = 1 / math.Sqrt(w)
	}
	f.point, f.step = make([]float64, 2*n+len(f.free)), make([]float64, 2*n+len(f.free))
	return f
}

func (f *rowFace) split(point []float64) (a, eta, b []float64) {
	return point[:f.n], point[f.n : 2*f.n], point[2*f.n:]
}

// minimise starts near the point's η, and reports whether it brought the error's length down to tol.
func (f *rowFace) minimise(lambda, tol float64) bool {
	const steps, expected = 60, 2
	rebuild, solve := f.costs()
	f.weigh(lambda, !f.factorised() || f.staleCost >= rebuild)
	f.restart(lambda)
	size, known := f.measure(lambda), 0
	for step := 0; step < steps && size > tol && numeric.Finite(size) && f.ctx.Err() == nil; step++ {
		previous := size
		size = f.advance(lambda, known)
		known = (known + 1) % len(f.secants)
		if step >= expected {
			f.staleCost += solve
		}
		// An overshoot is for the next secant to mend, unless it is far out of the linear range.
		if size > tol && (size > 10*previous || known == 0 || float64(known)*solve > rebuild) {
			f.weigh(lambda, true)
			known = 0
		}
	}
	return size <= tol
}

// weigh takes the curvature at the point, and renews the factor if told to.
//
// Newton's step is −(K + D)⁻¹D·e/λ. With D₀ in the factor, the second D should be D₀ along
// the directions where K is small, and D where it is large. Their geometric mean serves both.
func (f *rowFace) weigh(lambda float64, renew bool) {
	_, eta, _ := f.split(f.point)
	f.space.Curve(f.current, eta)
	for i, curve := range f.current {
		f.current[i] = lambda / curve
	}
	if renew {
		f.factorise(f.current)
		f.work.FactorRows += f.n
		f.staleCost = 0
	}
	for i, d := range f.current {
		f.scale[i] = -math.Sqrt(d*f.diagonal[i]*f.space.Weights[i]) / lambda
	}
}

// restart takes Newton's step from the point's η, which need not be on the face, and the
// â = −(∂L/∂η)/λ that goes with it: (K + D)·a + F·b = η − base + D·â.
func (f *rowFace) restart(lambda float64) {
	a, eta, b := f.split(f.point)
	f.work.RowSteps++
	f.space.Residual(a, eta)
	kernel.Axpy(-1, f.base, eta)
	kernel.AxpyCentred(-1/lambda, a, 0, f.diagonal, eta)
	f.addPending(eta, 1/lambda, a)
	f.solve(a, b, eta)
	kernel.Axpy(1, f.base, eta)
}

// measure sets the error at the point, and returns its length.
func (f *rowFace) measure(lambda float64) float64 {
	a, eta, _ := f.split(f.point)
	f.space.Residual(f.error, eta)
	kernel.Axpy(lambda, a, f.error)
	kernel.Mul(f.error, f.error, f.metric)
	return math.Sqrt(kernel.Dot(f.error, f.error))
}

// advance takes a step with the help of so many secants, adds its own, and returns the error's length.
func (f *rowFace) advance(lambda float64, known int) float64 {
	f.work.RowSteps++
	next := &f.secants[known]
	next.change = append(next.change[:0], f.error...)
	next.step = objective.Resize(next.step, len(f.step))
	clear(next.step)
	f.discount(next.step, f.error, known)
	a, image, b := f.split(f.step)
	kernel.Mul(image, f.error, f.scale)
	f.solve(a, b, image)
	kernel.Axpy(1, f.step, next.step)
	kernel.Axpy(1, next.step, f.point)
	size := f.measure(lambda)

	kernel.Centre(next.change, next.change, 0, -1, nil)
	kernel.Axpy(1, f.error, next.change)
	f.discount(next.step, next.change, known)
	inverse := 1 / math.Sqrt(kernel.Dot(next.change, next.change))
	kernel.Centre(next.step, next.step, 0, inverse, nil)
	kernel.Centre(next.change, next.change, 0, inverse, nil)
	return size
}

// discount takes out of an error what so many secants account for, and their steps out of step.
func (f *rowFace) discount(step, e []float64, known int) {
	for _, secant := range f.secants[:known] {
		along := kernel.Dot(secant.change, e)
		kernel.Axpy(-along, secant.change, e)
		kernel.Axpy(-along, secant.step, step)
	}
}
