package fitted

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/conformal"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// What needs out-of-fold residuals, as errors name it.
const (
	intervals = "prediction intervals"
	originals = "predictions on the original scale"
)

// Original is like [Evaluation.Mean] for the means of the responses before their transforms.
func (e Evaluation) Original() ([]float64, error) {
	r := e.result
	if err := r.CheckOriginal(); err != nil {
		return nil, err
	}
	held, err := r.smears()
	if err != nil {
		return nil, err
	}
	mean, err := e.Mean()
	if err != nil {
		return nil, err
	}
	return mean, r.undo(mean, held)
}

// CheckOriginal refuses a model that has no other scale, or whose residuals cannot be smeared.
func (r *Result) CheckOriginal() error {
	if err := r.CheckNumbers(originals); err != nil && r.Describe().Quantiles == nil {
		return err
	}
	if !slices.ContainsFunc(r.Schema.Formula().Transforms(), func(t formula.Transform) bool { return t.Of != "" }) {
		return model.Errorf("the response %s is not a logarithm or a square root, so there is nothing to undo; "+
			"predict the response", model.Listed(r.Responses))
	}
	if variance := r.variance(); variance(1) != variance(2) {
		return model.Errorf("%s need residuals of one spread, but the variance of the family %s changes with the "+
			"mean; use it on the response itself, or use the Gaussian family", originals, r.FamilyName())
	}
	return nil
}

// undoer returns the function that takes one output's mean to the original scale.
func undoer(transform formula.Transform, e Errors) func(z float64) float64 {
	least := transform.Inverse(e.Floor)
	return func(z float64) float64 { return max(least, transform.Inverse(z+e.Smear.Shift)+e.Smear.Add) }
}

// undo takes the means of all the rows of a frame to the original scale, in place.
func (r *Result) undo(mean []float64, held HeldOut) error {
	n := len(mean) / len(held.Outputs)
	for k, transform := range r.transforms() {
		if transform.Of == "" {
			continue
		}
		original := undoer(transform, held.Outputs[k])
		for i, z := range mean[k*n:][:n] {
			mean[k*n+i] = original(z)
			if numeric.Finite(z) && !numeric.Finite(mean[k*n+i]) {
				return model.BadRow(i, r.Responses[k%len(r.Responses)],
					"the prediction %.4g overflows on the original scale; "+
						"look for a value in other units than training had", z)
			}
		}
	}
	return nil
}

// Intervals returns three columns for each output: the mean, under the given name, and the
// bounds of the response. It overwrites η, so it is e's last use.
func (e Evaluation) Intervals(name string, original bool, level float64) (*dataframe.Frame, error) {
	r := e.result
	err := r.CheckNumbers(intervals)
	if original && err == nil {
		err = r.CheckOriginal()
	}
	if err != nil {
		return nil, err
	}
	held, err := r.heldOut(intervals)
	if err != nil {
		return nil, err
	}
	mean, err := e.Mean()
	if err != nil {
		return nil, err
	}
	lower, upper, err := r.bounds(mean, held, level)
	if err != nil {
		return nil, err
	}
	if original {
		if err := r.undo(mean, held); err != nil {
			return nil, err
		}
		// A rising function takes quantiles to quantiles, so the bounds need no correction.
		transforms := r.Schema.Formula().Transforms()
		for at := range mean {
			transform := transforms[at/e.length]
			lower[at], upper[at] = transform.Inverse(lower[at]), transform.Inverse(upper[at])
		}
	}
	stretch(lower, upper, mean)
	var columns []dataframe.Column
	lowers, uppers := r.ByOutput("lower", lower), r.ByOutput("upper", upper)
	for k, column := range r.ByOutput(name, mean) {
		columns = append(columns, column, lowers[k], uppers[k])
	}
	return dataframe.New(columns...)
}

// bounds returns those around each mean, on the scale of the fit.
func (r *Result) bounds(mean []float64, held HeldOut, level float64) (lower, upper []float64, _ error) {
	if !(level > 0 && level < 1) {
		return nil, nil, model.Errorf("the interval's level is %g; give a share between 0 and 1, such as 0.9", level)
	}
	n, variance := len(mean)/len(held.Outputs), r.variance()
	lower, upper = numeric.NaNs(len(mean)), numeric.NaNs(len(mean))
	for k, errors := range held.Outputs {
		interval, ok := errors.Interval(level)
		if !ok {
			return nil, nil, r.tooFewRows(errors.Rows, level)
		}
		for at := k * n; at < (k+1)*n; at++ {
			if !math.IsNaN(mean[at]) {
				lower[at], upper[at] = interval.Around(mean[at], variance(mean[at]))
			}
		}
	}
	return lower, upper, nil
}

func (r *Result) tooFewRows(rows, level float64) error {
	have := "there are " + document.Count(int(math.Round(rows)))
	if r.Weights != "" {
		have = "their weights make them count as " + document.Number(rows)
	}
	remedy := "fit to more rows"
	if highest := math.Floor(1e4*(rows-1)/(rows+1)) / 1e4; highest > 0 {
		remedy += ", or give a level of at most " + model.Label(highest)
	}
	return model.Errorf("an interval of level %g needs %.0f held-out rows, and %s; %s",
		level, conformal.RowsNeeded(level), have, remedy)
}
