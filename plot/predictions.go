package plot

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// An outcome is one row's prediction and response for one output. For a class they
// are a probability and a share of the row's trials.
type outcome struct {
	predicted, observed float64
	weight, trials      float64 // The weight includes the trials.
	// rank orders the predictions, also where probabilities round to 0 or 1.
	rank float64
}

// outcomesOf returns, for each output, the rows of positive weight in order of rank.
func outcomesOf(res *lariat.Result, df *dataframe.Frame, opts []lariat.Option) ([][]outcome, error) {
	if df == nil {
		return nil, errNoRows
	}
	p, err := res.Compare(df, opts...)
	if err != nil {
		return nil, err
	}
	n, trials, labels := p.Y.Len(), score.Totals(p.Family, p.Y), p.Y.Labels()
	outcomes := make([][]outcome, len(p.Link)/n)
	mean := make([]float64, len(outcomes))
	for i := range n {
		row := outcome{weight: 1, trials: 1}
		if p.Weights != nil {
			row.weight = p.Weights[i]
		}
		if trials != nil {
			row.trials = trials[i]
		}
		row.weight *= row.trials
		if row.weight == 0 {
			continue
		}
		for k := range mean {
			mean[k] = p.Link[k*n+i]
		}
		p.Family.Mean(mean)
		for k := range mean {
			row.predicted, row.rank = mean[k], mean[k]
			class := k
			if len(mean) == 1 {
				row.rank, class = p.Link[i], 1
			}
			row.observed = 0
			if labels == nil {
				row.observed = p.Y.Column(k)[i] / row.trials
			} else if labels[i] == class {
				row.observed = 1
			}
			outcomes[k] = append(outcomes[k], row)
		}
	}
	if outcomes[0] == nil {
		return nil, errorf("every row has a weight of 0")
	}
	for _, rows := range outcomes {
		slices.SortFunc(rows, func(a, b outcome) int { return cmp.Compare(a.rank, b.rank) })
	}
	return outcomes, nil
}

var errNoRows = errorf("the plot needs rows with their response; a model does not keep those that it was fitted to")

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
