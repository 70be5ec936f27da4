package infer

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// mostOverlapWork limits G·k², the cost of one estimate's exact degrees of freedom.
const mostOverlapWork = 4e6

// A cluster is a set of rows that may be correlated, with its block of the hat
// matrix as Q·diag(leverage)·Qᵀ. A single row has Q = 1 and its usual leverage.
type cluster struct {
	rows     []int
	leverage []float64  // nil without a hat matrix
	vectors  *mat.Dense // Qᵀ, or nil for a single row
	// loadings holds QᵀU by row, where H = UUᵀ. It is nil if the design is too large.
	loadings []float64
}

// components returns Qᵀ times the cluster's rows of v. It reuses the space of scratch.
func (c cluster) components(scratch, v []float64) []float64 {
	scratch = scratch[:0]
	for _, i := range c.rows {
		scratch = append(scratch, v[i])
	}
	if c.vectors == nil {
		return scratch
	}
	for k := range c.leverage {
		scratch = append(scratch, kernel.Dot(c.vectors.RawRowView(k), scratch[:len(c.rows)]))
	}
	return slices.Delete(scratch, 0, len(c.rows))
}

// newClusters finds each cluster's block of H = UUᵀ, where U is an orthonormal basis
// of the weighted design. No matrix of n × n is formed.
func (f *fit) newClusters(members [][]int, working []float64) ([]cluster, error) {
	clusters := make([]cluster, len(members))
	for g, rows := range members {
		clusters[g].rows = rows
	}
	if working == nil {
		return clusters, nil
	}
	u := f.weightedBasis(working)
	keep := float64(len(members))*float64(u.rank()*u.rank()) <= mostOverlapWork && u.rank() > 0
	var block []float64
	for g, rows := range members {
		block = block[:0]
		for _, i := range rows {
			for k := range u.rank() {
				block = append(block, u.vector(k)[i])
			}
		}
		if !clusters[g].decompose(block, keep) {
			return nil, errors.New("infer: a group's leverages could not be found; look for extreme values")
		}
	}
	return clusters, nil
}

// decompose takes the cluster's rows of U, and reports whether it could factorise
// them. UᵀU has the nonzero eigenvalues of UUᵀ, so the smaller serves. Its
// eigenvector v of the eigenvalue h gives the column Uv/√h of Q.
func (c *cluster) decompose(block []float64, keepLoadings bool) bool {
	if len(c.rows) == 1 || len(block) == 0 {
		c.leverage = []float64{kernel.Dot(block, block)}
		if keepLoadings {
			c.loadings = slices.Clone(block)
		}
		return true
	}
	u := mat.NewDense(len(c.rows), len(block)/len(c.rows), block)
	tall := len(c.rows)*len(c.rows) > len(block)
	var products mat.SymDense
	if tall {
		products.SymOuterK(1, u.T())
	} else {
		products.SymOuterK(1, u)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(&products, true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	c.leverage, c.vectors = eigen.Values(nil), mat.DenseCopyOf(vectors.T())
	if tall {
		c.vectors = new(mat.Dense)
		c.vectors.Mul(vectors.T(), u.T())
		for k, h := range c.leverage {
			// A direction of no leverage is left as it is, so its length does not matter.
			q := c.vectors.RawRowView(k)
			kernel.Centre(q, q, 0, 1/math.Sqrt(max(h, 1e-14)), nil)
		}
	}
	if keepLoadings {
		var loadings mat.Dense
		loadings.Mul(c.vectors, u)
		c.loadings = loadings.RawMatrix().Data
	}
	return true
}

// weightedBasis returns an orthonormal basis of √h·Z, for the first output's h.
func (f *fit) weightedBasis(working []float64) *basis {
	u, x := newBasis(slices.Repeat([]float64{1}, f.n), f.basis.rank()), make([]float64, f.n)
	for k, j := range f.basis.columns {
		for i, z := range f.basis.vector(k) {
			x[i] = z * math.Sqrt(working[i])
		}
		u.add(x, j, 0)
	}
	return u
}
