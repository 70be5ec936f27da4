package explain

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/model/profile"
)

// A space holds the functions that a table can measure: those that are linear in its
// numbers within each of its cells.
//
// A function is stored cell by cell, as its mean there and then its slope in each number.
// With a cell's share w of the weight and its covariance C, the mean of f·g over the rows is
//
//	⟨f, g⟩ = Σ w·(mean f · mean g + slopes fᵀ · C · slopes g).
type space struct {
	*profile.Table
	profile.Shape
	share  []float64 // of each cell
	cellOf [][]int   // for each term, its own cell in each of the table's
}

func newSpace(table *profile.Table, terms []*profile.Term) *space {
	s := &space{Table: table, Shape: profile.NewShape(terms), share: make([]float64, len(table.Weight))}
	floats.ScaleTo(s.share, 1/floats.Sum(table.Weight), table.Weight)
	for _, t := range terms {
		s.cellOf = append(s.cellOf, s.Merge(table.Cells, t.Factors))
	}
	return s
}

func (s *space) zero() []float64 { return make([]float64, len(s.share)*(1+s.Width)) }

// each calls visit for every coefficient of term t in every cell c. The coefficient multiplies
// a number that has the given mean there, and is the table's jth; or else 1, and j is −1.
func (s *space) each(t int, visit func(coefficient, c int, mean float64, j int)) {
	width, first := s.Shape.Terms[t].Width, s.First[t]
	for c, cell := range s.cellOf[t] {
		if first < 0 {
			visit(cell, c, 1, -1)
			continue
		}
		for d := range width {
			visit(cell*width+d, c, s.Mean[c*s.Width+first+d], first+d)
		}
	}
}

// add adds to f term t, with the given coefficients by cell.
func (s *space) add(f []float64, t int, coef []float64) {
	s.each(t, func(at, c int, mean float64, j int) {
		f[c*(1+s.Width)] += coef[at] * mean
		if j >= 0 {
			f[c*(1+s.Width)+1+j] += coef[at]
		}
	})
}

// centre subtracts f's mean from it, and returns that mean.
func (s *space) centre(f []float64) (mean float64) {
	for c, w := range s.share {
		mean += w * f[c*(1+s.Width)]
	}
	for c := range s.share {
		f[c*(1+s.Width)] -= mean
	}
	return mean
}

// covariance returns that of the numbers j and k in cell c.
func (s *space) covariance(c, j, k int) float64 {
	j, k = max(j, k), min(j, k)
	return s.Covariance[c*s.Width*(s.Width+1)/2+j*(j+1)/2+k]
}

// weigh returns the vector whose dot product with g is ⟨f, g⟩.
func (s *space) weigh(f []float64) []float64 {
	weighed := s.zero()
	for c, w := range s.share {
		at := c * (1 + s.Width)
		weighed[at] = w * f[at]
		for j := range s.Width {
			for k := range s.Width {
				weighed[at+1+j] += w * s.covariance(c, j, k) * f[at+1+k]
			}
		}
	}
	return weighed
}

// square returns ⟨f, f⟩.
func (s *space) square(f []float64) float64 { return max(0, floats.Dot(f, s.weigh(f))) }

// precisions sets, for each coefficient of term t, 1 over the variance of the column
// that it multiplies, or 0 if that column is constant.
func (s *space) precisions(dst []float64, t int) {
	const rounding = 1e-12
	means, shares := make([]float64, len(dst)), make([]float64, len(dst))
	s.each(t, func(at, c int, mean float64, _ int) {
		means[at] += s.share[c] * mean
		shares[at] += s.share[c]
	})
	s.each(t, func(at, c int, mean float64, j int) {
		dst[at] += s.share[c] * (mean - means[at]) * (mean - means[at])
		if j >= 0 {
			dst[at] += s.share[c] * s.covariance(c, j, j)
		}
	})
	for at, variance := range dst {
		// In the other cells the column is 0.
		if elsewhere := 1 - shares[at]; elsewhere > rounding {
			variance += elsewhere * means[at] * means[at]
		}
		dst[at] = 0
		if math.Sqrt(variance) > rounding*math.Abs(means[at]) {
			dst[at] = 1 / variance
		}
	}
}

// regress takes from the centred function f its least-squares fit on the given terms,
// and returns their coefficients by cell.
//
// The method is conjugate gradients on the normal equations, with the columns standardised.
// A step costs one sweep of the table however many levels there are, and the columns may
// be dependent, as those of two factors always are.
func (s *space) regress(f []float64, terms []int) [][]float64 {
	const (
		tolerance = 1e-11
		mostSteps = 2000
	)
	starts := []int{0}
	for _, t := range terms {
		starts = append(starts, starts[len(starts)-1]+s.Shape.Terms[t].Cells*s.Shape.Terms[t].Width)
	}
	vector := func() (whole []float64, byTerm [][]float64) {
		whole = make([]float64, starts[len(terms)])
		for k := range terms {
			byTerm = append(byTerm, whole[starts[k]:starts[k+1]])
		}
		return whole, byTerm
	}
	coef, coefByTerm := vector()
	precision, precisionByTerm := vector()
	gradient, gradientByTerm := vector()
	direction, directionByTerm := vector()
	for k, t := range terms {
		s.precisions(precisionByTerm[k], t)
	}
	negligible, previous := tolerance*tolerance*s.square(f), math.Inf(1)
	for range mostSteps {
		weighed := s.weigh(f)
		clear(gradient)
		for k, t := range terms {
			s.each(t, func(at, c int, mean float64, j int) {
				gradientByTerm[k][at] += mean * weighed[c*(1+s.Width)]
				if j >= 0 {
					gradientByTerm[k][at] += weighed[c*(1+s.Width)+1+j]
				}
			})
		}
		size := 0.0
		for at, g := range gradient {
			size += g * g * precision[at]
		}
		if !(size > negligible) {
			break
		}
		for at, g := range gradient {
			direction[at] = g*precision[at] + size/previous*direction[at]
		}
		change := s.zero()
		for k, t := range terms {
			s.add(change, t, directionByTerm[k])
		}
		s.centre(change)
		// A direction that changes nothing is made of rounding.
		curvature := s.square(change)
		if !(curvature > 1e-15*size) {
			break
		}
		step := floats.Dot(change, weighed) / curvature
		floats.AddScaled(coef, step, direction)
		floats.AddScaled(f, -step, change)
		s.centre(f)
		previous = size
	}
	return coefByTerm
}
