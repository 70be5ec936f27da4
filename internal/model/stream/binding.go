package stream

import (
	"context"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

// A binding is a model bound to a stream, as a [model.Training] is to a frame.
type binding struct {
	*model.Spec
	*reader
	definition model.Definition
	split      split
	problem    glmpath.Problem // without rows
	threads    int
	alphas     int            // how many penalties are compared
	foldOf     map[string]int // by label; nil if the rows are not to be split
	rows       []int          // the index in its frame of each row of the last chunk

	profiled bool              // the pass that counts the rows also gathers their profile
	gatherer *profile.Gatherer // of that pass
}

// mostClasses bounds the values of a numeric response that are gathered as classes.
const mostClasses = 1000

// openFolds is [open] with the folds that m and opts ask for.
func openFolds(ctx context.Context, m model.Definition, data []Shard, opts cv.Options) (*binding, error) {
	by, err := newSplit(m, opts)
	if err != nil {
		return nil, err
	}
	s, err := open(ctx, m, data, by)
	if err == nil {
		s.alphas = opts.Penalties()
	}
	return s, err
}

// open learns all that must be known before rows can be added up. The
// caller closes the result.
func open(ctx context.Context, m model.Definition, data []Shard, by split) (*binding, error) {
	f, err := formula.Parse(m.Formula)
	switch {
	case err != nil:
		return nil, err
	case m.Matrix != nil:
		return nil, model.BadOption("Matrix", "a matrix file is mapped, not streamed; fit it without streaming")
	case f.Form() == formula.Surv:
		return nil, model.Errorf("a Cox model cannot be streamed, since its risk sets span all the rows; " +
			"fit it in memory, or convert the predictors to a matrix file, which is mapped")
	}
	s := &binding{definition: m, split: by, threads: m.Path.Threads, profiled: true}
	s.reader, err = newReader(ctx, data)
	if err != nil {
		return nil, err
	}
	if err := s.learn(m, f); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// learn settles the schema, the outcome and the problem, in as few passes as it can.
func (s *binding) learn(m model.Definition, f *formula.Formula) error {
	passes := s.passes
	s.merger = m.Merger()
	schema, err := f.LearnChunks(s.frames, m.FormulaOptions())
	if err != nil {
		// An error at the very start, or after a whole pass, is about the formula.
		if _, inRow := errors.AsType[*formula.RowError](err); inRow || s.passes == passes && s.beforeShard > 0 {
			return s.locate(err, -s.beforeShard)
		}
		return m.ExplainNoWeight(err)
	}
	fam, sample, err := s.sampleResponse(m, schema)
	if err != nil {
		return err
	}
	out, err := m.LearnOutcome(schema, fam, sample.Response)
	if err != nil {
		return err
	}
	s.Spec, s.problem, err = m.Specify(schema, out)
	if err == nil {
		err = s.RefuseSearch("a stream", "each check of the pairs would take a pass")
	}
	if err != nil {
		return err
	}
	s.Warnings, s.merger = sample.Warnings, s.Merger()
	s.Notes = append(m.PenaltyNotes(sample.Notes), model.IndexNotes(schema, s.last)...)
	s.WarnOfSpellings(nil, nil)
	return s.checkSize(1) // The folds are checked as rows fall in them.
}

// sampleResponse returns the resolved family, and a design with the warnings about
// the first rows and enough of the response to settle the classes. Most responses
// need one chunk. Numbers that may be classes need them all, and are returned as
// their distinct values.
func (s *binding) sampleResponse(
	m model.Definition, schema *formula.Schema,
) (fam family.Family, d *formula.Design, _ error) {
	var values []float64
	var counts model.RowCounts
	for df, err := range s.frames {
		if err != nil {
			return nil, nil, err
		}
		d, err = schema.Build(df, formula.BuildOptions{Weights: m.Weights})
		if err != nil {
			return nil, nil, s.locate(err, s.beforeNow)
		}
		counts.Weightless += d.Weightless + len(d.Unexposed)
		if len(values) == 0 {
			fam = m.ResolveFamily(schema, d)
		}
		if len(d.Rows) == 0 && fam != nil && family.Describe(fam).Response == family.AnyResponse {
			continue // Only rows can show whether it forwards to another.
		}
		if len(d.Response) != 1 || d.Response[0].Kind() != dataframe.Number {
			return fam, d, nil
		}
		name := d.Response[0].Name()
		values = model.SortedDistinct(append(values, d.Response[0].Floats()...))
		d.Response = []dataframe.Column{dataframe.Numbers(name, values)}
		if !mayBeClasses(fam, values) {
			return fam, d, nil
		}
		if len(values) > mostClasses {
			return nil, nil, model.BadOption("Family", "the response %s has over %d different values, "+
				"too many for classes; choose another family", name, mostClasses)
		}
	}
	if len(values) == 0 {
		return nil, nil, checkAnyRows(counts)
	}
	return fam, d, nil
}

// mayBeClasses reports whether a response with these distinct values so far may be of classes.
func mayBeClasses(fam family.Family, values []float64) bool {
	if fam == nil {
		return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 })
	}
	kind := family.Describe(fam).Response
	return kind == family.ManyClasses || kind == family.TwoClasses && len(values) <= 2
}
