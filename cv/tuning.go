package cv

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/settle"
	"github.com/lariat-stats/lariat/penalty"
)

// A candidate is one of the penalties to compare.
type candidate struct {
	penalty penalty.Penalty
	alpha   float64
}

func (o Options) measure() Measure {
	if o.Measure == nil {
		return Deviance
	}
	return o.Measure
}

// candidates returns pen with each of o.Alphas, or else pen itself.
func (o Options) candidates(pen penalty.Penalty) ([]candidate, error) {
	if pen = settle.ByValue(pen); pen == nil {
		pen = penalty.Lasso{}
	}
	alpha, withAlpha := mixing(pen)
	if len(o.Alphas) == 0 {
		return []candidate{{pen, alpha}}, nil
	}
	if withAlpha == nil {
		return nil, badOption("Alphas", "the penalty has no α to tune; use the elastic net or the group elastic net, or give no values of α")
	}
	if err := checkShares("Alphas", o.Alphas); err != nil {
		return nil, err
	}
	candidates := make([]candidate, len(o.Alphas))
	for a, alpha := range o.Alphas {
		candidates[a] = candidate{withAlpha(alpha), alpha}
	}
	return candidates, nil
}

// mixing returns pen's α, and a function that changes it if there is one.
func mixing(pen penalty.Penalty) (float64, func(alpha float64) penalty.Penalty) {
	switch pen := pen.(type) {
	case penalty.Lasso:
		return mixing(penalty.ElasticNet{Alpha: 1})
	case penalty.Ridge:
		return mixing(penalty.ElasticNet{})
	case penalty.Group:
		return mixing(penalty.GroupElasticNet{Of: pen.Of, Alpha: 1, NoOrthonormalize: pen.NoOrthonormalize})
	case penalty.ElasticNet:
		return pen.Alpha, func(alpha float64) penalty.Penalty { return penalty.ElasticNet{Alpha: alpha} }
	case penalty.GroupElasticNet:
		return pen.Alpha, func(alpha float64) penalty.Penalty {
			return penalty.GroupElasticNet{Of: pen.Of, Alpha: alpha, NoOrthonormalize: pen.NoOrthonormalize}
		}
	}
	return 1, nil
}

// gammas returns the blends to compare, which is 1 alone without relaxation.
func (o Options) gammas() ([]float64, error) {
	switch {
	case len(o.Gammas) > 0:
		return o.Gammas, checkShares("Gammas", o.Gammas)
	case o.Path.Relax:
		return []float64{0, 0.25, 0.5, 0.75, 1}, nil
	}
	return []float64{1}, nil
}

func checkShares(field string, values []float64) error {
	for at, v := range values {
		if !(v >= 0 && v <= 1) {
			return badOption(field, "it holds %g; give values from 0 to 1", v)
		}
		if slices.Contains(values[:at], v) {
			return badOption(field, "it holds %g twice; give each value once", v)
		}
	}
	return nil
}
