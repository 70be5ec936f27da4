package blocks

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A levelBasis orthonormalises columns that share no row, such as a factor's levels,
// in time and memory proportional to their number.
//
// With μ their means and d = 1 + μ² their mean squares, on the working scale, their
// centred Gram matrix is diag(d) − μμᵀ. So with v = μ/√d and s = 1 − ‖v‖², the share
// of the rows at other levels,
//
//	b = diag(d)^−½ · (I + c·vvᵀ) · θ,  where c = 1/(√s·(1 + √s)).
type levelBasis struct {
	inverseRoot, v []float64
	c              float64
	// null, if the columns add up to a constant, is the unit combination of them all that has no spread.
	null []float64
}

// OrthonormaliseLevels is [Group.Orthonormalise] for members that share no row.
func (g *Group) OrthonormaliseLevels(scaling *columns.Scaling) {
	members := slices.Clone(g.Members)
	mean := func(j int32) float64 { return scaling.Mean[j] * scaling.Inverse[j] }
	// The commonest level goes last, to be left out if the others determine it.
	last, commonest := len(members)-1, 0
	for i, j := range members {
		if math.Abs(mean(j)) > math.Abs(mean(members[commonest])) {
			commonest = i
		}
	}
	members[commonest], members[last] = members[last], members[commonest]

	l, means := new(levelBasis), make([]float64, len(members))
	for i, j := range members {
		means[i] = mean(j)
		l.inverseRoot = append(l.inverseRoot, 1/math.Hypot(1, means[i]))
		l.v = append(l.v, means[i]*l.inverseRoot[i])
	}
	b := &Basis{Columns: members, Stretch: 1, rank: len(members), levels: l}
	complete := 1-kernel.Dot(l.v, l.v) < aliased
	switch {
	case complete && !scaling.Centred:
		clear(l.v) // centring would hide the constant, so the basis is that of the uncentred columns
	case complete:
		l.null = make([]float64, len(members))
		kernel.Mul(l.null, l.v, l.inverseRoot)
		kernel.Centre(l.null, l.null, 0, 1/math.Sqrt(kernel.Dot(l.null, l.null)), nil)
		b.rank, l.v, l.inverseRoot = last, l.v[:last], l.inverseRoot[:last]
	}
	root := math.Sqrt(1 - kernel.Dot(l.v, l.v))
	l.c = 1 / (root * (1 + root))
	if !complete && !scaling.Centred {
		l.pull(means)
		b.Stretch = math.Sqrt(1 + kernel.Dot(means, means))
	}
	g.Members, g.Size, g.Basis = members[:b.rank], b.rank, b
}

func (l *levelBasis) pull(gradient []float64) {
	kernel.Mul(gradient, gradient, l.inverseRoot)
	kernel.Axpy(l.c*kernel.Dot(l.v, gradient), l.v, gradient)
}

func (l *levelBasis) push(coef []float64) {
	kernel.Axpy(l.c*kernel.Dot(l.v, coef), l.v, coef)
	kernel.Mul(coef, coef, l.inverseRoot)
}

// spread gives the level that was left out a zero, and then takes out the part with no spread.
func (l *levelBasis) spread(theta []float64) []float64 {
	l.push(theta)
	coef := append(theta, 0)
	kernel.Axpy(-kernel.Dot(l.null, coef), l.null, coef)
	return coef
}

// ByLevels reports whether each coordinate of θ is close to one column, as for a factor's levels.
func (b *Basis) ByLevels() bool { return b.levels != nil }
