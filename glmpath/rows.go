package glmpath

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/newton"
	"github.com/lariat-stats/lariat/internal/objective"
	"github.com/lariat-stats/lariat/internal/sieve"
)

// openAsRows fits the null model, which needs no columns, and then makes the
// first pass over them.
func (f *fit) openAsRows(x columns.Store) error {
	data := objective.Data{X: x, Y: f.prob.Y, Family: f.prob.Family, Offset: f.prob.Offset, Separable: f.family.separable, Shelf: f.shelf}
	var err error
	if data.LossWeights, data.Weights, err = f.prob.normalisedWeights(f.family.totals, f.shelf); err != nil {
		return err
	}
	rows, err := objective.NewRows(f.ctx, data, f.opts.Threads)
	if err != nil {
		return err
	}
	if err := f.prob.checkOffset(rows.Outputs()); err != nil {
		return err
	}
	f.source = rows
	if err := f.fitNull(nullRows{rows, f}); err != nil {
		return err
	}
	if f.opts.BoundHessian {
		rows.Bound = f.family.bound
	}
	f.design, err = rows.Standardise(f.centred(), f.scaled())
	return nameValue(err)
}

func (f *fit) centred() bool { return !f.prob.NoIntercept || f.family.shiftFree }

func (f *fit) scaled() bool { return !f.prob.NoStandardize || f.penalty.orthonormalise }

// nameValue turns the error for a bad entry of X into the public type.
func nameValue(err error) error {
	bad, ok := errors.AsType[*columns.ValueError](err)
	switch {
	case !ok:
		return err
	case finite(bad.Value):
		return &InputError{"X", bad.Row, bad.Column, fmt.Sprintf("the value %g is too large to square; rescale the column", bad.Value)}
	}
	return &InputError{"X", bad.Row, bad.Column, fmt.Sprintf("the value is %g; replace it, or drop the row", bad.Value)}
}

// A nullSource tells how much the fit's source has left to explain.
type nullSource interface {
	Anchor()
	Outputs() int
	// ResidualSize returns Σ |∂L/∂η| at the last point.
	ResidualSize() float64
	// Rounding returns how much residual a relative error of 1 in η would produce at the anchor.
	Rounding() float64
}

type nullRows struct {
	*objective.Rows
	fit *fit
}

func (r nullRows) ResidualSize() float64 { return absSum(r.Residual()) }

func (r nullRows) Rounding() (rounding float64) {
	for i, eta := range r.Eta() {
		if curve := r.Curve()[i]; curve > 0 {
			rounding += curve * (math.Abs(eta) + r.fit.etaFloor(i))
		}
	}
	return rounding
}

// fitNull solves for the intercepts as exactly as rounding allows.
func (f *fit) fitNull(rows nullSource) error {
	f.null.outputs = rows.Outputs()
	if !f.prob.NoIntercept && !f.family.shiftFree {
		f.null.intercepts = make([]float64, f.null.outputs)
	}
	layout := blocks.NewLayout(&columns.Scaling{}, f.null.outputs, 1, blocks.Shape{})
	solver := newton.New(f.ctx, f.source, layout, f.null.intercepts, f.curvature(false))
	if !finite(solver.Loss) {
		return badField("Y", "the loss overflows before any column is fitted; rescale the response or the offset")
	}
	if f.family.unknown && len(f.null.intercepts) == 1 && ignoresShifts(solver) {
		f.family.shiftFree, f.null.intercepts = true, nil
		return f.fitNull(rows)
	}
	solver.Budget = 1000
	initial := rows.ResidualSize()
	for size := initial; ; {
		solver.Solve(0, 1e-14*size)
		previous := size
		if size = rows.ResidualSize(); !(size < 1e-2*previous) || size < 1e-13*initial {
			break
		}
	}
	copy(f.null.intercepts, solver.X)
	f.null.loss = solver.Loss

	// How much of a residual would rounding in η alone produce?
	rows.Anchor()
	size, rounding := rows.ResidualSize(), rows.Rounding()
	f.null.residual, f.null.perfect = size, size <= 2e-15*rounding
	if runaway := absSum(solver.Gradient) > size/2 && size < 1e-13*initial; runaway && !f.null.perfect && !f.family.quadratic {
		f.null.perfect = true
		f.warn("the response has only one outcome, so the intercept grows without limit and the one reported is arbitrary")
	}
	return nil
}

// ignoresShifts reports whether the loss, like Cox's, is the same for any intercept.
func ignoresShifts(solver *newton.Solver) bool {
	loss, gradient := solver.Loss, solver.Gradient[0]
	solver.Move([]float64{1})
	change := math.Abs(solver.Loss-loss) + math.Abs(solver.Gradient[0]) + math.Abs(gradient)
	solver.Move([]float64{0})
	return change <= 1e-13*math.Abs(loss)
}

// etaFloor is the size below which entry i of η has no more digits to offer.
func (f *fit) etaFloor(i int) (floor float64) {
	if !f.family.quadratic {
		floor = 1
	}
	if f.prob.Offset != nil {
		floor += math.Abs(f.prob.Offset[i])
	}
	return floor
}

func absSum(x []float64) (sum float64) {
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum
}

// responseScale is the s_y that divides a squared penalty.
func (f *fit) responseScale() float64 {
	if !f.family.quadratic || f.null.outputs > 1 || f.prob.NoScaleResponse || f.null.perfect {
		return 1
	}
	return math.Sqrt(2 * f.null.loss)
}

// bound describes the rows to the cached bound, or returns nil if it would not pay.
func (f *fit) bound() *sieve.Bound {
	rows, ok := f.source.(*objective.Rows)
	if !ok || f.layout.Groups < 50 {
		return nil
	}
	layout, view, n := f.layout, rows.View(), f.rows
	thin, heaviest := view.Thin() && layout.Span == 1, slices.Max(rows.Weights)
	// A gradient is Σ x·r, which is a weighted product of x with r/w.
	metric := f.shelf.Vector(n)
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
		Length:  n * layout.Span,
		Max:     thin,
		Threads: f.opts.Threads,
		Shelf:   f.shelf,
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
