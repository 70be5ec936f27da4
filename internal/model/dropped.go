package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// Lacking counts dropped rows by each column that they lack, as [formula.Design.Lacking] does.
type Lacking map[string]int

// Plus returns the sum of two counts, and changes neither.
func (l Lacking) Plus(more Lacking) Lacking {
	if len(more) == 0 {
		return l
	}
	sum := maps.Clone(more)
	for name, rows := range l {
		sum[name] += rows
	}
	return sum
}

// worstFirst returns the columns, from the one that the most rows lack.
func (l Lacking) worstFirst() []string {
	names := slices.Sorted(maps.Keys(l))
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(l[b], l[a]) })
	return names
}

// canBeFilled reports whether another treatment of missing values might keep most of the dropped
// rows, or else many. None keeps a row that lacks its response, offset or weight.
func (l Lacking) canBeFilled(schema *formula.Schema, dropped, kept int) bool {
	if schema.Options().Missing != formula.Drop || schema.Formula().Form() == formula.NoResponse {
		return false
	}
	fillable := map[string]bool{}
	for _, in := range schema.Inputs() {
		fillable[in.Name] = in.Predict
	}
	for _, in := range schema.Using(nil).Inputs() {
		fillable[in.Name] = false
	}
	gaps, lost := 0, 0
	for name, rows := range l {
		if fillable[name] {
			gaps += rows
		} else {
			lost = max(lost, rows)
		}
	}
	regained := min(gaps, dropped-lost)
	return 2*regained > dropped || isMany(regained, kept)
}

// isMany reports whether over a tenth of the rows are dropped.
func isMany(dropped, kept int) bool { return 10*dropped > dropped+kept }

// Dropped returns the warning for rows that were left out, or nil if they are few.
func (l Lacking) Dropped(schema *formula.Schema, dropped, kept int) []string {
	if !isMany(dropped, kept) {
		return nil
	}
	remedy := "fill in the gaps, or check that the rows left are like the others"
	switch {
	case l.canBeFilled(schema, dropped, kept):
		remedy = "to keep them, " + Remedies.Indicate + ", or impute, or leave such predictors out of the formula"
	case schema.Formula().Form() == formula.NoResponse:
		remedy = "fill in the gaps, or leave such columns out of the formula"
	}
	counted := Map(l.worstFirst(), func(name string) string { return name + " (" + document.Count(l[name]) + ")" })
	return []string{fmt.Sprintf("%s of %s rows (%s) were dropped for missing values, in %s; %s",
		document.Count(dropped), document.Count(dropped+kept),
		document.Percent(float64(dropped)/float64(dropped+kept)), Listed(counted), remedy)}
}

// Unpredicted is like [Lacking.Dropped] for rows that get no prediction. It has no counts, so
// that the chunks of a stream mostly give the same warning.
func (l Lacking) Unpredicted(schema *formula.Schema, dropped, kept int) []string {
	if !isMany(dropped, kept) {
		return nil
	}
	var b strings.Builder
	b.WriteString("over a tenth of the rows have no prediction, for missing values in ")
	b.WriteString(Listed(slices.Sorted(maps.Keys(l))))
	if l.canBeFilled(schema, dropped, kept) {
		b.WriteString("; to predict them too, " + Remedies.Indicate)
	}
	return []string{b.String()}
}

// WarnOfDropped adds the warning for the training rows, once they have all been counted.
func (s *Spec) WarnOfDropped() {
	s.Warnings = slices.Concat(s.Lacking.Dropped(s.Schema, s.Counts.Dropped, s.Counts.Used), s.Warnings)
}

// PenaltyNotes returns a design's notes, which concern the penalty, unless m has none.
func (m Definition) PenaltyNotes(notes []string) []string {
	if m.IsUnpenalised() {
		return nil
	}
	return slices.Clone(notes)
}
