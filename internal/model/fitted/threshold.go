package fitted

import (
	"fmt"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A Threshold is the probability from which a model of two classes predicts the event.
// The zero value stands for the likelier class.
type Threshold struct {
	Probability float64
	// Reason says how it was chosen from some rows, if it was, and Lambda at which model.
	Reason string
	Lambda float64
}

// String gives the probability and any reason.
func (t Threshold) String() string {
	switch {
	case t.Probability == 0:
		return "none, so the likelier class is predicted"
	case t.Reason == "":
		return document.Number(t.Probability)
	}
	return document.Number(t.Probability) + ", " + t.Reason
}

// WithThreshold returns the result with another threshold.
func (r *Result) WithThreshold(t Threshold) (*Result, error) {
	if err := r.CheckTwoClasses(); err != nil {
		return nil, err
	}
	if !(t.Probability >= 0 && t.Probability <= 1) {
		return nil, model.BadOption("Threshold", "it is %g; give a probability, from 0 to 1", t.Probability)
	}
	if err := model.CheckLambda(t.Lambda); err != nil {
		return nil, err
	}
	moved := *r
	moved.Threshold = t
	return &moved, nil
}

// CheckTwoClasses refuses a model that can have no threshold.
func (r *Result) CheckTwoClasses() error {
	if r.Describe().Response != family.TwoClasses {
		return model.BadOption("Threshold",
			"it applies only to a binomial model, and this one is %s; leave it out", r.FamilyName())
	}
	return nil
}

// WarnIfThresholdMoved says so if the threshold was chosen for the probabilities of another λ.
func (r *Result) WarnIfThresholdMoved(warn func(string)) {
	if t := r.Threshold; t.Reason != "" && t.Lambda != r.Chosen.Lambda && warn != nil {
		warn(fmt.Sprintf("the threshold was chosen at λ = %s, where the probabilities differ; "+
			"choose it again at this λ", document.Number(t.Lambda)))
	}
}
