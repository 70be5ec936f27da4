package newton

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// mostRows is the most that a [dual] takes. Its two matrices then hold 100 MB.
const mostRows = 2500

// A dual solves wide problems with a ridge term in the space of the rows, by the semismooth
// Newton method. At the minimum each penalised coefficient is a function of a = −(∂L/∂η)/λ,
//
//	clamp(shrink(xᵀa, L1) / Ridge),
//
// which is linear in pieces. The dual guesses every coefficient's piece, has a [rowFace] find
// a for those, reads the columns to see if the guess was right, and repeats. From a poor
// start that need not converge, so its result is only a trial point.
type dual struct {
	space  *objective.RowSpace
	face   *rowFace // nil until the dual has been found to pay
	etas   history  // of η along the path
	pieces []piece  // by coordinate
	// columnSize is the largest root mean square of a column that the face has had.
	columnSize float64
	// After a failure the dual sits out so many solves, and more after the next.
	rest, failures int
	products       []float64
}

// A piece gives a column's coefficient as variance·xᵀa + constant.
type piece struct {
	column             int32
	variance, constant float64
}

// unpenalised reports whether a term belongs to F, in the sense of [rowSystem].
func unpenalised(t *blocks.Term) bool { return t.Ridge == 0 && t.L1 == 0 }

// solveInRows tries to reach the tolerance by the dual, and reports whether it did.
// If not, it leaves the point no worse.
func (s *Solver) solveInRows(tol float64, arriving bool) bool {
	d := &s.dual
	d.rest--
	if d.rest >= 0 || !s.suitsRows() {
		d.etas.count = 0
		return false
	}
	d.start(s, arriving)
	const rounds = 10
	for round, aim := 0, tol; round < rounds && s.Budget > 0; round++ {
		s.Budget--
		if !d.face.minimise(s.lambda, aim/d.columnSize) {
			break
		}
		a, _, _ := d.face.split(d.face.point)
		s.Work.Sweeps++
		d.space.Products(d.products, a)
		if d.follow(s, aim/2) {
			continue
		}
		d.coefficients(s.Set, s.trial)
		if _, ok := s.try(); !ok {
			s.Loss = s.evaluate(s.Gradient, s.X)
			break
		}
		if s.Violation(s.lambda) <= tol {
			d.failures = max(0, d.failures-1)
			return true
		}
		if aim < tol {
			break // rounding has spoilt the kernel
		}
		aim /= 4
	}
	if s.Budget > 0 {
		d.face.empty()
		copy(d.face.base, d.space.Offset)
		d.pieces, d.rest, d.failures = d.pieces[:0], 2<<d.failures, d.failures+2
	}
	return false
}

// suitsRows reports whether the dual applies and pays, and readies it if so.
func (s *Solver) suitsRows() bool {
	set, d := s.Set, &s.dual
	if !(s.lambda > 0) || s.curvature == Bounded || set.Widest > 1 || set.Layout.HasProximal || set.Layout.HasTaper {
		return false
	}
	if set.Len() < 16 || set.Terms[len(set.Terms)-1].Ridge == 0 || set.Layout.Apart != nil {
		return false
	}
	if _, uniform := set.Layout.Uniform(); uniform && d.face != nil {
		return true // no column that has come in since can lack a ridge term
	}
	if d.space == nil {
		d.space = s.local.RowSpace(mostRows)
	}
	if d.space == nil || 3*set.Len() < len(d.space.Weights) {
		return false
	}
	var free []int32
	for c := range set.Terms {
		if t := &set.Terms[c]; t.Ridge == 0 {
			if lower, upper := set.Bounds(t.Lo); t.L1 != 0 || numeric.Finite(lower) || numeric.Finite(upper) {
				return false
			}
			free = append(free, set.Column[c])
		}
	}
	if d.face == nil && 4*len(free) <= len(d.space.Weights) && s.rowsPay() {
		d.face, d.columnSize = newRowFace(newRowSystem(s.ctx, d.space, free), &s.Work), 1
		d.etas.logarithmic = s.history.logarithmic
	}
	return d.face != nil && len(free) == len(d.face.free)
}

// rowsPay reports whether the dual would cost less than working on the columns.
//
// With fewer active columns than rows, each one that enters upsets the factor by its
// leverage, which is its curvature over its ridge's. So that must then be small.
func (s *Solver) rowsPay() bool {
	var active, leverage float64
	for c := range s.Set.Terms {
		if t := &s.Set.Terms[c]; t.Ridge > 0 && (t.L1 == 0 || s.X[c] != 0) {
			active++
			if c < len(s.local.Diagonal) {
				leverage += s.local.Diagonal[c] / (s.lambda * t.Ridge)
			}
		}
	}
	n, pass := float64(len(s.dual.space.Weights)), s.local.Costs().Evaluate
	if !(active >= n*min(1, max(0.4, math.Sqrt(leverage/active)/4))) {
		return false
	}
	// A step must cost less than an evaluation, and the kernel no more than the passes that it is likely to save.
	passes := float64(100 + s.Work.Evaluations + s.Work.Iterations + s.Work.Sweeps)
	return 0.08*n*n <= pass && n*n*active/50 <= passes*pass
}

// start guesses η and the pieces. At a new λ it extrapolates the path.
func (d *dual) start(s *Solver, arriving bool) {
	_, eta, _ := d.face.split(d.face.point)
	d.space.Eta(eta)
	d.products = objective.Resize(d.products, len(s.X))
	if !arriving || s.history.count == 0 {
		kernel.Centre(d.products, s.Gradient, 0, -1/s.lambda, nil)
		d.follow(s, 0)
		return
	}
	h := &s.history
	d.etas.record(h.points[0].lambda, eta, nil)
	for count := len(d.etas.points); count > 1; count-- {
		if w, ok := d.etas.weights(s.lambda, count); ok {
			d.etas.blend(eta, w)
			break
		}
	}
	kernel.Centre(d.products, s.Gradient, 0, -1/h.points[0].lambda, nil)
	if w, ok := h.weights(s.lambda, 2); ok {
		seen := d.products[:len(h.points[h.count-1].gradient)]
		clear(seen)
		h.addGradients(seen, w, -s.lambda)
	}
	d.follow(s, 0)
}

// follow moves each coefficient to the piece that its product calls for, and reports whether
// any has moved. One at zero stays there if its violation is at most slack.
func (d *dual) follow(s *Solver, slack float64) (moved bool) {
	set := s.Set
	if !d.align(set.Column) && set.Layout.Alpha == 0 && set.Lower == nil {
		return false // each coefficient has only one piece
	}
	slack /= s.lambda
	for c, product := range d.products {
		t, p := &set.Terms[c], &d.pieces[c]
		if unpenalised(t) {
			continue
		}
		to := piece{column: p.column}
		if excess := math.Abs(product) - t.L1; t.L1 == 0 || excess > slack || excess > 0 && *p != to {
			to.variance = 1 / t.Ridge
			to.constant = -math.Copysign(t.L1, product) * to.variance
			if x := to.variance*product + to.constant; set.Clamp(int32(c), x) != x {
				to.variance, to.constant = 0, set.Clamp(int32(c), x)
			}
		}
		if *p != to {
			d.columnSize = max(d.columnSize, set.Layout.Scaling.Norm(int(p.column)))
			d.move(p, to)
			moved = true
		}
	}
	return moved
}

// align follows the working set, which loses columns anywhere but gains them only at its end.
// It reports whether it has gained any.
func (d *dual) align(cols []int32) (grown bool) {
	kept := 0
	for i := range d.pieces {
		p := &d.pieces[i]
		if kept < len(cols) && p.column == cols[kept] {
			d.pieces[kept] = *p
			kept++
		} else if none := (piece{column: p.column}); *p != none {
			d.move(p, none)
		}
	}
	d.pieces = slices.Grow(d.pieces[:kept], len(cols)-kept)
	for _, j := range cols[kept:] {
		d.pieces = append(d.pieces, piece{column: j})
	}
	return kept < len(cols)
}

func (d *dual) move(p *piece, to piece) {
	kernel.Axpy(to.constant-p.constant, d.face.add(p.column, to.variance-p.variance), d.face.base)
	*p = to
}

// coefficients sets dst to those of the face's point, whose products must be in hand.
func (d *dual) coefficients(set *blocks.Set, dst []float64) {
	_, _, b := d.face.split(d.face.point)
	for c, p := range d.pieces {
		if p.variance == 0 && unpenalised(&set.Terms[c]) {
			dst[c], b = b[0], b[1:]
		} else {
			dst[c] = p.variance*d.products[c] + p.constant
		}
	}
}
