package fitted

import "slices"

// IntervalsOf is [Evaluation.Intervals], on the scale of the fit, for linear predictors that it leaves as they are.
func (r *Result) IntervalsOf(link []float64, level float64) (mean, lower, upper []float64, _ error) {
	if err := r.CheckNumbers(intervals); err != nil {
		return nil, nil, nil, err
	}
	mean, held, err := r.meansOf(link, intervals)
	if err == nil {
		lower, upper, err = r.bounds(mean, held, level)
	}
	if err != nil {
		return nil, nil, nil, err
	}
	stretch(lower, upper, mean)
	return mean, lower, upper, nil
}

// OriginalsOf is [Evaluation.Original] for linear predictors that it leaves as they are.
func (r *Result) OriginalsOf(link []float64) ([]float64, error) {
	if err := r.CheckOriginal(); err != nil {
		return nil, err
	}
	mean, held, err := r.meansOf(link, originals)
	if err != nil {
		return nil, err
	}
	return mean, r.undo(mean, held)
}

// meansOf returns the means of some linear predictors, with the residuals that what needs.
func (r *Result) meansOf(link []float64, what string) ([]float64, HeldOut, error) {
	held, err := r.heldOut(what)
	if err != nil {
		return nil, held, err
	}
	mean := slices.Clone(link)
	return mean, held, r.toMean(mean)
}

// stretch makes each interval hold its mean, which for a very skewed response a central one need not.
func stretch(lower, upper, mean []float64) {
	for at, m := range mean {
		lower[at], upper[at] = min(lower[at], m), max(upper[at], m)
	}
}
