package glasso

import (
	"math"
	"slices"
)

// A Rule sets variables, or pairs of them, aside before the solver starts on a λ.
type Rule int

const (
	// Auto applies [Safe], then solves each connected component of the graph |Sᵢⱼ| > λ by
	// itself (Witten, Friedman and Simon, 2011; Mazumder and Hastie, 2012). It discards every
	// variable that another rule does, and is the default.
	Auto Rule = iota
	// Safe discards variable i if no |Sᵢⱼ| exceeds λ: rule (39) of Tibshirani et al. (2012).
	Safe
	// Strong discards variable i if every |Σᵢⱼ − Sᵢⱼ| is under 2λ − λ′, where Σ is the fitted
	// covariance at the previous value λ′: their rule (38). A KKT check follows.
	Strong
	// None discards nothing.
	None
	// Elementwise is the strong rule for single entries: it discards Θᵢⱼ if |Σᵢⱼ − Sᵢⱼ| is under
	// 2λ − λ′, and so all that [Strong] does. Each regression solves for the entries that are kept,
	// and then checks the KKT conditions of the others.
	Elementwise
)

// split returns the sets of variables to solve at λ, each in ascending order.
// A variable that is in none of them has no edges.
func (f *fitter) split(lambda float64) [][]int {
	var kept []int
	for i, largest := range f.largest {
		if f.keeps(i, lambda, largest) {
			kept = append(kept, i)
		}
	}
	switch {
	case len(kept) == 0:
		return nil
	case f.opts.Screen == Auto:
		return components(&f.s, kept, lambda)
	}
	return [][]int{kept}
}

// keeps reports whether the rule keeps variable i, whose largest |Sᵢⱼ| is given. A discarded
// variable has Σᵢⱼ = 0 whatever the others do. Its KKT conditions are thus |Sᵢⱼ| ≤ λ, which is
// the safe rule, and they can be checked before anything is solved.
func (f *fitter) keeps(i int, lambda, largest float64) bool {
	violatesKKT := largest > lambda
	switch f.opts.Screen {
	case None:
		return true
	case Strong, Elementwise:
		return f.largestGradient(i) >= 2*lambda-f.lambda || violatesKKT
	}
	return violatesKKT
}

// largestGradient returns max |Σᵢⱼ − Sᵢⱼ| over j ≠ i at the previous λ.
func (f *fitter) largestGradient(i int) (largest float64) {
	home := f.home[i]
	for j, s := range f.s.row(i) {
		if home.block != nil && home.block == f.home[j].block {
			s -= home.block.w.at(home.index, f.home[j].index)
		}
		if j != i {
			largest = max(largest, math.Abs(s))
		}
	}
	return largest
}

// screenEntries applies [Elementwise] to a block that holds the solution at its last λ.
// An entry that is an edge there stays, even if a loose solve has left it short of the bound.
func (b *block) screenEntries(lambda float64) {
	n := len(b.vars)
	kept := make([][]int32, n)
	for i := range n {
		for j := range i {
			isEdge := b.beta.at(i, j) != 0 || b.beta.at(j, i) != 0
			if isEdge || math.Abs(b.w.at(i, j)-b.s.at(i, j)) >= 2*lambda-b.lambda {
				kept[i], kept[j] = append(kept[i], int32(j)), append(kept[j], int32(i))
			}
		}
	}
	b.lasso.kept = kept
}

// screened returns the number of the block's pairs that were kept, and of its edges that were not.
func (b *block) screened() (pairs, violations int) {
	if b.lasso.kept == nil {
		return len(b.vars) * (len(b.vars) - 1) / 2, 0
	}
	for _, row := range b.lasso.kept {
		pairs += len(row)
	}
	for _, e := range b.entries {
		if _, found := slices.BinarySearch(b.lasso.kept[e.i], e.j); !found {
			violations++
		}
	}
	return pairs / 2, violations
}

// components uses up vars to find the connected components of the graph |Sᵢⱼ| > λ, by
// breadth-first search. They are exactly those of the solution's own graph.
func components(s *square, vars []int, lambda float64) (sets [][]int) {
	for len(vars) > 0 {
		set := []int{vars[0]}
		vars = vars[1:]
		for next := 0; next < len(set); next++ {
			row, rest := s.row(set[next]), vars[:0]
			for _, j := range vars {
				if math.Abs(row[j]) > lambda {
					set = append(set, j)
				} else {
					rest = append(rest, j)
				}
			}
			vars = rest
		}
		slices.Sort(set)
		sets = append(sets, set)
	}
	// The largest go first, so that threads finish together.
	slices.SortStableFunc(sets, func(a, b []int) int { return len(b) - len(a) })
	return sets
}
