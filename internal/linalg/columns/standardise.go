package columns

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A ValueError locates an entry that is not finite, or so large that its square is not.
type ValueError struct {
	Row, Column int
	Value       float64
}

func (e *ValueError) Error() string {
	return fmt.Sprintf("row index %d, column index %d is %g", e.Row, e.Column, e.Value)
}

// Locate returns the error for a column whose moments are not finite.
func Locate(s Store, j int) *ValueError {
	worst := &ValueError{Column: j}
	NonZeros(s, j, func(i int, v float64) {
		if numeric.Finite(worst.Value) && !(math.Abs(v) <= math.Abs(worst.Value)) {
			worst.Row, worst.Value = i, v
		}
	})
	return worst
}

// Standardise reads X once, to check it, to fill in the view's scaling under
// weights that sum to 1, and to multiply the working columns by the residual of
// each output. It returns those products, with column j of output k at k*p+j.
func (v *View) Standardise(ctx context.Context, weights, residual []float64, centred, scaled bool) ([]float64, error) {
	n, p := v.store.Dims()
	v.Scaling, v.weights = NewScaling(p, centred, scaled), weights
	outputs := len(residual) / n
	gradient := make([]float64, outputs*p)
	if centred {
		v.shareCentres()
	}
	total := kernel.Sum(residual[:n])
	scratch := make([][]float64, v.threads)
	// Runs of columns are short enough to stay in cache for the later outputs.
	parallel.Ranges(v.threads, p, 2*v.grain, func(lo, hi, worker int) {
		if ctx.Err() != nil {
			return
		}
		v.store.moments(v.Mean[lo:hi], v.Inverse[lo:hi], gradient[lo:hi], lo, nil, weights, residual[:n])
		for j := lo; j < hi; j++ {
			mean, square, shift := v.Mean[j], v.Inverse[j], 0.0
			if mean*mean > 0.99*square {
				// The variance would lose digits: read the column again, about its mean.
				shift = mean
				mean, square, gradient[j] = v.shiftedMoments(&scratch[worker], j, shift, residual[:n])
			}
			v.Inverse[j] = 0
			if !numeric.Finite(square) {
				v.Mean[j] = math.NaN()
				continue
			}
			v.Set(j, shift+mean, square-mean*mean)
			gradient[j] = (gradient[j] - (v.Centre(j)-shift)*total) * v.Inverse[j]
		}
		v.splitCentres(lo, hi)
		if t, ok := v.store.(*table); ok {
			v.table = t.centred(v.eager) // Its columns are all in one range.
		}
		if outputs > 1 {
			cols := Sequence(lo, hi)
			for k := 1; k < outputs; k++ {
				v.Dots(gradient[k*p+lo:], cols, residual[k*n:][:n], 0)
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if j := slices.IndexFunc(v.Mean, math.IsNaN); j >= 0 {
		return nil, Locate(v.store, j)
	}
	return gradient, nil
}

func (v *View) shiftedMoments(scratch *[]float64, j int, shift float64, r []float64) (sum, square, cross float64) {
	if *scratch == nil {
		*scratch = make([]float64, len(r))
	}
	v.store.Load(*scratch, j, shift, 1, nil, 0)
	var out [3]float64
	kernel.Moments(out[:1], out[1:2], out[2:], *scratch, len(r), nil, v.weights, r)
	return out[0], out[1], out[2]
}

// shareCentres decides who subtracts each mean. The kernels do it for a full
// column, which is exact. Doing so for a column with gaps would fill them, so
// its mean is taken off the result instead; the gaps make its spread large
// enough for that to be harmless.
func (v *View) shareCentres() {
	_, p := v.store.Dims()
	if !ByTerms(v.store) && !v.Sparse() {
		v.eager = v.Mean
		return
	}
	v.lazy = v.Mean
	for j := range p {
		if v.store.full(j) {
			v.eager, v.lazy = make([]float64, p), make([]float64, p)
			return
		}
	}
}

func (v *View) splitCentres(lo, hi int) {
	if v.eager == nil || v.lazy == nil {
		return
	}
	for j := lo; j < hi; j++ {
		if v.store.full(j) {
			v.eager[j] = v.Mean[j]
		} else {
			v.lazy[j] = v.Mean[j]
		}
	}
}

// Sequence returns the indices from lo up to hi.
func Sequence(lo, hi int) []int32 {
	list := make([]int32, hi-lo)
	for i := range list {
		list[i] = int32(lo + i)
	}
	return list
}
