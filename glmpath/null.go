package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// A nullModel has only the intercepts and the offset.
type nullModel struct {
	outputs int
	// intercepts are the solver's. Implied ones are left out of it, and are what they
	// would be if X were centred. At most one of the two is not nil.
	intercepts, implied []float64
	loss                float64
	residual            float64 // its typical size
	curvature           float64 // the trace of ∂²L/∂η², for each output
	// For a robust loss: the median of the response less the offset, and its scale about that.
	median, spread float64
	// perfect says that there is nothing left to explain, and final that no column
	// can explain any of what is. The null model then solves every λ.
	perfect, final bool
}

// A nullSource tells how much the fit's source has left to explain.
type nullSource interface {
	Anchor()
	Outputs() int
	// ResidualSize returns Σ |∂L/∂η| at the last point.
	ResidualSize() float64
	// Rounding returns how much residual a relative error of 1 in η would produce at the anchor.
	Rounding() float64
	// Curvature returns the trace of ∂²L/∂η² at the anchor.
	Curvature() float64
}

type nullRows struct {
	*objective.Rows
	fit *fit
}

func (r nullRows) ResidualSize() float64 { return absSum(r.Residual()) }

func (r nullRows) Curvature() float64 { return kernel.Sum(r.Curve()) }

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
	if !f.prob.NoIntercept && !f.family.ShiftInvariant {
		f.null.intercepts = slices.Repeat([]float64{f.null.median}, f.null.outputs)
	}
	solver, err := f.nullSolver()
	if err != nil {
		return err
	}
	if !f.family.Additive && len(f.null.intercepts) == 1 && ignoresShifts(solver) {
		f.family.ShiftInvariant, f.null.intercepts = true, nil
		return f.fitNull(rows)
	}
	solver.Budget = 1000
	// The tolerance is relative to the residual, so solve again for as long as that collapses.
	initial := rows.ResidualSize()
	for size := initial; ; {
		solver.Solve(0, 1e-14*size)
		previous := size
		size = rows.ResidualSize()
		if !(size < 1e-2*previous) || size < 1e-13*initial {
			break
		}
	}
	copy(f.null.intercepts, solver.X)
	f.null.loss = solver.Loss

	// How much of a residual would rounding in η alone produce?
	rows.Anchor()
	size, rounding := rows.ResidualSize(), rows.Rounding()
	f.null.curvature = rows.Curvature() / float64(f.null.outputs)
	if f.family.Robust {
		f.null.curvature = 1 // as it is once the columns have brought most rows into the band
	}
	f.null.residual, f.null.perfect = size, size <= 2e-15*rounding
	// If every residual has one sign, the loss only tends to its least value.
	diverges := absSum(solver.Gradient) > size/2 && size < 1e-13*initial
	if diverges && !f.null.perfect && !f.family.Quadratic {
		f.null.perfect = true
		f.warn("the response has only one outcome, " +
			"so the intercept grows without limit and the one reported is arbitrary")
	}
	return nil
}

// nullSolver returns a solver of the intercepts alone, at their present values.
func (f *fit) nullSolver() (*newton.Solver, error) {
	layout := blocks.NewLayout(&columns.Scaling{}, f.null.outputs, 1)
	solver := newton.New(f.ctx, f.source, layout, f.null.intercepts, f.curvature(false))
	if !numeric.Finite(solver.Loss) {
		return nil, badField("Y", "the loss overflows before any column is fitted; rescale the response or the offset")
	}
	return solver, nil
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
	if !f.family.Quadratic && !f.family.Robust {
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
	if !f.family.Quadratic || f.null.outputs > 1 || f.prob.NoScaleResponse || f.null.perfect {
		return 1
	}
	return math.Sqrt(2 * f.null.loss)
}
