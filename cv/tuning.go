package cv

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/penalty"
)

// A candidate is one of the penalties to compare.
type candidate struct {
	penalty penalty.Penalty
	alpha   float64
	// concavity is 0 unless it is tuned.
	concavity float64
}

// measure returns o.Measure or the default for a family.
func (o Options) measure(f family.Family) Measure {
	switch {
	case (o.Measure == nil || o.Measure == Deviance) && score.EstimatesSpread(family.Describe(f)):
		return NLL
	case o.Measure != nil:
		return o.Measure
	case len(family.Describe(f).Quantiles) > 0:
		return Pinball
	}
	return Deviance
}

// candidates returns pen with each of o.Concavities at each of o.Alphas.
func (o Options) candidates(pen penalty.Penalty) ([]candidate, error) {
	pen = penalty.Resolve(pen)
	d := penalty.Describe(pen)
	alphas, concavities := o.Alphas, o.Concavities
	switch {
	case len(alphas) > 0 && d.WithAlpha == nil:
		return nil, badOption("Alphas", "the penalty has no α to tune; "+
			"use the elastic net or the group elastic net, or give no values of α")
	case len(concavities) > 0 && d.WithConcavity == nil:
		return nil, badOption("Concavities", "the penalty has no concavity to tune; use MCP or SCAD, or give no values")
	}
	positive := func(v float64) bool { return v > 0 && numeric.Finite(v) }
	err := cmp.Or(checkShares("Alphas", alphas), checkValues("Concavities", concavities, positive, "above 0"))
	if err != nil {
		return nil, err
	}
	candidates := make([]candidate, o.Penalties())
	for at := range candidates {
		c := &candidates[at]
		c.penalty, c.alpha = pen, 1
		if d.WithAlpha != nil {
			c.alpha = d.Alpha
		}
		// The concavity comes first, since at α = 0 there is none left to set.
		if len(concavities) > 0 {
			c.concavity = concavities[at%len(concavities)]
			c.penalty = d.WithConcavity(c.concavity)
		}
		if len(alphas) > 0 {
			c.alpha = alphas[at/max(1, len(concavities))]
			c.penalty = penalty.Describe(c.penalty).WithAlpha(c.alpha)
		}
	}
	return candidates, nil
}

// Penalties returns how many penalties o compares: one for each α and concavity.
func (o Options) Penalties() int { return max(1, len(o.Alphas)) * max(1, len(o.Concavities)) }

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
	return checkValues(field, values, func(v float64) bool { return v >= 0 && v <= 1 }, "from 0 to 1")
}

// checkValues refuses values that are not valid, and any that is given twice.
func checkValues(field string, values []float64, valid func(float64) bool, allowed string) error {
	for at, v := range values {
		if !valid(v) {
			return badOption(field, "it holds %g; give values %s", v, allowed)
		}
		if slices.Contains(values[:at], v) {
			return badOption(field, "it holds %g twice; give each value once", v)
		}
	}
	return nil
}
