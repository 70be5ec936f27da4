package glmpath

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// openAsRows fits the null model, which needs no columns, and then makes the
// first pass over them.
func (f *fit) openAsRows(x columns.Store) error {
	data := objective.Data{X: x, Y: f.prob.Y, Family: f.prob.Family, Offset: f.prob.Offset, Arena: f.arena}
	data.Additive, data.Symmetric = f.family.Additive, f.family.Symmetric
	var err error
	data.LossWeights, data.Weights, err = f.prob.normalisedWeights(rowTotals(f.prob.Family, f.prob.Y), f.arena)
	if err != nil {
		return err
	}
	if len(f.family.Quantiles) > 0 {
		return f.openQuantiles(data)
	}
	if f.family.Robust {
		data.Peak = 1
	}
	rows, err := objective.NewRows(f.ctx, data, f.opts.Threads)
	if err != nil {
		return err
	}
	if err := f.prob.checkOffset(rows.Outputs()); err != nil {
		return err
	}
	f.source, f.held = rows, rows
	forScale := f.family.ForScale
	if err := f.guessScale(); err != nil {
		return err
	}
	if err := f.fitNull(nullRows{rows, f}); err != nil {
		return err
	}
	if err := f.settleNull(nullRows{rows, f}); err != nil {
		return err
	}
	if f.opts.BoundHessian {
		rows.Bound = f.family.HessianBound
	}
	f.design, err = rows.Standardise(f.centred(), f.scaled())
	if err == nil && forScale != nil {
		return f.learnScale(forScale)
	}
	return nameValue(err)
}

func (f *fit) centred() bool { return !f.prob.NoIntercept || f.family.ShiftInvariant }

func (f *fit) scaled() bool { return !f.prob.NoStandardize || f.penalty.Orthonormal }

// rowTotals returns what multiplies the weights if y holds counts of classes, and otherwise nil.
func rowTotals(f family.Family, y family.Response) []float64 {
	if counter, ok := f.(family.Counter); ok && family.Describe(f).Response.HasClasses() {
		return counter.Totals(y)
	}
	return nil
}

// nameValue turns the error for a bad entry of X into the public type.
func nameValue(err error) error {
	bad, ok := errors.AsType[*columns.ValueError](err)
	if !ok {
		return err
	}
	format := "the value is %g; replace it, or drop the row"
	if numeric.Finite(bad.Value) {
		format = "the value %g is too large to square; rescale the column"
	}
	return &InputError{"X", bad.Row, bad.Column, fmt.Sprintf(format, bad.Value)}
}

// bound describes the rows to the cached bound, or returns nil if it would not pay.
func (f *fit) bound() *sieve.Bound {
	rows := f.held
	if rows == nil || rows.View().ByTerms() || f.layout.Groups < 50 {
		return nil
	}
	layout, view, n := f.layout, rows.View(), f.rows
	thin, heaviest := view.Thin() && layout.Span == 1, slices.Max(rows.Weights)
	// A gradient is Σ x·r, which is a weighted product of x with r/w.
	metric := f.arena.Vector(n)
	for i, w := range rows.Weights {
		if !thin {
			w = math.Sqrt(w)
		}
		if w > 0 {
			metric[i] = 1 / w
		}
	}
	var members []int32
	return &sieve.Bound{
		Length:   n * layout.Span,
		Max:      thin,
		Threads:  f.opts.Threads,
		Arena:    f.arena,
		Ceilings: f.ceilings(),
		Residual: func(dst []float64, span int) float64 {
			residual := rows.Residual()[span*len(dst):][:len(dst)]
			for lo := 0; lo < len(dst); lo += n {
				kernel.Mul(dst[lo:], metric, residual[lo:])
			}
			return kernel.Sum(residual)
		},
		Reach: func(group int32) float64 {
			if basis := layout.Basis(group); basis != nil {
				return basis.Stretch * layout.Slope(group)
			}
			var square float64
			members = layout.AppendMembers(members[:0], group)
			for _, j := range members {
				norm := view.Norm(int(j))
				if thin {
					norm = view.ThinNorm(int(j), heaviest)
				}
				square += norm * norm
			}
			return math.Sqrt(square) * layout.Slope(group)
		},
	}
}
