package cv

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// RunStream is [RunMoments] for rows that come in chunks, as [glmpath.FitStream]
// reads them. Each chunk gives its rows' folds, which must be below opts.Folds: by
// default 10. The measure must be a mean over rows, so [Deviance], [MSE], [MAE]
// or [Misclassification].
//
// The fits of all rows share one series of passes, and those of every fold and α
// a second. One more pass scores them. For a Gaussian model, [RunMoments] needs
// just one in all.
func RunStream(
	ctx context.Context, chunks iter.Seq2[glmpath.Chunk, error], prob glmpath.Problem, opts Options,
) (*Result, error) {
	count := cmp.Or(opts.Folds, folds.Default)
	s, err := newSearchOf(count, prob.Penalty, opts)
	if err != nil {
		return nil, err
	}
	if m, ok := s.measure.(Standard); !ok || m > Misclassification {
		return nil, badOption("Measure", "%v needs a fold's rows all at once, which a stream cannot give; "+
			"use deviance, mse, mae or class", s.measure)
	}
	s.folds, s.splits = count, count
	s.progress = newProgress(s.path.Progress, len(s.trials)*(1+count))
	r := &streamSearch{search: s, chunks: chunks, prob: prob}
	for _, step := range []func(context.Context) error{r.fitAll, r.fitFolds, r.scoreFolds} {
		err = cmp.Or(step(ctx), ctx.Err())
		if err != nil {
			break
		}
	}
	return s.finish(ctx, cmp.Or(ctx.Err(), err))
}

// A streamSearch takes each step of a search for all its fits at once.
type streamSearch struct {
	*search
	chunks iter.Seq2[glmpath.Chunk, error]
	prob   glmpath.Problem
	shares *score.Shares        // of the classes, once a whole pass has counted them
	held   [][]glmpath.Solution // by fold, the models of each trial in turn
}

// checked yields the chunks, and ends at any that does not suit the folds or the measure.
func (r *streamSearch) checked(yield func(glmpath.Chunk, error) bool) {
	var shares score.Shares
	first := true
	for c, err := range r.chunks {
		if err == nil && (c.FoldOf == nil || len(c.FoldOf) > 0 && slices.Max(c.FoldOf) >= r.folds) {
			err = badOption("Folds", "every row of a chunk needs a fold below %d; "+
				"set the chunks' FoldOf, and give the number of folds", r.folds)
		}
		if err == nil && first && c.Y.Err() == nil {
			first = false
			err = r.measure.(Standard).suitsRows(Predictions{Family: family.Resolve(r.prob.Family, c.Y), Y: c.Y})
		}
		if !yield(c, err) || err != nil {
			return
		}
		if r.shares == nil { // The fit has accepted the chunk by now.
			shares.Add(family.Resolve(r.prob.Family, c.Y), c.Y, c.Weights)
		}
	}
	r.shares = cmp.Or(r.shares, &shares)
}

// fitAll fits every α on all rows, in one series of passes.
func (r *streamSearch) fitAll(ctx context.Context) error {
	fits := make([]glmpath.StreamFit, len(r.trials))
	for a, t := range r.trials {
		fits[a] = glmpath.StreamFit{Penalty: t.penalty, Options: r.path}
		fits[a].Options.Progress = r.progress.task()
	}
	paths, err := glmpath.FitStream(ctx, r.checked, r.prob, fits...)
	for a, path := range paths {
		r.trials[a].path = path
		if err == nil {
			fits[a].Options.Progress(1, 1)
			err = r.makeRoom(&r.trials[a])
		}
	}
	return err
}

// fitFolds fits every α on every training set in a second series, and keeps the models
// for scoring.
func (r *streamSearch) fitFolds(ctx context.Context) error {
	var fits []glmpath.StreamFit
	for fold := range r.folds {
		for a, t := range r.trials {
			fits = append(fits, glmpath.StreamFit{
				Penalty: t.penalty, Without: []int{fold}, Options: r.foldOptions(&r.trials[a], r.path.Threads),
			})
		}
	}
	paths, err := glmpath.FitStream(ctx, r.checked, r.prob, fits...)
	if err != nil {
		return err
	}
	r.held = make([][]glmpath.Solution, r.folds)
	for at, path := range paths {
		fold, t := at/len(r.trials), &r.trials[at%len(r.trials)]
		models, err := r.models(t, fold, path)
		if err != nil {
			return &FoldError{fold, err}
		}
		r.held[fold] = append(r.held[fold], models...)
	}
	return nil
}

// scoreFolds is the last pass. A fold's score is the mean of its chunks' scores,
// weighted by their rows, which is why the measure must be a mean over rows.
func (r *streamSearch) scoreFolds(ctx context.Context) error {
	units := make([]unit, r.folds)
	for fold := range units {
		units[fold].Scores = make([]float64, len(r.held[fold]))
	}
	for c, err := range r.checked {
		if err == nil {
			_, err = storage.Guard(c.X, func() ([]unit, error) { return units, r.scoreChunk(ctx, c, units) })
		}
		if err != nil {
			return err
		}
	}
	for fold, u := range units {
		for m := range u.Scores {
			u.Scores[m] /= u.Weight
		}
		for _, t := range r.trials {
			count := len(t.converged[fold])
			t.units[fold], u.Scores = []unit{{u.Weight, u.Scores[:count]}}, u.Scores[count:]
		}
	}
	return nil
}

// scoreChunk adds to each fold's unit the weight of its rows, and their weighted scores.
func (r *streamSearch) scoreChunk(ctx context.Context, c glmpath.Chunk, units []unit) error {
	fam := r.trials[0].path.Family
	formed := c.X != nil && len(c.FoldOf) == c.Y.Len()
	if formed {
		n, p := c.X.Dims()
		formed = n == c.Y.Len() && p == r.held[0][0].Columns && (c.Weights == nil || len(c.Weights) == n) &&
			(c.Offset == nil || len(c.Offset) == n*len(r.held[0][0].Intercept))
	}
	if !formed {
		return errors.New("cv: a chunk is unlike those that were fitted; give a stream that is the same each time")
	}
	x, weights, rowsOf := storage.Of(c.X), score.Weights(fam, c.Y, c.Weights), make([][]int, r.folds)
	for i, fold := range c.FoldOf {
		if fold >= 0 && weights[i] > 0 {
			rowsOf[fold] = append(rowsOf[fold], i)
		}
	}
	return share(r.path.Threads, r.folds, func(fold, _ int) error {
		held, u := rowsOf[fold], &units[fold]
		if held == nil {
			return nil
		}
		p := Predictions{Family: fam, Y: c.Y.Subset(held), Weights: numeric.Pick(c.Weights, held)}
		rows, err := score.New(fam, p.Y, p.Weights)
		if err != nil {
			return err
		}
		rows.ClipBy(*r.shares)
		u.Weight += rows.Weight()
		predictor := score.Predictor{X: x, Offset: c.Offset, Rows: held}
		return predictor.Each(ctx, r.held[fold], func(m int, link []float64) error {
			p.Link = link
			u.Scores[m] += rows.Weight() * r.measure.(Standard).of(p, rows)
			return nil
		})
	})
}
