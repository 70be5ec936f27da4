package profile

import (
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/model"
)

// sums are those from which a table follows.
type sums struct {
	Shape
	slot        []int32 // for each cell, one more than its index in cells, or 0 until it has a row
	cells       []cellSums
	hasExposure bool
}

// cellSums are taken about the cell's first row, so that a distant origin costs no digits.
type cellSums struct {
	rows             int
	weight, exposure float64
	origin           []float64
	first, second    []float64 // Σ w·d and the lower triangle of Σ w·d·dᵀ, for d = numbers − origin
}

// add takes in some rows. allWeighted says that none has a weight of 0.
func (s *sums) add(e Evaluator, weights, exposure []float64, allWeighted bool) error {
	if s.Factors == nil && s.Width == 1 && allWeighted {
		return s.addNumber(e, weights)
	}
	cells, err := e.Cells(s.Factors, len(weights))
	if err != nil {
		return err
	}
	s.hasExposure = exposure != nil && s.Factors != nil
	d := make([]float64, s.Width)
	for lo := 0; lo < len(cells); lo += Block {
		hi := min(lo+Block, len(cells))
		var numbers [][]float64
		for _, t := range s.products {
			product, err := e.Product(t.Numbers, lo, hi)
			if err != nil {
				return err
			}
			numbers = append(numbers, product...)
		}
		for i, cell := range cells[lo:hi] {
			w := weights[lo+i]
			if cell < 0 || w == 0 {
				continue
			}
			if s.slot[cell] == 0 {
				s.open(cell, numbers, i)
			}
			c := &s.cells[s.slot[cell]-1]
			c.rows++
			c.weight += w
			if exposure != nil {
				c.exposure += exposure[lo+i]
			}
			second := c.second
			for j, column := range numbers {
				d[j] = column[i] - c.origin[j]
				weighted := w * d[j]
				c.first[j] += weighted
				for k, other := range d[:j+1] {
					second[k] += weighted * other
				}
				second = second[j+1:]
			}
		}
	}
	return nil
}

// addNumber is [sums.add] for the commonest table, of one number, whose sums stay in registers.
func (s *sums) addNumber(e Evaluator, weights []float64) error {
	x, err := e.Product(s.products[0].Numbers, 0, len(weights))
	if err != nil || len(weights) == 0 {
		return err
	}
	if s.cells == nil {
		s.open(0, x, 0)
	}
	c := &s.cells[0]
	c.rows += len(weights)
	c.weight += kernel.Sum(weights)
	var first, second float64
	origin := c.origin[0]
	for i, v := range x[0][:len(weights)] {
		weighted := weights[i] * (v - origin)
		first += weighted
		second += weighted * (v - origin)
	}
	c.first[0] += first
	c.second[0] += second
	return nil
}

// open starts a cell's sums at row i of the numbers.
func (s *sums) open(cell int32, numbers [][]float64, i int) {
	s.cells = append(s.cells, cellSums{
		origin: model.Map(numbers, func(column []float64) float64 { return column[i] }),
		first:  make([]float64, s.Width), second: make([]float64, triangle(s.Width)),
	})
	s.slot[cell] = int32(len(s.cells))
}

func (s *sums) table() *Table {
	t := &Table{Terms: model.Map(s.Terms, func(t *Term) int { return t.Start })}
	for cell, slot := range s.slot {
		if slot == 0 {
			continue
		}
		c := s.cells[slot-1]
		t.Cells, t.Rows, t.Weight = append(t.Cells, cell), append(t.Rows, c.rows), append(t.Weight, c.weight)
		if s.hasExposure {
			t.Exposure = append(t.Exposure, c.exposure)
		}
		for j := range s.Width {
			shift := c.first[j] / c.weight
			t.Mean = append(t.Mean, c.origin[j]+shift)
			for k := range j + 1 {
				t.Covariance = append(t.Covariance, (c.second[triangle(j)+k]-shift*c.first[k])/c.weight)
			}
		}
	}
	if numeric.FirstNonFinite(t.Exposure) >= 0 {
		t.Exposure = nil
	}
	return t
}
