package infer

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// units are what a split keeps whole: single rows, or clusters of them.
type units struct {
	rows    [][]int
	class   []int     // the highest among each unit's rows
	weights []float64 // of all the problem's rows
}

// newUnits gathers the rows of positive weight by cluster, which may be nil.
func newUnits(prob glmpath.Problem, cluster []int) units {
	u := units{rows: folds.Group(weightedRows(prob), cluster), weights: prob.Weights}
	// In order of appearance, the halves of a seed do not depend on the labels.
	slices.SortFunc(u.rows, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	if u.weights == nil {
		u.weights = slices.Repeat([]float64{1}, prob.Y.Len())
	}
	class := classesOf(prob)
	for _, rows := range u.rows {
		u.class = append(u.class, slices.Max(numeric.Pick(class, rows)))
	}
	return u
}

// classesOf returns what the halves share evenly: each row's class, or whether it has the event.
func classesOf(prob glmpath.Problem) []int {
	if labels := prob.Y.Labels(); labels != nil {
		return labels
	}
	class, events := make([]int, prob.Y.Len()), prob.Y.Events()
	binomial := family.Describe(prob.Family).Response == family.TwoClasses
	for i, y := range prob.Y.Column(0) {
		if events != nil && events[i] || binomial && y > 0 {
			class[i] = 1
		}
	}
	return class
}

// half draws a split and returns the weights of its side 0 or 1. The units are
// shuffled within their classes and dealt to the sides in turn. Both sides have the
// same number of units, so an odd one is left out.
func (u units) half(rng *rand.Rand, side int) []float64 {
	order := rng.Perm(len(u.rows))[:len(u.rows)&^1]
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(u.class[a], u.class[b]) })
	weights := make([]float64, len(u.weights))
	for at := side; at < len(order); at += 2 {
		for _, i := range u.rows[order[at]] {
			weights[i] = u.weights[i]
		}
	}
	return weights
}
