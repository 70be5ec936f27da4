package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// mostFree limits the unpenalised columns of a fit with a gap, which factorises them.
const mostFree = 1000

// freeColumns are those without a penalty, to which a dual point must be orthogonal.
// They are the solver's first terms, and never leave its working set.
type freeColumns struct {
	fit   *fit
	cols  []int32
	terms int
	// factor is that of the columns' products: under the rows' weights for least
	// squares, and under the sizes of the first residuals for the binomial.
	factor         cholesky.Factor
	gradient, step []float64

	sum    columns.Combination
	fitted []float64
}

// unpenalisedColumns lists the usable columns whose penalty factor is zero.
func (f *fit) unpenalisedColumns() (cols []int32) {
	for _, block := range f.layout.Unpenalised() {
		if int(block) < f.layout.Groups {
			cols = f.layout.AppendMembers(cols, block)
		}
	}
	return cols
}

// forSquares leaves out the intercept, to which the columns are orthogonal.
func (z *freeColumns) forSquares(f *fit) {
	z.cols = f.unpenalisedColumns()
	var row func(i int) []float64
	if len(z.cols) > 0 {
		row = f.design.Covariances(z.cols, 0)
	}
	z.factorise(f, func(i int, dst []float64) { copy(dst, row(i)) })
}

func (z *freeColumns) forBinomial(f *fit) {
	if len(f.null.intercepts) > 0 {
		z.cols = []int32{columns.Intercept}
	}
	z.cols = append(z.cols, f.unpenalisedColumns()...)
	if !slices.ContainsFunc(z.cols, func(j int32) bool { return j != columns.Intercept }) {
		z.factorise(f, func(_ int, dst []float64) { dst[0] = f.null.residual }) // which needs no rows
		return
	}
	rows, sizes := f.held, make([]float64, f.rows)
	for i, r := range rows.Residual() {
		sizes[i] = math.Abs(r) + 1e-12*rows.Weights[i] // so that no direction is lost
	}
	z.fitted = make([]float64, f.rows)
	z.factorise(f, func(i int, dst []float64) {
		rows.View().Load(z.fitted, z.cols[i], sizes, 0)
		rows.View().Dots(dst, z.cols[:i+1], z.fitted, 0)
	})
}

func (z *freeColumns) factorise(f *fit, row func(i int, dst []float64)) {
	z.fit, z.terms = f, len(f.solver.Set.Terms)
	z.gradient, z.step = make([]float64, len(z.cols)), make([]float64, len(z.cols))
	if len(z.cols) > 0 {
		z.factor.Extend(len(z.cols), 1e-13, row)
	}
}

// newtonStep solves for the coefficients that cancel the gradient of one output.
func (z *freeColumns) newtonStep(output int) []float64 {
	switch solver := z.fit.solver; {
	case len(z.cols) == 0:
		return nil
	case z.fit.null.outputs == 1 && (z.fit.layout.Scalar() || z.terms == len(z.fit.null.intercepts)):
		copy(z.gradient, solver.Gradient[z.terms-len(z.cols):])
	default:
		z.fit.source.Gradient(z.gradient, z.cols, output) // the solver's are in another order or basis
	}
	copy(z.step, z.gradient)
	z.factor.Solve(z.step)
	return z.step
}

// largestStep returns the most that newtonStep would change η in any row.
func (z *freeColumns) largestStep() float64 {
	step := z.newtonStep(0)
	switch {
	case len(step) == 0:
		return 0
	case len(step) == 1 && z.cols[0] == columns.Intercept:
		return math.Abs(step[0])
	}
	rows := z.fit.held
	z.expand(z.fitted, rows.View(), z.cols, step)
	for i, w := range rows.Weights {
		if w == 0 {
			z.fitted[i] = 0
		}
	}
	return kernel.DistMax(z.fitted, 0, z.fitted)
}

// project makes v orthogonal to the columns of a least-squares fit, under its weights.
func (z *freeColumns) project(rows *objective.Rows, v []float64) {
	if len(z.cols) == 0 {
		return
	}
	z.fitted = objective.Resize(z.fitted, len(v))
	kernel.Mul(z.fitted, v, rows.Weights)
	rows.View().Dots(z.step, z.cols, z.fitted, 0)
	z.factor.Solve(z.step)
	kernel.Axpy(-1, z.expand(z.fitted, rows.View(), z.cols, z.step), v)
}

// expand sets dst to the listed working columns times coef, and returns it.
func (z *freeColumns) expand(dst []float64, view *columns.View, cols []int32, coef []float64) []float64 {
	z.sum.Reset()
	for i, j := range cols {
		view.Include(&z.sum, j, coef[i])
	}
	view.Ready(&z.sum)
	z.sum.Start(dst, nil)
	view.Add(dst, &z.sum, 0, 1, 0)
	return dst
}
