package screen

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// slack widens every region by this share of the response's length. Radii are
// roots of differences of squares, and so have only half their digits.
const slack = 2e-7

// A dual is the dual of a least-squares problem: the optimal residual is the
// nearest point to the response at which no block scores over the level. The
// papers' θ is that residual divided by λ.
type dual struct {
	*sieve.Loop
	geometry sieve.Geometry

	// A block's products start at first[block].
	first []int32
	// norm is each block's [sieve.Geometry.Norm], and slope its [blocks.Layout.Slope].
	norm, slope []float64

	// y is the residual at the start, where star has the highest score, top.
	y    vector
	star int32
	top  float64
	// normal is that of star's constraint. See [dual.cut].
	normal vector
	// r is the solver's residual, as of the last [dual.observe], when worst was its
	// highest score and penalty that of the solver's point.
	r              vector
	worst, penalty float64

	scratch []float64
}

// A vector has a value for each row, and its products with the columns.
type vector struct{ rows, products []float64 }

func length(x []float64) float64 { return math.Sqrt(kernel.Dot(x, x)) }

// newDual must be called at the start of the path, with all the penalised blocks.
func newDual(l *sieve.Loop, g sieve.Geometry, all []int32) *dual {
	count := l.Layout.Len()
	d := &dual{Loop: l, geometry: g, first: make([]int32, count+1)}
	d.norm, d.slope = make([]float64, count), make([]float64, count)
	for _, block := range all {
		d.first[block+1] = int32(l.Layout.Width(block))
		d.norm[block], d.slope[block] = g.Norm(block), l.Layout.Slope(block)
	}
	for block := range count {
		d.first[block+1] += d.first[block]
	}
	d.load(&d.y, g.Residual(), all)
	d.star, d.top = d.highest(d.y, all)
	return d
}

// load sets v to rows, and reads the listed blocks' columns for its products.
func (d *dual) load(v *vector, rows []float64, list []int32) {
	if v.products == nil {
		total := d.first[len(d.first)-1]
		v.products, d.scratch = make([]float64, total), slices.Grow(d.scratch[:0], int(total))[:total]
	}
	v.rows = rows
	d.geometry.Products(d.scratch, list, rows)
	d.Charge(list)
	rest := d.scratch
	for _, block := range list {
		rest = rest[copy(d.part(*v, block), rest):]
	}
}

func (d *dual) part(v vector, block int32) []float64 {
	return v.products[d.first[block]:d.first[block+1]]
}

func (d *dual) highest(v vector, list []int32) (best int32, score float64) {
	for _, block := range list {
		if s := d.slope[block] * length(d.part(v, block)); s >= score {
			best, score = block, s
		}
	}
	return best, score
}

// cut returns the unit normal of star's constraint, at the point where y, scaled,
// meets it, and y's product with that. The first call must list all the blocks.
func (d *dual) cut(among []int32) (up point, height float64) {
	pull := d.part(d.y, d.star)
	if d.normal.rows == nil {
		d.load(&d.normal, d.geometry.Combine(d.star, pull), among)
	}
	square := kernel.Dot(pull, pull)
	size := math.Sqrt(kernel.Dot(d.normal.rows, d.normal.rows) + d.ridge(d.star)*square)
	return point{0, 1 / size, &d.normal}, square / size
}

// observe loads the solver's residual. Blocks that are not listed are known to be
// zero, so the problem without them, and their constraints, has the same solution.
func (d *dual) observe(among []int32) {
	d.load(&d.r, d.geometry.Residual(), among)
	_, d.worst = d.highest(d.r, among)
	d.penalty = d.geometry.Penalty()
}

// shortfall is the share by which y must shrink to be feasible.
func (d *dual) shortfall() float64 { return max(0, 1-d.Level/d.top) }

// feasible returns the multiple of r that is nearest to y among those feasible at a level.
func (d *dual) feasible(level float64) float64 {
	square := kernel.Dot(d.r.rows, d.r.rows)
	if square == 0 {
		return 0
	}
	limit := level / d.worst
	return min(max(kernel.Dot(d.y.rows, d.r.rows)/square, -limit), limit)
}

// distance returns that from y to scale times r.
func (d *dual) distance(scale float64) float64 {
	return math.Sqrt(kernel.Dist2(d.y.rows, scale, d.r.rows))
}

// gapRadius bounds the distance from scale times r, which must be feasible, to the
// optimal residual at a level. It is the root of twice the duality gap.
func (d *dual) gapRadius(level, scale float64) float64 {
	primal := kernel.Dot(d.r.rows, d.r.rows) + 2*level*d.penalty
	return math.Sqrt(max(0, primal-kernel.Dot(d.y.rows, d.y.rows)+kernel.Dist2(d.y.rows, scale, d.r.rows)))
}

// A point is a·y + b·v, for one of the dual's other vectors.
type point struct {
	a, b float64
	v    *vector
}

// product returns the point's product with the column at a place in the vectors' products.
func (d *dual) product(p point, at int32) float64 {
	if p.b == 0 {
		return p.a * d.y.products[at]
	}
	return p.a*d.y.products[at] + p.b*p.v.products[at]
}

// A region holds the optimal residual. It returns a bound on a block's score there.
type region func(block int32) float64

// ball is the region within radius of centre. A ridge penalty is a lasso on
// columns that have each gained a row, in which the centre must be zero.
func (d *dual) ball(centre point, radius float64) region {
	radius += slack * length(d.y.rows)
	return func(block int32) float64 {
		var square float64
		for at := d.first[block]; at < d.first[block+1]; at++ {
			product := d.product(centre, at)
			square += product * product
		}
		norm := d.norm[block]
		if d.Layout.Form(block).Ridge > 0 {
			norm = math.Sqrt(norm*norm + d.ridge(block))
		}
		return d.slope[block] * (math.Sqrt(square) + norm*radius)
	}
}

// ridge returns the square of the entry in the row that a block's columns gain.
func (d *dual) ridge(block int32) float64 {
	return d.Lambda * d.Layout.Form(block).Ridge / d.slope[block]
}

// dome is the part of a ball, for single columns, that lies at least depth times its
// radius from the centre in the direction opposite to the unit vector up.
func (d *dual) dome(centre point, radius float64, up point, depth float64) region {
	margin, depth := slack*length(d.y.rows), min(max(depth, -1), 1)
	return func(block int32) float64 {
		norm := d.norm[block]
		// support is the most that a column's product can exceed the centre's, in radii.
		support := func(along float64) float64 {
			if along < -depth*norm {
				return norm
			}
			return -depth*along + math.Sqrt(max(0, norm*norm-along*along)*(1-depth*depth))
		}
		middle, along := d.product(centre, d.first[block]), d.product(up, d.first[block])
		return d.slope[block] * (max(middle+radius*support(along), -middle+radius*support(-along)) + norm*margin)
	}
}
