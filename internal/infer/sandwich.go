package infer

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
)

// A Sandwich is a kind of robust variance, in the terms of MacKinnon and White (1985).
type Sandwich uint8

// With None, variances are those that the model implies.
const (
	None Sandwich = iota
	HC0
	HC1
	HC2
	HC3
)

// A meat adds up rows' contributions to an estimate into its robust variance.
type meat struct {
	inflation []float64 // of each row's contribution
	cluster   []int     // of each row, numbered without gaps
	clusters  int
}

// newMeat prepares the sandwich of a model that has so many coefficients for
// each output. The leverage is nil if the model has none.
func (s *sample) newMeat(kind Sandwich, rank int, leverage func(i int) float64) (*meat, error) {
	m := &meat{inflation: slices.Repeat([]float64{1}, s.n)}
	m.cluster, m.clusters = renumber(s.cluster, s.n)
	n, g := float64(s.n), float64(m.clusters)
	switch {
	case kind > HC3:
		return nil, badField("Sandwich", "it is unknown; use HC0, HC1, HC2 or HC3")
	case m.clusters < 2 || s.n <= rank:
		return nil, badField("Sandwich", "it needs more rows than coefficients, and at least two of any groups")
	case kind == HC0:
		return m, nil
	case kind == HC1:
		m.inflation = slices.Repeat([]float64{math.Sqrt(g / (g - 1) * (n - 1) / (n - float64(rank)))}, s.n)
		return m, nil
	case leverage == nil || s.cluster != nil:
		return nil, badField("Sandwich", "HC2 and HC3 need each row's leverage, which Cox models, multinomial models and grouped rows lack; use HC0 or HC1")
	}
	for i := range m.inflation {
		slack := 1 - leverage(i)
		if slack < 1e-10 {
			return nil, &glmpath.InputError{Field: "Sandwich", Row: s.rows[i], Column: -1,
				Reason: "the row alone settles a coefficient, so HC2 and HC3 are undefined; use HC0 or HC1"}
		}
		if kind == HC2 {
			slack = math.Sqrt(slack)
		}
		m.inflation[i] = 1 / slack
	}
	return m, nil
}

func (m *meat) variance(contribution []float64) (sum float64) {
	totals := make([]float64, m.clusters)
	for i, c := range contribution {
		totals[m.cluster[i]] += c * m.inflation[i]
	}
	for _, total := range totals {
		sum += total * total
	}
	return sum
}

// renumber numbers n labels from 0 in order of appearance. Nil labels all differ.
func renumber(labels []int, n int) (numbers []int, count int) {
	numbers = make([]int, n)
	if labels == nil {
		for i := range numbers {
			numbers[i] = i
		}
		return numbers, n
	}
	seen := make(map[int]int)
	for i, label := range labels {
		if _, ok := seen[label]; !ok {
			seen[label] = len(seen)
		}
		numbers[i] = seen[label]
	}
	return numbers, len(seen)
}
