package cv

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// An Assessment is the error of a whole tuning procedure, on rows that took no part in it.
type Assessment struct {
	Measure Measure
	// Min and OneSE assess the two rules of choice.
	Min, OneSE NestedScore
	// FoldOf holds each row's outer fold, or −1 if it was not held out.
	FoldOf []int
	// Warnings report folds that did not converge or could not be scored.
	Warnings []string
}

// A NestedScore is the held-out score of the models that one rule chose.
type NestedScore struct {
	Mean, SE float64
	// Choices holds what the rule chose within each outer training set.
	Choices []Point
}

// Nested repeats [Run] within each training set, and scores its choices on the
// rows held out. Run's own best score is optimistic, as the same rows chose it.
//
// The outer and the inner folds both follow opts, except that Repeats applies to
// the inner ones alone and KeepPredictions is ignored. If FoldOf leaves fewer
// than three folds in a training set, its inner folds are made afresh, and a
// training set too small for Folds gets as many as it can have.
//
// If ctx ends first, Nested returns only the context's error.
func Nested(ctx context.Context, prob glmpath.Problem, opts Options) (*Assessment, error) {
	return storage.Guard(prob.X, func() (*Assessment, error) { return nest(ctx, prob, opts) })
}

// nest is Nested, once any file behind X is guarded against faults. It scores two
// models on each outer fold: the one that each rule chose without those rows.
func nest(ctx context.Context, prob glmpath.Problem, opts Options) (*Assessment, error) {
	if _, err := newSearch(prob, opts); err != nil {
		return nil, err
	}
	opts.KeepPredictions = false
	d, err := newDataset(ctx, prob, opts)
	if err != nil {
		return nil, err
	}
	a := &Assessment{Measure: d.opts.Measure, FoldOf: d.FoldOf[0]}
	a.Min.Choices, a.OneSE.Choices = make([]Point, d.Folds), make([]Point, d.Folds)
	units, converged := make([][]unit, d.Folds), make([]bool, d.Folds)
	progress := newProgress(opts.Path.Progress, d.Folds)
	err = share(d.threads(), d.Folds, func(split, threads int) (err error) {
		path := opts.Path
		path.Threads, path.Progress = threads, progress.task()
		var res *Result
		res, units[split], err = d.tuneAndScore(ctx, split, path)
		if err != nil {
			return &FoldError{split, err}
		}
		a.Min.Choices[split], a.OneSE.Choices[split], converged[split] = res.Min, res.OneSE, res.converged()
		return nil
	})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	sum, err := summarise(units, d.Folds, 2, a.Measure)
	if err != nil {
		return nil, err
	}
	a.Min.Mean, a.Min.SE = sum.mean[0], sum.se[0]
	a.OneSE.Mean, a.OneSE.SE, a.Warnings = sum.mean[1], sum.se[1], sum.warnings
	if failed := slices.DeleteFunc(converged, func(ok bool) bool { return ok }); len(failed) > 0 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("some models did not converge in %d of the %d outer folds; "+
			"raise the iteration limit or leave out the smallest λ values", len(failed), d.Folds))
	}
	return a, nil
}

// tuneAndScore cross-validates a split's training rows, and scores Min and OneSE on the rest.
func (d *dataset) tuneAndScore(ctx context.Context, split int, path glmpath.Options) (*Result, []unit, error) {
	f, err := d.openRows(ctx, split)
	if err != nil {
		return nil, nil, err
	}
	// The inner folds follow the outer ones, as far as the training rows allow.
	inner := d.opts
	inner.Path = path
	if inner.FoldOf != nil {
		inner.Folds = 0
		if len(folds.Group(f.train, inner.FoldOf)) < 3 {
			inner.FoldOf = nil
		}
	}
	most := folds.NewUnits(f.train, inner.GroupOf).Len()
	if inner.TimeOrdered {
		most--
	}
	inner.Folds = min(inner.Folds, max(2, most))
	res, err := Run(ctx, f.training(), inner)
	if err != nil {
		return nil, nil, err
	}
	models := make([]glmpath.Solution, 2)
	for m, choice := range []Point{res.Min, res.OneSE} {
		models[m], err = res.Solution(choice)
		if err != nil {
			return nil, nil, err
		}
	}
	units, err := f.score(ctx, models, nil)
	return res, units, err
}

// converged reports whether every fold's models and the path's all converged.
func (r *Result) converged() bool {
	for _, c := range r.Curves {
		if slices.Contains(slices.Concat(c.Converged...), false) {
			return false
		}
	}
	return !slices.ContainsFunc(r.Path.Solutions, func(s glmpath.Solution) bool { return !s.Converged })
}
