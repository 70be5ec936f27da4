package glasso

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// An estimate is a block's Θ, with the measure of its optimality.
type estimate struct {
	diagonal       []float64 // Θⱼⱼ
	entries        []entry   // indexed within the block
	logDet, kkt    float64   // as of the last call of certify
	dense, scratch square
}

func newEstimate(n int) estimate {
	return estimate{diagonal: make([]float64, n), dense: newSquare(n), scratch: newSquare(n)}
}

// readRegressions sets the entries from the diagonal and the regressions. Two of these bear on
// each entry, and they agree only in the limit, so it takes their mean:
//
//	Θᵢⱼ = −(βⱼᵢ·Θⱼⱼ + βᵢⱼ·Θᵢᵢ)/2.
func (e *estimate) readRegressions(beta *square) {
	e.entries = e.entries[:0]
	for j, own := range e.diagonal {
		for i, coef := range beta.row(j)[:j] {
			e.add(i, j, -(coef*own+beta.at(i, j)*e.diagonal[i])/2)
		}
	}
}

// add keeps an entry only if it is an edge.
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

// certify measures the KKT conditions on the true inverse Σ of Θ, and not on the solver's W:
//
//	Σᵢⱼ − Sᵢⱼ = λ·sign Θᵢⱼ  on an edge,
//	|Σᵢⱼ − Sᵢⱼ| ≤ λ         elsewhere,
//	Σⱼⱼ − Sⱼⱼ = ridge.
//
// An edge's violation of the first is at least that of the second, so the second can be
// checked over whole rows.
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
// then shrunk until it is not, so that every solution is a valid model.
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

// tryInvert sets dense to Θ⁻¹ and logDet to log det Θ, if Θ is positive definite.
func (e *estimate) tryInvert() (ok bool) {
	e.dense.fill(e.diagonal, e.entries)
	e.logDet, ok = e.dense.invert(&e.scratch)
	return ok
}
