package cv

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/penalty"
)

// leastError is the smallest mean squared error, as a share of the terms that cancel
// to give it, that moments hold to about six digits.
const leastError = 1e-9

// RunMoments is [Run] for a Gaussian model, from the moments of each fold's
// rows. As [glmpath.FitMoments] does, it ignores the data in prob. The measure
// must be [Deviance] or [MSE], which are then the same. The rows of neverHeld,
// which may be nil, are in every training set.
//
// The folds are settled, so opts may set only Alphas, Concavities, Gammas, Measure and Path,
// besides a Seed, which is ignored, and a number of Folds that agrees.
// Result.FoldOf is nil. If the fit is too nearly exact for moments to score, the
// result is [Result.Imprecise].
func RunMoments(
	ctx context.Context, byFold []*glmpath.Moments, neverHeld *glmpath.Moments, prob glmpath.Problem, opts Options,
) (*Result, error) {
	if !isSquaredError(opts.measure(nil)) {
		return nil, badOption("Measure", "%v needs the rows; with moments alone use mse or deviance", opts.Measure)
	}
	s, err := newSearchOf(len(byFold), prob.Penalty, opts)
	if err != nil {
		return nil, err
	}
	parts := []*moments.Moments{(*moments.Moments)(neverHeld)}
	for f, m := range byFold {
		parts = append(parts, (*moments.Moments)(m))
		if m == nil || !(parts[1+f].Weight() > 0) {
			return nil, badOption("Folds", "fold index %d has no rows of positive weight; leave it out", f)
		}
		p, outputs := parts[1+f].Dims()
		if firstP, firstOutputs := parts[1].Dims(); p != firstP || outputs != firstOutputs {
			return nil, badOption("Folds", "fold index %d has %d columns and %d responses, "+
				"but the first has %d and %d; give moments of one design", f, p, outputs, firstP, firstOutputs)
		}
	}
	var both glmpath.Moments // only to check that their shapes agree
	if err := cmp.Or(both.Add(byFold[0]), both.Add(neverHeld)); err != nil {
		return nil, err
	}
	data := &momentFolds{prob: prob, plan: folds.Plan{Folds: len(byFold)}, parts: [][]*moments.Moments{parts}}
	res, err := s.run(ctx, data, len(byFold), 1)
	if err == nil && data.imprecise.Load() {
		res.Imprecise = true
		res.Warnings = append(res.Warnings, "some models fit so nearly exactly that their scores from moments are "+
			"mostly rounding error, and the choice of λ may be wrong; cross-validate from the rows")
	}
	return res, err
}

// isSquaredError reports whether m, given a quadratic loss, is the mean squared error.
func isSquaredError(m Measure) bool { return m == Deviance || m == MSE }

// momentFolds is a [splitter] for a quadratic loss. It holds each fold's means and
// cross-products, so that its fits and scores cost nothing that grows with the rows.
type momentFolds struct {
	prob glmpath.Problem
	plan folds.Plan
	// parts[r][1+f] describes fold f of repeat r, and parts[r][0], which may be nil,
	// the rows that are never held out.
	parts [][]*moments.Moments

	// rows scores a split whose moments lose their digits. If it is nil, imprecise records that one did.
	rows      *dataset
	imprecise atomic.Bool
}

func (m *momentFolds) open(_ context.Context, split int) (fold, error) {
	return momentFold{m, split}, nil
}

// A momentFold is one split of a momentFolds.
type momentFold struct {
	*momentFolds
	split int
}

// fit merges the training folds. Taking one fold from the total would be quicker,
// but would let an outlier in it wipe out the others' digits.
func (f momentFold) fit(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	var train []*moments.Moments
	for at, part := range f.parts[max(0, f.split)/f.plan.Folds] {
		if part != nil && part.Weight() > 0 && (f.split == allRows || f.plan.Trains(f.split%f.plan.Folds, at-1)) {
			train = append(train, part)
		}
	}
	prob := f.prob
	prob.Penalty = pen
	return glmpath.FitMoments(ctx, (*glmpath.Moments)(moments.Merge(train...)), prob, opts)
}

// score gives each model's mean squared error, which is a quadratic form in the
// held-out fold's moments. It has no predictions to keep.
func (f momentFold) score(ctx context.Context, models []glmpath.Solution, _ [][]float64) ([]unit, error) {
	held := f.parts[f.split/f.plan.Folds][1+f.split%f.plan.Folds]
	scores := make([]float64, len(models))
	for m, model := range models {
		scores[m] = held.SquaredError(model.Intercept, model.Support, model.Slopes)
		switch {
		case !cancels(held, model, scores[m]):
		case f.rows == nil:
			f.imprecise.Store(true)
		default:
			rows, err := f.rows.openRows(ctx, f.split)
			if err != nil {
				return nil, err
			}
			return rows.score(ctx, models, nil)
		}
	}
	return []unit{{held.Weight(), scores}}, nil
}

// cancels reports whether a model's squared error has lost its digits. It is a
// difference of terms as large as var y + Σ βⱼ²·var xⱼ, whose rounding error it keeps.
// The terms are summed over the responses, as the error is.
func cancels(m *moments.Moments, model glmpath.Solution, squaredError float64) bool {
	var terms float64
	for k, slopes := range model.Slopes {
		terms += m.Covariance(model.Columns+k, model.Columns+k)
		for at, j := range model.Support {
			terms += slopes[at] * slopes[at] * m.Covariance(j, j)
		}
	}
	return squaredError < leastError*terms
}

// momentJob describes the work, for the decision to use the moments.
func (d *dataset) momentJob() moments.Job {
	path := d.opts.Path
	return moments.Job{
		Quadratic: family.Describe(d.prob.Family).Quadratic,
		NeedsRows: d.opts.Rebuild != nil || path.Screen != nil && !path.Screen.Plan(nil).Auto,
		X:         storage.Of(d.prob.X), Outputs: d.prob.Y.Width(),
		Lambdas: cmp.Or(len(path.Lambda), path.NumLambda, 100),
		Folds:   d.Folds, Repeats: len(d.FoldOf),
	}
}

// momentFolds takes every fold's moments in one pass for each repeat. It returns
// nil if they do not suit, or on any fault, which a fit of the rows will then report.
func (d *dataset) momentFolds(ctx context.Context) *momentFolds {
	if !d.momentJob().Suits() {
		return nil
	}
	n := len(d.weight)
	data := moments.Data{X: storage.Of(d.prob.X), Weights: d.prob.Weights}
	for k := range d.prob.Y.Width() {
		// Under a quadratic loss an offset is the same as subtracting it from y.
		y := d.prob.Y.Column(k)
		if d.prob.Offset != nil {
			y = slices.Clone(y)
			kernel.Axpy(-1, d.prob.Offset[k*n:][:n], y)
		}
		data.Y = append(data.Y, y)
	}
	m := &momentFolds{prob: d.prob, plan: d.Plan, rows: d}
	partOf := make([]int, n)
	for _, foldOf := range d.FoldOf {
		for i, fold := range foldOf {
			partOf[i] = 1 + fold
		}
		parts, err := moments.ByFold(ctx, data, partOf, 1+d.Folds, d.opts.Path.Threads)
		if err != nil {
			return nil
		}
		m.parts = append(m.parts, parts)
	}
	return m
}

// scoresByMoments reports whether the held-out rows can be scored without reading them again.
func (d *dataset) scoresByMoments() bool {
	return isSquaredError(d.opts.Measure) && d.Folds > 1 && !d.byRow && !d.opts.KeepPredictions
}
