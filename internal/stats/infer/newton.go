package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

const (
	maxSteps = 200
	// A step's size is its largest change in any η, relative to 1 + |η|.
	finalStep = 1e-8 // leaves an error of about its square
	shortStep = 1e-3 // needs no line search, whose gain rounding might hide
	// flatGain is the share of the information below which a long step's gain
	// shows separation, and the share of the loss that rounding may add to it.
	flatGain = 1e-12
	// leastPivot keeps the information invertible under separation.
	leastPivot = 1e-15
)

// A fit is an unpenalised model, in terms of a basis. Its coefficients are laid
// out by output, leaving out any reference class.
type fit struct {
	*sample
	basis *basis

	coef, eta, grad []float64
	value           float64 // the loss
	converged       bool
	// escape is the direction in which the loss falls for ever, if there is one.
	escape []float64
}

// maximise fits the basis by Newton's method,
//
//	θ ← θ − t·(ZᵀHZ)⁻¹Zᵀg,
//
// where g and H are the loss's gradient and Hessian in η, and t is halved from 1
// until the loss does not rise. It starts from the linear predictors start, which
// must differ from the offset by at most an intercept.
//
// Under separation the steps stay long while their gain vanishes. The fit then
// stops, and keeps the last step as its escape.
func (s *sample) maximise(ctx context.Context, b *basis, start []float64) (*fit, error) {
	f := s.fitAt(b, start)
	if math.IsInf(f.value, 0) {
		return nil, badField("Offset", "the likelihood overflows at it; "+
			"check that it is on the scale of the linear predictor, as a logarithm is")
	}
	// A gain is judged against the information and the loss of one row, so that units play no part.
	weight := kernel.Sum(s.prior)
	unit, lastFlat := min(weight, f.value)/float64(s.n), math.Inf(1)
	step, change := make([]float64, len(f.coef)), make([]float64, len(f.eta))
	for iteration := 0; iteration < maxSteps && !f.converged; iteration++ {
		info, err := f.information(ctx, f.curvature())
		if err != nil {
			return nil, err
		}
		f.project(step, f.grad)
		slope := slices.Clone(step)
		factorise(info, len(step)).Solve(step)
		f.expand(change, step)
		var size float64
		for i, d := range change {
			size = max(size, math.Abs(d)/(1+math.Abs(f.eta[i])))
		}
		if s.model.Quadratic {
			// One step solves least squares, and a second refines it.
			f.converged = f.advance(step, change, true) && iteration > 0
			continue
		}
		var most float64
		for k := range step {
			most = max(most, weight*info[k*len(step)+k])
		}
		// Near a finite optimum, a second step that gains nothing is far shorter than the first.
		switch {
		case size <= shortStep || kernel.Dot(slope, step) > flatGain*(most+unit):
			lastFlat = math.Inf(1)
		case size > lastFlat/2:
			f.escape, f.converged = step, true
			return f, nil
		default:
			lastFlat = size
		}
		if !f.advance(step, change, size <= shortStep) {
			break
		}
		f.converged = size <= finalStep
	}
	return f, nil
}

// fitAt returns the fit whose linear predictors are start: the offset and any intercept.
func (s *sample) fitAt(b *basis, start []float64) *fit {
	free := s.loss.Outputs() - s.firstOutput()
	f := &fit{
		sample: s, basis: b,
		coef: make([]float64, free*b.rank()), eta: slices.Clone(start), grad: make([]float64, len(start)),
	}
	if s.intercept {
		for k := range free {
			at := (k + s.firstOutput()) * s.n
			// The first vector of the basis is the intercept divided by its length.
			f.coef[k*b.rank()] = (start[at] - s.offset[at]) * b.r[0][0]
		}
	}
	f.value = s.loss.Gradient(f.grad, f.eta)
	return f
}

// advance moves against step, halving it until the loss does not rise unless it
// is trusted. It reports whether it could move.
func (f *fit) advance(step, change []float64, trusted bool) bool {
	eta, grad := make([]float64, len(f.eta)), make([]float64, len(f.eta))
	for t := 1.0; t > 0; t /= 2 {
		copy(eta, f.eta)
		kernel.Axpy(-t, change, eta)
		value := f.loss.Gradient(grad, eta)
		if value <= f.value*(1+flatGain) || trusted && !math.IsInf(value, 0) {
			kernel.Axpy(-t, step, f.coef)
			f.eta, f.grad, f.value = eta, grad, value
			return true
		}
	}
	return false
}

// output returns the part of v, which is laid out like η, for the kth output that has coefficients.
func (f *fit) output(v []float64, k int) []float64 { return v[(k+f.firstOutput())*f.n:][:f.n] }

// free returns the number of outputs that have coefficients.
func (f *fit) free() int { return f.loss.Outputs() - f.firstOutput() }

// project sets dst to Zᵀv for each output.
func (f *fit) project(dst, v []float64) {
	for k, q := 0, f.basis.rank(); k < f.free(); k++ {
		f.basis.dots(dst[k*q:][:q], f.output(v, k))
	}
}

// expand sets dst to Z·coef for each output.
func (f *fit) expand(dst, coef []float64) {
	clear(dst)
	for k, q := 0, f.basis.rank(); k < f.free(); k++ {
		f.basis.combine(f.output(dst, k), coef[k*q:][:q])
	}
}

// null fits the offset and any intercept.
func (s *sample) null(ctx context.Context) (*fit, error) {
	b, err := s.basis(ctx, s.withIntercept(nil))
	if err != nil {
		return nil, err
	}
	return s.maximise(ctx, b, s.offset)
}

// extend fits the given columns, starting from the null model f.
func (f *fit) extend(ctx context.Context, columns []int) (*fit, error) {
	b, err := f.sample.basis(ctx, f.withIntercept(columns))
	if err != nil {
		return nil, err
	}
	if f.escape != nil { // whose information has all but vanished
		return f.maximise(ctx, b, f.offset)
	}
	return f.maximise(ctx, b, f.eta)
}
