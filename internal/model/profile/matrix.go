package profile

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/matrix"
)

// NonZeros calls do for each entry of column j that is not 0. It copies nothing. A file
// must be read within [storage.Guard].
func NonZeros(x mat.Matrix, j int, do func(i int, v float64)) {
	switch x.(type) {
	case *matrix.Matrix, *matrix.File:
		columns.NonZeros(storage.Of(x), j, do)
		return
	}
	for i, v := range mat.Col(nil, j, x) {
		if v != 0 {
			do(i, v)
		}
	}
}

// ofMatrix profiles some columns of a matrix, in time that goes with their nonzero entries.
func ofMatrix(terms []*Term, rows Rows, weights []float64) (*Profile, error) {
	n, _ := rows.Matrix.Dims()
	total, used := floats.Sum(weights), floats.Count(func(w float64) bool { return w > 0 }, weights)
	weights = model.Spread(weights, rows.Indices, n, 0)
	return storage.Guard(rows.Matrix, func() (*Profile, error) {
		p := &Profile{Tables: map[int]*Table{}, Ranges: map[string]*Range{}}
		var values, shares []float64
		for _, t := range terms {
			values, shares = values[:0], shares[:0]
			NonZeros(rows.Matrix, t.Start, func(i int, v float64) {
				if weights[i] > 0 {
					values, shares = append(values, v), append(shares, weights[i]/total)
				}
			})
			// The zeros count as one value.
			if len(values) < used {
				values, shares = append(values, 0), append(shares, max(0, 1-floats.Sum(shares)))
			}
			mean, variance := floats.Dot(values, shares), 0.0
			r := &Range{Min: math.Inf(1), Max: math.Inf(-1), Whole: true}
			for i, v := range values {
				r.hold(v)
				variance += shares[i] * (v - mean) * (v - mean)
			}
			r.Quantiles = []float64{min(max(mean, r.Min), r.Max)}
			table := &Table{
				Terms: []int{t.Start}, Cells: []int{0}, Rows: []int{used}, Weight: []float64{total},
				Mean: []float64{mean}, Covariance: []float64{variance},
			}
			if r.isSound() && table.isFinite() {
				p.Tables[t.Start], p.Ranges[t.Name] = table, r
			}
		}
		return p, nil
	})
}
