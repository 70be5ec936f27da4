package stream

import (
	"errors"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// A batch is the usable rows of one frame. It has no X if there are none.
type batch struct {
	glmpath.Chunk
	frame  *dataframe.Frame
	doubts []*dataframe.ReadError // of its reader
	design *formula.Design
	labels []string // of the folds that FoldOf indexes
}

// batches is one pass, with errors that name the shard and the row in it.
func (s *binding) batches(yield func(batch, error) bool) {
	for df, err := range s.frames {
		var b batch
		if err == nil {
			b, err = s.build(df)
			err = s.locate(err, s.beforeNow)
		}
		if !yield(b, err) || err != nil {
			return
		}
	}
}

// profiledBatches is [binding.batches], and gathers the rows' profile anew if there is to be one.
func (s *binding) profiledBatches(yield func(batch, error) bool) {
	if s.profiled {
		terms := profile.NewTerms(s.Spec, nil)
		s.gatherer = profile.NewGatherer(s.Spec, terms, terms.All)
	}
	for b, err := range s.batches {
		if s.profiled && err == nil && b.X != nil {
			s.gatherer.Add(profile.RowsOf(s.Spec, b.frame, b.design, b.Y))
		}
		if !yield(b, err) {
			return
		}
	}
}

// build takes one frame through its design to a chunk of the problem, and assigns its folds.
func (s *binding) build(df *dataframe.Frame) (b batch, err error) {
	b.frame, b.doubts = df, s.last.Warnings()
	b.design, err = s.Schema.Build(df, formula.BuildOptions{Weights: s.Weights})
	if err == nil {
		err = s.CheckExposure(b.design)
	}
	if err != nil || len(b.design.Rows) == 0 {
		return b, err
	}
	var prob glmpath.Problem
	if err := s.Fill(&prob, b.design); err != nil {
		return b, err
	}
	prob.Weights = s.WeighClasses(prob.Y, prob.Weights) // once the census has learned them
	s.rows, b.Chunk = b.design.Rows, glmpath.Chunk{X: prob.X, Y: prob.Y, Weights: prob.Weights, Offset: prob.Offset}
	b.FoldOf, b.labels = s.split.assign(b.design, s.start+s.beforeShard+s.beforeNow)
	return b, nil
}

// census is a first pass that counts the rows. It returns the labels of the folds
// that have any weight, which the solver must know before it starts.
func (s *binding) census() ([]string, error) {
	if err := s.checkRepeatable(); err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	var leaks model.Leaks
	var classes model.ClassTotals
	for b, err := range s.profiledBatches {
		if err != nil {
			return nil, err
		}
		count(s.Spec, b)
		s.AddMeans(b.design, b.Y, b.Weights)
		classes.Add(b.Y, b.Weights)
		for i, fold := range b.FoldOf {
			if fold >= 0 && (b.Weights == nil || b.Weights[i] > 0) {
				seen[b.labels[fold]] = true
			}
		}
		err = s.checkSize(len(seen))
		if err == nil && b.X != nil {
			err = leaks.Add(glmpath.Problem{X: b.X, Y: b.Y, Weights: b.Weights, Family: s.Family})
		}
		if err != nil {
			return nil, err
		}
	}
	s.LearnClassWeights(s.definition, classes)
	s.WarnOfLeaks(leaks.Columns(), s.problem.PenaltyFactor)
	return sortedLabels(maps.Keys(seen)), checkAnyRows(s.Counts)
}

// chunks is one pass, in the solver's terms. A batch numbers its folds by its own
// labels, and they are renumbered here by those of the whole stream.
func (s *binding) chunks(yield func(glmpath.Chunk, error) bool) {
	for b, err := range s.batches {
		if err != nil {
			yield(glmpath.Chunk{}, err)
			return
		}
		if b.X == nil {
			continue
		}
		if s.foldOf == nil {
			b.FoldOf = nil
		}
		for i, local := range b.FoldOf {
			b.FoldOf[i] = folds.None // unless its fold has any weight
			if local >= 0 {
				if fold, ok := s.foldOf[b.labels[local]]; ok {
					b.FoldOf[i] = fold
				}
			}
		}
		if !yield(b.Chunk, nil) {
			return
		}
	}
}

// explain restates an error from the solver, which may be about the last chunk.
func (s *binding) explain(err error) error {
	input, ok := errors.AsType[*glmpath.InputError](err)
	err = s.ExplainRows(err, s.rows)
	if ok && input.Row >= 0 {
		return s.locate(err, s.beforeNow)
	}
	return err
}

// count notes a batch's rows and warnings.
func count(s *model.Spec, b batch) {
	s.Counts.Add(b.design, b.Y)
	s.Lacking = s.Lacking.Plus(b.design.Lacking)
	s.Range.Add(model.RangeOf(s.Describe(), b.Y))
	warnOnce(s, model.ReadingWarnings(s.Schema, b.doubts)...)
	warnOnce(s, b.design.Warnings...)
}

// warnOnce adds the warnings that s lacks, since each chunk repeats most of them.
func warnOnce(s *model.Spec, warnings ...string) {
	const most = 100 // or a warning that names a row might grow with the rows
	for _, warning := range warnings {
		if len(s.Warnings) < most && !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// checkAnyRows refuses a stream that had no row of positive weight.
func checkAnyRows(c model.RowCounts) error {
	switch {
	case c.Used > 0:
		return nil
	case c.Weightless > 0:
		return model.BadOption("Weights", "no row has any weight; give at least one a positive weight")
	}
	return model.ErrNoRows
}
