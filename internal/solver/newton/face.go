package newton

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// damping times the Hessian's diagonal is added to a face's system, which is
// singular if the face has duplicate columns, or more columns than rows.
const damping = 1e-11

// A face is the set of coordinates along which the penalty is smooth at the
// model's point. Its vectors have an entry for each of them, unless noted.
type face struct {
	free []int32
	// residual is minus the objective's gradient. The penalty's Hessian is the
	// diagonal matrix penaltyCurve, less each group's radial term.
	residual, penaltyCurve []float64
	radial                 []radial
	// bends are radial terms too, which the factor leaves out: see [model.bend].
	bends []radial

	// entrants are the coordinates that an entry-only sweep has just moved off zero.
	entrants []int32

	direction []float64
	moved     []float64 // the loss's Hessian times direction, for the whole set

	search, solved, image []float64 // for conjugate gradients
	trial                 []float64
}

// A radial term is weight·x·xᵀ, for the group at lo to hi of the face.
type radial struct {
	lo, hi int
	weight float64
}

// findFace sets up the face at the model's point. Off zero, a group's norm has the
// gradient x/‖x‖ and the Hessian (I − xxᵀ/‖x‖²)/‖x‖.
func (m *model) findFace() {
	f := &m.face
	f.free, f.residual, f.penaltyCurve, f.radial = f.free[:0], f.residual[:0], f.penaltyCurve[:0], f.radial[:0]
	f.bends = f.bends[:0]
	m.set.Touch(m.x, m.Strength)
	for i := range m.set.Terms {
		t := &m.set.Terms[i]
		if t.Proximal != nil {
			continue // nothing is known of its smoothness
		}
		kink, penaltyCurve, lo := m.Lambda*t.L1, m.Lambda*t.Ridge, len(f.free)
		var weight float64
		if norm := m.Lambda * t.Norm; norm != 0 {
			square := kernel.Dot(m.x[t.Lo:t.Hi], m.x[t.Lo:])
			if square == 0 {
				continue
			}
			tangent := norm / math.Sqrt(square)
			penaltyCurve, weight = penaltyCurve+tangent, tangent/square
		}
		for c := t.Lo; c < t.Hi; c++ {
			x := m.x[c]
			if x == 0 && kink != 0 || m.set.Lower != nil && (x <= m.set.Lower[c] || x >= m.set.Upper[c]) {
				continue
			}
			f.free = append(f.free, c)
			f.residual = append(f.residual, -(m.gradient[c] + penaltyCurve*x + math.Copysign(kink, x)))
			f.penaltyCurve = append(f.penaltyCurve, penaltyCurve+damping*m.local.Diagonal[c])
		}
		if weight != 0 && len(f.free) > lo { // a group may be held wholly by its bounds
			f.radial = append(f.radial, radial{lo, len(f.free), weight})
		}
		if t.Taper != nil && lo < len(f.free) && t.L1+t.Norm != 0 {
			m.bend(t, lo)
		}
	}
}

// descend takes Newton steps, on ever smaller faces, until one is not cut short
// by a coefficient that reaches zero or a bound. It reports whether it moved.
func (m *model) descend(tol float64) (moved bool) {
	tol *= 0.9 / math.Sqrt(float64(m.set.Widest))
	for pass := 0; *m.budget > 0 && m.ctx.Err() == nil; pass++ {
		m.findFace()
		size := largest(m.face.residual)
		if size <= tol {
			// Only coordinates off the face, such as those at a bound, are left to move.
			return moved
		}
		m.factor.follow(m)
		m.solveFace(max(tol, m.forcing(size/tol)*size))
		clipped, ok := m.searchFace()
		moved = moved || ok
		// Without a factor each solve is dear, and a sweep is the better way to a new face.
		// A taper's pieces end without a stop, so there a whole step proves nothing.
		again := clipped || m.set.Layout.HasTaper && pass < 30
		if !ok || !again || !m.factor.used && pass > 0 {
			break
		}
	}
	return moved
}

// forcing returns the share of the residual that a step may leave, given its size in tolerances.
// While that is large the face is likely to change, which would waste a long search without a factor.
func (m *model) forcing(size float64) float64 {
	if len(m.face.bends) > 0 {
		return 0.2 // the step is likely to pass an end of some taper
	}
	if size > 25 && !m.factor.used && !m.local.ByRuns() && m.set.Widest == 1 && m.set.Layout.Alpha > 0.5 {
		return 0.15
	}
	return 0.02
}

func largest(x []float64) float64 { return kernel.DistMax(x, 0, x) }

// solveFace finds Newton's direction by preconditioned conjugate gradients. With
// an up-to-date factor that takes one iteration. It overwrites the residual.
//
// With A the face's Hessian, M the preconditioner and r the residual, an iteration is
//
//	z = M⁻¹r,  p ← z + (rᵀz / previous rᵀz)·p,  t = rᵀz / pᵀAp,  d += t·p,  r −= t·Ap,
//
// where z is solved, p search, Ap image, d direction and rᵀz energy.
func (m *model) solveFace(tol float64) {
	const iterations = 60
	f, size := &m.face, len(m.face.free)
	for _, v := range []*[]float64{&f.direction, &f.search, &f.solved, &f.image} {
		*v = objective.Resize(*v, size)
	}
	f.moved = objective.Resize(f.moved, len(m.x))
	clear(f.direction)
	clear(f.moved)
	clear(m.product)
	previous, partial := math.Inf(1), false
	for i := 0; i < iterations && *m.budget > 0 && m.ctx.Err() == nil; i++ {
		*m.budget--
		m.work.Iterations++
		if i > 0 && m.factor.countIteration(m, i) {
			previous = math.Inf(1) // a new factor starts a new search
		}
		m.factor.solve(m, f.solved, f.residual)
		energy := kernel.Dot(f.solved, f.residual)
		if m.factor.exact {
			m.recallProduct(energy / previous)
			partial = true
		}
		if math.IsInf(previous, 1) {
			copy(f.search, f.solved)
		} else {
			kernel.Axpy(energy/previous, f.search, f.solved)
			f.search, f.solved = f.solved, f.search
		}
		m.multiplyFace(f.image, f.search)
		length := energy / kernel.Dot(f.search, f.image)
		if length < 0 && len(f.bends) > 0 {
			// The face curves down along the search, so it falls until some piece of the penalty ends.
			copy(f.direction, f.search)
			copy(f.moved, m.product)
		}
		if !(length > 0 && numeric.Finite(length)) {
			break
		}
		kernel.Axpy(length, f.search, f.direction)
		kernel.Axpy(length, m.product, f.moved)
		kernel.Axpy(-length, f.image, f.residual)
		previous = energy
		if largest(f.residual) <= tol {
			break
		}
	}
	if partial {
		m.completeMoved()
	}
}

// recallProduct gives the next search's product with the loss's Hessian H, on the face alone, without
// reading H. An exact factor has solved (H + shift)·z = r, so H(z + β·p) = r − shift·z + β·Hp.
func (m *model) recallProduct(beta float64) {
	f, shift := &m.face, m.factor.shift
	for i, c := range f.free {
		m.product[c] = f.residual[i] - shift[c]*f.solved[i] + beta*m.product[c]
	}
}

// completeMoved sets the entries of moved that are off the face.
func (m *model) completeMoved() {
	f := &m.face
	if 2*len(f.free) < len(m.x) {
		m.local.Multiply(f.moved, f.free, f.direction)
		return
	}
	m.at = m.at[:0]
	for c, i := range m.factor.place {
		if i < 0 {
			m.at, m.product[c] = append(m.at, int32(c)), 0
		} else {
			m.product[c] = f.direction[i]
		}
	}
	m.values = objective.Resize(m.values, len(m.at))
	m.local.MultiplyAmong(m.values, m.at, m.product)
	for k, c := range m.at {
		f.moved[c] = m.values[k]
	}
}

// multiplyFace sets dst to the face's Hessian times v, and leaves the loss's
// part of that, for the whole set, in product. With an exact factor it is there already.
func (m *model) multiplyFace(dst, v []float64) {
	f := &m.face
	if !m.factor.exact {
		m.work.Products++
		m.local.Multiply(m.product, f.free, v)
	}
	for i, c := range f.free {
		dst[i] = m.product[c] + f.penaltyCurve[i]*v[i]
	}
	m.subtractRadial(dst, v, f.radial)
	m.subtractRadial(dst, v, f.bends)
}

// subtractRadial takes the product of some radial terms with v from dst.
func (m *model) subtractRadial(dst, v []float64, terms []radial) {
	f := &m.face
	for _, r := range terms {
		var along float64
		for i := r.lo; i < r.hi; i++ {
			along += m.x[f.free[i]] * v[i]
		}
		for i := r.lo; i < r.hi; i++ {
			dst[i] -= r.weight * along * m.x[f.free[i]]
		}
	}
}

// searchFace moves along the direction, with each coefficient stopping where it
// meets zero or a bound, if that lowers the model. Long steps are tried first,
// since they drop many coefficients at once.
func (m *model) searchFace() (clipped, ok bool) {
	f := &m.face
	first, t := m.firstStop(), 1.0
	if m.set.Layout.HasTaper {
		t = m.reach(first)
	}
	if first < t {
		// Along a singular direction, nothing far past the first stop can be of use.
		t = max(first, min(t, 10*largest(m.x)/largest(f.direction)))
	}
	for try := range 25 {
		m.project(t)
		// The step is t·direction plus the small correction that project listed.
		clipped = len(m.at) > 0
		if clipped {
			m.local.Multiply(m.product, m.at, m.values)
		} else {
			clear(m.product)
		}
		kernel.Axpy(t, f.moved, m.product)
		change := m.set.Change(m.x, f.trial, m.Strength)
		for _, c := range f.free {
			change += (m.gradient[c] + m.product[c]/2) * (f.trial[c] - m.x[c])
		}
		// Up to the first stop a face without groups is quadratic, and only rounding could deny it.
		if change < 0 || t == first && len(f.radial) == 0 && change <= 1e-15*m.Lambda*largest(m.x) {
			m.x, f.trial, f.entrants = f.trial, m.x, f.entrants[:0]
			kernel.Axpy(1, m.product, m.gradient)
			return clipped || t == first, true
		}
		if m.withdraw() {
			return true, true
		}
		if shorter := 0.4 * t; t > first && (try >= 3 || shorter < first) {
			t = first
		} else {
			t = shorter
		}
	}
	return false, false
}

// withdraw takes back the entrants that Newton's direction turns away. They have
// barely left zero, and a search would stop at each of them in turn.
func (m *model) withdraw() bool {
	f := &m.face
	m.at, m.values = m.at[:0], m.values[:0]
	for _, c := range f.entrants {
		if i, free := slices.BinarySearch(f.free, c); free && m.x[c]*f.direction[i] < 0 {
			m.note(c, 0)
		}
	}
	if len(m.at) == 0 {
		return false
	}
	m.local.Multiply(m.product, m.at, m.values)
	kernel.Axpy(1, m.product, m.gradient)
	return true
}

// firstStop returns the step at which the first coefficient meets zero or a
// bound, or a group comes to a right angle with where it was.
func (m *model) firstStop() float64 {
	f, first := &m.face, math.Inf(1)
	for i, c := range f.free {
		x, d := m.x[c], f.direction[i]
		if x*d < 0 && m.Lambda*m.set.Terms[m.set.Owner[c]].L1 != 0 {
			first = min(first, -x/d)
		}
		if m.set.Lower != nil && d != 0 {
			first = min(first, max((m.set.Lower[c]-x)/d, (m.set.Upper[c]-x)/d))
		}
	}
	for _, r := range f.radial {
		first = min(first, m.turningPoint(r))
	}
	return first * (1 + 1e-14) // just past it, so that rounding leaves no sliver
}

// turningPoint returns the step t at which xᵀ(x + t·d) = 0 for a group, or +Inf.
func (m *model) turningPoint(r radial) float64 {
	var square, along float64
	for i := r.lo; i < r.hi; i++ {
		x := m.x[m.face.free[i]]
		square += x * x
		along += x * m.face.direction[i]
	}
	if along >= 0 {
		return math.Inf(1)
	}
	return -square / along
}

// project sets the trial point for a step of t, and lists how it differs from
// the straight step.
func (m *model) project(t float64) {
	f := &m.face
	f.trial = append(f.trial[:0], m.x...)
	for i, c := range f.free {
		to := m.x[c] + t*f.direction[i]
		if to*m.x[c] < 0 && m.Lambda*m.set.Terms[m.set.Owner[c]].L1 != 0 {
			to = 0
		}
		f.trial[c] = m.set.Clamp(c, to)
	}
	for _, r := range f.radial {
		if t >= m.turningPoint(r) {
			for _, c := range f.free[r.lo:r.hi] {
				f.trial[c] = 0
			}
		}
	}
	m.at, m.values = m.at[:0], m.values[:0]
	for i, c := range f.free {
		if correction := f.trial[c] - (m.x[c] + t*f.direction[i]); correction != 0 {
			m.at, m.values = append(m.at, c), append(m.values, correction)
		}
	}
}
