package glasso

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A lasso regresses one variable on the others: it minimises ½βᵀWβ − sᵀβ + λ‖β‖₁ with βⱼ = 0.
// It copies the part of W on the active variables, so that each step is short and stays in cache.
type lasso struct {
	w      *square
	fitted []float64 // Wβ
	active []int32
	upTo   []int32 // 0, 1, 2, …
	// kept, unless nil, lists in order the variables that each regression starts with.
	kept [][]int32

	// These have a row or an element for each active variable.
	gram       square
	coef, grad []float64 // β and s − Wβ
	reciprocal []float64 // of gram's diagonal

	free, residual, scaled, direction, image []float64 // for conjugate gradients
}

// newLasso borrows space, as large as w, for the duration of each call.
func newLasso(w *square, space []float64) lasso {
	vector := func() []float64 { return kernel.Aligned(w.n) }
	return lasso{
		w: w, fitted: vector(), active: make([]int32, w.n), upTo: columns.Sequence(0, w.n),
		gram: square{data: space}, coef: vector(), grad: vector(), reciprocal: vector(),
		free: vector(), residual: vector(), scaled: vector(), direction: vector(), image: vector(),
	}
}

// maxRounds bounds the loops of a regression, which the next sweep resumes in any case.
const maxRounds = 50

// regress improves beta until its optimality conditions hold to about tol, and returns Wβ.
// With the gradient g = s − Wβ, those are
//
//	gᵢ = λ·sign βᵢ where βᵢ ≠ 0,  |gᵢ| ≤ λ elsewhere.
//
// It solves on an active set, then checks the other variables and repeats with any that fail.
// The result is valid until the next call.
func (l *lasso) regress(j int, s, beta []float64, lambda, tol float64) []float64 {
	// No gradient can be told from λ more finely than this.
	tol = max(tol, 0x1p-50*lambda)
	if l.kept != nil {
		l.activateKept(j, beta)
	} else {
		// Row j of W is the best guess at Wβ: the other regressions have updated it since the last.
		l.activate(j, s, beta, l.w.row(j), lambda-tol)
	}
	for range maxRounds {
		l.gather(s, beta)
		l.admit(lambda, tol)
		for range maxRounds {
			done := l.conjugateGradients(lambda, tol)
			if !l.admit(lambda, tol) && done {
				break
			}
		}
		for a, i := range l.active {
			beta[i] = l.coef[a]
		}
		clear(l.fitted)
		kernel.Combine(l.fitted, l.w.data, l.w.stride, l.active, nil, l.coef)
		l.fitted[j] = s[j]
		// The largest gradient of all is a quick test; failing that, look at the zero coefficients.
		optimal := kernel.DistMax(l.fitted, 1, s) <= lambda+2*tol
		if optimal || l.activate(j, s, beta, l.fitted, lambda-tol) <= lambda+tol {
			break
		}
	}
	return l.fitted
}

// activate selects the variables that have a coefficient, or a gradient beyond limit.
// It returns the largest gradient among those with no coefficient.
func (l *lasso) activate(j int, s, beta, fitted []float64, limit float64) (largest float64) {
	active := l.active[:0]
	for i, coef := range beta {
		if coef != 0 {
			active = append(active, int32(i))
		} else if grad := math.Abs(fitted[i] - s[i]); grad > limit && i != j {
			active = append(active, int32(i))
			largest = max(largest, grad)
		}
	}
	l.active = active
	return largest
}

// activateKept selects the variables that have a coefficient, or that screening kept.
func (l *lasso) activateKept(j int, beta []float64) {
	active, kept := l.active[:0], l.kept[j]
	for i, coef := range beta {
		if len(kept) > 0 && int(kept[0]) == i {
			active, kept = append(active, int32(i)), kept[1:]
		} else if coef != 0 {
			active = append(active, int32(i))
		}
	}
	l.active = active
}

// gather sets up the regression on the active variables. From here on, every step keeps grad =
// s − gram·coef.
func (l *lasso) gather(s, beta []float64) {
	k := len(l.active)
	l.gram.n, l.gram.stride = k, kernel.PanelStride(k)
	l.coef, l.grad = l.coef[:k], l.grad[:k]
	l.gram.pick(l.w, l.active)
	for a, i := range l.active {
		l.coef[a], l.reciprocal[a] = beta[i], 1/l.gram.at(a, a)
	}
	l.multiply(l.grad, l.coef)
	for a, i := range l.active {
		l.grad[a] = s[i] - l.grad[a]
	}
}

// multiply sets dst to gram·x.
func (l *lasso) multiply(dst, x []float64) {
	clear(dst)
	kernel.Combine(dst, l.gram.data, l.gram.stride, l.upTo[:len(x)], nil, x)
}

// admit takes a step of coordinate descent on each zero coefficient whose gradient exceeds λ:
//
//	βₐ ← (gₐ − λ·sign gₐ)/Wₐₐ.
//
// It reports whether any exceeded it by more than tol.
func (l *lasso) admit(lambda, tol float64) (material bool) {
	for a, coef := range l.coef {
		if coef == 0 && math.Abs(l.grad[a]) > lambda {
			material = material || math.Abs(l.grad[a]) > lambda+tol
			l.coef[a] = (l.grad[a] - math.Copysign(lambda, l.grad[a])) * l.reciprocal[a]
			kernel.Axpy(-l.coef[a], l.gram.row(a), l.grad)
		}
	}
	return material
}

// conjugateGradients minimises over the non-zero coefficients, keeping their signs. On those
// the penalty is linear, so the minimum solves
//
//	Wβ = s − λ·sign β,
//
// here with W's diagonal as the preconditioner. A coefficient that reaches zero stays there,
// and the directions start again without it. Unlike coordinate descent, this does not slow
// down when the variables share a common factor. It reports false if it ran out of steps.
func (l *lasso) conjugateGradients(lambda, tol float64) (done bool) {
	k := len(l.coef)
	free, r, z, d, image := l.free[:k], l.residual[:k], l.scaled[:k], l.direction[:k], l.image[:k]
	for a, coef := range l.coef {
		free[a], r[a] = 0, 0
		if coef != 0 {
			free[a], r[a] = 1, l.grad[a]-math.Copysign(lambda, coef)
		}
	}
	clear(d)
	previous := math.Inf(1) // makes the next direction the steepest
	for range 2*k + 1 {
		if kernel.DistMax(r, 0, r) <= tol {
			return true
		}
		kernel.Mul(z, r, l.reciprocal)
		size := kernel.Dot(r, z)
		kernel.Axpy(size/previous, d, z)
		d, z, previous = z, d, size
		l.multiply(image, d)
		curvature := kernel.Dot(d, image)
		if !(curvature > 0) {
			return true
		}
		step, blocked := stepWithinSigns(l.coef, d, size/curvature)
		kernel.Axpy(step, d, l.coef)
		kernel.Axpy(-step, image, l.grad)
		kernel.AxpyCentred(-step, image, 0, free, r)
		if blocked >= 0 {
			l.coef[blocked], free[blocked], r[blocked] = 0, 0, 0
			previous = math.Inf(1)
		}
	}
	return false
}

// stepWithinSigns shortens a step from x along d to where the first element reaches zero.
// It returns that element's index, or −1 if the whole step keeps every sign.
func stepWithinSigns(x, d []float64, step float64) (float64, int) {
	blocked := -1
	for a, v := range x {
		if (v+step*d[a])*v < 0 {
			step, blocked = -v/d[a], a
		}
	}
	return step, blocked
}
