package basis

import (
	"cmp"
	"errors"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// scale is the basis (x − centre)/spread, of which either number may be given.
type scale struct {
	givenCentre, givenScale *float64
	moments                 Moments
	state                   State
}

// NewScale returns (x − centre)/spread. A nil centre is the mean. A nil spread
// is the root mean square about the centre, with divisor n − 1, or 1 if that is 0.
func NewScale(centre, spread *float64) Basis {
	s := &scale{givenCentre: centre, givenScale: spread}
	if centre != nil && spread != nil {
		s.state = State{Centre: *centre, Scale: *spread}
	}
	return s
}

// Ready relies on a scale never being 0 once it is known.
func (s *scale) Ready() bool  { return s.state.Scale != 0 }
func (s *scale) Width() int   { return 1 }
func (s *scale) State() State { return s.state }

func (s *scale) Observe(x []float64) {
	for _, v := range x {
		s.moments.Add(v, 1)
	}
}

// EndPass uses Σ(x − c)² = Σ(x − mean)² + n·(mean − c)², so that one pass serves any
// centre c.
func (s *scale) EndPass() error {
	m, n := s.moments, s.moments.Weight
	shift := m.Mean - *cmp.Or(s.givenCentre, &m.Mean)
	spread := math.Sqrt((m.Squares + n*shift*shift) / max(n-1, 1))
	if !numeric.Finite(spread) {
		return errRange
	}
	return s.Restore(State{Centre: m.Mean, Scale: cmp.Or(spread, 1)})
}

// Restore takes from state only what was not given.
func (s *scale) Restore(state State) error {
	if s.givenScale == nil && state.Scale <= 0 {
		return errors.New("the scale must be positive")
	}
	// Adding 0 turns −0, which JSON would omit, into 0.
	s.state = State{Centre: *cmp.Or(s.givenCentre, &state.Centre) + 0, Scale: *cmp.Or(s.givenScale, &state.Scale)}
	return nil
}

func (s *scale) Room() int                     { return 1 }
func (s *scale) Apply(x []float64) [][]float64 { return apply(s, x) }

func (s *scale) At(x float64, work []float64) []float64 {
	work[0] = (x - s.state.Centre) / s.state.Scale
	return work
}
