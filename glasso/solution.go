package glasso

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Solution is the estimate of the precision matrix Θ at one λ. It is stored sparsely, and is
// positive definite whether or not it has converged.
type Solution struct {
	Lambda float64
	// KKT is the largest violation of the optimality conditions over all entries of Θ, on the
	// standardised scale, divided by max(λ, 1e-4·λmax).
	KKT float64
	// Converged says that KKT is within the tolerance.
	Converged bool
	// Deviance is −2 times the mean Gaussian log-likelihood of a row:
	// tr(SΘ) − log det Θ + p·log 2π.
	Deviance float64
	// Kept is the number of variables that screening did not set aside, and KeptPairs that
	// of pairs. Violations counts the edges that [Elementwise] set aside and the check brought back.
	Kept, KeptPairs, Violations int

	names    []string
	diagonal []float64
	entries  []entry // in no particular order
	logDet   float64
}

// An entry is a non-zero element of Θ with i < j.
type entry struct {
	i, j  int32
	value float64
}

// An Edge joins two variables that remain dependent given all the others.
type Edge struct {
	From, To string // column names
	I, J     int    // their indices, with I < J
	// Precision is Θᵢⱼ, in the data's units.
	Precision float64
	// PartialCorrelation is −Θᵢⱼ/√(ΘᵢᵢΘⱼⱼ).
	PartialCorrelation float64
}

// NumEdges returns the number of edges without listing them.
func (s Solution) NumEdges() int { return len(s.entries) }

// Edges lists the edges, largest absolute partial correlation first.
func (s Solution) Edges() []Edge {
	edges := make([]Edge, len(s.entries))
	for k, e := range s.entries {
		edges[k] = Edge{
			From: s.names[e.i], To: s.names[e.j], I: int(e.i), J: int(e.j),
			Precision:          e.value,
			PartialCorrelation: -e.value / math.Sqrt(s.diagonal[e.i]) / math.Sqrt(s.diagonal[e.j]),
		}
	}
	slices.SortFunc(edges, func(a, b Edge) int {
		return cmp.Or(cmp.Compare(math.Abs(b.PartialCorrelation), math.Abs(a.PartialCorrelation)), a.I-b.I, a.J-b.J)
	})
	return edges
}

// Precision returns Θ in the data's units, as a new dense matrix.
func (s Solution) Precision() *mat.SymDense {
	return symmetric(s.lowerTriangle())
}

// Covariance returns the fitted covariance Θ⁻¹ in the data's units. Each call inverts Θ.
func (s Solution) Covariance() *mat.SymDense {
	theta := s.lowerTriangle()
	scratch := newSquare(theta.n)
	theta.invert(&scratch) // the solver has inverted this matrix already
	return symmetric(theta)
}

// lowerTriangle expands Θ to dense storage.
func (s Solution) lowerTriangle() square {
	theta := newSquare(len(s.diagonal))
	theta.fill(s.diagonal, s.entries)
	return theta
}

// symmetric copies a lower triangle into gonum's form, whose constructor refuses a size of 0.
func symmetric(lower square) *mat.SymDense {
	if lower.n == 0 {
		return &mat.SymDense{}
	}
	m := mat.NewSymDense(lower.n, nil)
	for i := range lower.n {
		for j, v := range lower.row(i)[:i+1] {
			m.SetSym(j, i, v)
		}
	}
	return m
}

// devianceAtMean is the deviance of a row that equals the mean: p·log 2π − log det Θ.
func (s Solution) devianceAtMean() float64 {
	return float64(len(s.diagonal))*math.Log(2*math.Pi) - s.logDet
}
