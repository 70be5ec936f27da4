package glasso

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A table holds observations by column.
type table struct {
	rows, cols, stride int
	data               []float64
}

func newTable(rows, cols int) *table {
	stride := kernel.PanelStride(rows)
	return &table{rows, cols, stride, kernel.Aligned(cols * stride)}
}

func (x *table) col(j int) []float64 { return x.data[j*x.stride:][:x.rows] }

// readTable copies X, and refuses a value that is not finite or a column that is constant.
func readTable(p Problem) (*table, error) {
	x := newTable(p.X.Dims())
	// Strips of rows suit the cache whether X is stored by row or by column.
	const strip = 64
	for first := 0; first < x.rows; first += strip {
		for j := range x.cols {
			for i := first; i < min(first+strip, x.rows); i++ {
				v := p.X.At(i, j)
				if !numeric.Finite(v) {
					return nil, fmt.Errorf("%w: row %d, %s is %g; drop the row or fill it in",
						ErrNotFinite, i+1, p.column(j), v)
				}
				x.col(j)[i] = v
			}
		}
	}
	for j := range x.cols {
		if floats.Min(x.col(j)) == floats.Max(x.col(j)) {
			return nil, fmt.Errorf("%w: %s is always %g; drop it", ErrConstant, p.column(j), x.col(j)[0])
		}
	}
	return x, nil
}

// means works relative to the first row, so that a large offset costs no accuracy and a constant
// column centres to exactly zero.
func (x *table) means() []float64 {
	means, shifted := make([]float64, x.cols), make([]float64, x.rows)
	for j := range means {
		col := x.col(j)
		kernel.Centre(shifted, col, col[0], 1, nil)
		means[j] = col[0] + kernel.Sum(shifted)/float64(x.rows)
	}
	return means
}

// covariance returns the lower triangle of the covariance matrix about the given means m:
//
//	S = Σ (xᵢ − m)(xᵢ − m)ᵀ / n.
//
// Rows are centred before they are multiplied, which avoids cancellation, and a strip at a
// time, which avoids a second copy of X.
func (x *table) covariance(ctx context.Context, means []float64) (square, error) {
	cov, strip := newSquare(x.cols), newTable(min(x.rows, 256), x.cols)
	for first := 0; first < x.rows; first += strip.rows {
		if err := ctx.Err(); err != nil {
			return cov, err
		}
		rows := min(strip.rows, x.rows-first)
		for j, mean := range means {
			kernel.Centre(strip.col(j), x.col(j)[first:][:rows], mean, 1, nil)
		}
		z, weight := strip.data, 1/float64(x.rows)
		kernel.CrossLower(cov.data, cov.stride, z, strip.stride, x.cols, z, strip.stride, rows, 0, weight)
	}
	return cov, nil
}

// sample reduces the rows of a checked problem to their covariance.
func (x *table) sample(ctx context.Context, p Problem) (*sample, error) {
	cov, err := x.covariance(ctx, x.means())
	if err != nil {
		return nil, err
	}
	for j := range cov.n {
		if err := p.checkVariance(j, cov.at(j, j)); err != nil {
			return nil, err
		}
	}
	return newSample(p, cov), nil
}
