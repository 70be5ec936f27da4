package cv

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/penalty"
)

// allRows is the split that holds no row out.
const allRows = -1

// A splitter is data that can be fitted whole, or fold by fold.
type splitter interface {
	// open returns a split, counting on through any repeats, or [allRows].
	open(ctx context.Context, split int) (fold, error)
}

// A fold is a training set with its held-out rows. It is safe for concurrent use.
type fold interface {
	fit(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error)
	// score also writes each model's predictions to keep, unless that is nil.
	score(ctx context.Context, models []glmpath.Solution, keep [][]float64) ([]unit, error)
}

// A search compares every penalty, γ and λ on the same folds.
type search struct {
	trials    []trial
	gammas    []float64
	measure   Measure
	path      glmpath.Options
	keepRows  int // the number of rows, if their predictions are wanted
	keepBytes int // the memory for the folds' solutions

	folds, splits int
	progress      *progress
}

// A trial is the work on one penalty. Its models are the path's solutions under each γ in turn.
type trial struct {
	candidate
	path      *glmpath.Path
	units     [][]unit             // by split
	converged [][]bool             // by split and model
	links     [][]float64          // by model, if kept
	kept      [][]glmpath.Solution // by fold of the first repeat, from the largest λ
}

// newSearch checks what opts say to tune, and starts a trial for each penalty.
func newSearch(prob glmpath.Problem, opts Options) (*search, error) {
	candidates, err := opts.candidates(prob.Penalty)
	if err != nil {
		return nil, err
	}
	if opts.Path.Threads < 0 {
		return nil, badOption("Path", "Threads is %d; give a number of cores, or 0 for all", opts.Path.Threads)
	}
	s := &search{measure: opts.measure(prob.Family), path: opts.Path}
	s.gammas, err = opts.gammas()
	if err != nil {
		return nil, err
	}
	s.path.Relax = s.path.Relax || len(opts.Gammas) > 0
	for _, c := range candidates {
		s.trials = append(s.trials, trial{candidate: c})
	}
	return s, nil
}

// newSearchOf is newSearch for data that are not in memory and come in so many folds.
func newSearchOf(folds int, pen penalty.Penalty, opts Options) (*search, error) {
	switch {
	case folds < 2:
		return nil, badOption("Folds", "the data must come in at least two folds")
	case opts.Folds != 0 && opts.Folds != folds:
		return nil, badOption("Folds", "it is %d, but the data come in %d folds; leave it out", opts.Folds, folds)
	case opts.FoldOf != nil || opts.GroupOf != nil || opts.LeaveOneOut || opts.Holdout != 0 ||
		opts.TimeOrdered || opts.Repeats > 1:
		return nil, badOption("Folds", "the data come in folds already; leave out the options that split rows")
	case opts.Rebuild != nil:
		return nil, badOption("Rebuild", "it needs the rows in memory; leave it out")
	case opts.KeepPredictions:
		return nil, badOption("KeepPredictions", "it needs the rows in memory; leave it out")
	}
	return newSearch(glmpath.Problem{Penalty: pen}, opts)
}

// run fits every penalty on all rows, then on every split, and chooses among the models. The
// folds must wait for the first step, since they solve its values of λ.
func (s *search) run(ctx context.Context, data splitter, folds, repeats int) (*Result, error) {
	s.folds, s.splits = folds, folds*repeats
	s.progress = newProgress(s.path.Progress, len(s.trials)*(1+s.splits))
	err := share(s.path.Threads, len(s.trials), func(a, threads int) error {
		return s.fitAll(ctx, data, &s.trials[a], threads)
	})
	if err == nil {
		err = s.fitFolds(ctx, data)
	}
	return s.finish(ctx, err)
}

// finish returns the result of a search whose fits ended with err. If the context
// ended them, that is as much of the first path as there is.
func (s *search) finish(ctx context.Context, err error) (*Result, error) {
	switch {
	case err == nil:
		return s.result()
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return &Result{Path: s.trials[0].path, Penalty: s.trials[0].penalty}, ctx.Err()
	}
	return nil, err
}

// fitAll gives the trial its path on all rows, which settles its values of λ.
func (s *search) fitAll(ctx context.Context, data splitter, t *trial, threads int) error {
	opts := s.path
	opts.Threads, opts.Progress = threads, s.progress.task()
	all, err := data.open(ctx, allRows)
	if err == nil {
		t.path, err = all.fit(ctx, t.penalty, opts)
	}
	if err != nil {
		return err
	}
	opts.Progress(1, 1)
	return s.makeRoom(t)
}

// makeRoom readies a trial that has its path for the scores of the folds.
func (s *search) makeRoom(t *trial) error {
	if t.path == nil || len(t.path.Solutions) == 0 {
		return badOption("Path", "no model is small enough to compare; "+
			"raise the limit on model size or give larger values of λ")
	}
	t.units, t.converged = make([][]unit, s.splits), make([][]bool, s.splits)
	t.kept = make([][]glmpath.Solution, s.folds)
	if s.keepRows > 0 {
		if err := s.checkKept(t); err != nil {
			return err
		}
		for range len(s.gammas) * len(t.path.Solutions) {
			t.links = append(t.links, numeric.NaNs(s.keepRows*len(t.path.Solutions[0].Intercept)))
		}
	}
	return nil
}

// fitFolds runs every trial on every split. A split is opened by the first to need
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
	opts := onGrid(s.path, t.path.Lambda())
	opts.Threads, opts.Progress = threads, s.progress.task()
	return opts
}

// onGrid makes opts solve all the given values of λ, with no limit on model size,
// so that every fold scores the same models.
func onGrid(opts glmpath.Options, lambda []float64) glmpath.Options {
	opts.Lambda, opts.NumLambda, opts.MinRatio, opts.MaxNonzero = lambda, 0, 0, 0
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

// fitFold fits and scores one split for one trial. It writes only to that split's
// entries in t, and to the predictions of its own held-out rows, so the splits may run
// concurrently. Only the first repeat keeps predictions and solutions.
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
		t.kept[split] = leading(path.Solutions, s.keepBytes/(s.folds*len(s.trials)))
	}
	t.units[split], err = f.score(ctx, models, keep)
	opts.Progress(1, 1)
	return err
}
