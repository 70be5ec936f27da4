package score

import (
	"math"
	"slices"
)

// A Cut flags the rows from the highest prediction down to one rank.
type Cut struct {
	Predicted float64 // the least that is flagged
	Weight    float64 // Σ w over the flagged rows
	Events    float64 // Σ w·y, so the true positives, or the claims
	Others    float64 // Σ w·(1 − y), so the false positives
}

// Cuts has a cut for each distinct rank, so the last flags every row. Tied rows are
// flagged together, and no curve depends on their order.
type Cuts []Cut

// CutsOf returns those of one or more outcomes in order of rank.
func CutsOf(outcomes []Outcome) (cuts Cuts) {
	var at Cut
	for i, o := range slices.Backward(outcomes) {
		at.Predicted = o.Predicted
		at.Weight += o.Weight
		at.Events += o.Weight * o.Observed
		at.Others += o.Weight * (1 - o.Observed)
		if i == 0 || outcomes[i-1].Rank != o.Rank {
			cuts = append(cuts, at)
		}
	}
	return cuts
}

// All returns the cut that flags every row.
func (cuts Cuts) All() Cut { return cuts[len(cuts)-1] }

// area returns that under the share of the events against the share of x. It is a sum of
// trapezoids, so a tied pair counts as a half.
func (cuts Cuts) area(x func(Cut) float64) (sum float64) {
	var last Cut
	all := cuts.All()
	for _, c := range cuts {
		sum += (x(c) - x(last)) / x(all) * (c.Events + last.Events) / all.Events / 2
		last = c
	}
	return sum
}

// AUC returns the area under the ROC curve. It is NaN unless there are both events and others.
func (cuts Cuts) AUC() float64 { return cuts.area(func(c Cut) float64 { return c.Others }) }

// Gini returns twice the area between the Lorenz curve and the diagonal. It is NaN if nothing happened.
func (cuts Cuts) Gini() float64 { return 2*cuts.area(func(c Cut) float64 { return c.Weight }) - 1 }

// AveragePrecision returns Σ (the rise in recall)·(the precision) over the cuts, which unlike
// trapezoids does not flatter a curve. It is NaN unless there are both events and others.
func (cuts Cuts) AveragePrecision() (sum float64) {
	var last Cut
	all := cuts.All()
	if !(all.Events > 0 && all.Others > 0) {
		return math.NaN()
	}
	for _, c := range cuts {
		sum += (c.Events - last.Events) / all.Events * (c.Events / c.Weight)
		last = c
	}
	return min(sum, 1)
}

// BestGini returns the Gini of predictions that equal the responses.
func BestGini(outcomes []Outcome) float64 {
	perfect := slices.Clone(outcomes)
	for i := range perfect {
		perfect[i].Rank = perfect[i].Observed
	}
	SortByRank(perfect)
	return CutsOf(perfect).Gini()
}

// Thresholds returns the distinct decisions that a threshold on the probability can make, from
// the fewest rows flagged to all. Each Predicted is such a threshold, in (0, 1]. It lies midway
// between two predictions, so that rounding moves no row across it.
func (cuts Cuts) Thresholds() (decisions Cuts) {
	var flagged Cut
	above := 1.0
	for _, c := range append(slices.Clip(cuts), Cut{}) {
		if above-c.Predicted > tie*above {
			flagged.Predicted = (above + c.Predicted) / 2
			decisions = append(decisions, flagged)
		}
		flagged, above = c, c.Predicted
	}
	return decisions
}
