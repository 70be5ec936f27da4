package cv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/penalty"
)

// A dataset is a problem in memory, with its rows assigned to folds.
type dataset struct {
	prob   glmpath.Problem // with its family resolved and X stored by column
	opts   Options         // with its measure settled
	scaled family.Family   // see scaledFamily
	folds.Plan
	rows    []int        // those of positive weight
	weight  []float64    // by row, with any counts multiplied in
	byRow   bool         // rows take the place of folds in the standard error
	shares  score.Shares // of the classes among all the rows
	moments *momentFolds // nil unless the fits can do without the rows
}

// newDataset checks what the folds need of prob and opts, and assigns the rows. X is
// copied only if it is not already stored by column, and then once for all folds.
func newDataset(ctx context.Context, prob glmpath.Problem, opts Options) (*dataset, error) {
	prob.Family = family.Resolve(prob.Family, prob.Y)
	opts.Measure = opts.measure(prob.Family)
	if !wellFormed(prob) {
		_, err := glmpath.Fit(ctx, prob, opts.Path) // It knows best what is wrong.
		return nil, cmp.Or(err, errors.New("cv: the family does not accept the problem's response and weights"))
	}
	prob.X, prob.Weights = storage.Matrix(storage.Of(prob.X)), moderate(prob.Weights)
	d := &dataset{prob: prob, opts: opts, weight: score.Weights(prob.Family, prob.Y, prob.Weights)}
	d.rows = positive(d.weight)
	d.shares.Add(prob.Family, prob.Y, prob.Weights)
	var err error
	d.Plan, err = opts.plan(d.rows, d.strata())
	if err != nil {
		return nil, err
	}
	if d.Folds == 1 && d.Held() < 2 {
		return nil, badOption("Holdout", "a validation set of one row has no standard error; hold out more rows")
	}
	d.scaled, err = scaledFamily(ctx, prob, opts.Path.Threads)
	if err != nil {
		return nil, err
	}
	// As in glmnet, folds of under three rows are too noisy to give a standard error.
	d.byRow = d.sumsOverRows() && d.Held() < 3*d.Folds
	if _, ok := curveMeasureOf(opts.Measure); ok {
		return d, suitsCurves(opts.Measure, d.predictions(d.rows))
	}
	m, standard := opts.Measure.(Standard)
	if standard && m != Deviance {
		return d, m.suitsRows(d.predictions(d.rows))
	}
	return d, nil
}

// moderate rescales weights whose sums or products might overflow or vanish. Only
// their ratios matter to any result.
func moderate(weights []float64) []float64 {
	largest := kernel.DistMax(weights, 0, weights)
	if weights == nil || 1e-50 < largest && largest < 1e50 {
		return weights
	}
	scaled := make([]float64, len(weights))
	for i, w := range weights {
		scaled[i] = w / largest
	}
	return scaled
}

// wellFormed reports whether prob's rows can be split. The fit checks the rest.
func wellFormed(prob glmpath.Problem) bool {
	if prob.X == nil || prob.Y.Err() != nil {
		return false
	}
	n, _ := prob.X.Dims()
	if n == 0 || n != prob.Y.Len() || prob.Weights != nil && len(prob.Weights) != n {
		return false
	}
	if tooLarge(prob) {
		return false
	}
	loss, err := prob.Family.Loss(prob.Y, prob.Weights)
	if err != nil || prob.Offset != nil && len(prob.Offset) != n*loss.Outputs() {
		return false
	}
	totals := score.Totals(prob.Family, prob.Y)
	for i := range n {
		if (prob.Weights == nil || prob.Weights[i] > 0) && (totals == nil || totals[i] > 0) {
			return true
		}
	}
	return false
}

// strata returns each row's class, event indicator, 0/1 response or commonest
// outcome. For other responses they are all 0.
func (d *dataset) strata() []int {
	y := d.prob.Y
	if y.Labels() != nil {
		return y.Labels()
	}
	stratumOf, first := make([]int, y.Len()), y.Column(0)
	switch {
	case y.Events() != nil:
		for _, i := range d.rows {
			if y.Events()[i] {
				stratumOf[i] = 1
			} else if y.Competing() != nil && y.Competing()[i] {
				stratumOf[i] = 2
			}
		}
	case score.Totals(d.prob.Family, y) != nil:
		for k := range y.Width() {
			for i, count := range y.Column(k) {
				if count > y.Column(stratumOf[i])[i] {
					stratumOf[i] = k
				}
			}
		}
	case !slices.ContainsFunc(d.rows, func(i int) bool { return first[i] != 0 && first[i] != 1 }):
		for _, i := range d.rows {
			stratumOf[i] = int(first[i])
		}
	}
	return stratumOf
}

// sumsOverRows reports whether the measure is a weighted mean of the rows' own scores.
func (d *dataset) sumsOverRows() bool {
	m, ok := d.opts.Measure.(Standard)
	return ok && (m <= Misclassification || m == Pinball || m == NLL) && d.prob.Y.Events() == nil
}

// predictions returns the given rows, ready for their Link.
func (d *dataset) predictions(rows []int) Predictions {
	return Predictions{Family: d.scaled, Y: d.prob.Y.Subset(rows), Weights: numeric.Pick(d.prob.Weights, rows)}
}

// open takes the cheapest route that serves: the moments alone, or else the rows.
func (d *dataset) open(ctx context.Context, split int) (fold, error) {
	switch {
	case d.moments != nil && (split == allRows || d.scoresByMoments()):
		return d.moments.open(ctx, split)
	case split == allRows:
		return &rowFold{dataset: d, split: split, x: d.prob.X}, nil
	}
	return d.openRows(ctx, split)
}

// A rowFold is one split of a dataset.
type rowFold struct {
	*dataset
	split       int
	x           mat.Matrix // the dataset's, unless Rebuild makes another
	train, held []int
}

// openRows divides the rows for a split.
func (d *dataset) openRows(ctx context.Context, split int) (*rowFold, error) {
	f := &rowFold{dataset: d, split: split, x: d.prob.X}
	f.train, f.held = d.Divide(split, d.rows)
	if d.opts.Rebuild == nil {
		return f, nil
	}
	x, err := d.opts.Rebuild(ctx, slices.Clone(f.train))
	if err != nil {
		return nil, err
	}
	if x == nil {
		return nil, errors.New("the function Rebuild returned no matrix")
	}
	n, p := d.prob.X.Dims()
	rows, cols := x.Dims()
	if rows != n || cols != p {
		return nil, fmt.Errorf("the function Rebuild returned %d rows by %d columns; keep all %d by %d",
			rows, cols, n, p)
	}
	f.x = storage.Matrix(storage.Of(x))
	return f, nil
}

// training returns the whole problem, with weight 0 on all but the split's training rows.
func (f *rowFold) training() glmpath.Problem {
	prob := f.prob
	if f.split == allRows {
		prob.Family = f.scaled
		return prob
	}
	prob.X, prob.Weights = f.x, make([]float64, len(f.weight))
	for _, i := range f.train {
		prob.Weights[i] = 1
		if f.prob.Weights != nil {
			prob.Weights[i] = f.prob.Weights[i]
		}
	}
	return prob
}

// trainingRows is training, or a copy of just those rows. A table's are so small that it pays
// to spare every pass the others. So it does for a small matrix that serves many outputs.
func (f *rowFold) trainingRows() glmpath.Problem {
	const smallRow, smallMatrix = 200, 1 << 20 // bytes, and values
	prob, x := f.prob, storage.Of(f.x)
	n, p := x.Dims()
	small := !columns.IsSparse(x) && prob.Y.Width() > 2 && p <= n && n*p <= smallMatrix
	if columns.ByTerms(x) {
		small = columns.RowBytes(x) <= smallRow
	}
	if f.split == allRows || !small || 20*len(f.train) > 19*n {
		return f.training()
	}
	prob.X, prob.Y = storage.Matrix(columns.Subset(x, f.train)), prob.Y.Subset(f.train)
	prob.Weights, prob.Offset = pick(nil, f.prob.Weights, n, f.train), pick(nil, prob.Offset, n, f.train)
	return prob
}

// fit solves the training problem, from the moments if there are any.
func (f *rowFold) fit(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	if f.moments != nil {
		return momentFold{f.moments, f.split}.fit(ctx, pen, opts)
	}
	prob := f.trainingRows()
	prob.Penalty = pen
	path, err := glmpath.Fit(ctx, prob, opts)
	if errors.Is(err, family.ErrNoEvents) && f.split != allRows {
		return nil, errors.New("its training rows have no event; " +
			"give folds that each leave one to train on, or fit without cross-validation")
	}
	return path, err
}
