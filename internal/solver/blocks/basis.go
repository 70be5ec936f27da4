package blocks

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// aliased is the share of a column's variance below which the others in its
// group are taken to explain it all. It is well above a Gram matrix's rounding.
const aliased = 1e-11

// GramRows returns row i of the Gram matrix of some columns.
type GramRows = func(i int) []float64

// A Basis orthonormalises a group. With LLᵀ the Gram matrix of the group's
// members, the solver works on θ = Lᵀb, whose length is that of the group's fit.
type Basis struct {
	// Columns lists the members, then the columns that they explain.
	Columns []int32
	// Stretch is the most that the length of the fit can exceed θ's by, as a ratio.
	// It is 1 unless the model leaves the columns uncentred.
	Stretch float64
	rank    int
	// levels, if not nil, stands in for the rest.
	levels *levelBasis
	// factor has a row of L for each of Columns, stride apart.
	factor []float64
	stride int
	normal *cholesky.Factor // of FᵀF, once Spread has needed it
}

// Orthonormalise gives the group a basis, and keeps as members only as many
// columns as its rank, which is at most rows. The columns are standardised. Given
// them, gram returns a function for the rows of their Gram matrix.
//
// The basis is orthonormal for the centred columns, even if the model does not
// centre them. The exception is an uncentred group that can form a constant, as
// a factor with all its levels does: centring would hide that direction.
//
// If the context ends first, the basis is of no use.
func (g *Group) Orthonormalise(ctx context.Context, scaling *columns.Scaling, rows int, gram func([]int32) GramRows) {
	if len(g.Members) <= 1 {
		return
	}
	products := gram(g.Members)
	mean := func(j int32) float64 { return (scaling.Mean[j] - scaling.Centre(int(j))) * scaling.Inverse[j] }
	means, zeros := make([]float64, len(g.Members)), make([]float64, len(g.Members))
	for i, j := range g.Members {
		means[i] = mean(j)
	}
	b := factorise(ctx, g.Members, rows, products, means, zeros)
	if !scaling.Centred {
		for i, j := range b.Columns[:b.rank] {
			zeros[i] = mean(j)
		}
		b.Pull(zeros[:b.rank])
		b.Stretch = math.Sqrt(1 + kernel.Dot(zeros, zeros))
		clear(zeros)
		if b.rank < len(g.Members) {
			if uncentred := factorise(ctx, g.Members, rows, products, zeros, means); uncentred.rank > b.rank {
				b = uncentred
			}
		}
	}
	g.Members, g.Size, g.Basis = b.Columns[:b.rank], b.rank, b
}

// factorise is Cholesky's method with pivoting, on the products less those of
// the means removed. The columns have unit variance, and the means kept.
func factorise(ctx context.Context, members []int32, rows int, products GramRows, removed, kept []float64) *Basis {
	size := len(members)
	b := &Basis{Columns: slices.Clone(members), Stretch: 1, stride: min(size, rows)}
	b.factor = make([]float64, size*b.stride)
	// origin is a column's place before pivoting, and left its variance that the pivots do not explain.
	origin, left := make([]int, size), make([]float64, size)
	// Large means leave rounding in the products, which a column passes on to those that it explains.
	rounding := make([]float64, size)
	for i := range size {
		mean := removed[i] + kept[i]
		origin[i], left[i], rounding[i] = i, 1+kept[i]*kept[i], 1e-14*mean*mean
	}
	for r := 0; r < b.stride && (r%64 < 63 || ctx.Err() == nil); r++ {
		best := r
		for i := r + 1; i < size; i++ {
			if left[i] > 2*left[best] { // no swaps for small gains, so near ties cannot sway the order
				best = i
			}
		}
		if left[best] < aliased+rounding[origin[best]] && r > 0 {
			break
		}
		b.Columns[r], b.Columns[best] = b.Columns[best], b.Columns[r]
		origin[r], origin[best] = origin[best], origin[r]
		left[r], left[best] = left[best], left[r]
		pivotRow, other := b.row(r), b.row(best)
		for k := range r {
			pivotRow[k], other[k] = other[k], pivotRow[k]
		}
		pivotRow[r] = math.Sqrt(left[r])
		product := products(origin[r])
		for i := r + 1; i < size; i++ {
			row := b.row(i)
			covariance := product[origin[i]] - removed[origin[i]]*removed[origin[r]]
			row[r] = (covariance - kernel.Dot(row[:r], pivotRow)) / pivotRow[r]
			left[i] -= row[r] * row[r]
			rounding[origin[i]] += row[r] * row[r] / left[r] * rounding[origin[r]]
		}
		b.rank++
	}
	return b
}

func (b *Basis) row(i int) []float64 { return b.factor[i*b.stride:][:b.stride] }

// Pull turns the members' gradients g into L⁻¹g, those for θ, in place. The slice may
// hold several outputs.
func (b *Basis) Pull(gradient []float64) {
	for ; len(gradient) > 0; gradient = gradient[b.rank:] {
		if b.levels != nil {
			b.levels.pull(gradient[:b.rank])
			continue
		}
		for i := range b.rank {
			row, value := b.row(i), gradient[i]
			for k, g := range gradient[:i] {
				value -= row[k] * g
			}
			gradient[i] = value / row[i]
		}
	}
}

// Push turns θ into L⁻ᵀθ, the members' coefficients, in place. The slice may hold
// several outputs.
func (b *Basis) Push(coef []float64) {
	for ; len(coef) > 0; coef = coef[b.rank:] {
		if b.levels != nil {
			b.levels.push(coef[:b.rank])
			continue
		}
		for i := b.rank - 1; i >= 0; i-- {
			row := b.row(i)
			value := coef[i] / row[i]
			coef[i] = value
			for k, l := range row[:i] {
				coef[k] -= l * value
			}
		}
	}
}

// Spread returns the shortest coefficients, for all of Columns, that give the
// fit theta. With F the whole factor, they are F(FᵀF)⁻¹θ.
func (b *Basis) Spread(theta []float64) []float64 {
	theta = slices.Clone(theta)
	if b.rank == len(b.Columns) {
		b.Push(theta)
		return theta
	}
	if b.levels != nil {
		return b.levels.spread(theta)
	}
	if b.normal == nil {
		b.normal = new(cholesky.Factor)
		b.normal.Extend(b.rank, 1e-15, func(r int, dst []float64) {
			clear(dst)
			for i := r; i < len(b.Columns); i++ {
				kernel.Axpy(b.row(i)[r], b.row(i)[:r+1], dst)
			}
		})
	}
	b.normal.Solve(theta)
	coef := make([]float64, len(b.Columns))
	for i := range coef {
		coef[i] = kernel.Dot(theta, b.row(i))
	}
	return coef
}
