package lariat

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

// bindFolds is [Model.bind] for cross-validation.
func (m Model) bindFolds(df *dataframe.Frame, opts cv.Options) (*training, error) {
	m.Path = overlay(m.Path, opts.Path)
	t, err := m.bind(df)
	if err != nil {
		return nil, err
	}
	return t, t.planFolds(opts)
}

// planFolds sets t.options from opts, whose rows are those of the frame.
func (t *training) planFolds(opts cv.Options) (err error) {
	opts.Path = t.options.Path
	if opts.FoldOf, err = t.labels("FoldOf", opts.FoldOf, "FoldColumn", t.model.FoldColumn); err != nil {
		return err
	}
	if opts.GroupOf, err = t.labels("GroupOf", opts.GroupOf, "GroupColumn", t.model.GroupColumn); err != nil {
		return err
	}
	if opts.Rebuild != nil {
		return badOption("Rebuild", "a formula builds its own design; leave it nil, or use package cv")
	}
	if t.design.Imputed > 0 {
		opts.Rebuild = t.imputeFrom
	}
	t.options = opts
	return nil
}

// labels returns a fold or group for each row of the problem, from either a
// slice or a column.
func (t *training) labels(sliceField string, given []int, columnField, column string) ([]int, error) {
	n := t.frame.Len()
	switch {
	case column != "" && given != nil:
		return nil, badOption(columnField, "%s is given too; use one or the other", sliceField)
	case column != "":
		given = spread(rank(reserved(t.design, column)), t.design.Rows, n, 0)
	case given != nil && len(given) != n:
		return nil, badOption(sliceField, "it has %d entries; give one for each of the %d rows", len(given), n)
	}
	return gather(given, t.rows, n), nil
}

// rank numbers a column's distinct values from 0 in sort order, keeping −1.
func rank(c dataframe.Column) []int {
	ranks := make([]int, c.Len())
	for i, code := range c.Codes() {
		ranks[i] = int(code)
	}
	values := c.Floats()
	sorted := slices.DeleteFunc(sortedDistinct(values), func(v float64) bool { return v == -1 })
	for i, v := range values {
		if ranks[i] = -1; v != -1 {
			ranks[i], _ = slices.BinarySearch(sorted, v)
		}
	}
	return ranks
}

// imputeFrom builds X with the imputed values of some rows of the problem.
func (t *training) imputeFrom(_ context.Context, train []int) (mat.Matrix, error) {
	d, err := t.schema.Build(t.frame, formula.BuildOptions{ImputeFrom: gather(t.rows, train, len(t.rows))})
	if err != nil {
		return nil, err
	}
	return predictors(d), nil
}

// describeFolds says in words how the rows were split.
func describeFolds(opts cv.Options, folds int) string {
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
