package stream

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
)

// Moments are the weighted means and cross-products of each fold, with the spec that
// they were read under. The zero value is blank, and takes the spec of the first added.
type Moments struct {
	spec  *model.Spec
	split split
	folds map[string]*glmpath.Moments // by label, with neverHeld among them
}

// neverHeld is the label of the rows that are in every training set.
const neverHeld = ""

// errBlankMoments is the error for a zero value that is used before anything is added to
// it.
var errBlankMoments = model.Errorf("the moments have no formula; get them from Model.NewMoments")

// NewMoments returns the moments of no rows, for the formula as learned from data.
func NewMoments(ctx context.Context, m model.Definition, data []Shard, opts cv.Options) (*Moments, error) {
	s, err := openFolds(ctx, m, data, opts)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if !useMoments(s.Family, nil) {
		return nil, model.BadOption("Family", "it is %s, and moments determine only a Gaussian model; "+
			"name the Gaussian family, or fit the rows themselves", s.FamilyName())
	}
	return blankMoments(s.Spec, s.split), nil
}

// blankMoments returns the moments of no rows. They count into their own copy of the spec.
func blankMoments(from *model.Spec, by split) *Moments {
	s := *from
	s.Counts, s.Range, s.Warnings = model.RowCounts{}, model.Range{}, slices.Clone(s.Warnings)
	s.Lacking, s.Notes = nil, slices.Clone(s.Notes)
	return &Moments{&s, by, map[string]*glmpath.Moments{}}
}

// Rows returns the number of rows of positive weight that have been taken in.
func (s *Moments) Rows() int {
	if s.spec == nil {
		return 0
	}
	return s.spec.Counts.Used
}

// Read takes in the rows of a shard, which has so many rows of the stream before it.
// It sums them apart, so that a failure leaves s as it was.
func (s *Moments) Read(ctx context.Context, shard Shard, rowsBefore int64) error {
	if s.spec == nil {
		return errBlankMoments
	}
	if rowsBefore < 0 {
		return model.Errorf("there are %d rows before the shard; give 0 or more", rowsBefore)
	}
	r, err := newReader(ctx, []Shard{shard})
	if err != nil {
		return err
	}
	defer r.close()
	r.start, r.merger = rowsBefore, s.spec.Merger()
	more, err := (&binding{Spec: s.spec, reader: r, split: s.split}).moments()
	if err != nil {
		return err
	}
	return s.Add(more)
}

// moments makes the one pass of a Gaussian model.
func (s *binding) moments() (*Moments, error) {
	sums := blankMoments(s.Spec, s.split)
	for b, err := range s.profiledBatches {
		if err != nil {
			return nil, err
		}
		count(sums.spec, b)
		if b.X == nil {
			continue
		}
		// One of the folds so far may be neverHeld, which does not count.
		if err := s.checkSize(max(len(b.labels), len(sums.folds)-1)); err != nil {
			return nil, err
		}
		if s.split.Folds == 1 {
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

// addFold adds part to the moments of a fold, and keeps no reference to it.
func (s *Moments) addFold(label string, part *glmpath.Moments) error {
	if s.folds[label] == nil {
		s.folds[label] = new(glmpath.Moments)
	}
	return s.folds[label].Add(part)
}

// Add takes in the rows of other, which may be nil or blank, and is not modified.
func (s *Moments) Add(other *Moments) error {
	if other == nil || other.spec == nil {
		return nil
	}
	if s.spec == nil {
		*s = *blankMoments(other.spec, other.split)
	}
	if same, err := s.sameDesign(other); err != nil || !same {
		return model.Errorf("the moments differ in their formula, levels, weights or folds; " +
			"start them all from one call of NewMoments")
	}
	// Each fold is added to its own namesake, so the map's order does not affect the rounding.
	for label, part := range other.folds {
		if err := s.addFold(label, part); err != nil {
			return err
		}
	}
	c, more := &s.spec.Counts, other.spec.Counts
	c.Used, c.Dropped = c.Used+more.Used, c.Dropped+more.Dropped
	c.Weightless, c.Imputed = c.Weightless+more.Weightless, c.Imputed+more.Imputed
	s.spec.Range.Add(other.spec.Range)
	s.spec.Lacking = s.spec.Lacking.Plus(other.spec.Lacking)
	warnOnce(s.spec, other.spec.Warnings...)
	return nil
}
