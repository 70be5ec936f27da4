package lariat

import (
	"context"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// mostClasses bounds the values of a numeric response that are gathered as classes.
const mostClasses = 1000

// openStream learns all that must be known before rows can be added up. The
// caller closes the result.
func (m Model) openStream(ctx context.Context, data []Shard, deal dealer) (_ *streaming, err error) {
	f, err := formula.Parse(m.Formula)
	switch {
	case err != nil:
		return nil, err
	case m.Matrix != nil:
		return nil, badOption("Matrix", "a matrix file is mapped, not streamed; fit it without streaming")
	case f.Form() == formula.Surv:
		return nil, errorf("a Cox model cannot be streamed, since its risk sets span all the rows; fit it in memory, or convert the predictors to a matrix file, which is mapped")
	}
	s := &streaming{dealer: deal, threads: m.Path.Threads}
	if s.reader, err = newReader(ctx, data); err != nil {
		return nil, err
	}
	if err := s.learn(m, f); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *streaming) learn(m Model, f *formula.Formula) error {
	passes := s.passes
	schema, err := f.LearnChunks(s.frames, m.formulaOptions())
	if err != nil {
		// An error at the very start, or after a whole pass, is about the formula.
		if _, inRow := errors.AsType[*formula.RowError](err); inRow || s.passes == passes && s.beforeShard > 0 {
			return s.locate(err, -s.beforeShard)
		}
		return err
	}
	response, warnings, err := s.sampleResponse(schema, m.Family)
	if err != nil {
		return err
	}
	out, err := m.learnOutcome(schema, response)
	if err != nil {
		return err
	}
	if s.spec, err = m.specify(schema, out); err != nil {
		return err
	}
	s.warnings = warnings
	s.problem, err = m.problem(s.spec)
	return err
}

// sampleResponse returns enough of the response to settle the family and the
// classes, and the warnings about the first rows. Most responses need one chunk,
// but numbers that may be classes need them all.
func (s *streaming) sampleResponse(schema *formula.Schema, fam family.Family) (response []dataframe.Column, warnings []string, _ error) {
	var values []float64
	for df, err := range s.frames {
		if err != nil {
			return nil, nil, err
		}
		d, err := schema.Build(df, formula.BuildOptions{})
		if err != nil {
			return nil, nil, s.locate(err, s.beforeNow)
		}
		if response, warnings = d.Response, d.Warnings; len(response) != 1 || response[0].Kind() != dataframe.Number {
			return response, warnings, nil
		}
		values = sortedDistinct(append(values, response[0].Floats()...))
		response = []dataframe.Column{dataframe.Numbers(response[0].Name(), values)}
		if !mayBeClasses(fam, values) {
			return response, warnings, nil
		}
		if len(values) > mostClasses {
			return nil, nil, badOption("Family", "the response %s has over %d different values, too many for classes; choose another family", response[0].Name(), mostClasses)
		}
	}
	if len(values) == 0 {
		return nil, nil, errNoRows
	}
	return response, warnings, nil
}

// mayBeClasses reports whether a response with these distinct values so far may be of classes.
func mayBeClasses(fam family.Family, values []float64) bool {
	switch fam.(type) {
	case nil:
		return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 })
	case family.Binomial:
		return len(values) <= 2
	case family.Multinomial:
		return true
	}
	return false
}

// A batch is the usable rows of one frame. It has no X if there are none.
type batch struct {
	glmpath.Chunk
	design *formula.Design
	labels []string // of the folds that FoldOf indexes
}

// batches is one pass.
func (s *streaming) batches(yield func(batch, error) bool) {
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

func (s *streaming) build(df *dataframe.Frame) (b batch, err error) {
	if b.design, err = s.schema.Build(df, formula.BuildOptions{}); err != nil || len(b.design.Rows) == 0 {
		return b, err
	}
	var prob glmpath.Problem
	if err := s.fill(&prob, b.design); err != nil {
		return b, err
	}
	s.rows, b.Chunk = b.design.Rows, glmpath.Chunk{X: prob.X, Y: prob.Y, Weights: prob.Weights, Offset: prob.Offset}
	b.FoldOf, b.labels = s.dealer.deal(b.design, s.start+s.beforeShard+s.beforeNow)
	return b, nil
}

// explain restates an error from the solver, which may be about the last chunk.
func (s *streaming) explain(err error) error {
	input, ok := errors.AsType[*glmpath.InputError](err)
	if err = s.explainRows(err, s.rows); ok && input.Row >= 0 {
		return s.locate(err, s.beforeNow)
	}
	return err
}

// count notes a batch's rows and warnings.
func (s *spec) count(b batch) {
	s.counts.add(b.design, glmpath.Problem{Y: b.Y, Weights: b.Weights})
	s.warnOnce(b.design.Warnings...)
}

func (s *spec) warnOnce(warnings ...string) {
	const most = 100 // or a warning that names a row might grow with the rows
	for _, warning := range warnings {
		if len(s.warnings) < most && !slices.Contains(s.warnings, warning) {
			s.warnings = append(s.warnings, warning)
		}
	}
}

func (c rowCounts) checkAny() error {
	switch {
	case c.used > 0:
		return nil
	case c.weightless > 0:
		return badOption("Weights", "no row has any weight; give at least one a positive weight")
	}
	return errNoRows
}
