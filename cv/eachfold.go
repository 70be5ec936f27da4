package cv

import (
	"context"

	"github.com/lariat-stats/lariat/glmpath"
)

// EachFold is [Result.OutOfFold] for what also needs a fold's view of its training rows, as
// a baseline hazard does. For each fold of the first repeat, it calls use with the rows that
// the fold trained on and held out, and with its linear predictors of all the rows.
// The calls may be concurrent, and must neither keep nor modify the slices.
func (r *Result) EachFold(
	ctx context.Context, prob glmpath.Problem, opts Options, c Point,
	use func(fold int, train, held []int, link []float64) error,
) error {
	return r.eachFold(ctx, prob, opts, []Point{c}, func(f *rowFold, models []glmpath.Solution) error {
		predictor := f.predictor()
		predictor.Rows = nil
		return predictor.Each(ctx, models, func(_ int, link []float64) error {
			return use(f.split, f.train, f.held, link)
		})
	})
}
