package inference

import (
	"cmp"
	"context"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/infer"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/penalty"
)

// StabilityOptions has the fields of lariat.StabilityOptions, which documents them.
type StabilityOptions struct {
	Pairs, Size int
	Cutoff      float64
	Seed        uint64
}

// Stability holds what lariat.Stability documents, and the model that it is about.
type Stability struct {
	*model.Spec
	Terms    []TermFrequency
	Options  StabilityOptions
	Bound    float64
	Warnings []string

	Penalty     string   // its name
	Unpenalised []string // the terms that every half has, and so do not compete
	Cluster     string   // the column whose groups stay in one half
}

// A TermFrequency has the fields of lariat.TermFrequency, which documents them.
type TermFrequency struct {
	Term             string
	Frequency, Bound float64
	Stable           bool
}

// Stabilise runs stability selection, and lists the terms with the most frequent first.
func Stabilise(
	ctx context.Context, m model.Definition, df *dataframe.Frame, opts StabilityOptions,
) (*Stability, error) {
	const mostPairs = 100_000
	opts.Pairs, opts.Cutoff = cmp.Or(opts.Pairs, 50), cmp.Or(opts.Cutoff, 0.75)
	switch {
	case opts.Pairs < 0 || opts.Pairs > mostPairs:
		return nil, model.BadOption("Pairs", "it is %d; give from 1 to %s", opts.Pairs, document.Count(mostPairs))
	case !(opts.Cutoff > 0.5 && opts.Cutoff <= 1):
		return nil, model.BadOption("Cutoff", "it is %g; give a frequency above 0.5 and at most 1", opts.Cutoff)
	}
	t, err := bind(m, df)
	if err != nil {
		return nil, err
	}
	termOf, names := selectable(t)
	counted, err := infer.Stabilise(ctx, t.Problem, infer.StabilityOptions{
		TermOf: termOf, Cluster: t.Clusters(), Path: m.Path,
		Pairs: opts.Pairs, Size: opts.Size, Cutoff: opts.Cutoff, Seed: opts.Seed,
	})
	if err != nil {
		return nil, t.Explain(err)
	}
	opts.Size = counted.Size
	s := &Stability{
		Options: opts, Bound: counted.Bound(opts.Cutoff), Warnings: slices.Concat(t.Warnings, counted.Warnings),
		Spec: t.Spec, Penalty: model.PenaltyName(counted.Penalty), Cluster: m.GroupColumn,
	}
	for term, frequency := range counted.Frequency {
		if counted.Competes[term] {
			s.Terms = append(s.Terms, TermFrequency{
				names[term], frequency, counted.Bound(frequency), frequency >= opts.Cutoff,
			})
		} else if frequency > 0 {
			s.Unpenalised = append(s.Unpenalised, names[term])
		}
	}
	slices.SortStableFunc(s.Terms, func(a, b TermFrequency) int { return cmp.Compare(b.Frequency, a.Frequency) })
	return s, nil
}

// selectable numbers and names what is selected as a whole: the groups of the
// penalty, or else the terms of the formula, or else the columns of a matrix.
func selectable(t *model.Training) (termOf []int, names []string) {
	termOf, labels := numeric.Sequence(len(t.Names)), slices.Clone(t.Names)
	for _, term := range t.Schema.Terms() {
		for j := term.Start; j < term.End; j++ {
			termOf[j], labels[j] = term.Start, term.Name
		}
	}
	_, asked := penalty.Resolve(t.Definition.Penalty).(penalty.Grouped)
	if grouped, ok := t.Problem.Penalty.(penalty.Grouped); ok && asked && len(grouped.Groups()) == len(termOf) {
		starts := slices.Clone(termOf)
		copy(termOf, grouped.Groups())
		// A term with blocks of its own is still selected as a whole.
		for _, b := range t.Schema.Blocks() {
			for j := b.Start; j < b.End; j++ {
				termOf[j] = termOf[starts[j]]
			}
		}
	}
	// Groups may have any labels. They are renumbered from 0 by their first columns, and each
	// is named after the terms within it.
	number := make(map[int]int)
	var members [][]string
	for j, key := range termOf {
		term, seen := number[key]
		if !seen {
			term, number[key], members = len(members), len(members), append(members, nil)
		}
		termOf[j], members[term] = term, append(members[term], labels[j])
	}
	for _, labels := range members {
		names = append(names, model.Listed(slices.Compact(labels)))
	}
	return termOf, names
}
