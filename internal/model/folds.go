package model

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// BindFolds is [Definition.Bind] for cross-validation. The folds and groups in opts
// are for the rows of the frame, and those in the training's Options for the problem's.
func (m Definition) BindFolds(df *dataframe.Frame, opts cv.Options) (*Training, error) {
	m.Path = Overlay(m.Path, opts.Path)
	t, err := m.Bind(df)
	if err != nil {
		return nil, err
	}
	var badFolds, badGroups error
	if len(opts.FoldOf) == len(t.Rows) { // as in the cv.Result of an earlier fit
		opts.FoldOf = Spread(opts.FoldOf, t.Rows, df.Len(), folds.None)
	}
	opts.FoldOf, badFolds = t.labels("FoldOf", opts.FoldOf, "FoldColumn", m.FoldColumn, opts.TimeOrdered)
	opts.GroupOf, badGroups = t.labels("GroupOf", opts.GroupOf, "GroupColumn", m.GroupColumn, opts.TimeOrdered)
	if err := cmp.Or(badFolds, badGroups); err != nil {
		return nil, err
	}
	if opts.Rebuild != nil {
		return nil, BadOption("Rebuild", "a formula builds its own design; leave it nil, or use package cv")
	}
	if t.Design.Imputed > 0 {
		opts.Rebuild = t.imputeFrom
	}
	opts.Path = m.Path
	t.Options = opts
	return t, nil
}

// labels returns a fold or group for each row of the problem, from either a
// slice or a column, or nil if there is neither. If inTime, they ascend with time.
func (t *Training) labels(sliceField string, given []int, columnField, column string, inTime bool) ([]int, error) {
	n := t.Frame.Len()
	switch {
	case column != "" && given != nil:
		return nil, BadOption(columnField, "%s is given too; use one or the other", sliceField)
	case column != "" && inTime:
		ranks, err := rankInTime(Reserved(t.Design, column), columnField)
		if err != nil {
			return nil, err
		}
		given = Spread(ranks, t.Design.Rows, n, 0)
	case column != "":
		given = Spread(Rank(Reserved(t.Design, column)), t.Design.Rows, n, 0)
	case given != nil && len(given) != n:
		return nil, BadOption(sliceField, "it has %d entries; give one for each of the %d rows", len(given), n)
	}
	return Gather(given, t.Rows, n), nil
}

// Clusters returns each row's group, or nil if the model names none.
func (t *Training) Clusters() []int {
	groups, _ := t.labels("", nil, "", t.Definition.GroupColumn, false) // Only a slice can be at fault.
	return groups
}

// Rank numbers a column's distinct values from 0 in sort order, keeping −1.
func Rank(c dataframe.Column) []int {
	ranks := make([]int, c.Len())
	// A column has codes or numbers, so only one of these loops runs.
	for i, code := range c.Codes() {
		ranks[i] = int(code)
	}
	sorted := HeldValues(c)
	for i, v := range c.Floats() {
		ranks[i] = folds.None
		if v != folds.None {
			ranks[i], _ = slices.BinarySearch(sorted, v)
		}
	}
	return ranks
}

// HeldValues returns the distinct numbers in a fold column, ascending, without the −1
// that marks a row as never held out.
func HeldValues(c dataframe.Column) []float64 {
	return slices.DeleteFunc(SortedDistinct(c.Floats()), func(v float64) bool { return v == folds.None })
}

// imputeFrom builds X with the values that some rows of the problem would impute,
// so that a fold learns nothing from the rows that it holds out.
func (t *Training) imputeFrom(_ context.Context, train []int) (mat.Matrix, error) {
	opts := formula.BuildOptions{ImputeFrom: Gather(t.Rows, train, len(t.Rows)), Weights: t.Weights}
	d, err := t.Schema.Build(t.Frame, opts)
	if err != nil {
		return nil, err
	}
	return t.withPairs(Predictors(d)), nil
}

// DescribeFolds says in words how the rows were split.
func DescribeFolds(opts cv.Options, folds int) string {
	design := fmt.Sprintf("%d folds", folds)
	switch {
	case folds == 1:
		design = "one validation set"
	case opts.LeaveOneOut:
		design = fmt.Sprintf("leave-one-out (%d folds)", folds)
	}
	if opts.FoldOf != nil {
		design += ", as given"
	}
	if opts.TimeOrdered {
		design += ", in time order"
	}
	if opts.GroupOf != nil {
		design += ", keeping groups whole"
	}
	if opts.Repeats > 1 {
		design += fmt.Sprintf(", drawn %d times", opts.Repeats)
	}
	return design
}
