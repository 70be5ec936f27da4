package cv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/score"
	"github.com/lariat-stats/lariat/internal/settle"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/penalty"
)

// A dataset is a problem in memory, with its rows assigned to folds.
type dataset struct {
	prob glmpath.Problem // with its family settled and X stored by column
	opts Options         // with its measure settled
	plan
	rows    []int        // those of positive weight
	weight  []float64    // by row, with any counts multiplied in
	byRow   bool         // rows take the place of folds in the standard error
	moments *momentFolds // nil unless the fits can do without the rows
}

func newDataset(ctx context.Context, prob glmpath.Problem, opts Options) (*dataset, error) {
	prob.Family = settle.Family(prob.Family, prob.Y)
	opts.Measure = opts.measure()
	if !wellFormed(prob) {
		_, err := glmpath.Fit(ctx, prob, opts.Path) // It knows best what is wrong.
		return nil, cmp.Or(err, errors.New("cv: the family does not accept the problem's response and weights"))
	}
	prob.X, prob.Weights = storage.Matrix(storage.Of(prob.X)), moderate(prob.Weights)
	d := &dataset{prob: prob, opts: opts, weight: score.Weights(prob.Family, prob.Y, prob.Weights)}
	d.rows = positive(d.weight)
	var err error
	if d.plan, err = opts.plan(d.rows, d.strata()); err != nil {
		return nil, err
	}
	if d.folds == 1 && d.held() < 2 {
		return nil, badOption("Holdout", "a validation set of one row has no standard error; hold out more rows")
	}
	d.byRow = d.sumsOverRows() && d.held() < 3*d.folds
	if m, ok := opts.Measure.(Standard); ok && m != Deviance {
		p := d.predictions(d.rows)
		rows, err := score.New(p.Family, p.Y, p.Weights)
		if err != nil {
			return nil, err
		}
		return d, m.suits(p.Y, rows)
	}
	return d, nil
}

// moderate rescales weights whose sums or products might overflow or vanish.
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
	return ok && m != AUC && d.prob.Y.Events() == nil
}

// predictions returns the given rows, ready for their Link.
func (d *dataset) predictions(rows []int) Predictions {
	return Predictions{Family: d.prob.Family, Y: d.prob.Y.Subset(rows), Weights: pick(nil, d.prob.Weights, len(d.weight), rows)}
}

func (d *dataset) fitAll(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	if d.moments != nil {
		return d.moments.Fit(ctx, allRows, pen, opts)
	}
	prob := d.prob
	prob.Penalty = pen
	return glmpath.Fit(ctx, prob, opts)
}

func (d *dataset) open(ctx context.Context, split int) (fold, error) {
	if d.moments != nil && d.scoresByMoments() {
		return sourceFold{d.moments, split}, nil
	}
	return d.openRows(ctx, split)
}

var errNoTrainingEvents = errors.New("its training rows have no event; give folds that each leave one to train on, or fit without cross-validation")

// A rowFold is one split of a dataset.
type rowFold struct {
	*dataset
	split       int
	training    glmpath.Problem
	train, held []int
}

func (d *dataset) openRows(ctx context.Context, split int) (*rowFold, error) {
	f := &rowFold{dataset: d, split: split, training: d.prob}
	f.train, f.held = d.divide(split, d.rows)
	f.training.Weights = make([]float64, len(d.weight))
	for _, i := range f.train {
		f.training.Weights[i] = 1
		if d.prob.Weights != nil {
			f.training.Weights[i] = d.prob.Weights[i]
		}
	}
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
	if rows, cols := x.Dims(); rows != n || cols != p {
		return nil, fmt.Errorf("the function Rebuild returned %d rows by %d columns; keep all %d by %d", rows, cols, n, p)
	}
	f.training.X = storage.Matrix(storage.Of(x))
	return f, nil
}

func (f *rowFold) fit(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	if f.moments != nil {
		return f.moments.Fit(ctx, f.split, pen, opts)
	}
	prob := f.training
	prob.Penalty = pen
	path, err := glmpath.Fit(ctx, prob, opts)
	if errors.Is(err, family.ErrNoEvents) {
		return nil, errNoTrainingEvents
	}
	return path, err
}
