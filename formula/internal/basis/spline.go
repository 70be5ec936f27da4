package basis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// SplineOptions are the arguments of R's bs and ns.
type SplineOptions struct {
	Natural   bool // cubic, and linear beyond the boundary
	Degree    int
	DF        int // columns, or 0 for no inner knots; unused if Knots is given
	Intercept bool
	Knots     []float64 // nil for quantiles
	Boundary  []float64 // nil for the range of the values
}

// spline is a basis of B-splines, or of the natural cubic splines within their span.
// Its Knots and Boundary are the given ones until it is ready, and then those in use.
type spline struct {
	SplineOptions
	inner int // knots

	low, high float64         // while learning
	selector  *selector       // nil unless quantiles are wanted
	distinct  *distinctSample // nil unless those quantiles have proved to be tied
	tied      bool            // whether they did

	curve       *bSplines
	reflections [][]float64 // of a natural spline
}

// NewSpline returns a basis of B-splines or of natural cubic splines.
//
// With k inner knots, degree d and no intercept there are k + d columns, or k + 1 for
// a natural spline. So DF fixes k, and the knots go at the quantiles j/(k + 1).
func NewSpline(o SplineOptions) (Basis, error) {
	s := &spline{SplineOptions: o, inner: len(o.Knots), low: math.Inf(1), high: math.Inf(-1)}
	slices.Sort(s.Knots)
	slices.Sort(s.Boundary)
	if o.Boundary != nil && len(o.Boundary) != 2 {
		return nil, errors.New("the boundary knots must be two numbers")
	}
	if o.Knots == nil && o.DF > 0 {
		least := s.Width()
		if o.DF < least {
			return nil, fmt.Errorf("df must be at least %d", least)
		}
		s.inner = o.DF - least
		if s.inner > 0 {
			s.selector = newSelector(s.inner)
		}
	}
	if s.selector == nil && s.Boundary != nil {
		return s, s.place(s.Knots, s.Boundary)
	}
	return s, nil
}

func (s *spline) Ready() bool { return s.curve != nil }

// skipped is how many B-splines are left out, which the intercept makes up for.
func (s *spline) skipped() int {
	if s.Intercept {
		return 0
	}
	return 1
}

// Width counts the B-splines, less any that is skipped, and less a natural spline's
// two constraints.
func (s *spline) Width() int {
	width := s.inner + s.Degree + 1 - s.skipped()
	if s.Natural {
		return width - 2
	}
	return width
}

// Observe finds the range, and takes in the values within the boundary if knots are sought.
func (s *spline) Observe(x []float64) {
	for _, v := range x {
		s.low, s.high = min(s.low, v), max(s.high, v)
		switch {
		case s.selector == nil || s.Boundary != nil && (v < s.Boundary[0] || v > s.Boundary[1]):
		case s.distinct != nil:
			s.distinct.add(v)
		default:
			s.selector.add(v)
		}
	}
}

// EndPass places the knots, unless they need another pass.
//
// They go at quantiles of the values. If one value is so common that two quantiles meet,
// or one meets the boundary, the spline would lose its smoothness there and have too few
// knots elsewhere. One more pass then puts them at quantiles of the distinct values.
func (s *spline) EndPass() (err error) {
	state := State{Knots: s.Knots, Boundary: []float64{s.low, s.high}}
	if s.Boundary != nil {
		state.Boundary = s.Boundary
	}
	low, high := state.Boundary[0], state.Boundary[1]
	switch {
	case s.selector == nil:
		return s.Restore(state)
	case s.distinct != nil:
		state.Knots, err = s.distinct.quantiles(s.inner, low, high)
		s.distinct = nil
	default:
		state.Knots, err = s.selector.endPass()
	}
	if state.Knots == nil {
		return err
	}
	slices.Sort(state.Knots) // rounding could swap two that nearly tie
	all := slices.Concat([]float64{low}, state.Knots, []float64{high})
	if !s.tied && low < high && len(slices.Compact(all)) < s.inner+2 {
		s.tied, s.distinct = true, newDistinctSample()
		return nil
	}
	return s.Restore(state)
}

// TiedKnots reports whether b is a spline that ties made place its knots among the
// distinct values.
func TiedKnots(b Basis) bool {
	s, ok := b.(*spline)
	return ok && s.tied
}

func (s *spline) isBeyond(x float64) bool { return x < s.Boundary[0] || x > s.Boundary[1] }

// Strays reports whether b is a B-spline and x lies beyond its boundary. There it is a
// polynomial, which soon strays, whereas a natural spline is a line.
func Strays(b Basis, x float64) bool {
	s, ok := b.(*spline)
	return ok && !s.Natural && s.isBeyond(x)
}

// State has the knots in use, given or learned, so that a saved spline never moves.
func (s *spline) State() State {
	state := State{Boundary: s.Boundary}
	if s.inner > 0 {
		state.Knots = s.Knots
	}
	return state
}

// Restore takes from state only what the options did not give.
func (s *spline) Restore(state State) error {
	if s.selector == nil {
		state.Knots = s.Knots
	}
	if s.Boundary != nil {
		state.Boundary = s.Boundary
	}
	if len(state.Knots) != s.inner || !slices.IsSorted(state.Knots) || len(state.Boundary) != 2 {
		return fmt.Errorf("it needs %d knots in order, and 2 boundary knots", s.inner)
	}
	return s.place(state.Knots, state.Boundary)
}

// place makes the spline ready, with knots that are in order.
func (s *spline) place(knots, boundary []float64) error {
	low, high := boundary[0], boundary[1]
	switch {
	case low >= high:
		return errors.New("it needs at least two distinct values, or distinct boundary knots")
	case len(knots) > 0 && (knots[0] < low || knots[len(knots)-1] > high):
		return fmt.Errorf("the knots must lie from %v to %v; move them, or give Boundary.knots", low, high)
	case !numeric.Finite(high - low):
		return errRange
	}
	s.Knots, s.Boundary, s.selector = knots, boundary, nil
	s.curve = newBSplines(s.Degree, knots, low, high)
	if s.Natural {
		return s.constrain()
	}
	return nil
}

// constrain finds two Householder reflections that turn the B-splines' second
// derivatives at the boundary into the first two coordinates. The remaining
// coordinates span the natural splines, in the basis that R uses.
//
// That is the QR decomposition of the two constraints. For constraint k, with x its
// vector after the earlier reflections and its first k entries cleared,
//
//	v = x + sign(x[k])·‖x‖·e_k,  u = √2·v/‖v‖,
//
// and I − uuᵀ takes x to a multiple of e_k.
func (s *spline) constrain() error {
	s.reflections = nil
	for k, end := range s.Boundary {
		u := make([]float64, s.curve.count())
		s.curve.evaluate(u, end, 2)
		u = s.reflect(u[s.skipped():])
		clear(u[:k])
		norm := 0.0
		for _, v := range u {
			norm = math.Hypot(norm, v)
		}
		if norm == 0 || !numeric.Finite(norm) {
			return errors.New("its knots are too close together or too far apart; lower df or rescale the values")
		}
		// The norm takes the sign of u[k], so that their sum does not cancel.
		if u[k] < 0 {
			norm = -norm
		}
		u[k] += norm
		length := math.Sqrt(u[k] / norm) // so that uᵀu = 2
		for j := range u {
			u[j] = u[j] / norm / length
		}
		s.reflections = append(s.reflections, u)
	}
	return nil
}

// reflect applies each reflection I − uuᵀ to row, in place.
func (s *spline) reflect(row []float64) []float64 {
	for _, u := range s.reflections {
		dot := 0.0
		for j, v := range u {
			dot += v * row[j]
		}
		for j, v := range u {
			row[j] -= dot * v
		}
	}
	return row
}

func (s *spline) Room() int                     { return 2 * s.curve.count() }
func (s *spline) Apply(x []float64) [][]float64 { return apply(s, x) }

// At evaluates the B-splines. A natural spline continues along its tangent beyond the
// boundary, and drops the two coordinates that are constrained.
func (s *spline) At(x float64, work []float64) []float64 {
	row, slope := work[:len(work)/2], work[len(work)/2:]
	if s.Natural && s.isBeyond(x) {
		nearest := min(max(x, s.Boundary[0]), s.Boundary[1])
		s.curve.evaluate(row, nearest, 0)
		s.curve.evaluate(slope, nearest, 1)
		for j := range row {
			row[j] += (x - nearest) * slope[j]
		}
	} else {
		s.curve.evaluate(row, x, 0)
	}
	return s.reflect(row[s.skipped():])[len(s.reflections):]
}
