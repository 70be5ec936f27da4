package comparison

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// commonColumn names the weights of a model that has none of its own.
const commonColumn = "(common rows)"

// An entry is a model that is bound to the common rows.
type entry struct {
	*model.Training
	y       family.Response // of those rows
	weights []float64       // likewise, and never nil
	offset  []float64       // likewise
}

// bind binds each candidate to the rows that all of them can use.
func (c *Comparison) bind(df *dataframe.Frame, candidates []Candidate, opts cv.Options) ([]entry, error) {
	bindOne := func(m int, d model.Definition, df *dataframe.Frame) (*model.Training, error) {
		own := opts
		if candidates[m].Alphas != nil {
			own.Alphas = candidates[m].Alphas
		}
		if candidates[m].Concavities != nil {
			own.Concavities = candidates[m].Concavities
		}
		t, err := d.BindFolds(df, own)
		if err != nil {
			return nil, modelError{m, err}
		}
		return t, nil
	}
	entries, users := make([]entry, len(candidates)), []int(nil)
	for m, candidate := range candidates {
		d, first := candidate.Definition, candidates[0].Definition
		if d.FoldColumn != first.FoldColumn || d.GroupColumn != first.GroupColumn {
			return nil, model.Errorf("models 1 and %d have different fold or group columns; give all the same", m+1)
		}
		t, err := bindOne(m, d, df)
		if err != nil {
			return nil, err
		}
		if m == 0 {
			users = make([]int, df.Len())
		}
		for _, i := range t.Design.Rows {
			users[i]++
		}
		entries[m].Training, c.usable = t, append(c.usable, len(t.Design.Rows))
	}
	common := slices.DeleteFunc(numeric.Sequence(df.Len()), func(i int) bool { return users[i] < len(entries) })
	if err := c.count(len(common)); err != nil {
		return nil, err
	}
	for m := range entries {
		t := entries[m].Training
		if c.usable[m] > c.Rows {
			d, confined := confine(candidates[m].Definition, df, common)
			rebound, err := bindOne(m, d, confined)
			if err != nil {
				return nil, err
			}
			t = rebound
		}
		entries[m] = newEntry(t)
	}
	return entries, nil
}

// count notes how many rows are common, and warns if that costs some model many.
func (c *Comparison) count(common int) error {
	const share = 0.8
	c.Rows = common
	fewest, most := slices.Index(c.usable, slices.Min(c.usable)), slices.Max(c.usable)
	if common == 0 {
		return model.Errorf("no row has all the values that every model needs; impute them, or leave out model %d",
			fewest+1)
	}
	if float64(common) < share*float64(most) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("only %s of the %s that model %d can use are common to all, so "+
			"the result may not hold for the others; impute the missing values, or leave out model %d",
			document.Count(common), document.Plural(most, "row"), slices.Index(c.usable, most)+1, fewest+1))
	}
	return nil
}

// confine gives weight 0, and so no influence, to all but the given rows. Unlike a copy of
// those rows, that leaves a matrix as it is, and the rows' numbers in errors.
func confine(d model.Definition, df *dataframe.Frame, rows []int) (model.Definition, *dataframe.Frame) {
	kept := slices.Repeat([]float64{1}, len(rows))
	if d.Weights != "" {
		column, _ := df.Column(d.Weights) // The model has been bound to it.
		kept = numeric.Pick(column.Floats(), rows)
	}
	d.Weights = cmp.Or(d.Weights, commonColumn)
	df, _ = df.With(dataframe.Numbers(d.Weights, model.Spread(kept, rows, df.Len(), 0))) // It has the frame's length.
	return d, df
}

func newEntry(t *model.Training) entry {
	e := entry{t, t.Problem.Y, t.Problem.Weights, slices.Concat(t.Design.Offset...)}
	if rows := t.Design.Rows; len(rows) < len(t.Rows) { // A matrix keeps its dropped rows.
		e.y, e.weights = e.y.Subset(rows), numeric.Pick(e.weights, rows)
	}
	if e.weights == nil {
		e.weights = slices.Repeat([]float64{1}, e.y.Len())
	}
	return e
}

// scoreOriginal returns the terms of a model's squared or absolute error, with its out-of-fold
// predictions taken back to the original scale. They are the folds, or the rows or groups of a validation set.
func (c *Comparison) scoreOriginal(ctx context.Context, res *fitted.Result) ([]cv.FoldScore, error) {
	e, err := res.SolveOutOfFold(ctx)
	if err != nil {
		return nil, err
	}
	t, transform, predict := res.Data, res.Schema.Formula().Transforms()[0], e.Mean
	if transform.Of != "" {
		predict = e.Original
	}
	mean, err := predict()
	if err != nil {
		return nil, err
	}
	foldOf, y := res.Validated.FoldOf[0], t.Problem.Y.Column(0)
	held := slices.DeleteFunc(numeric.Sequence(len(y)), func(i int) bool { return foldOf[i] == folds.None })
	partOf := foldOf
	if res.Validated.Folds == 1 {
		partOf = t.Options.GroupOf
	}
	groups := folds.Group(held, partOf)
	if len(groups) == 1 {
		groups = folds.Group(held, nil)
	}
	return model.Map(groups, func(rows []int) cv.FoldScore {
		return pooled(model.Map(rows, func(i int) cv.FoldScore {
			row := cv.FoldScore{Fold: foldOf[i], Weight: 1, Score: math.Abs(transform.Inverse(y[i]) - mean[t.Rows[i]])}
			if t.Problem.Weights != nil {
				row.Weight = t.Problem.Weights[i]
			}
			if c.Measure == cv.MSE {
				row.Score *= row.Score
			}
			return row
		}))
	}), nil
}
