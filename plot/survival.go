package plot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// Survival draws a Cox model's survival curve for each row of df. Of more than
// twelve rows it draws five: those at the 10th, 25th, 50th, 75th and 90th
// percentiles of risk. With neither df nor options it draws each stratum's
// baseline, which is the curve of a linear predictor of 0, or if that is out of
// range, of the mean training row. Under competing risks the curves are of cumulative incidence.
func Survival(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if !describe(res).PartialLikelihood {
		return nil, notApplicable("survival curves need a Cox model, whose response is Surv(time, event); " +
			"plot the calibration or residuals of this one")
	}
	kind := curveKindOf(res)
	title, note := kind.title, "The baseline is for a linear predictor of 0, which may be far from any real row."
	baseline, err := res.Baseline()
	if errors.Is(err, fitted.ErrFarFromZero) {
		note = "The baseline is for the mean training row, since a linear predictor of 0 is too far from any real row."
		baseline, err = res.RiskBaseline(lariat.OnWarning(func(warning string) { note = "Note: " + warning + "." }))
	}
	if err != nil {
		return nil, err
	}
	if baseline.Len() == 0 {
		return nil, notApplicable("the model saw no events")
	}
	p := kind.panel(kind.label)
	if df == nil && len(opts) == 0 {
		title = "Baseline " + strings.ToLower(title)
		kind.addBaselines(&p, baseline)
	} else {
		note, err = kind.addRows(&p, res, eventTimes(baseline), df, opts)
	}
	if err != nil {
		return nil, err
	}
	return newFigure(title+atLambda(res), chart.Chart{Panels: []chart.Panel{p}, Notes: []string{note}}), nil
}

// addBaselines adds the curve of each stratum, whose rows of the baseline are
// adjacent and in order of time.
func (kind curveKind) addBaselines(p *chart.Panel, baseline *dataframe.Frame) {
	last := len(baseline.Names()) - 1
	times, hazards := floatsOf(baseline, last-1), floatsOf(baseline, last)
	stratum := func(int) string { return "" }
	if strata, err := baseline.Column("stratum"); err == nil {
		stratum = strata.Cell
	}
	start := 0
	var chances []float64
	for i, hazard := range hazards {
		chances = append(chances, kind.ofHazard(hazard))
		if i+1 < len(hazards) && stratum(i+1) == stratum(i) {
			continue
		}
		curve := kind.steps(times[start:i+1], chances)
		if len(p.Series) < mostLabels {
			p.Series = append(p.Series, chart.Series{Name: stratum(i), Points: curve, Style: chart.Nth(len(p.Series))})
		} else {
			p.Backdrop = append(p.Backdrop, curve)
		}
		start, chances = i+1, nil
	}
}

// addRows adds the curves of some rows, and says how they were picked. Rows are ranked by
// their chances at the median event time, which unlike the linear predictor compares strata
// too.
func (kind curveKind) addRows(p *chart.Panel, res *lariat.Result, times []float64, df *dataframe.Frame,
	opts []lariat.Option) (note string, err error) {
	middle := times[len(times)/2]
	midway, err := kind.predict(res, df, []float64{middle}, opts...)
	if err != nil {
		return "", err
	}
	chances := floatsOf(midway, 0)
	var rows []int
	for i, v := range chances {
		if numeric.Finite(v) {
			rows = append(rows, i)
		}
	}
	if rows == nil {
		return "", errorf("no row has all the predictors, and a stratum that the model knows")
	}
	name := func(i int) string { return fmt.Sprintf("Row %d", rows[i]+1) }
	if n := len(rows); n > mostLabels {
		risk := func(i int) float64 { return math.Abs(chances[i] - kind.ofHazard(0)) }
		slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(risk(i), risk(j)) })
		percentiles := []int{10, 25, 50, 75, 90}
		var picked []int
		for _, percentile := range percentiles {
			picked = append(picked, rows[(n-1)*percentile/100])
		}
		rows = picked
		name = func(i int) string { return fmt.Sprintf("%dth (row %d)", percentiles[i], rows[i]+1) }
		note = fmt.Sprintf("The curves are at these percentiles of the risk by time %s, among %s.",
			chart.Number(middle), document.Plural(n, "row"))
	}
	// Every row is predicted, since a matrix cannot be cut down. A few times at
	// once keep that within memory.
	curves := make([][]float64, len(rows))
	for some := range slices.Chunk(times, max(1, 1<<23/len(chances))) {
		frame, err := kind.predict(res, df, some, quietly(opts)...)
		if err != nil {
			return "", err
		}
		for k := range some {
			column := floatsOf(frame, k)
			for i, row := range rows {
				curves[i] = append(curves[i], column[row])
			}
		}
	}
	for i := range rows {
		curve := kind.steps(times, curves[i])
		p.Series = append(p.Series, chart.Series{Name: name(i), Points: curve, Style: chart.Nth(i)})
	}
	return note, nil
}

// eventTimes returns the times at which curves step. Of very many, it keeps those
// that are a visible distance apart, in time or in rank.
func eventTimes(baseline *dataframe.Frame) (kept []float64) {
	const resolution = 300
	times := slices.Compact(slices.Sorted(slices.Values(floatsOf(baseline, len(baseline.Names())-2))))
	n, last := len(times), 0
	for i, t := range times {
		if i == 0 || i == n-1 || i-last > n/resolution || times[i+1]-times[last] > (times[n-1]-times[0])/resolution {
			kept, last = append(kept, t), i
		}
	}
	return kept
}
