package basis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// poly is the polynomials that are orthonormal over the training values. With
// z = x − centre, they obey
//
//	q₀ = 1/norm₀,  normₖ₊₁ qₖ₊₁ = (z − alphaₖ) qₖ − normₖ qₖ₋₁.
//
// The first pass finds the centre, and each later one the next norm and alpha
// (Stieltjes's procedure).
type poly struct {
	degree int
	raw    bool
	state  State

	moments           Moments   // about the first value
	distinct          []float64 // up to degree + 1 values
	squares, weighted float64   // of the polynomial being learned, before scaling
}

// NewPoly returns the orthonormal polynomials of degrees 1 to degree, or if raw
// is true the plain powers.
func NewPoly(degree int, raw bool) Basis { return &poly{degree: degree, raw: raw} }

func (p *poly) Ready() bool  { return p.raw || len(p.state.Norm) > p.degree }
func (p *poly) Width() int   { return p.degree }
func (p *poly) State() State { return p.state }

// Observe sums, in the first pass, for the centre. In a later one it runs the
// recurrence as far as it is known, to the next polynomial r before scaling, and sums
// r² and z·r².
func (p *poly) Observe(x []float64) {
	if p.state.Norm == nil {
		for _, v := range x {
			if len(p.distinct) <= p.degree && !slices.Contains(p.distinct, v) {
				p.distinct = append(p.distinct, v)
			}
			p.moments.Add(v-p.distinct[0], 1)
		}
		return
	}
	for _, v := range x {
		z := v - p.state.Centre
		previous, next := 0.0, 1.0
		for k, norm := range p.state.Norm {
			q := next / norm
			previous, next = q, (z-p.state.Alpha[k])*q-norm*previous
		}
		p.squares += next * next
		p.weighted += z * next * next
	}
}

// EndPass sets the next norm to √Σr², and the next alpha to Σz·r²/Σr², which makes the
// polynomial after r orthogonal to it. In the first pass r is 1.
func (p *poly) EndPass() error {
	if p.state.Norm == nil {
		if len(p.distinct) <= p.degree {
			return fmt.Errorf("the degree must be less than the number of distinct values, which is %d",
				len(p.distinct))
		}
		p.state.Centre, p.squares = p.distinct[0]+p.moments.Mean, p.moments.Weight
		// The first alpha is what rounding took from the centre.
		p.weighted = p.squares * (p.distinct[0] - p.state.Centre + p.moments.Mean)
	}
	alpha := p.weighted / p.squares
	if !numeric.Finite(alpha) || !numeric.Finite(p.squares) || !numeric.Finite(p.state.Centre) {
		return errRange
	}
	p.state.Norm = append(p.state.Norm, math.Sqrt(p.squares))
	if !p.Ready() {
		p.state.Alpha = append(p.state.Alpha, alpha)
	}
	p.squares, p.weighted = 0, 0
	return nil
}

// Restore checks what Apply relies on: the lengths, and norms that it can divide by.
func (p *poly) Restore(s State) error {
	if p.raw {
		return nil
	}
	if len(s.Alpha) != p.degree || len(s.Norm) != p.degree+1 || slices.Min(s.Norm) <= 0 {
		return errors.New("it needs an alpha for each degree, and one more positive norm than that")
	}
	p.state = State{Centre: s.Centre, Alpha: s.Alpha, Norm: s.Norm}
	return nil
}

func (p *poly) Room() int                     { return p.degree }
func (p *poly) Apply(x []float64) [][]float64 { return apply(p, x) }

// At returns q₁ to the degree; q₀ is constant, and the intercept stands for it.
func (p *poly) At(x float64, work []float64) []float64 {
	if p.raw {
		power := 1.0
		for k := range work {
			power *= x
			work[k] = power
		}
		return work
	}
	z, norm := x-p.state.Centre, p.state.Norm
	previous, q := 0.0, 1/norm[0]
	for k := range work {
		previous, q = q, ((z-p.state.Alpha[k])*q-norm[k]*previous)/norm[k+1]
		work[k] = q
	}
	return work
}
