package plot

import (
	"math"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

var actualStyle = chart.Style{Colour: chart.Blue, Line: chart.Solid, Marker: chart.Dot}

// Calibration sorts the complete rows of df by their prediction into ten groups of
// equal weight, and draws each group's mean response, with a 95% interval, against
// its mean prediction. It has a panel for each class or response. Under an exposure
// they are rates, as in [lariat.Validation.Lift]. A nil df stands for the rows out of fold.
func Calibration(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if describe(res).Response == family.EventTimes {
		return nil, notApplicable("a Cox model predicts no mean to calibrate; " +
			"calibrate it at given times, or plot its survival curves or residuals")
	}
	v, err := validate(res, df, opts)
	if err != nil {
		return nil, err
	}
	return calibration(v)
}

func calibration(v *lariat.Validation) (*Figure, error) {
	parts, err := partsOf(v, "output", func(v *lariat.Validation) (*dataframe.Frame, error) { return v.Lift(0) })
	if err != nil {
		return nil, err
	}
	var c chart.Chart
	for _, output := range parts {
		p := calibrationPanel(output, "expected_mean", "actual_mean")
		p.Title, p.X.Label, p.Y.Label = output.label, "Mean prediction", meanLabel(v, output)
		if v.Scores().Confusion != nil {
			p.X.Label, p.Y.Label, p.Series[1] = "Predicted probability", "Observed share", diagonal(0, 1)
		}
		c.Panels = append(c.Panels, p)
	}
	return squared(newFigure("Calibration"+ofRows(v), c)), nil
}

// CalibrationAt draws [lariat.Validation.CalibrationAt] in a panel for each time. By default
// that is the one by which half of the events had occurred.
func CalibrationAt(v *lariat.Validation, groups int, times ...float64) (*Figure, error) {
	if len(times) == 0 {
		all, err := partsOf(v, "", func(v *lariat.Validation) (*dataframe.Frame, error) { return v.AtTimes() })
		if err != nil {
			return nil, err
		}
		times = all[0].numbers("time")[all[0].end/2:][:1]
	}
	var c chart.Chart
	for _, time := range times {
		parts, err := partsOf(v, "", func(v *lariat.Validation) (*dataframe.Frame, error) {
			return v.CalibrationAt(time, groups)
		})
		if err != nil {
			return nil, err
		}
		p := calibrationPanel(parts[0], "expected", "actual")
		p.Title = "By time " + chart.Number(time)
		p.X.Label, p.Y.Label = "Predicted chance of the event", "Observed (Kaplan-Meier)"
		if describe(v.Result()).CompetingRisks {
			p.Y.Label = "Observed (Aalen-Johansen)"
		}
		c.Panels = append(c.Panels, p)
	}
	return squared(newFigure("Calibration"+ofRows(v), c)), nil
}

// calibrationPanel draws one column of groups against another, with its intervals and the diagonal.
func calibrationPanel(groups part, expected, actual string) chart.Panel {
	means := groups.points(expected, actual)
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, mean := range means {
		lo, hi = min(lo, mean.X), max(hi, mean.X)
		if !math.IsNaN(mean.Y) {
			lo, hi = min(lo, mean.Y), max(hi, mean.Y)
		}
	}
	return chart.Panel{
		Bars:   groups.bars(groups.numbers(expected)),
		Series: []chart.Series{{Points: means, Style: actualStyle}, diagonal(lo, hi)},
	}
}
