package model

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// ColumnMeans are the weighted means of a formula's columns over the training rows. A term's
// average effect, which stands in for a level that training did not see, follows from them.
type ColumnMeans struct {
	Means  []float64 // nil for an outside matrix, or if a saved model lacks them
	weight float64   // of the rows so far
}

// AddMeans takes in the rows of a training design. Nil weights are ones, and a row counts
// once for each of its trials.
func (s *Spec) AddMeans(d *formula.Design, y family.Response, weights []float64) {
	if d.X == nil {
		return
	}
	shares := slices.Clone(weights)
	if shares == nil {
		shares = slices.Repeat([]float64{1}, len(d.Rows))
	}
	if trials := score.Totals(s.Family, y); trials != nil {
		floats.Mul(shares, trials)
	}
	before := s.weight
	s.weight += floats.Sum(shares)
	if s.weight == before {
		return
	}
	// Shares of the whole weight cannot overflow, as sums might.
	for i := range shares {
		shares[i] /= s.weight
	}
	means := columns.Totals(storage.Of(d.X), shares)
	if s.Means != nil {
		floats.AddScaled(means, before/s.weight, s.Means)
	}
	s.Means = means
}
