// Package objective presents a loss as a function of the coefficients, whether
// the data are rows in memory, a stream of them, or just their moments.
package objective

import (
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// A Source evaluates the loss over a selection of coefficients of the working
// columns, with all others at zero. It remembers the last point evaluated.
type Source interface {
	// Select chooses the coefficients, by column and output. The intercepts come
	// first. The slices do not change until the next call.
	Select(column, output []int32)
	// Evaluate returns the loss at coef and sets its gradient. On overflow it
	// returns +Inf.
	Evaluate(gradient, coef []float64) float64
	// Gradient gives that of any columns at the last point. Calls may be concurrent.
	Gradient(dst []float64, cols []int32, output int)
	// Anchor fixes the Hessian at the last point, until it is called again.
	Anchor()
	// Hessian adds rows first and on of the selection's Hessian, as far as the
	// diagonal, to dst, which starts at row first. It may overwrite the rest of
	// those rows.
	Hessian(dst []float64, stride, first int)
	// Costs estimates the work for the current selection.
	Costs() Costs
	// Threads returns how many the fit may use.
	Threads() int

	// throughRows returns a new way to multiply by the Hessian without forming it, or nil if there is none.
	throughRows() *implied
}

// Costs are rough times in nanoseconds. They steer the choice of method, so
// they depend on the problem's shape alone, and never on a clock.
type Costs struct {
	Evaluate, Hessian float64
}

// A Design is what is known of the columns after the first pass over them.
type Design struct {
	Scaling *columns.Scaling
	// Gradient holds each column's at the null model: column j of output k at k*p+j.
	Gradient []float64
	// Covariances returns a function that gives the weighted products of the i-th
	// of cols with them all. It is valid until that worker's next call.
	Covariances func(cols []int32, worker int) func(i int) []float64
	// Disjoint, which may be nil, reports that no two of cols have a stored value in one row.
	Disjoint func(cols []int32) bool
}

// curvature multiplies by the anchored Hessian of a source's selection.
type curvature interface {
	// update follows the selection, of which the first known coordinates have
	// neither moved nor been anchored anew.
	update(order, known int)
	// diagonal sets the entries from first on.
	diagonal(dst []float64, first int)
	// multiply sets dst to the product with the vector that is v at the coordinates at.
	multiply(dst []float64, at []int32, v []float64)
	// row sets dst to the entries of row c at the coordinates among.
	row(dst []float64, c int32, among []int32)

	// The rest serve coordinate descent. After begin, change(c) is entry c of the
	// product with the sum of all shifts so far, and finish sets dst to all of it.
	// Finish is told that sum as multiply would be.
	begin()
	change(c int32) float64
	shift(c int32, delta float64)
	finish(dst []float64, at []int32, v []float64)
}

// held is a curvature that is kept as a matrix.
type held interface {
	curvature
	// keep closes the matrix up to the given coordinates.
	keep(kept []int32)
	// release frees it.
	release()
}

// Resize returns x with length n, keeping its contents and zeroing what is new.
func Resize[T any](x []T, n int) []T {
	if n <= len(x) {
		return x[:n]
	}
	return append(x, make([]T, n-len(x))...)
}
