package infer

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// units are what a split keeps whole: single rows, or clusters of them.
type units struct {
	rows    [][]int
	class   []int     // the highest among each unit's rows
	weights []float64 // of all the problem's rows
}

func newUnits(prob glmpath.Problem, cluster []int) units {
	rows, class := weightedRows(prob), classesOf(prob)
	unitOf, count := renumber(pick(cluster, rows), len(rows))
	u := units{rows: make([][]int, count), class: make([]int, count), weights: prob.Weights}
	if u.weights == nil {
		u.weights = slices.Repeat([]float64{1}, prob.Y.Len())
	}
	for k, i := range rows {
		unit := unitOf[k]
		u.rows[unit], u.class[unit] = append(u.rows[unit], i), max(u.class[unit], class[i])
	}
	return u
}

// classesOf returns what the halves share evenly: each row's class, or whether it has the event.
func classesOf(prob glmpath.Problem) []int {
	if labels := prob.Y.Labels(); labels != nil {
		return labels
	}
	class, events, binomial := make([]int, prob.Y.Len()), prob.Y.Events(), is[family.Binomial](prob.Family)
	for i, y := range prob.Y.Column(0) {
		if events != nil && events[i] || binomial && y > 0 {
			class[i] = 1
		}
	}
	return class
}

// half draws a split and returns the weights of its side 0 or 1. Both have the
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
