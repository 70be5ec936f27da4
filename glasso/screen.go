package glasso

import (
	"math"
	"slices"
)

// A Rule sets variables aside before the solver starts on a λ.
type Rule int

const (
	// Auto applies [Safe], then solves each connected component of the graph |Sᵢⱼ| > λ by
	// itself (Witten, Friedman and Simon, 2011; Mazumder and Hastie, 2012). It discards all that
	// the other rules do, and is the default.
	Auto Rule = iota
	// Safe discards variable i if no |Sᵢⱼ| exceeds λ: rule (39) of Tibshirani et al. (2012).
	Safe
	// Strong discards variable i if every |Σᵢⱼ − Sᵢⱼ| is under 2λ − λ′, where Σ is the fitted
	// covariance at the previous value λ′: their rule (38). A KKT check follows.
	Strong
	// None discards nothing.
	None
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
	case Strong:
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
