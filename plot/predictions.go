package plot

import (
	"context"
	"errors"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	tables "github.com/lariat-stats/lariat/internal/model/validation"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

var (
	errNoRows = errorf("the plot needs rows with their response; " +
		"a model does not keep those that it was fitted to")
	errNoValidation = errorf("the validation is nil; get one from Result.Validate")
)

// validate is [lariat.Result.Validate], for a plot that takes a result and rows.
func validate(res *lariat.Result, df *dataframe.Frame, opts []lariat.Option) (*lariat.Validation, error) {
	if df == nil && res.FoldOf() == nil {
		return nil, errNoRows
	}
	return res.Validate(context.Background(), df, opts...)
}

// validationDrawings lists the plots of a validation that need no further choice.
func validationDrawings(v *lariat.Validation) []drawing {
	lift := func(v *lariat.Validation) (*Figure, error) { return Lift(v, 0) }
	groups := func(v *lariat.Validation) (*Figure, error) { return KaplanMeier(v, 0) }
	horizon := func(v *lariat.Validation) (*Figure, error) { return CalibrationAt(v, 0, v.Times...) }
	plots := []func(*lariat.Validation) (*Figure, error){roc, PrecisionRecall, calibration, groups, horizon, AtTimes}
	if v.Scores().Confusion == nil {
		plots = append(plots, lift, Lorenz)
	}
	var all []drawing
	for _, draw := range plots {
		all = append(all, func() (*Figure, error) { return draw(v) })
	}
	return all
}

// A part is the rows of a table that share a label, such as those of one class.
type part struct {
	label      string
	table      *dataframe.Frame
	start, end int
}

// partsOf makes a table of v and cuts it wherever the named column changes. Without that column it is one part.
func partsOf(
	v *lariat.Validation, by string, tabulate func(*lariat.Validation) (*dataframe.Frame, error),
) (parts []part, _ error) {
	if v == nil {
		return nil, errNoValidation
	}
	table, err := tabulate(v)
	if reason, ok := errors.AsType[tables.Unsuited](err); ok {
		return nil, notApplicable("%s", string(reason))
	} else if err != nil {
		return nil, err
	}
	labels, err := table.Column(by)
	if err != nil {
		return []part{{"", table, 0, table.Len()}}, nil
	}
	for i := range table.Len() {
		if i == 0 || labels.Cell(i) != labels.Cell(i-1) {
			parts = append(parts, part{labels.Cell(i), table, i, i})
		}
		parts[len(parts)-1].end++
	}
	return parts, nil
}

// numbers returns the part's values in a column that the table is known to have.
func (p part) numbers(name string) []float64 {
	column, _ := p.table.Column(name)
	return column.Floats()[p.start:p.end]
}

// points returns one column against another.
func (p part) points(x, y string) []chart.Point { return pointsOf(p.numbers(x), p.numbers(y)) }

// bars returns the interval of each row, standing at x.
func (p part) bars(x []float64) (bars []chart.Bar) {
	lower, upper := p.numbers("lower"), p.numbers("upper")
	for i := range x {
		if lower[i] <= upper[i] {
			bars = append(bars, interval(x[i], (lower[i]+upper[i])/2, (upper[i]-lower[i])/2, chart.Blue))
		}
	}
	return bars
}

// ofRows ends the title of a validation's plot.
func ofRows(v *lariat.Validation) string {
	if v.OutOfFold() {
		return atLambda(v.Result()) + ", out of fold"
	}
	return atLambda(v.Result())
}

// diagonal is the line y = x, which a guess gives in an ROC curve and a perfect model in a
// calibration.
func diagonal(lo, hi float64) chart.Series {
	return chart.Series{Points: []chart.Point{{X: lo, Y: lo}, {X: hi, Y: hi}}, Style: referenceStyle}
}

// squared makes a lone panel whose axes are alike about as tall as it is wide.
func squared(f *Figure) *Figure {
	if len(f.chart.Panels) == 1 {
		f.Width, f.Height = 4.2, 4.4
	}
	return f
}
