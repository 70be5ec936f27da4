package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// A variance gives the standard errors of a fit. With the information A = ZᵀHZ,
// the coefficients θ of the basis have the covariance
//
//	φ·A⁻¹ by the model,  or  A⁻¹·(Σ uuᵀ)·A⁻¹ by a sandwich,
//
// where u is the score of a row or a cluster. A coefficient of X is a contrast cᵀθ.
type variance struct {
	*fit
	hessian    curvature
	diagonal   []float64        // of that Hessian
	inverse    *cholesky.Factor // of the information
	dispersion []float64        // φ for each output, or nil if the family has none
	meat       *meat            // nil without a sandwich
	cox        *survival.Fit    // nil for other families
}

// newVariance prepares the standard errors of the given kind.
func (f *fit) newVariance(ctx context.Context, kind Sandwich) (v *variance, err error) {
	v = &variance{fit: f, hessian: f.curvature(), diagonal: f.workingWeights()}
	if f.model.Variance != nil {
		v.dispersion = slices.Repeat([]float64{1}, f.free())
	}
	var working []float64
	switch _, coupled := f.loss.(family.Coupled); {
	case f.model.PartialLikelihood:
		v.cox, err = survival.NewFit(f.y, f.weights, f.eta, f.model.Ties)
	case !coupled:
		// R's glm uses the expected information, which differs unless the link is canonical.
		working, v.hessian = v.diagonal, diagonal(v.diagonal)
		for k := range v.dispersion {
			if f.estimatesDispersion() {
				v.dispersion[k] = f.dispersion(f.pearson(k, working))
			}
		}
	case kind != None && !f.model.Additive:
		err = badField("Family", "a sandwich needs a loss that is a sum over rows; "+
			"give the family a Description that says it is Additive, or that has its LogLikelihood")
	}
	if err != nil {
		return nil, err
	}
	info, err := f.information(ctx, v.hessian)
	if err != nil {
		return nil, err
	}
	v.inverse = factorise(info, len(f.coef))
	if kind != None {
		v.meat, err = f.newMeat(kind, working)
	}
	return v, err
}

// estimate returns column j's coefficient for the kth output that has any.
func (v *variance) estimate(k, j int) Estimate {
	e := Estimate{Output: k + v.firstOutput(), Column: j, Value: math.NaN(), SE: math.NaN(), Status: Aliased}
	at, kept := slices.BinarySearch(v.basis.columns, j)
	if !kept {
		return e
	}
	q, contrast := v.basis.rank(), make([]float64, len(v.coef))
	v.basis.contrast(contrast[k*q:][:q], at)
	e.Value, e.Status = kernel.Dot(contrast, v.coef), Estimated
	solved := slices.Clone(contrast)
	v.inverse.Solve(solved)
	unit := kernel.Dot(contrast, solved) // the variance at a dispersion of 1
	if v.escape != nil &&
		(v.runsOff(contrast, v.basis.spread(at)) || unit > uninformed*kernel.Dot(contrast, contrast)) {
		e.Status = Separated
		return e
	}
	switch {
	case v.meat != nil:
		v.sandwich(k, solved).apply(&e)
	case v.dispersion != nil:
		e.SE = math.Sqrt(v.dispersion[k] * unit)
	default:
		e.SE = math.Sqrt(unit)
	}
	if e.Status == Estimated && v.overstates(e, solved, unit) {
		e.Status = FewEvents
	}
	return e
}

// sandwich returns the robust variance of a contrast c of the kth output, given A⁻¹c.
// Along d = ZA⁻¹c, a row contributes g·d summed over the outputs, or Lin and Wei's
// (1989) residual in a Cox model. Its weight in the estimate is (Hd)/√h.
func (v *variance) sandwich(k int, solved []float64) robust {
	along, pulled := make([]float64, len(v.eta)), make([]float64, len(v.eta))
	v.expand(along, solved)
	v.hessian(pulled, along)
	weights, products := make([]float64, v.n), make([]float64, v.n)
	for at, h := range v.diagonal {
		products[at%v.n] -= v.grad[at] * along[at]
		if h > 0 {
			weights[at%v.n] += pulled[at] * pulled[at] / h
		}
	}
	for i, d := range v.output(along, k) {
		weights[i] = math.Copysign(math.Sqrt(weights[i]), d)
	}
	if v.cox != nil {
		products = v.cox.ScoreResiduals(along)
	}
	return v.meat.variance(weights, v.pearson(k, v.diagonal), products)
}

// overstates reports whether Wald's test of e claims far more than the likelihood
// bears out, as it does for a level with a few events where fewer still are expected.
// One count of 1 against a mean of 0.06 has z = 2.8, for a 6% event.
//
// It compares z with the likelihood ratio's signed root r, on the section through
// the estimate. Their ratio grows with any large effect too, but r²/z grows as the
// root of the number of events, and so tells the two apart.
func (v *variance) overstates(e Estimate, solved []float64, unit float64) bool {
	const leastClaim, mostRatio, rootOfEvents = 1.645, 1.15, 3.2
	z := math.Abs(e.Value / e.SE)
	if v.model.Quadratic || !v.statesVariance() || z < leastClaim {
		return false
	}
	direction := make([]float64, len(v.eta))
	v.expand(direction, solved)
	kernel.Centre(direction, direction, 0, 1/unit, nil)
	rise := newSection(v.loss, v.eta, direction, e.Value).at(0) - v.value
	r := math.Sqrt(2*rise*unit) / e.SE
	if !v.model.FreeDispersion {
		r = forSkew(r, z, e.SE*e.SE/unit)
	}
	return z > mostRatio*r && r*r < rootOfEvents*z
}
