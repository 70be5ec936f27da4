// Package profile sums up a model's training rows, so that the model can be explained
// without them. A profile holds counts, means, covariances and quantiles. It lists no rows,
// but the mean of a cell of one row is that row's value.
//
// Its factors are never coded. A term is taken as one function of its numbers for each
// cell, a combination of its factors' levels. So nothing here depends on a reference level,
// and a factor of k levels costs k numbers and not k².
package profile

import (
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
)

// A Profile sums up some rows, for the terms that it was asked about.
type Profile struct {
	Tables map[int]*Table    // by the first column of their term
	Ranges map[string]*Range // by the name of an input that is not text, or of a term that is a quantity
}

// A Table has the moments of a term and of those below it, within each cell that has
// rows. Its [Shape] says what the cells and the numbers are.
type Table struct {
	Terms []int // by their first columns: the term itself, and then those below it

	Cells    []int // ascending
	Rows     []int
	Weight   []float64
	Exposure []float64 // Σ exp(offset), if there are factors, a log link and an offset

	Mean       []float64 // for each cell, of each number
	Covariance []float64 // for each cell, the lower triangle by rows, with the weight as divisor
}

// A Range says what values an input took. Dates are in days.
type Range struct {
	Min, Max float64
	// Quantiles are weighted, and evenly spaced in probability strictly between 0 and 1. They
	// come from a sample of long data. A matrix's column has its mean alone.
	Quantiles []float64
	Whole     bool // every value is a whole number
	Missing   int  // rows
}

// Middle returns the median.
func (r *Range) Middle() float64 { return r.Quantiles[len(r.Quantiles)/2] }

// Check reports the first way in which p does not suit the terms of its model.
func (p *Profile) Check(s *model.Spec) error {
	starts := slices.Sorted(maps.Keys(p.Tables))
	if len(starts) > 0 && (starts[0] < 0 || starts[len(starts)-1] >= len(s.Names)) {
		return model.Errorf("the profile has a column outside the design")
	}
	terms := NewTerms(s, starts)
	for _, start := range starts {
		if t := p.Tables[start]; len(t.Terms) == 0 || t.Terms[0] != start || !t.suits(terms) {
			return model.Errorf("the profile does not suit the term of the column %s", s.Names[start])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Ranges)) {
		if !p.Ranges[name].isSound() {
			return model.Errorf("the profile's range of %s is impossible", name)
		}
	}
	return nil
}

// suits reports whether t has the shape that its terms give it, and possible values.
func (t *Table) suits(terms *Terms) bool {
	members := model.Map(t.Terms, terms.At)
	if slices.Contains(members, nil) ||
		slices.ContainsFunc(members[1:], func(lower *Term) bool { return !lower.IsBelow(members[0]) }) {
		return false
	}
	shape, n := NewShape(members), len(t.Cells)
	return n > 0 && shape.Cells <= mostCells &&
		slices.IsSorted(t.Cells) && t.Cells[0] >= 0 && t.Cells[n-1] < shape.Cells &&
		len(t.Rows) == n && len(t.Weight) == n && (len(t.Exposure) == 0 || len(t.Exposure) == n) &&
		len(t.Mean) == n*shape.Width && len(t.Covariance) == n*triangle(shape.Width) &&
		slices.Min(t.Rows) > 0 && slices.Min(t.Weight) > 0 && t.isFinite()
}

func (t *Table) isFinite() bool {
	return numeric.FirstNonFinite(slices.Concat(t.Weight, t.Exposure, t.Mean, t.Covariance)) < 0
}

func (r *Range) isSound() bool {
	values := slices.Concat([]float64{r.Min}, r.Quantiles, []float64{r.Max})
	return len(r.Quantiles) > 0 && slices.IsSorted(values) && numeric.FirstNonFinite(values) < 0 &&
		numeric.Finite(r.Max-r.Min) && r.Missing >= 0
}

// triangle is the number of entries in the lower triangle of a matrix of order n.
func triangle(n int) int { return n * (n + 1) / 2 }
