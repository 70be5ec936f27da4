// Package pairs searches all the two-way interactions of some variables, by the overlapped group
// lasso of Lim and Hastie (2015), without building them.
//
// Each pair is a block of the penalty, which spans its own copy of both main effects. So a pair
// enters only with them, and the problem is convex. With z for a standardised number and I for
// the indicators of all a factor's levels, the blocks and their weights are
//
//	two numbers           z₁, z₂, and z₁·z₂ standardised    √3
//	a factor and a number I, and I·z                        √2
//	two factors           I₁·I₂                             1
//
// The square of a weight is the sum of its columns' mean squares. So on noise every pair has about
// the mean squared score of a plain column. That of a large table hardly varies, so all such tables
// would enter together, just above the best λ. A table of c > 16 cells therefore has (c/16)^0.15 times
// the weight.
//
// A [Search] scores every pair at a residual, and names the best. [Search.Build] makes a [Pool] of
// just those for the solver, and [Pool.Fold] takes its coefficients back to ordinary columns.
package pairs

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Search holds the variables of one fit, standardised by its own rows.
type Search struct {
	// Scans counts the times that every pair was scored.
	Scans int

	x         *columns.Paired
	weights   []float64
	threads   int
	variables []variable
	// panel has a column for each number, and for each level of a factor that has few.
	panel []float64
	// first[a] is the first pair whose A is at least a.
	first []int
	// inverse is 1 over the standard deviation of each product of two numbers, and 1 for other pairs.
	inverse []float64

	// scores are those of the last scan, which was at residual.
	scores, residual []float64
	workers          []scratch
}

// A variable has a basis: z for a number, and an indicator for each level of a factor.
type variable struct {
	columns.Variable
	size     int       // of the basis
	span     int       // the levels that have weight, or 2 for z and 1
	z        []float64 // nil for a factor
	mean, sd float64
	// It has the columns of the panel from slot on, if it is inPanel.
	slot    int
	inPanel bool
	idle    bool // it is constant or excluded, and so are its pairs
}

// fewLevels is the most for which products of indicators are quicker than a cross-table.
const fewLevels = 5

// New prepares to search x, under weights that sum to 1. It leaves out the pairs of a
// variable that has an excluded column.
func New(x *columns.Paired, weights []float64, excluded func(column int) bool, threads int) *Search {
	s := &Search{x: x, weights: slices.Clone(weights), threads: threads, workers: make([]scratch, threads)}
	slots := 0
	for _, given := range x.Variables {
		v := variable{Variable: given, size: 1, span: 2, slot: slots}
		if v.Levels != nil {
			v.size = v.Width() + 1
		}
		v.inPanel = v.size <= fewLevels
		if v.inPanel {
			slots += v.size
		}
		for j := v.Start; j < v.End; j++ {
			v.idle = v.idle || excluded(j)
		}
		s.variables = append(s.variables, v)
	}
	s.panel = make([]float64, slots*len(weights))
	for a := range s.variables {
		s.standardise(&s.variables[a])
	}
	for a := range len(s.variables) + 1 {
		at, _ := slices.BinarySearchFunc(x.Pairs, int32(a), func(p columns.Pair, a int32) int { return int(p.A - a) })
		s.first = append(s.first, at)
	}
	s.scores = make([]float64, len(x.Pairs))
	s.standardiseProducts()
	return s
}

// standardise fills in v's part of the panel, and finds out whether it varies.
func (s *Search) standardise(v *variable) {
	n := len(s.weights)
	if v.Levels == nil {
		v.z, v.mean = s.panel[v.slot*n:][:n], kernel.Dot(s.weights, v.Values)
		kernel.Centre(v.z, v.Values, v.mean, 1, nil)
		var drift, square float64
		for i, x := range v.z {
			drift, square = drift+s.weights[i]*x, square+s.weights[i]*x*x
		}
		v.mean, v.sd = v.mean+drift, math.Sqrt(square-drift*drift)
		if columns.IsConstant(v.mean, v.sd) {
			v.idle, v.sd = true, math.Inf(1)
		}
		kernel.Centre(v.z, v.Values, v.mean, 1/v.sd, nil)
		return
	}
	shares := make([]float64, v.size)
	for i, level := range v.Levels {
		shares[level] += s.weights[i]
		if v.inPanel {
			s.panel[(v.slot+int(level))*n+i] = 1
		}
	}
	v.span = len(slices.DeleteFunc(shares, func(share float64) bool { return share == 0 }))
	v.idle = v.idle || v.span < 2
}

// standardiseProducts finds the variance of each product of two numbers, as Σ w·z₁²·z₂² − (Σ w·z₁·z₂)².
func (s *Search) standardiseProducts() {
	s.inverse = slices.Repeat([]float64{1}, len(s.x.Pairs))
	ofNumbers := func(pair int) bool {
		a, b := s.members(pair)
		return a.z != nil && b.z != nil
	}
	s.tabulate(s.panel, s.weights, ofNumbers, func(pair int, mean []float64) { s.inverse[pair] = mean[0] })
	squares := make([]float64, len(s.panel))
	kernel.Mul(squares, s.panel, s.panel)
	s.tabulate(squares, s.weights, ofNumbers, func(pair int, square []float64) {
		variance := square[0] - s.inverse[pair]*s.inverse[pair]
		s.inverse[pair] = 0
		if variance > 1e-10*square[0] {
			s.inverse[pair] = 1 / math.Sqrt(variance)
		}
	})
}

func (s *Search) members(pair int) (a, b *variable) {
	return &s.variables[s.x.Pairs[pair].A], &s.variables[s.x.Pairs[pair].B]
}

// searches reports whether a pair can enter.
func (s *Search) searches(pair int) bool {
	a, b := s.members(pair)
	return !a.idle && !b.idle && s.inverse[pair] != 0
}

// weight returns that of a pair's block.
func (s *Search) weight(pair int) float64 {
	const fewCells, growth = 16, 0.15
	a, b := s.members(pair)
	square := 1.0
	if a.z != nil {
		square++
	}
	if b.z != nil {
		square++
	}
	if a.span*b.span > fewCells {
		return math.Sqrt(square) * math.Pow(float64(a.span*b.span)/fewCells, growth)
	}
	return math.Sqrt(square)
}

// Clears reports whether every pair, but for an ascending list, scores at most level at a residual
// ∂L/∂η. A score is the length of the block's gradient over its weight. A block spans so many outputs.
//
// No block's columns are longer than its weight. So a pair that scored g at the last scan, at r′,
// now scores at most |a|·g + ‖r − a·r′‖ for any a, which often spares a scan.
func (s *Search) Clears(residual []float64, span int, level float64, but []int) bool {
	if s.residual != nil {
		a, distance := s.project(residual)
		if math.Abs(a)*s.highest(but)+distance <= level {
			return true
		}
	}
	s.Scan(residual, span)
	return s.highest(but) <= level
}

// project returns the multiple a of the last scan's residual that is nearest to r, and its distance.
// A gradient is a weighted product with r/w, so lengths are taken in those terms.
func (s *Search) project(r []float64) (a, distance float64) {
	var own, across, last float64
	for lo := 0; lo < len(r); lo += len(s.weights) {
		for i, w := range s.weights {
			if w > 0 {
				now, then := r[lo+i], s.residual[lo+i]
				own, across, last = own+now*now/w, across+now*then/w, last+then*then/w
			}
		}
	}
	a = across / last
	return a, math.Sqrt(max(0, own-a*across) + 1e-12*own) // with a margin for rounding
}

// highest returns the last scan's highest score, but for an ascending list of pairs.
func (s *Search) highest(but []int) (top float64) {
	for pair, score := range s.scores {
		if len(but) > 0 && but[0] == pair {
			but = but[1:]
		} else if score > top {
			top = score
		}
	}
	return top
}

// Best returns an ascending list of the pairs in keep, which ascends, and of so many others
// that scored highest in the last scan.
func (s *Search) Best(keep []int, others int) []int {
	var best []int
	floor, rest := 0.0, keep
	trim := func() {
		slices.SortFunc(best, func(a, b int) int { return cmp.Or(cmp.Compare(s.scores[b], s.scores[a]), a-b) })
		if len(best) > others {
			best, floor = best[:others], s.scores[best[others-1]]
		}
	}
	for pair, score := range s.scores {
		if len(rest) > 0 && rest[0] == pair {
			rest = rest[1:]
		} else if score > floor || floor == 0 && s.searches(pair) {
			best = append(best, pair)
		}
		if len(best) == 4*others {
			trim()
		}
	}
	trim()
	return slices.Sorted(slices.Values(append(best, keep...)))
}

// Products returns a pair's number of columns in the paired matrix.
func (s *Search) Products(pair int) int { return s.x.Start(pair+1) - s.x.Start(pair) }
