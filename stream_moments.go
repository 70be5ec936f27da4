package lariat

import (
	"context"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
)

// Moments are all that a Gaussian model needs of its rows: the formula's schema,
// and the weighted means and cross-products of each fold. Their size does not
// grow with the rows. They can be read from shards on different machines,
// encoded, added together, and then fitted under any penalty.
//
// The zero value is ready for [Moments.Add] or [Moments.UnmarshalBinary].
type Moments struct {
	spec   *spec
	dealer dealer
	folds  map[string]*glmpath.Moments // by label, with neverHeld among them
}

// neverHeld is the label of the rows that are in every training set.
const neverHeld = ""

var errBlankMoments = errorf("the moments have no formula; get them from Model.NewMoments")

// NewMoments returns the moments of no rows, for the formula as learned from data
// and for the folds that [Model.CVStream] would use. Unless the formula has
// levels, knots or imputed values to learn, it reads only the first chunk.
func (m Model) NewMoments(ctx context.Context, data []Shard, opts cv.Options) (*Moments, error) {
	deal, err := m.dealer(opts)
	if err != nil {
		return nil, err
	}
	s, err := m.openStream(ctx, data, deal)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if s.family != (family.Gaussian{}) {
		return nil, badOption("Family", "it is %s, and moments determine only a Gaussian model; name the Gaussian family, or fit the rows themselves", nameOf(s.family))
	}
	return newMoments(s.spec, deal), nil
}

func newMoments(from *spec, deal dealer) *Moments {
	s := *from
	s.counts, s.warnings = rowCounts{}, slices.Clone(s.warnings)
	return &Moments{&s, deal, map[string]*glmpath.Moments{}}
}

// Rows returns the number of rows of positive weight that have been taken in.
func (s *Moments) Rows() int {
	if s.spec == nil {
		return 0
	}
	return s.spec.counts.used
}

// Read takes in the rows of a shard, or none if it fails. The number of rows in
// all earlier shards, usable or not, places this one's in random folds; it plays
// no part if there is a fold or group column.
func (s *Moments) Read(ctx context.Context, shard Shard, rowsBefore int64) error {
	if s.spec == nil {
		return errBlankMoments
	}
	if rowsBefore < 0 {
		return errorf("there are %d rows before the shard; give 0 or more", rowsBefore)
	}
	r, err := newReader(ctx, []Shard{shard})
	if err != nil {
		return err
	}
	defer r.close()
	r.start = rowsBefore
	more, err := (&streaming{spec: s.spec, reader: r, dealer: s.dealer}).moments()
	if err != nil {
		return err
	}
	return s.Add(more)
}

// moments makes the one pass of a Gaussian model.
func (s *streaming) moments() (*Moments, error) {
	sums := newMoments(s.spec, s.dealer)
	for b, err := range s.batches {
		if err != nil {
			return nil, err
		}
		if sums.spec.count(b); b.X == nil {
			continue
		}
		if err := checkFoldCount(max(len(b.labels), len(sums.folds)-1), len(s.names)); err != nil {
			return nil, err
		}
		if s.dealer.Folds == 1 {
			b.FoldOf = nil // which is quicker
		}
		byFold, err := b.Moments(s.ctx, s.threads)
		if err != nil {
			return nil, s.explain(err)
		}
		for fold, part := range byFold {
			label := neverHeld
			if fold >= 0 {
				label = b.labels[fold]
			}
			if err := sums.addFold(label, part); err != nil {
				return nil, err
			}
		}
	}
	return sums, nil
}

func (s *Moments) addFold(label string, part *glmpath.Moments) error {
	if s.folds[label] == nil {
		s.folds[label] = new(glmpath.Moments)
	}
	return s.folds[label].Add(part)
}

// Add takes in the rows of other, which it does not modify. Both must come from
// the same [Model.NewMoments], or from calls that learned the same. The order of
// additions affects only rounding.
func (s *Moments) Add(other *Moments) error {
	if other == nil || other.spec == nil {
		return nil
	}
	if s.spec == nil {
		*s = *newMoments(other.spec, other.dealer)
	}
	if same, err := s.sameDesign(other); err != nil || !same {
		return errorf("the moments differ in their formula, levels, weights or folds; start them all from one call of NewMoments")
	}
	for label, part := range other.folds {
		if err := s.addFold(label, part); err != nil {
			return err
		}
	}
	c, more := &s.spec.counts, other.spec.counts
	c.used, c.dropped, c.weightless, c.imputed = c.used+more.used, c.dropped+more.dropped, c.weightless+more.weightless, c.imputed+more.imputed
	s.spec.warnOnce(other.spec.warnings...)
	return nil
}

// FitMoments is [Model.Fit] for the rows that sums describe. The model must have
// the formula, columns and treatment of missing values that made them; its
// penalty and path may be any.
func (m Model) FitMoments(ctx context.Context, sums *Moments) (*Result, error) {
	s, prob, err := m.bindMoments(sums)
	if err != nil {
		return nil, err
	}
	var all glmpath.Moments
	for _, label := range slices.Sorted(maps.Keys(sums.folds)) {
		if err := all.Add(sums.folds[label]); err != nil {
			return nil, err
		}
	}
	path, err := glmpath.FitMoments(ctx, &all, prob, m.Path)
	return s.streamedResult(ctx, path, prob, err)
}

// CVMoments is [Model.CV] for the moments of [Model.FitMoments], whose folds are
// already settled. The measure must be the deviance or the mean squared error.
func (m Model) CVMoments(ctx context.Context, sums *Moments, opts cv.Options) (*Result, error) {
	s, prob, err := m.bindMoments(sums)
	if err != nil {
		return nil, err
	}
	var folds []*glmpath.Moments
	for _, label := range sortedLabels(maps.Keys(sums.folds)) {
		folds = append(folds, sums.folds[label])
	}
	if err := sums.dealer.checkFolds(len(folds), opts); err != nil {
		return nil, err
	}
	opts.Path = overlay(m.Path, opts.Path)
	validated, err := cv.RunMoments(ctx, folds, sums.folds[neverHeld], prob, opts)
	if err != nil {
		return nil, s.explainRows(err, nil)
	}
	return s.streamedCV(validated, sums.dealer)
}

// bindMoments is prepare for moments.
func (m Model) bindMoments(sums *Moments) (s *spec, prob glmpath.Problem, err error) {
	if sums == nil || sums.spec == nil {
		return nil, prob, errBlankMoments
	}
	from := sums.spec
	f, err := formula.Parse(m.Formula)
	switch learned := from.schema.Options(); {
	case err != nil:
		return nil, prob, err
	case f.String() != from.schema.Formula().String():
		return nil, prob, badOption("Formula", "the moments are of %s; fit that, or read the data again", from.schema.Formula())
	case m.Weights != from.weights || m.Missing != learned.Missing || m.Matrix != nil || !slices.Equal(m.formulaOptions().Reserved, learned.Reserved):
		return nil, prob, errorf("the moments were made with other weights, folds or treatment of missing values; give the same, or read the data again")
	case m.Family != nil && m.Family != from.family:
		return nil, prob, badOption("Family", "moments determine only a Gaussian model; fit the rows themselves")
	}
	if s, err = m.specify(from.schema, from.outcome); err != nil {
		return nil, prob, err
	}
	s.counts, s.warnings = from.counts, slices.Clone(from.warnings)
	if prob, err = m.problem(s); err != nil {
		return nil, prob, err
	}
	return s, prob, s.counts.checkAny()
}
