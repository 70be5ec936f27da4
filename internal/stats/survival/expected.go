package survival

import (
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

// Expected returns the events that the curves expect of each row of y: its hazard over its time at
// risk. After a competing event at T, the hazard at t still counts, by the chance G(t−)/G(T−) that the
// row would have been followed. G is the censoring curve of its stratum among these rows.
func (c Curves) Expected(y family.Response, weights []float64) ([]float64, error) {
	data, err := checkedData(y, weights, make([]float64, y.Len()))
	if err != nil {
		return nil, err
	}
	expected := make([]float64, y.Len())
	for i, stop := range data.Stop {
		from := math.Inf(-1)
		if data.Start != nil {
			from = data.Start[i]
		}
		expected[i] = c.Hazards[c.Of[i]].Between(from, stop, c.Eta[i])
	}
	if data.Competing == nil {
		return expected, nil
	}
	for _, rows := range data.ByStratum() {
		censoring, tails := data.Censoring(rows), map[int][]float64{}
		for _, i := range rows {
			if !data.Competing[i] || data.Weight[i] == 0 {
				continue
			}
			k := c.Of[i]
			h := c.Hazards[k]
			if tails[k] == nil {
				tails[k] = h.followedTails(censoring)
			}
			later := tails[k][passed(h.Time, data.Stop[i])] / censoring.Before(data.Stop[i])
			expected[i] += math.Exp(math.Log(later) + (c.Eta[i] - h.Centre))
		}
	}
	return expected, nil
}

// followedTails returns Σ G(t−)·ΔΛ(t) from each event time on, and then 0.
func (h Hazard) followedTails(g riskset.Censoring) []float64 {
	tails := make([]float64, len(h.Time)+1)
	for k := len(h.Time) - 1; k >= 0; k-- {
		jump := h.Cumulative[k]
		if k > 0 {
			jump -= h.Cumulative[k-1]
		}
		tails[k] = tails[k+1] + g.Before(h.Time[k])*jump
	}
	return tails
}
