package newton

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// responses minimises the model of least squares with several responses, where columns outnumber
// rows. A column's penalty a‖b‖ + ½r‖b‖² is the least value, over a variance d ≥ 0, of
//
//	‖b‖²/2d + h(d),  with h(d) = a²d / 2(1 − rd).
//
// Given the variances the model is a ridge regression, which a [ridgeSystem] solves for all the
// responses at once. What is left is a convex function of one number for each column,
//
//	F(d),  with ∂F/∂dⱼ = h′(dⱼ) − ½‖gⱼ‖²  and the Hessian diag(h″) + (ZᵀS⁻¹Z)∘(ggᵀ),
//
// where gⱼ is column j's gradient. Projected Newton steps minimise it. It is far better
// conditioned than the face, in which a column's direction can make up for another's length.
type responses struct {
	// chosen is set once the face has proved dearer, and failed for good if these steps stall.
	chosen, failed bool
	seen           int // the passes of the face's methods, up to the last minimisation

	system      ridgeSystem
	terms       []blocks.Term
	point, next ridgePoint
	// These have an entry for each column. Diagonal estimates the Hessian's, and curve is h″.
	norm, ridge, slope, diagonal, curve []float64
	step, residual, search, image       []float64
	free                                []float64 // 1/diagonal where Newton's system decides the step, and otherwise 0
}

// A ridgePoint is a point of the model. Its matrices have a line for each response.
type ridgePoint struct {
	variance, x, gradient []float64
	square                []float64 // ‖gⱼ‖²
}

// solveResponses minimises the model to tol by [responses] if that suits it, and reports whether it did.
func (m *model) solveResponses(tol float64) bool {
	const steps = 30
	r := &m.responses
	if !r.suits(m) {
		return false
	}
	r.load(m)
	r.next.variance = append(r.next.variance[:0], r.point.variance...)
	r.system.settle(&r.next, &r.point)
	r.point, r.next = r.next, r.point
	for step := 0; *m.budget > 0 && m.ctx.Err() == nil; step++ {
		worst := r.differentiate()
		if worst <= tol {
			break
		}
		r.findStep(m, max(0.4*tol, 0.03*worst))
		if step == steps || !r.searchStep(m) {
			r.failed = true
			return false
		}
	}
	r.store(m)
	return true
}

// suits reports whether the method applies, and would cost less than the face's did last time.
func (r *responses) suits(m *model) bool {
	n, set, outputs := m.local.SharedRows(), m.set, m.set.Layout.Outputs
	if r.failed || n == 0 || n > mostRows || set.Lower != nil || !(m.Lambda > 0) {
		return false
	}
	r.terms = set.Terms
	if len(r.terms) > 0 && m.hasIntercepts() {
		r.terms = r.terms[outputs:]
	}
	unfit := func(t blocks.Term) bool {
		return t.Norm == 0 || t.L1 != 0 || t.Basis != nil || int(t.Hi-t.Lo) != outputs
	}
	if len(r.terms) == 0 || slices.ContainsFunc(r.terms, unfit) {
		return false
	}
	// A sweep takes a coordinate at a time, and so as long as several products.
	passes := m.work.Iterations + 4*m.work.Sweeps
	spent := float64(passes-r.seen) * (m.local.MultiplyCost(set.Len()) + 5*float64(set.Len()))
	factorise, solve := ridgeCosts(n, len(r.terms), outputs)
	r.chosen, r.seen = r.chosen || spent > 3*factorise+10*solve, passes
	return r.chosen
}

// load takes the model's point, with the variances that go with its norms.
func (r *responses) load(m *model) {
	count, outputs, p := len(r.terms), m.set.Layout.Outputs, &r.point
	r.system.follow(m, r.terms)
	for _, v := range []*[]float64{
		&p.variance, &r.norm, &r.ridge, &r.slope, &r.diagonal, &r.curve,
		&r.step, &r.residual, &r.search, &r.image, &r.free,
	} {
		*v = objective.Resize(*v, count)
	}
	p.x, p.gradient = objective.Resize(p.x, count*outputs), objective.Resize(p.gradient, count*outputs)
	for j := range r.terms {
		t := &r.terms[j]
		x := m.x[t.Lo:t.Hi]
		for k, value := range x {
			p.x[k*count+j], p.gradient[k*count+j] = value, m.gradient[int(t.Lo)+k]
		}
		r.norm[j], r.ridge[j] = m.Lambda*t.Norm, m.Lambda*t.Ridge
		length := math.Sqrt(kernel.Dot(x, x))
		p.variance[j] = length / (r.norm[j] + r.ridge[j]*length)
	}
}

// store moves the model to the point. The columns are centred, so the intercepts stand alone.
func (r *responses) store(m *model) {
	for c := range r.terms[0].Lo {
		m.x[c] -= m.gradient[c] / m.local.Diagonal[c]
		m.gradient[c] = 0
	}
	for j := range r.terms {
		t := &r.terms[j]
		for c, at := t.Lo, j; c < t.Hi; c, at = c+1, at+len(r.terms) {
			m.x[c], m.gradient[c] = r.point.x[at], r.point.gradient[at]
		}
	}
}

// differentiate sets F's slopes and h″, and returns the largest violation, which is NaN if any is.
func (r *responses) differentiate() (worst float64) {
	for j, d := range r.point.variance {
		left, square := 1-r.ridge[j]*d, r.point.square[j]
		target := r.norm[j] / left
		r.slope[j], r.curve[j] = (target*target-square)/2, target*target*r.ridge[j]/left
		violation := math.Sqrt(square)*left - r.norm[j]
		if d > 0 {
			violation = math.Abs(violation)
		}
		worst = max(worst, violation)
	}
	return worst
}

// findStep sends to zero the variances that a step along the diagonal would, and solves
// Newton's system for the rest by conjugate gradients, until their violations would be within tol.
func (r *responses) findStep(m *model, tol float64) {
	const iterations = 40
	p := &r.point
	r.system.estimateDiagonal(r.diagonal, p.variance)
	for j, d := range p.variance {
		diagonal := r.diagonal[j]*p.square[j] + r.curve[j]
		r.step[j], r.free[j], r.residual[j] = 0, 1/diagonal, -r.slope[j]
		if r.slope[j] >= d*diagonal || diagonal == 0 {
			r.step[j], r.free[j] = -d, 0
		}
	}
	if !blocks.IsZero(r.step) {
		r.multiply(m, r.step)
		kernel.Axpy(-1, r.image, r.residual)
	}
	clear(r.search)
	for i, previous := 0, 1.0; i < iterations && m.ctx.Err() == nil; i++ {
		var energy, worst float64
		for j, residual := range r.residual {
			if r.free[j] > 0 {
				energy, worst = energy+residual*residual*r.free[j], max(worst, math.Abs(residual)/r.norm[j])
			}
		}
		if worst <= tol {
			return
		}
		kernel.Centre(r.search, r.search, 0, energy/previous, nil)
		kernel.AxpyCentred(1, r.residual, 0, r.free, r.search)
		r.multiply(m, r.search)
		length := energy / kernel.Dot(r.search, r.image)
		kernel.Axpy(length, r.search, r.step)
		kernel.Axpy(-length, r.image, r.residual)
		previous = energy
	}
}

// multiply sets image to F's Hessian, with a trace of damping, times v.
func (r *responses) multiply(m *model, v []float64) {
	*m.budget--
	m.work.Iterations++
	for j, value := range v {
		r.image[j] = value * (r.curve[j] + 1e-6*r.diagonal[j]*r.point.square[j])
	}
	r.system.addCurvature(r.image, v, r.point.gradient)
}

// searchStep moves as far along the step as F falls, within 0 ≤ d < 1/r, and reports whether it could.
func (r *responses) searchStep(m *model) bool {
	for t := 1.0; t > 1e-3 && m.ctx.Err() == nil; t *= 0.3 {
		*m.budget--
		r.next.variance = r.next.variance[:0]
		for j, d := range r.point.variance {
			r.next.variance = append(r.next.variance, min(max(0, d+t*r.step[j]), (d+1/r.ridge[j])/2))
		}
		r.system.settle(&r.next, &r.point)
		if r.change() < 0 {
			r.point, r.next = r.next, r.point
			return true
		}
	}
	return false
}

// change returns how much larger F is at the next point, without cancellation. It is exactly
//
//	Σ (d′ − d)·(a²/(1 − rd)(1 − rd′) − gᵀg′) / 2.
func (r *responses) change() (sum float64) {
	count := len(r.terms)
	clear(r.image)
	for lo := 0; lo < len(r.point.gradient); lo += count {
		kernel.AxpyCentred(1, r.point.gradient[lo:][:count], 0, r.next.gradient[lo:], r.image)
	}
	for j, d := range r.point.variance {
		to := r.next.variance[j]
		sum += (to - d) * (r.norm[j]*r.norm[j]/((1-r.ridge[j]*d)*(1-r.ridge[j]*to)) - r.image[j])
	}
	return sum / 2
}
