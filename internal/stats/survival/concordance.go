package survival

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

// ErrNoPairs reports data in which no row is known to have outlived another.
var ErrNoPairs = errors.New("survival: concordance needs an event that another row of its stratum outlives; " +
	"use more rows or fewer folds")

// Concordance returns Harrell's C: among the pairs of an event and a row of its stratum that is
// at risk then and outlives it, the share in which the event has the larger predictor. A pair
// counts with the product of its weights, and equal predictors score a half. A row with a
// competing event never has this one, and so outlives every event (Wolbers et al. 2009).
//
// It takes O(n log n) time, and returns [ErrNoPairs] if there are none.
func Concordance(y family.Response, weights, eta []float64) (float64, error) {
	data, err := checkedData(y, weights, eta)
	if err != nil {
		return 0, err
	}
	if data.Competing != nil {
		data.Stop = slices.Clone(data.Stop)
		for i, competes := range data.Competing {
			if competes {
				data.Stop[i] = math.Inf(1)
			}
		}
	}
	var agree, all float64
	rank := make([]int, len(eta))
	for _, rows := range data.ByStratum() {
		rows = slices.DeleteFunc(rows, func(i int) bool { return data.Weight[i] == 0 })
		atRisk := fenwick{weight: make([]float64, 1+setRanks(rank, rows, eta))}
		sweep(data, rows,
			func(i, sign int) { atRisk.add(rank[i], sign, data.Weight[i]) },
			func(i int) {
				agree += data.Weight[i] * (atRisk.upTo(rank[i]-1) + atRisk.upTo(rank[i])) / 2
				all += data.Weight[i] * atRisk.upTo(len(atRisk.weight)-1)
			})
	}
	if !(all > 0) {
		return 0, ErrNoPairs
	}
	return min(max(agree/all, 0), 1), nil
}

// setRanks numbers the distinct predictors of the rows from 1 upwards, and returns their count.
func setRanks(rank, rows []int, eta []float64) (distinct int) {
	order := slices.Clone(rows)
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(eta[i], eta[j]) })
	for k, i := range order {
		if k == 0 || eta[i] != eta[order[k-1]] {
			distinct++
		}
		rank[i] = distinct
	}
	return distinct
}

// sweep goes back in time through rows, which are in order of stop time. It calls move as a row
// joins (+1) or leaves (−1) the risk set, and fail for each event once the set holds just the
// rows that outlive it.
func sweep(data riskset.Data, rows []int, move func(row, sign int), fail func(row int)) {
	var leaving []int
	if data.Start != nil {
		leaving = slices.Clone(rows)
		slices.SortFunc(leaving, func(i, j int) int { return cmp.Compare(data.Start[j], data.Start[i]) })
	}
	for len(rows) > 0 {
		first := len(rows) - 1
		now := data.Stop[rows[first]]
		for first > 0 && data.Stop[rows[first-1]] == now {
			first--
		}
		for ; len(leaving) > 0 && data.Start[leaving[0]] >= now; leaving = leaving[1:] {
			move(leaving[0], -1)
		}
		for _, i := range rows[first:] {
			if !data.Event[i] {
				move(i, +1)
			}
		}
		for _, i := range rows[first:] {
			if data.Event[i] {
				fail(i)
			}
		}
		for _, i := range rows[first:] {
			if data.Event[i] {
				move(i, +1)
			}
		}
		rows = rows[:first]
	}
}

// A fenwick tree holds the weight at each rank from 1. Entry r sums the ranks in (r −
// lowest bit of r, r], so that an update and a prefix sum each take O(log n).
type fenwick struct {
	weight []float64
	rows   int
}

// add puts a row in (sign +1) or takes it out (−1).
func (t *fenwick) add(rank, sign int, weight float64) {
	t.rows += sign
	for ; rank < len(t.weight); rank += rank & -rank {
		t.weight[rank] += float64(sign) * weight
	}
}

// upTo returns the weight at ranks up to and including the given one.
func (t *fenwick) upTo(rank int) (sum float64) {
	if t.rows == 0 {
		return 0 // The weights that came and went may have left rounding error.
	}
	for ; rank > 0; rank -= rank & -rank {
		sum += t.weight[rank]
	}
	return sum
}
