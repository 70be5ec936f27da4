package profile

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/formula"
)

// mostCells bounds a table's combinations of levels, whether or not they have rows.
const mostCells = 1 << 25

// A Shape lays out a table, so that each of its terms is linear in its numbers within
// any one of its cells.
type Shape struct {
	Terms   []*Term
	Factors []formula.Variable // of all the terms
	Cells   int                // combinations of their levels, the first varying fastest

	// The numbers are the columns of each distinct product that the terms have, end to end.
	Width    int
	First    []int // for each term, where its columns start among them, or −1 if it has only factors
	products []*Term
}

// NewShape returns the shape of a table of the given terms.
func NewShape(terms []*Term) Shape {
	s := Shape{Terms: terms, Cells: 1}
	same := func(a, b formula.Variable) bool { return a.Call == b.Call }
	for _, t := range terms {
		for _, v := range t.Factors {
			if IndexOf(s.Factors, v) < 0 {
				s.Factors = append(s.Factors, v)
				s.Cells = int(min(int64(s.Cells)*int64(len(v.Levels)), mostCells+1))
			}
		}
		twin := slices.IndexFunc(terms, func(u *Term) bool { return slices.EqualFunc(t.Numbers, u.Numbers, same) })
		switch {
		case t.Numbers == nil:
			s.First = append(s.First, -1)
		case twin < len(s.First):
			s.First = append(s.First, s.First[twin])
		default:
			s.First, s.products = append(s.First, s.Width), append(s.products, t)
			s.Width += t.Width
		}
	}
	return s
}

// Merge returns, for each of the shape's given cells, the one that it falls in among the
// cells of some of its factors.
func (s Shape) Merge(cells []int, factors []formula.Variable) []int {
	merged, stride := make([]int, len(cells)), 1
	for _, v := range factors {
		within := 1
		for _, before := range s.Factors[:IndexOf(s.Factors, v)] {
			within *= len(before.Levels)
		}
		for c, cell := range cells {
			merged[c] += cell / within % len(v.Levels) * stride
		}
		stride *= len(v.Levels)
	}
	return merged
}

// An Evaluator gives the values of any variable in some rows.
type Evaluator func(formula.Variable) (formula.Values, error)

// Once returns an evaluator that remembers what e gave.
func (e Evaluator) Once() Evaluator {
	known := map[string]formula.Values{}
	return func(v formula.Variable) (formula.Values, error) {
		if values, ok := known[v.Call]; ok {
			return values, nil
		}
		values, err := e(v)
		if err == nil {
			known[v.Call] = values
		}
		return values, err
	}
}

// Cells returns the cell of each of the n rows, or −1 where a factor has no level.
func (e Evaluator) Cells(factors []formula.Variable, n int) ([]int32, error) {
	cells, stride := make([]int32, n), int32(1)
	for _, v := range factors {
		values, err := e(v)
		if err != nil {
			return nil, err
		}
		for i, code := range values.Codes {
			if code < 0 || cells[i] < 0 {
				cells[i] = -1
			} else {
				cells[i] += code * stride
			}
		}
		stride *= int32(len(v.Levels))
	}
	return cells, nil
}

// Product returns the columns of the product of some numbers, in the rows from lo up to hi.
// It is nil for no numbers.
func (e Evaluator) Product(numbers []formula.Variable, lo, hi int) (product [][]float64, _ error) {
	for _, v := range numbers {
		values, err := e(v)
		if err != nil {
			return nil, err
		}
		var next [][]float64
		for _, column := range values.Columns {
			if product == nil {
				next = append(next, column[lo:hi])
			}
			for _, so := range product {
				next = append(next, floats.MulTo(make([]float64, hi-lo), so, column[lo:hi]))
			}
		}
		product = next
	}
	return product, nil
}

// Block is how many rows of a product are formed at once.
const Block = 2048
