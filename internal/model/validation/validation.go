// Package validation sets a result's predictions beside the responses of rows that it was not
// fitted to, and tabulates how they agree. Packages score and survival do the arithmetic.
//
// The tables' columns are documented with lariat.Validation.
package validation

import (
	"context"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// Rows are those of positive weight among some that a result has predicted. They never change.
type Rows struct {
	Result    *fitted.Result
	Scores    *cv.Scores
	OutOfFold bool
	Warnings  []string // of reading the rows

	cv.Predictions
	evaluation fitted.Evaluation
	kept       []int // the evaluation's rows that are in Predictions
	frame      *dataframe.Frame
	options    fitted.NewRows
}

// New predicts the complete rows of df. Without a frame or a matrix, it predicts each
// training row by the fold that held it out.
func New(ctx context.Context, r *fitted.Result, df *dataframe.Frame, o fitted.NewRows) (_ *Rows, err error) {
	v := &Rows{Result: r, OutOfFold: df == nil && o.Matrix == nil, frame: df, options: o}
	warn := o.Warn
	o.Warn = func(warning string) {
		v.Warnings = append(v.Warnings, warning)
		warn(warning)
	}
	var p cv.Predictions
	if v.OutOfFold {
		p, v.evaluation, err = r.CompareOutOfFold(ctx, o)
	} else {
		p, v.evaluation, err = r.CompareWeighted(df, o)
	}
	if err != nil {
		return nil, err
	}
	if v.OutOfFold {
		v.frame = r.Data.Frame
	}
	p = v.evaluation.ByClass(p)
	v.Scores, err = cv.Evaluate(p)
	if err != nil {
		return nil, r.ExplainRows(err, v.evaluation.Rows)
	}
	weights, n := score.Weights(p.Family, p.Y, p.Weights), p.Y.Len()
	v.kept = slices.DeleteFunc(numeric.Sequence(n), func(i int) bool { return weights[i] == 0 })
	p.Y, p.Weights = p.Y.Subset(v.kept), model.Gather(p.Weights, v.kept, n)
	p.Link, p.Offset = model.Gather(p.Link, v.kept, n), model.Gather(p.Offset, v.kept, n)
	v.Predictions = p
	return v, nil
}

// An Unsuited says why a table does not apply, and what would.
type Unsuited string

// Error returns the reason.
func (e Unsuited) Error() string { return "lariat: " + string(e) }

func unsuited(format string, args ...any) error { return Unsuited(fmt.Sprintf(format, args...)) }

// outcomes returns those of each output, in order of rank.
func (v *Rows) outcomes() ([][]score.Outcome, error) {
	rows, err := score.New(v.Family, v.Y, v.Weights)
	if err != nil {
		return nil, err
	}
	if v.Result.IsSurvival() {
		return nil, unsuited("a survival model predicts no mean; " +
			"calibrate it at a time, or see its Kaplan-Meier curves")
	}
	if !rows.HasMean() || rows.OfQuantiles() {
		return nil, unsuited("the %s family predicts no mean of the response; see its scores", v.Result.FamilyName())
	}
	all := make([][]score.Outcome, rows.Outputs())
	for k := range all {
		all[k] = rows.Outcomes(v.Link, v.Offset, k)
	}
	return all, nil
}

// groupsOr returns a number of groups, or the usual one for 0.
func groupsOr(groups, usual int) (int, error) {
	if groups < 0 {
		return 0, model.BadOption("Groups", "there cannot be %d groups; give 1 or more", groups)
	}
	if groups == 0 {
		return usual, nil
	}
	return groups, nil
}

// A table is a frame that is built a row at a time. Its columns of text come first.
type table struct {
	labels, numbers []string // the columns' names
	text            [][]string
	values          [][]float64
}

func newTable(labels []string, numbers ...string) *table {
	return &table{labels, numbers, make([][]string, len(labels)), make([][]float64, len(numbers))}
}

// add appends a row.
func (t *table) add(labels []string, values ...float64) {
	for k, label := range labels {
		t.text[k] = append(t.text[k], label)
	}
	for k := range t.values {
		t.values[k] = append(t.values[k], values[k])
	}
}

// frame returns the table without the omitted columns of numbers.
func (t *table) frame(omitted ...string) (*dataframe.Frame, error) {
	var columns []dataframe.Column
	for k, name := range t.labels {
		columns = append(columns, dataframe.Strings(name, t.text[k]))
	}
	for k, name := range t.numbers {
		if !slices.Contains(omitted, name) {
			columns = append(columns, dataframe.Numbers(name, t.values[k]))
		}
	}
	return dataframe.New(columns...)
}

// outputLabels returns the heading and, by output, the cell of the column that tells several
// outputs apart. With one output they are all empty.
func (v *Rows) outputLabels() (heading []string, cells [][]string) {
	outputs := v.Result.MeanNames()
	if len(outputs) == 1 {
		return nil, [][]string{nil}
	}
	return []string{"output"}, model.Map(outputs, func(name string) []string { return []string{name} })
}
