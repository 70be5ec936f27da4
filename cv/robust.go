package cv

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// scaledFamily returns prob's family as a fit of all the rows has it. One that takes a scale from the
// data takes it anew in each training fold, but the folds' deviances compare only under one scale.
func scaledFamily(ctx context.Context, prob glmpath.Problem, threads int) (family.Family, error) {
	if family.Describe(prob.Family).ForScale == nil {
		return prob.Family, nil
	}
	prob.Penalty, prob.Adaptive = nil, false // which play no part in the scale
	path, err := glmpath.Fit(ctx, prob, glmpath.Options{NumLambda: 1, Threads: threads})
	if err != nil {
		return nil, err
	}
	return path.Family, nil
}

// interpolated counts the rows that s fits exactly, for each output up to its number of coefficients.
// Those are a quantile fit's degrees of freedom (Li and Zhu 2008).
func (f *freedom) interpolated(s glmpath.Solution) (df float64, _ error) {
	_, eta, err := f.evaluate(s)
	if err != nil {
		return 0, err
	}
	y := f.prob.Y.Column(0)
	sample := numeric.Weigh(nil, y, f.weight)
	zero := 1e-8 * numeric.Spread(sample, numeric.Quantile(sample, 0.5))
	for k := range s.Slopes {
		var count float64
		for i, fit := range eta[k*len(y):][:len(y)] {
			if f.weight[i] > 0 && math.Abs(y[i]-fit) <= zero+1e-13*math.Abs(y[i]) {
				count++
			}
		}
		df += min(count, f.intercepts(1)+float64(len(nonzero(s, k))))
	}
	return df, nil
}
