package cv

import (
	"cmp"
	"context"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/moments"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

const (
	// spareBytes is what the folds' moments may take beyond a quarter of X.
	spareBytes = 40 << 20
	// rowsPerMerge is about how many rows cost as much to accumulate as one fold does to merge.
	rowsPerMerge = 20
)

// RunMoments is [Run] for a Gaussian model, from the moments of each fold's
// rows. As [glmpath.FitMoments] does, it ignores the data in prob. The measure
// must be [Deviance] or [MSE], which are then the same. The rows of neverHeld,
// which may be nil, are in every training set.
//
// The folds are settled, so opts may set only Alphas, Gammas, Measure and Path,
// besides a Seed, which is ignored, and a number of Folds that agrees.
// Result.FoldOf is nil.
func RunMoments(ctx context.Context, folds []*glmpath.Moments, neverHeld *glmpath.Moments, prob glmpath.Problem, opts Options) (*Result, error) {
	if !isSquaredError(opts.measure()) {
		return nil, badOption("Measure", "%v needs the rows; with moments alone use mse or deviance", opts.Measure)
	}
	if len(folds) < 2 {
		return nil, errOneFold
	}
	parts := make([]*moments.Moments, len(folds))
	for f, m := range folds {
		if parts[f] = (*moments.Moments)(m); m == nil || !(parts[f].Weight() > 0) {
			return nil, badOption("Folds", "fold index %d has no rows of positive weight; leave it out", f)
		}
		p, outputs := parts[f].Dims()
		if firstP, firstOutputs := parts[0].Dims(); p != firstP || outputs != firstOutputs {
			return nil, badOption("Folds", "fold index %d has %d columns and %d responses, but the first has %d and %d; give moments of one design",
				f, p, outputs, firstP, firstOutputs)
		}
	}
	var both glmpath.Moments // only to check that their shapes agree
	if err := cmp.Or(both.Add(folds[0]), both.Add(neverHeld)); err != nil {
		return nil, err
	}
	src := &momentFolds{prob, plan{folds: len(folds)}, [][]*moments.Moments{slices.Insert(parts, 0, (*moments.Moments)(neverHeld))}}
	return runSource(ctx, src, prob.Penalty, opts)
}

func isSquaredError(m Measure) bool { return m == Deviance || m == MSE }

// momentFolds is a [source] of Gaussian fits. Its folds count on through any repeats.
type momentFolds struct {
	prob glmpath.Problem
	plan plan
	// parts[r][1+f] describes fold f of repeat r, and parts[r][0], which may be nil,
	// the rows that are never held out.
	parts [][]*moments.Moments
}

func (m *momentFolds) Folds() int { return m.plan.folds }

// Fit merges the training folds. Taking one fold from the total would be quicker,
// but would let an outlier in it wipe out the others' digits.
func (m *momentFolds) Fit(ctx context.Context, split int, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	var train []*moments.Moments
	for at, part := range m.parts[max(0, split)/m.plan.folds] {
		if part != nil && part.Weight() > 0 && (split == allRows || m.plan.trains(split%m.plan.folds, at-1)) {
			train = append(train, part)
		}
	}
	prob := m.prob
	prob.Penalty = pen
	return glmpath.FitMoments(ctx, (*glmpath.Moments)(moments.Merge(train...)), prob, opts)
}

func (m *momentFolds) Score(_ context.Context, split int, models []glmpath.Solution) ([]float64, float64, error) {
	held := m.parts[split/m.plan.folds][1+split%m.plan.folds]
	scores := make([]float64, len(models))
	for at, model := range models {
		scores[at] = held.SquaredError(model.Intercept, model.Support, model.Slopes)
	}
	return scores, held.Weight(), nil
}

// suitsMoments reports whether the fits are quicker from moments, and those fit in memory.
func (d *dataset) suitsMoments() bool {
	rule := d.opts.Path.Screen
	if d.prob.Family != (family.Gaussian{}) || d.opts.Rebuild != nil || rule != nil && rule.String() != screen.Auto.String() {
		return false
	}
	x := storage.Of(d.prob.X)
	n, p := x.Dims()
	outputs := d.prob.Y.Width()
	numLambda := cmp.Or(len(d.opts.Path.Lambda), d.opts.Path.NumLambda, 100)
	bytes := 8 * len(d.foldOf) * (d.folds + 1) * (p + outputs) * (p + outputs)
	return moments.Suits(x, outputs, numLambda) &&
		d.folds <= max(defaultFolds, n/rowsPerMerge) && bytes <= columns.ValueBytes(x)*n*p/4+spareBytes
}

// momentFolds takes every fold's moments in one pass for each repeat. It returns
// nil if they do not suit, or on any fault, which a fit of the rows will then report.
func (d *dataset) momentFolds(ctx context.Context) *momentFolds {
	if !d.suitsMoments() {
		return nil
	}
	n := len(d.weight)
	data := moments.Data{X: storage.Of(d.prob.X), Weights: d.prob.Weights}
	for k := range d.prob.Y.Width() {
		y := d.prob.Y.Column(k)
		if d.prob.Offset != nil {
			y = slices.Clone(y)
			kernel.Axpy(-1, d.prob.Offset[k*n:][:n], y)
		}
		data.Y = append(data.Y, y)
	}
	m := &momentFolds{prob: d.prob, plan: d.plan}
	partOf := make([]int, n)
	for _, foldOf := range d.foldOf {
		for i, fold := range foldOf {
			partOf[i] = 1 + fold
		}
		parts, err := moments.ByFold(ctx, data, partOf, 1+d.folds, d.opts.Path.Threads)
		if err != nil {
			return nil
		}
		m.parts = append(m.parts, parts)
	}
	return m
}

// scoresByMoments reports whether the held-out rows can be scored without reading them again.
func (d *dataset) scoresByMoments() bool {
	return isSquaredError(d.opts.Measure) && d.folds > 1 && !d.byRow && !d.opts.KeepPredictions
}
