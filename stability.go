package lariat

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/document"
	"github.com/lariat-stats/lariat/internal/infer"
	"github.com/lariat-stats/lariat/penalty"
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
	Bound    float64
	Warnings []string

	// All lists every term that was ever selected in the text, Markdown and HTML.
	// Otherwise they stop at 30, or at the last stable one.
	All bool

	spec        *spec
	penalty     string
	unpenalised []string
	cluster     string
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
func (m Model) Stability(ctx context.Context, df *dataframe.Frame, opts StabilityOptions) (*Stability, error) {
	const mostPairs = 100_000
	opts.Pairs, opts.Cutoff = cmp.Or(opts.Pairs, 50), cmp.Or(opts.Cutoff, 0.75)
	switch {
	case opts.Pairs < 0 || opts.Pairs > mostPairs:
		return nil, badOption("Pairs", "it is %d; give from 1 to %s", opts.Pairs, document.Count(mostPairs))
	case !(opts.Cutoff > 0.5 && opts.Cutoff <= 1):
		return nil, badOption("Cutoff", "it is %g; give a frequency above 0.5 and at most 1", opts.Cutoff)
	}
	t, err := m.prepare(df)
	if err != nil {
		return nil, err
	}
	inner := infer.StabilityOptions{Pairs: opts.Pairs, Size: opts.Size, Cutoff: opts.Cutoff, Seed: opts.Seed, Path: m.Path}
	var names []string
	inner.TermOf, names = t.selectable()
	if inner.Cluster, err = t.clusters(); err != nil {
		return nil, err
	}
	counted, err := infer.Stabilise(ctx, t.problem, inner)
	if err != nil {
		return nil, t.explain(err)
	}
	opts.Size = counted.Size
	s := &Stability{
		Options: opts, Bound: counted.Bound(opts.Cutoff), Warnings: slices.Concat(t.warnings, counted.Warnings),
		spec: t.spec, penalty: penaltyName(t.problem.Penalty), cluster: m.GroupColumn,
	}
	for term, frequency := range counted.Frequency {
		if counted.Competes[term] {
			s.Terms = append(s.Terms, TermFrequency{names[term], frequency, counted.Bound(frequency), frequency >= opts.Cutoff})
		} else if frequency > 0 {
			s.unpenalised = append(s.unpenalised, names[term])
		}
	}
	slices.SortStableFunc(s.Terms, func(a, b TermFrequency) int { return cmp.Compare(b.Frequency, a.Frequency) })
	return s, nil
}

// selectable numbers and names what is selected as a whole: the groups of the
// penalty, or else the terms of the formula, or else the columns of a matrix.
func (t *training) selectable() (termOf []int, names []string) {
	termOf, labels := indices(len(t.names)), slices.Clone(t.names)
	for _, term := range t.schema.Terms() {
		for j := term.Start; j < term.End; j++ {
			termOf[j], labels[j] = term.Start, term.Name
		}
	}
	if grouped, ok := t.problem.Penalty.(penalty.Grouped); ok && len(grouped.Groups()) == len(termOf) {
		copy(termOf, grouped.Groups())
	}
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
		names = append(names, listed(slices.Compact(labels)))
	}
	return termOf, names
}

// String returns the frequencies as text for a terminal.
func (s *Stability) String() string { return s.document().Text() }

// Markdown returns the frequencies with tables in GitHub's dialect.
func (s *Stability) Markdown() string { return s.document().Markdown() }

// HTML returns the frequencies as a fragment of a page.
func (s *Stability) HTML() string { return s.document().HTML() }

// Frame returns a row for each penalised term, with the columns "term",
// "frequency", "bound" and "stable".
func (s *Stability) Frame() *dataframe.Frame {
	n := len(s.Terms)
	terms, frequency, bound, stable := make([]string, n), make([]float64, n), make([]float64, n), make([]bool, n)
	for i, t := range s.Terms {
		terms[i], frequency[i], bound[i], stable[i] = t.Term, t.Frequency, t.Bound, t.Stable
	}
	return frameOf([]dataframe.Column{
		dataframe.Strings("term", terms), dataframe.Numbers("frequency", frequency), dataframe.Numbers("bound", bound), dataframe.Bools("stable", stable),
	})
}

func (s *Stability) document() document.Document {
	d := document.Document{Title: familyTitle(s.spec.family) + ", " + s.penalty + ", stability selection", Warnings: s.Warnings}
	s.spec.describeData(&d)
	halves := fmt.Sprintf("%s, from seed %d", document.Plural(s.Options.Pairs, "pair"), s.Options.Seed)
	if s.cluster != "" {
		halves += ", keeping each " + s.cluster + " whole"
	}
	d.Add("Halves", halves)
	d.Add("Each selects", "the first "+document.Count(s.Options.Size)+" of "+document.Plural(len(s.Terms), "term"))
	if s.unpenalised != nil {
		d.Add("Unpenalised", listed(s.unpenalised))
	}
	t, stable := document.Table{Header: []string{"Term", "Frequency", "Bound"}}, 0
	for i, term := range s.Terms {
		name := term.Term
		if term.Stable {
			name, stable = name+chosenMark, stable+1
		} else if term.Frequency == 0 && len(s.Terms) > zerosShownUpTo || i >= coefficientsShown && !s.All {
			how := " never selected."
			if term.Frequency > 0 {
				how = " selected in at most " + document.Percent(term.Frequency) + " of the halves."
			}
			t.Footer = "Not shown: " + document.Plural(len(s.Terms)-i, "term") + how
			break
		}
		t.Rows = append(t.Rows, []string{name, document.Percent(term.Frequency), cell(term.Bound, twoDecimals)})
	}
	d.Add("Stable", fmt.Sprintf("%s, marked *, selected in at least %s of the halves", document.Plural(stable, "term"), document.Percent(s.Options.Cutoff)))
	d.Add("False selections", fmt.Sprintf("at most %.2f expected", math.Ceil(100*s.Bound-1e-9)/100))
	if d.Tables = append(d.Tables, t); stable > 0 && stable == s.Options.Size {
		d.Notes = append(d.Notes, "the stable terms fill all the places that a half has, and may crowd out others; a larger size would show them, under a weaker bound")
	}
	return d
}

type stabilityJSON struct {
	Formula     string          `json:"formula"`
	Family      string          `json:"family"`
	Penalty     string          `json:"penalty"`
	Rows        rowsJSON        `json:"rows"`
	Pairs       int             `json:"pairs"`
	Size        int             `json:"size"`
	Cutoff      float64         `json:"cutoff"`
	Seed        uint64          `json:"seed"`
	Bound       float64         `json:"bound"`
	Terms       []frequencyJSON `json:"terms"`
	Unpenalised []string        `json:"unpenalised,omitempty"`
	Warnings    []string        `json:"warnings"`
}

type frequencyJSON struct {
	Term      string   `json:"term"`
	Frequency float64  `json:"frequency"`
	Bound     nullable `json:"bound"`
	Stable    bool     `json:"stable"`
}

// MarshalJSON returns every term, under the names of [Stability.Frame], with the
// options and the bound.
func (s *Stability) MarshalJSON() ([]byte, error) {
	c := s.spec.counts
	out := stabilityJSON{
		Formula: s.spec.schema.Formula().String(), Family: nameOf(s.spec.family), Penalty: s.penalty, Rows: rowsJSON{c.used, c.dropped, c.imputed},
		Pairs: s.Options.Pairs, Size: s.Options.Size, Cutoff: s.Options.Cutoff, Seed: s.Options.Seed, Bound: s.Bound,
		Unpenalised: s.unpenalised, Warnings: append([]string{}, s.Warnings...),
	}
	for _, t := range s.Terms {
		out.Terms = append(out.Terms, frequencyJSON{t.Term, t.Frequency, nullable(t.Bound), t.Stable})
	}
	return json.Marshal(out)
}
