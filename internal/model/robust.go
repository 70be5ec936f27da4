package model

import (
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
)

// ShareOffset gives every quantile of the response the design's one offset, if that is all it has.
func (o *Outcome) ShareOffset(d *formula.Design) {
	if outputs := len(o.Describe().Quantiles); outputs > 1 && len(d.Offset) == 1 {
		d.Offset = slices.Repeat(d.Offset, outputs)
	}
}

// WithScaled returns the spec of a fit under the family f, which has the scale that s's own left to the data.
func (s *Spec) WithScaled(f family.Family) *Spec {
	if s.Describe().ForScale == nil {
		return s
	}
	scaled := *s
	scaled.Given, scaled.Family = f, f
	scaled.Notes = append(slices.Clip(s.Notes), "the loss's threshold was set from a robust scale of the residuals")
	return &scaled
}
