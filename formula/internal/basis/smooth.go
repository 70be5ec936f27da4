package basis

import (
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A Smooth is the basis of a penalised curve: x itself, and then some bends. Each bend is a
// cubic spline on quantile knots, continued along its tangent beyond the data. They are
// scaled so that the norm of their coefficients measures the curve's roughness.
type Smooth struct {
	rising bool

	values  histogram // while learning
	weights []float64 // of the next chunk

	state State
	curve *bSplines // nil if there are no bends
}

// NewSmooth returns the basis of a penalised curve. If rising, no bend ever falls, so
// that coefficients of one sign give a monotone curve.
func NewSmooth(rising bool) *Smooth { return &Smooth{rising: rising} }

// Ready implements [Basis].
func (s *Smooth) Ready() bool { return s.state.Distinct > 0 }

// Width implements [Basis], but is known only once the basis is ready.
func (s *Smooth) Width() int { return 1 + len(s.state.Bends) }

// Room implements [Basis].
func (s *Smooth) Room() int { return s.Width() + len(s.state.Knots) + cubic + 1 }

// Apply implements [Basis].
func (s *Smooth) Apply(x []float64) [][]float64 { return apply(s, x) }

// State implements [Basis].
func (s *Smooth) State() State { return s.state }

// Weigh gives the weights of the next chunk, or nil for ones.
func (s *Smooth) Weigh(weights []float64) { s.weights = weights }

// Observe implements [Basis].
func (s *Smooth) Observe(x []float64) {
	for i, v := range x {
		weight := 1.0
		// It is for the caller to refuse a weight that is negative or infinite.
		if s.weights != nil && s.weights[i] > 0 && numeric.Finite(s.weights[i]) {
			weight = s.weights[i]
		}
		s.values.add(v, weight)
	}
	s.weights = nil
}

// EndPass places the knots and finds the bends. A line fits two values, so they have none.
func (s *Smooth) EndPass() error {
	cells := s.values.finish()
	state := State{Distinct: len(cells)}
	if len(cells) <= 2 {
		return s.Restore(state)
	}
	low, high := cells[0].low, cells[len(cells)-1].high
	if !numeric.Finite((high - low) * (high - low)) {
		return errRange
	}
	state.Knots, state.Boundary = cuts(cells, mostIntervals), []float64{low, high}
	sample := newSplineSample(newBSplines(cubic, state.Knots, low, high), cells)
	if s.rising {
		state.Bends = sample.ramps()
	} else {
		state.Bends = sample.waves()
	}
	state.Variances = sample.variances(state.Bends)
	return s.Restore(state)
}

// Restore implements [Basis].
func (s *Smooth) Restore(state State) error {
	s.state, s.curve = State{Distinct: state.Distinct}, nil
	if state.Distinct > 0 && state.Bends == nil {
		return nil
	}
	errShape := errors.New("it needs distinct knots in order, and a coefficient for each B-spline in each bend")
	if state.Distinct <= 0 || len(state.Boundary) != 2 || len(state.Variances) != len(state.Bends) {
		return errShape
	}
	all := slices.Concat(state.Boundary[:1], state.Knots, state.Boundary[1:])
	isAmiss := func(bend []float64) bool { return len(bend) != len(state.Knots)+cubic+1 }
	if !slices.IsSorted(all) || len(slices.Compact(all)) < len(all) || slices.ContainsFunc(state.Bends, isAmiss) {
		return errShape
	}
	s.state.Knots, s.state.Boundary = state.Knots, state.Boundary
	s.state.Bends, s.state.Variances = state.Bends, state.Variances
	s.curve = newBSplines(cubic, state.Knots, state.Boundary[0], state.Boundary[1])
	return nil
}

// At implements [Basis]. It sums each bend's differences from one of its coefficients, so
// that where those are all equal the bend is flat to the last bit.
func (s *Smooth) At(x float64, work []float64) []float64 {
	columns, row := work[:s.Width()], work[s.Width():]
	columns[0] = x
	if s.curve == nil {
		return columns
	}
	// At either end only the outermost two B-splines have a slope.
	t, last := s.curve.knots, len(row)-1
	low, high := s.state.Boundary[0], s.state.Boundary[1]
	switch {
	case x <= low:
		s.extend(columns[1:], 0, 1, cubic*(x-low)/(t[cubic+1]-low))
	case x >= high:
		s.extend(columns[1:], last, last-1, cubic*(high-x)/(high-t[last]))
	default:
		s.curve.evaluate(row, x, 0)
		first := s.curve.interval(x) - cubic
		b := row[first:][:cubic+1]
		for k, bend := range s.state.Bends {
			c := bend[first:][:cubic+1]
			columns[1+k] = c[0] + (b[1]*(c[1]-c[0]) + b[2]*(c[2]-c[0]) + b[3]*(c[3]-c[0]))
		}
	}
	return columns
}

// extend sets each bend to the point that lies a share of the way from one coefficient to another.
func (s *Smooth) extend(dst []float64, from, to int, share float64) {
	for k, bend := range s.state.Bends {
		dst[k] = bend[from] + share*(bend[to]-bend[from])
	}
}
