package cv

import (
	"slices"

	"github.com/lariat-stats/lariat/penalty"
)

// A candidate is one of the penalties to compare.
type candidate struct {
	penalty penalty.Penalty
	alpha   float64
}

// measure returns o.Measure or its default.
func (o Options) measure() Measure {
	if o.Measure == nil {
		return Deviance
	}
	return o.Measure
}

// candidates returns pen with each of o.Alphas, or else pen itself.
func (o Options) candidates(pen penalty.Penalty) ([]candidate, error) {
	pen = penalty.Resolve(pen)
	d := penalty.Describe(pen)
	switch {
	case len(o.Alphas) == 0 && d.WithAlpha == nil:
		return []candidate{{pen, 1}}, nil
	case len(o.Alphas) == 0:
		return []candidate{{pen, d.Alpha}}, nil
	case d.WithAlpha == nil:
		return nil, badOption("Alphas", "the penalty has no α to tune; "+
			"use the elastic net or the group elastic net, or give no values of α")
	}
	if err := checkShares("Alphas", o.Alphas); err != nil {
		return nil, err
	}
	candidates := make([]candidate, len(o.Alphas))
	for a, alpha := range o.Alphas {
		candidates[a] = candidate{d.WithAlpha(alpha), alpha}
	}
	return candidates, nil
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

// checkShares refuses values outside [0, 1], and any that is given twice.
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
