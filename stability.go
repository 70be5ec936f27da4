package lariat

import (
	"context"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/inference"
	"github.com/lariat-stats/lariat/internal/model/summary"
)

// StabilityOptions say how [Model.Stability] selects. The zero value is ready to use.
type StabilityOptions struct {
	// Pairs is how many times to split the rows into two halves: 50 by default.
	Pairs int
	// Size is how many terms each half selects: the first to enter its path. By
	// default it is the most for which the bound is at most one false selection.
	Size int
	// Cutoff is the least frequency of a stable term. It is above 0.5 and at most
	// 1, and 0.75 by default.
	Cutoff float64
	// Seed fixes the splits.
	Seed uint64
}

// Stability holds how often each term is selected from half of the rows. It
// prints as text. Names from the data stay text in every form.
type Stability struct {
	// Terms lists the penalised terms, most frequent first.
	Terms []TermFrequency
	// Options has its defaults filled in.
	Options StabilityOptions
	// Bound limits the expected number of false selections among the stable terms.
	// A false one is a term that a half selects no more often than chance would.
	// It is NaN, with a warning, if the penalty favours terms of many columns.
	Bound    float64
	Warnings []string

	// All lists every term that was ever selected in the text, Markdown and HTML.
	// Otherwise they stop at 30, or at the last stable one.
	All bool

	origin inference.Stability // for what the fields above do not hold
}

// A TermFrequency is one term's share of the halves that selected it.
type TermFrequency struct {
	Term      string
	Frequency float64
	// Bound is what [Stability.Bound] would be with this frequency as the cutoff.
	// It is NaN at 0.5 or less.
	Bound float64
	// Stable reports whether Frequency reaches the cutoff.
	Stable bool
}

// Stability runs stability selection on complementary pairs of halves (Shah and
// Samworth 2013), for any family and penalty. A term is selected if any of its
// columns is, and the groups of a group penalty count as terms. The halves share
// the classes or events evenly, and keep any groups of [Model.GroupColumn] whole.
//
// A lasso gives a factor a chance for each level. So if one term has over twice the
// columns of another, the halves use the group form of a lasso, ridge or elastic net.
func (m Model) Stability(ctx context.Context, df *dataframe.Frame, opts StabilityOptions) (*Stability, error) {
	s, err := inference.Stabilise(ctx, model.Definition(m), df, inference.StabilityOptions(opts))
	if err != nil {
		return nil, public(err)
	}
	return &Stability{
		Terms:   model.Map(s.Terms, func(t inference.TermFrequency) TermFrequency { return TermFrequency(t) }),
		Options: StabilityOptions(s.Options), Bound: s.Bound, Warnings: s.Warnings, origin: *s,
	}, nil
}

// layout reads the exported fields again, since the caller may have filtered the terms.
func (s *Stability) layout() summary.Stability {
	now := s.origin
	now.Terms = model.Map(s.Terms, func(t TermFrequency) inference.TermFrequency { return inference.TermFrequency(t) })
	now.Options, now.Bound, now.Warnings = inference.StabilityOptions(s.Options), s.Bound, s.Warnings
	return summary.Stability{Stability: &now, All: s.All}
}

// String returns the frequencies as text for a terminal.
func (s *Stability) String() string { return s.layout().Document().Text() }

// Markdown returns the frequencies with tables in GitHub's dialect.
func (s *Stability) Markdown() string { return s.layout().Document().Markdown() }

// HTML returns the frequencies as a fragment of a page.
func (s *Stability) HTML() string { return s.layout().Document().HTML() }

// Frame returns a row for each penalised term, with the columns "term",
// "frequency", "bound" and "stable".
func (s *Stability) Frame() *dataframe.Frame { return s.layout().Frame() }

// MarshalJSON returns every term, under the names of [Stability.Frame], with the
// options and the bound.
func (s *Stability) MarshalJSON() ([]byte, error) { return s.layout().MarshalJSON() }
