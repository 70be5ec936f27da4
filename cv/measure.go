package cv

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// Predictions are a model's linear predictors for some rows, with what was observed.
type Predictions struct {
	// Family must have any parameters of its own fixed, by [family.At].
	Family family.Family
	Y      family.Response
	// Weights has a value of 0 or more for each row; nil means equal weights.
	Weights []float64
	// Link includes any offset. Row i of response or class k is at k*n+i.
	Link []float64
	// Offset is that part of Link, or nil. Under a log link, [Gini] takes it for
	// the logarithm of an exposure.
	Offset []float64
	// Threshold is the probability from which a binomial model predicts the
	// event. If it is 0, the likelier class is predicted.
	Threshold float64
}

// A Measure scores predictions. Its methods may be called concurrently.
type Measure interface {
	// Score returns one number for the rows together, on a scale that does not
	// grow with their number. It must neither keep nor modify p's slices. If it
	// has no value for these rows, its error wraps [ErrUndefined].
	Score(p Predictions) (float64, error)
	// Maximize reports whether larger scores are better.
	Maximize() bool
	// String returns the measure's name.
	String() string
}

// ErrUndefined is wrapped by the error for rows on which a measure has no value,
// such as the AUC of one class. Cross-validation leaves such a fold out, and warns.
var ErrUndefined = errors.New("the measure is undefined")

// A Standard is one of the built-in measures.
type Standard uint8

// The built-in measures. Each is weighted, and counts add to a row's weight.
const (
	// Deviance is the mean deviance, with probabilities clipped to [1e-5, 1 − 1e-5].
	// For a class with under 1% of the weight, the clip shrinks in proportion.
	// For survival times it is per event, and a fold's deviance is what its rows
	// add to that of the training rows.
	Deviance Standard = iota
	// MSE is the mean squared error of the predicted mean, summed over several
	// responses or the classes of a multinomial.
	MSE
	// MAE is like MSE, for the absolute error.
	MAE
	// Misclassification is the share of rows outside their predicted class.
	Misclassification
	// AUC is the area under the ROC curve of two classes.
	AUC
	// Concordance is Harrell's C, for survival times.
	Concordance
	// PRAUC is the area under the precision-recall curve of two classes, as the
	// average precision.
	PRAUC
	// Gini is twice the area between the diagonal and the Lorenz curve, which sums
	// the response against the exposure or weight, in order of predicted rate. The
	// response must not be negative. For two classes it is 2·AUC − 1, as lenders give it.
	Gini
	// Brier is the mean of [BrierAt] over time, up to the ninth decile of the event
	// times. [Evaluate] leaves it out, since it needs a baseline hazard.
	Brier
	// Pinball is the mean of r·(τ − [r < 0]) over the residuals r of a model of the quantile τ,
	// summed over several quantiles. It is half of their deviance.
	Pinball
	// NLL is the mean negative log-likelihood. It takes the place of Deviance for a family that estimates
	// θ or a power, since the deviance falls with θ whatever the fit. A free dispersion must have been
	// estimated in training. [Evaluate] gives it only for a response of numbers.
	NLL
)

var measureNames = []string{
	"deviance", "mse", "mae", "class", "auc", "concordance", "pr_auc", "gini", "brier", "pinball", "nll",
}

// ParseMeasure returns the measure of the given name, ignoring case: deviance,
// mse, mae, class, auc, concordance, pr_auc, gini, brier, pinball or nll.
func ParseMeasure(name string) (Standard, error) {
	if m := slices.Index(measureNames, strings.ToLower(strings.TrimSpace(name))); m >= 0 {
		return Standard(m), nil
	}
	return 0, fmt.Errorf("cv: unknown measure %q; use one of %s%s",
		name, strings.Join(measureNames, ", "), suggest.Hint(name, measureNames))
}

// String returns the name that [ParseMeasure] reads.
func (m Standard) String() string {
	if int(m) < len(measureNames) {
		return measureNames[m]
	}
	return fmt.Sprintf("Standard(%d)", uint8(m))
}

// Maximize is true for AUC, Concordance, PRAUC and Gini.
func (m Standard) Maximize() bool { return m == AUC || m == Concordance || m == PRAUC || m == Gini }
