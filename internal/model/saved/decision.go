package saved

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/model/fitted"
)

func hasThreshold(f *modelFile) bool { return f.Threshold != nil }

// restoreDecision adds any class weights and threshold to r.
func (f *modelFile) restoreDecision(r *fitted.Result) error {
	if w := convert[float64](f.ClassWeights); len(w) > 0 {
		if len(w) != len(r.ClassNames()) || !allFinite(w) || slices.Min(w) <= 0 {
			return damaged("it does not have a positive weight for each class")
		}
		r.ClassWeights = w
	}
	if t := f.Threshold; t != nil {
		if len(r.ClassNames()) != 2 || len(f.Chosen.Solution.Intercept) != 1 {
			return damaged("it has a threshold, but is no model of two classes")
		}
		if t.Probability <= 0 || t.Probability > 1 {
			return damaged("the threshold %g is no probability", t.Probability)
		}
		r.Threshold = fitted.Threshold(*t)
	}
	return nil
}
