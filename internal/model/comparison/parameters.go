package comparison

import (
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// checkLikelihoods refuses the deviance of a model that estimates θ or a power, and the
// likelihood of one that has none.
func checkLikelihoods(entries []entry, measure cv.Measure) error {
	for m, e := range entries {
		switch d := e.Describe(); {
		case measure == cv.Deviance && score.EstimatesSpread(d):
			return model.BadOption("Measure", "the deviance of model %d (%s) is on a scale that each fit estimates, "+
				"so its differences would mean nothing; %s", m+1, e.FamilyName(), advice(entries))
		case measure == cv.NLL && !score.HasLikelihood(d):
			return model.BadOption("Measure", "model %d (%s) gives held-out rows no likelihood to compare; %s",
				m+1, e.FamilyName(), advice(entries))
		}
	}
	return nil
}

// settled returns the family with any parameters of its own at values that suit the rows.
func (e entry) settled() family.Family {
	loss, _ := e.Family.Loss(e.y, e.weights) // The family accepted these rows when it was bound.
	if estimator, ok := loss.(family.Estimator); ok {
		values, _ := estimator.Estimate(e.probe(0), nil)
		if fixed, err := family.At(e.Family, values); err == nil {
			return fixed
		}
	}
	return e.Family
}

// means counts those of a row, over which errors are summed.
func (e entry) means() int {
	if e.IsOrdinal() {
		return e.y.Width()
	}
	return len(e.probe(0)) / e.y.Len()
}
