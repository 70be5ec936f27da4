package family

import (
	"errors"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// FineGray is the model of Fine and Gray (1999) for the cumulative incidence of one kind of
// event, which others may forestall: F(t) = 1 − exp(−Λ₀(t)·exp(η)). It has no intercept, and takes
// [CompetingRisks], stratified or not.
//
// Its loss is that of [Cox] under Breslow's rule, except that a row with a competing event at T
// stays at risk at each later t, with the share G(t−)/G(T−). G is the weighted Kaplan-Meier curve of
// censoring in the row's stratum, so censoring is assumed not to depend on the predictors.
type FineGray struct{}

// String returns "fine-gray".
func (FineGray) String() string { return "fine-gray" }

// Mean turns each predictor into a ratio of subdistribution hazards.
func (FineGray) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer].
func (f FineGray) Describe() Description {
	d := Cox{}.Describe()
	d.Of, d.CompetingRisks = f, true
	d.Title, d.Ratio = "Fine-Gray regression for competing risks", "Subhazard ratio"
	return d
}

// Loss implements [Family]. It returns [ErrNoEvents] if there are none of the kind that is modelled.
func (f FineGray) Loss(y Response, weights []float64) (Loss, error) {
	if y.start != nil {
		return nil, errors.New("family: fine-gray needs each row's whole history from time 0, not (start, stop] " +
			"intervals; give one time for each row, or fit a Cox model of the cause-specific hazard")
	}
	return Cox{}.bind(f, f.String(), y, weights)
}

// CompetingRisks returns a response like that of [Survival] in which rows can end in several ways.
// Status 0 is censoring, the status cause is the event to model, and every other one competes with it.
func CompetingRisks(time []float64, status []int, cause int) Response {
	events, competing := make([]bool, len(status)), make([]bool, len(status))
	for i, s := range status {
		events[i], competing[i] = s == cause, s != cause && s != 0
	}
	y := Survival(time, events)
	y.competing = competing
	if cause == 0 && y.err == nil {
		y.err = errors.New("family: the cause is 0, which stands for censoring; give the status of the event")
	}
	return y
}

// Competing reports which rows end in a competing event. It is nil unless y was made by [CompetingRisks].
func (y Response) Competing() []bool { return y.competing }
