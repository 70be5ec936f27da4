package newton

import (
	"math"
	"math/rand/v2"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Convex reports whether the objective is convex over the working set near X, wherever on its
// penalty each coefficient may be. That is so if A = H − diag(κ) is positive definite, where H is
// the loss's Hessian and κ each term's concavity (Breheny and Huang 2011, §4).
//
// It runs conjugate gradients on A from a fixed random vector. They cannot shrink its part along an
// eigenvector of negative curvature without meeting such curvature, which proves that A has some.
//
// Symmetric says that the loss ignores a shift of all outputs. Where a block spans them, its
// penalty keeps it centred, so shifts are left out.
func (s *Solver) Convex(lambda float64, symmetric bool) bool {
	const iterations = 300
	s.local.Refine()
	s.local.Prepare()
	size, diagonal := s.Set.Len(), s.local.Diagonal
	vectors := make([]float64, 5*size)
	concavity, residual, solved := vectors[:size], vectors[size:2*size], vectors[2*size:3*size]
	search, image, all := vectors[3*size:4*size], vectors[4*size:], columns.Sequence(0, size)
	random := rand.New(rand.NewPCG(1, 2))
	for c := range concavity {
		concavity[c] = s.Set.Terms[s.Set.Owner[c]].Concavity(lambda)
		if concavity[c] > 0 {
			residual[c] = random.NormFloat64() * math.Sqrt(diagonal[c])
		}
	}
	centre := func([]float64) {}
	if symmetric && s.Set.Layout.Span > 1 {
		centre = s.centreOutputs
	}
	var first, previous float64
	for i := 0; i < iterations && s.ctx.Err() == nil; i++ {
		centre(residual)
		for c, r := range residual {
			solved[c] = r / diagonal[c]
		}
		centre(solved)
		energy := kernel.Dot(solved, residual)
		if i == 0 {
			first, previous = energy, math.Inf(1)
		}
		if !(energy > 1e-7*first/float64(size)) {
			break
		}
		kernel.Axpy(energy/previous, search, solved)
		search, solved = solved, search
		s.Work.Iterations++
		s.local.Multiply(image, all, search)
		for c, v := range search {
			image[c] -= concavity[c] * v
		}
		curvature := kernel.Dot(search, image)
		if curvature <= 0 {
			return false
		}
		kernel.Axpy(-energy/curvature, image, residual)
		previous = energy
	}
	return true
}

// centreOutputs takes from each block's entries of v their mean over the outputs.
func (s *Solver) centreOutputs(v []float64) {
	span := int32(s.Set.Layout.Span)
	for i := range s.Set.Terms {
		t := &s.Set.Terms[i]
		width := (t.Hi - t.Lo) / span
		for first := t.Lo; first < t.Lo+width; first++ {
			var mean float64
			for c := first; c < t.Hi; c += width {
				mean += v[c] / float64(span)
			}
			for c := first; c < t.Hi; c += width {
				v[c] -= mean
			}
		}
	}
}
