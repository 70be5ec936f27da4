package cv

import (
	"context"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// FoldSolutions returns the model of each fold of the first repeat at one point, as
// [Result.OutOfFold] predicts by. Each has its own estimates of any [family.Parameters].
func (r *Result) FoldSolutions(
	ctx context.Context, prob glmpath.Problem, opts Options, c Point,
) ([]glmpath.Solution, error) {
	solutions := make([]glmpath.Solution, r.Folds)
	err := r.eachFold(ctx, prob, opts, []Point{c}, func(f *rowFold, models []glmpath.Solution) error {
		solutions[f.split] = models[0]
		return nil
	})
	if err != nil {
		return nil, err
	}
	return solutions, nil
}

// rebind replaces the scorers of the parts with those at a model's own parameters, if it has any.
func (f *rowFold) rebind(scorers []scorer, parts [][]int, model glmpath.Solution) (err error) {
	if model.Parameters == nil {
		return nil
	}
	fold, data := *f, *f.dataset
	fold.dataset = &data
	data.scaled, err = family.At(f.scaled, model.Parameters)
	for u := 0; u < len(parts) && err == nil; u++ {
		scorers[u], _, err = fold.bind(parts[u])
	}
	return err
}

// minusTwoLog returns −2 times the log-likelihood of s at its own parameters, per unit of weight.
func (f *freedom) minusTwoLog(s glmpath.Solution) (float64, error) {
	fixed, err := family.At(f.prob.Family, s.Parameters)
	if err != nil {
		return 0, err
	}
	_, eta, err := f.evaluate(s)
	if err != nil {
		return 0, err
	}
	mean, err := NLL.Score(Predictions{Family: fixed, Y: f.prob.Y, Weights: f.prob.Weights, Link: eta})
	return 2 * mean, err
}

// nullMinusTwoLog is minusTwoLog of the model at λmax, which a given grid may lack.
func (f *freedom) nullMinusTwoLog(ctx context.Context) (float64, error) {
	path, err := glmpath.Fit(ctx, f.prob, glmpath.Options{NumLambda: 1})
	if err != nil {
		return 0, err
	}
	return f.minusTwoLog(path.Solutions[0])
}
