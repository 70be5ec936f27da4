package cv

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/penalty"
)

// Run cross-validates prob. A fault in prob or opts.Path gets the error that
// [glmpath.Fit] gives, and others an [*InputError] or a [*FoldError].
//
// If ctx ends first, Run returns the context's error and a result that has only
// the first α's Penalty and as much of its Path as was fitted, which may be nil.
func Run(ctx context.Context, prob glmpath.Problem, opts Options) (*Result, error) {
	return storage.Guard(prob.X, func() (*Result, error) { return crossValidate(ctx, prob, opts) })
}

func crossValidate(ctx context.Context, prob glmpath.Problem, opts Options) (*Result, error) {
	s, err := newSearch(prob.Penalty, opts)
	if err != nil {
		return nil, err
	}
	d, err := newDataset(ctx, prob, opts)
	if err != nil {
		return nil, err
	}
	d.moments = d.momentFolds(ctx)
	if opts.KeepPredictions {
		s.keepRows = len(d.weight)
	}
	res, err := s.run(ctx, d, d.folds, len(d.foldOf))
	if err == nil {
		res.FoldOf = d.foldOf
	}
	return res, err
}

// A splitter is data that can be fitted whole, or fold by fold.
type splitter interface {
	fitAll(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error)
	open(ctx context.Context, split int) (fold, error)
}

// A fold is a training set with its held-out rows. It is safe for concurrent use.
type fold interface {
	fit(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error)
	// score also writes each model's predictions to keep, unless that is nil.
	score(ctx context.Context, models []glmpath.Solution, keep [][]float64) ([]unit, error)
}

// A search compares every α, γ and λ on the same folds.
type search struct {
	trials   []trial
	gammas   []float64
	measure  Measure
	path     glmpath.Options
	keepRows int // the number of rows, if their predictions are wanted

	folds, splits int
	progress      *progress
}

// A trial is the work on one α. Its models are the path's solutions under each γ in turn.
type trial struct {
	candidate
	path      *glmpath.Path
	units     [][]unit    // by split
	converged [][]bool    // by split and model
	links     [][]float64 // by model, if kept
}

func newSearch(pen penalty.Penalty, opts Options) (*search, error) {
	candidates, err := opts.candidates(pen)
	if err != nil {
		return nil, err
	}
	if opts.Path.Threads < 0 {
		return nil, badOption("Path", "Threads is %d; give a number of cores, or 0 for all", opts.Path.Threads)
	}
	s := &search{measure: opts.measure(), path: opts.Path}
	if s.gammas, err = opts.gammas(); err != nil {
		return nil, err
	}
	s.path.Relax = s.path.Relax || len(opts.Gammas) > 0
	for _, c := range candidates {
		s.trials = append(s.trials, trial{candidate: c})
	}
	return s, nil
}

func (s *search) run(ctx context.Context, data splitter, folds, repeats int) (*Result, error) {
	s.folds, s.splits = folds, folds*repeats
	s.progress = newProgress(s.path.Progress, len(s.trials)*(1+s.splits))
	err := share(s.path.Threads, len(s.trials), func(a, threads int) error {
		return s.fitAll(ctx, data, &s.trials[a], threads)
	})
	if err == nil {
		err = s.fitFolds(ctx, data)
	}
	switch {
	case err == nil:
		return s.result()
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return &Result{Path: s.trials[0].path, Penalty: s.trials[0].penalty}, ctx.Err()
	}
	return nil, err
}

func (s *search) fitAll(ctx context.Context, data splitter, t *trial, threads int) (err error) {
	opts := s.path
	opts.Threads, opts.Progress = threads, s.progress.task()
	if t.path, err = data.fitAll(ctx, t.penalty, opts); err != nil {
		return err
	}
	opts.Progress(1, 1)
	return s.makeRoom(t)
}

// makeRoom readies a trial that has its path for the scores of the folds.
func (s *search) makeRoom(t *trial) error {
	if t.path == nil || len(t.path.Solutions) == 0 {
		return badOption("Path", "no model is small enough to compare; raise the limit on model size or give larger values of λ")
	}
	t.units, t.converged = make([][]unit, s.splits), make([][]bool, s.splits)
	if s.keepRows > 0 {
		size := s.keepRows * len(t.path.Solutions[0].Intercept)
		for range len(s.gammas) * len(t.path.Solutions) {
			t.links = append(t.links, slices.Repeat([]float64{math.NaN()}, size))
		}
	}
	return nil
}

// fitFolds runs every α on every split. A split is opened by the first α to need
// it and dropped by the last, so that only the running ones take memory.
func (s *search) fitFolds(ctx context.Context, data splitter) error {
	open, users := make([]func() (fold, error), s.splits), make([]atomic.Int32, s.splits)
	for split := range open {
		open[split] = sync.OnceValues(func() (fold, error) { return data.open(ctx, split) })
	}
	return share(s.path.Threads, s.splits*len(s.trials), func(task, threads int) error {
		split, t := task/len(s.trials), &s.trials[task%len(s.trials)]
		f, err := open[split]()
		if int(users[split].Add(1)) == len(s.trials) {
			open[split] = nil
		}
		if err == nil {
			err = s.fitFold(ctx, f, split, t, threads)
		}
		if err != nil {
			return &FoldError{split, err}
		}
		return nil
	})
}

// foldOptions returns those of one fold's fit, which solves the trial's values of λ.
func (s *search) foldOptions(t *trial, threads int) glmpath.Options {
	opts := s.path
	opts.Lambda, opts.NumLambda, opts.MinRatio, opts.MaxNonzero = t.path.Lambda(), 0, 0, 0
	opts.Threads, opts.Progress = threads, s.progress.task()
	return opts
}

// models returns those to score from a fold's path, and notes which converged.
func (s *search) models(t *trial, split int, path *glmpath.Path) ([]glmpath.Solution, error) {
	if path == nil || len(path.Solutions) != len(t.path.Solutions) {
		return nil, fmt.Errorf("the fit did not solve all %d values of λ", len(t.path.Solutions))
	}
	models := make([]glmpath.Solution, 0, len(s.gammas)*len(path.Solutions))
	for _, gamma := range s.gammas {
		for _, solution := range path.Solutions {
			model, err := solution.Blend(gamma)
			if err != nil {
				return nil, err
			}
			models, t.converged[split] = append(models, model), append(t.converged[split], model.Converged)
		}
	}
	return models, nil
}

func (s *search) fitFold(ctx context.Context, f fold, split int, t *trial, threads int) error {
	opts := s.foldOptions(t, threads)
	path, err := f.fit(ctx, t.penalty, opts)
	if err != nil {
		return err
	}
	models, err := s.models(t, split, path)
	if err != nil {
		return err
	}
	var keep [][]float64
	if split < s.folds {
		keep = t.links
	}
	t.units[split], err = f.score(ctx, models, keep)
	opts.Progress(1, 1)
	return err
}
