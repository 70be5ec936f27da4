package glmpath

import (
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/penalty"
)

// familyTraits are the facts about a built-in family that conventions or fast
// paths depend on. Any other is unknown.
type familyTraits struct {
	unknown, quadratic bool
	// separable means one output, and a loss that is a sum over rows.
	separable bool
	// shiftFree means that adding a constant to η changes nothing: so no intercept.
	shiftFree bool
	// symmetric means that adding a constant to all outputs of a row changes nothing.
	symmetric bool
	// bound times a row's weight bounds the Hessian; zero if nothing does.
	bound float64
	// totals multiply the weights, for a response of counts.
	totals []float64
	stop   stopRule
}

func traitsOf(f family.Family, y family.Response) familyTraits {
	t := familyTraits{stop: stopRule{saturated: 0.999, gain: 1e-5, steps: 1}}
	switch f := f.(type) {
	case family.Gaussian:
		t.quadratic, t.separable, t.stop.relative = true, y.Width() == 1, true
	case family.Binomial:
		t.separable, t.totals = true, f.Totals(y)
		if f.Link == family.Logit {
			t.bound = 0.25
		}
	case family.Multinomial:
		// Böhning's bound, since all classes move at once.
		t.symmetric, t.bound, t.totals = true, 0.5, f.Totals(y)
	case family.Poisson:
		t.separable, t.stop = true, stopRule{saturated: 0.999, gain: 1e-4, steps: 4, relative: true}
	case family.Gamma, family.NegativeBinomial, family.Tweedie:
		t.separable = true
	case family.Cox:
		t.shiftFree, t.stop = true, stopRule{saturated: 0.99, gain: 1e-3, steps: 4, relative: true}
	default:
		t.unknown = true
	}
	return t
}

// penaltyTraits describe a built-in penalty, or say that it is not one.
type penaltyTraits struct {
	shape          blocks.Shape
	orthonormalise bool
	custom         bool
}

func penaltyTraitsOf(p penalty.Penalty) (penaltyTraits, error) {
	t := penaltyTraits{shape: blocks.Shape{Alpha: 1}}
	switch p := p.(type) {
	case penalty.Lasso:
	case penalty.Ridge:
		t.shape.Alpha = 0
	case penalty.ElasticNet:
		t.shape.Alpha = p.Alpha
	case penalty.Group:
		t.orthonormalise = !p.NoOrthonormalize
	case penalty.GroupElasticNet:
		t.shape.Alpha, t.orthonormalise = p.Alpha, !p.NoOrthonormalize
	case penalty.SparseGroup:
		t.shape.Sparsity = p.Sparsity
	default:
		t.custom = true
	}
	t.shape.Ridge = 1 - t.shape.Alpha
	switch {
	case !(t.shape.Alpha >= 0 && t.shape.Alpha <= 1):
		return t, badField("Penalty", "α is %g; it must lie between 0 (ridge) and 1 (lasso)", t.shape.Alpha)
	case !(t.shape.Sparsity >= 0 && t.shape.Sparsity <= 1):
		return t, badField("Penalty", "the sparsity is %g; it must lie between 0 (group lasso) and 1 (lasso)", t.shape.Sparsity)
	}
	return t, nil
}
