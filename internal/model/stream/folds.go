package stream

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/solver/footprint"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// mostFolds bounds the folds of a stream, each of which holds a square matrix.
const mostFolds = 1000

// A split gives each row of a stream its fold, knowing nothing of the other rows.
// It is part of the encoding of moments.
type split struct {
	FoldColumn  string `json:"fold_column,omitempty"`
	GroupColumn string `json:"group_column,omitempty"`
	Folds       int    `json:"folds"` // unless there is a fold column
	Seed        uint64 `json:"seed"`
}

// newSplit refuses the ways of splitting that need all the rows at once.
func newSplit(m model.Definition, opts cv.Options) (split, error) {
	for _, option := range []struct {
		field string
		set   bool
	}{
		{"LeaveOneOut", opts.LeaveOneOut}, {"Holdout", opts.Holdout != 0}, {"TimeOrdered", opts.TimeOrdered},
		{"Repeats", opts.Repeats != 0 && opts.Repeats != 1},
		{"FoldOf", opts.FoldOf != nil}, {"GroupOf", opts.GroupOf != nil},
		{"Rebuild", opts.Rebuild != nil}, {"KeepPredictions", opts.KeepPredictions},
	} {
		if option.set {
			return split{}, model.BadOption(option.field, "it needs the rows in memory; "+
				"leave it out, and split a stream at random or by a column of folds or groups")
		}
	}
	switch {
	case opts.Folds < 0 || opts.Folds == 1 || opts.Folds > mostFolds:
		return split{}, model.BadOption("Folds", "it is %d; give from 2 to %d for a stream", opts.Folds, mostFolds)
	case m.FoldColumn != "" && m.GroupColumn != "":
		return split{}, model.BadOption("FoldColumn",
			"given folds leave nothing for groups to decide; ask for one or the other")
	case m.FoldColumn != "":
		return split{FoldColumn: m.FoldColumn}, nil
	}
	return split{GroupColumn: m.GroupColumn, Folds: cmp.Or(opts.Folds, folds.Default), Seed: opts.Seed}, nil
}

// assign returns the folds of a design's rows as indices into their labels, or −1.
// So many rows of the stream come before its frame. A row keeps its position even if
// earlier ones are dropped, so that a shard can be read without building the others.
func (d split) assign(design *formula.Design, before int64) (foldOf []int, labels []string) {
	if d.FoldColumn != "" {
		return codesOf(model.Reserved(design, d.FoldColumn))
	}
	random := folds.Stream{Folds: d.Folds, Seed: d.Seed}
	labels = model.Map(numeric.Sequence(d.Folds), strconv.Itoa)
	if d.GroupColumn == "" {
		return model.Map(design.Rows, func(row int) int { return random.OfRow(before + int64(row)) }), labels
	}
	groups := model.Reserved(design, d.GroupColumn)
	return model.Map(numeric.Sequence(groups.Len()), func(i int) int { return random.OfGroup(groups.Cell(i)) }), labels
}

// codesOf numbers the distinct values of a fold column, keeping −1.
func codesOf(c dataframe.Column) (codes []int, labels []string) {
	if c.Kind() == dataframe.Text {
		return model.Rank(c), c.Levels()
	}
	return model.Rank(c), model.Labels(model.HeldValues(c))
}

// sortedLabels lists the folds that are held out, in the order that a frame's would have.
func sortedLabels(all iter.Seq[string]) []string {
	labels := slices.DeleteFunc(slices.Sorted(all), func(label string) bool { return label == neverHeld })
	// Labels that are all numbers go by value, so that 10 comes after 9.
	values := map[string]float64{}
	for _, label := range labels {
		var err error
		values[label], err = strconv.ParseFloat(label, 64)
		if err != nil {
			return labels
		}
	}
	slices.SortStableFunc(labels, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	return labels
}

// checkSize refuses more folds and columns than their square matrices can be held for.
func (s *binding) checkSize(folds int) error {
	if folds > mostFolds {
		return model.BadOption("FoldColumn", "it has over %d different values, too many for a stream's folds; "+
			"to keep the rows of each value together, give it as GroupColumn", mostFolds)
	}
	d, outputs, what := s.Describe(), 1, fmt.Sprintf("%d columns", len(s.Names))
	if d.Response == family.ManyClasses {
		outputs, what = len(s.Classes), fmt.Sprintf("%s for %d classes", what, len(s.Classes))
	}
	if folds > 1 {
		what += fmt.Sprintf(" in %d folds", folds)
	}
	if err := memory.Check(footprint.Stream(d, len(s.Names), outputs, folds, folds*max(1, s.alphas))); err != nil {
		return model.Errorf("streaming %s %v; use fewer, or fit without streaming, "+
			"where memory does not grow with their square", what, err)
	}
	return nil
}

// checkFolds compares the number of folds that have rows with what was asked for.
func (d split) checkFolds(folds int, opts cv.Options) error {
	switch {
	case folds < 2 && d.FoldColumn != "":
		return model.BadOption("FoldColumn", "a stream needs at least two folds besides −1, and it has %d", folds)
	case folds < 2:
		return model.BadOption("Folds",
			"there are too few rows or groups of positive weight to split; give more, or fit without cross-validation")
	case opts.Folds != 0 && opts.Folds != folds:
		return model.BadOption("Folds", "it is %d, but the rows fall in %d folds; leave it out", opts.Folds, folds)
	}
	return nil
}

// describe says in words how the rows were split.
func (d split) describe(folds int) string {
	switch {
	case d.FoldColumn != "":
		return model.DescribeFolds(cv.Options{FoldOf: []int{}}, folds)
	case d.GroupColumn != "":
		return model.DescribeFolds(cv.Options{GroupOf: []int{}}, folds)
	}
	return fmt.Sprintf("%d folds, not stratified", folds)
}
