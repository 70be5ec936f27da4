package glasso

import (
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// An estimate is a block's Θ, with the measure of its optimality.
type estimate struct {
	diagonal       []float64
	entries        []entry
	logDet, kkt    float64
	dense, scratch square
}

func newEstimate(n int) estimate {
	return estimate{diagonal: make([]float64, n), dense: newSquare(n), scratch: newSquare(n)}
}

// readRegressions sets the entries from the diagonal and the regressions. Two of these bear on each
// entry, and they agree only in the limit.
func (e *estimate) readRegressions(beta *square) {
	e.entries = e.entries[:0]
	for j, own := range e.diagonal {
		for i, coef := range beta.row(j)[:j] {
			e.add(i, j, -(coef*own+beta.at(i, j)*e.diagonal[i])/2)
		}
	}
}

func (e *estimate) add(i, j int, value float64) {
	if value != 0 {
		e.entries = append(e.entries, entry{int32(i), int32(j), value})
	}
}

// invertDirectly sets Θ to the inverse of s, which has passed checkGrid.
func (e *estimate) invertDirectly(s *square) {
	copy(e.dense.data, s.data)
	e.dense.invert(&e.scratch)
	e.entries = e.entries[:0]
	for j := range e.diagonal {
		e.diagonal[j] = e.dense.at(j, j)
		for i, v := range e.dense.row(j)[:j] {
			e.add(i, j, v)
		}
	}
}

// certify measures the KKT conditions on the true inverse Σ of Θ: Σᵢⱼ − Sᵢⱼ is λ·sign Θᵢⱼ on an
// edge, and at most λ in size elsewhere.
func (e *estimate) certify(s *square, goal target) {
	sigma := e.invert()
	var worst float64
	for _, edge := range e.entries {
		i, j := int(edge.i), int(edge.j)
		worst = max(worst, math.Abs(sigma.at(j, i)-s.at(j, i)-math.Copysign(goal.lambda, edge.value)))
	}
	for j := range s.n {
		offDiagonal := kernel.DistMax(sigma.row(j)[:j], 1, s.row(j)) - goal.lambda
		worst = max(worst, offDiagonal, math.Abs(sigma.at(j, j)-s.at(j, j)-goal.ridge))
	}
	e.kkt = worst / goal.unit
}

// invert returns the lower triangle of Θ⁻¹. Far from convergence Θ can be indefinite; its edges are
// then weakened until it is not, so that every solution is a valid model.
func (e *estimate) invert() *square {
	for _, shrink := range []float64{0.99, 0.9, 0.5, 0.5, 0.1} {
		if e.tryInvert() {
			return &e.dense
		}
		for k := range e.entries {
			e.entries[k].value *= shrink
		}
	}
	e.entries = e.entries[:0]
	e.tryInvert()
	return &e.dense
}

func (e *estimate) tryInvert() (ok bool) {
	e.dense.fill(e.diagonal, e.entries)
	e.logDet, ok = e.dense.invert(&e.scratch)
	return ok
}

// fill sets the lower triangle of a to that of a sparse symmetric matrix.
func (a *square) fill(diagonal []float64, entries []entry) {
	clear(a.data)
	for j, v := range diagonal {
		a.set(j, j, v)
	}
	for _, e := range entries {
		a.set(int(e.j), int(e.i), e.value)
	}
}
