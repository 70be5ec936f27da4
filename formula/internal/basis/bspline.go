package basis

import (
	"slices"
	"sort"
)

// bSplines are the B-splines of one degree on a sequence of knots.
type bSplines struct {
	degree      int
	knots       []float64 // each boundary knot is repeated degree + 1 times
	first, last int       // the outermost intervals that are not empty
}

// newBSplines returns the B-splines with the inner knots, which are in order from low
// to high.
func newBSplines(degree int, inner []float64, low, high float64) *bSplines {
	knots := slices.Concat(slices.Repeat([]float64{low}, degree+1), inner, slices.Repeat([]float64{high}, degree+1))
	first := slices.IndexFunc(knots, func(t float64) bool { return t > low }) - 1
	return &bSplines{degree, knots, first, slices.Index(knots, high) - 1}
}

// count is the number of B-splines: the inner knots, plus the degree, plus 1.
func (b *bSplines) count() int { return len(b.knots) - b.degree - 1 }

// interval returns the index of the knot that starts x's interval. A few knots are counted,
// which has no branch to mispredict, and many are searched.
func (b *bSplines) interval(x float64) int {
	const few = 16
	inner := b.knots[b.first+1 : b.last+1]
	if len(inner) > few {
		return b.first + sort.Search(len(inner), func(i int) bool { return inner[i] > x })
	}
	interval := b.last
	for _, knot := range inner {
		above := 0
		if knot > x {
			above = 1
		}
		interval -= above
	}
	return interval
}

// evaluate sets row to a derivative of each B-spline at x, by the recurrence of de
// Boor (1972). Of degree 0, only the spline of x's interval is not zero, and
//
//	B[j,d] = (x − t[j])/(t[j+d] − t[j])·B[j,d−1] + (t[j+d+1] − x)/(t[j+d+1] − t[j+1])·B[j+1,d−1].
//
// A derivative has d and −d for the numerators, in as many of the last rounds as its
// order. Beyond the boundary the outermost polynomials continue.
func (b *bSplines) evaluate(row []float64, x float64, derivative int) {
	t := b.knots
	interval := b.interval(x)
	clear(row)
	row[interval] = 1
	for d := 1; d <= b.degree; d++ {
		// Each spline j of degree d − 1 is shared between j − 1 and j of degree d.
		starts, ends, splines := t[interval-d+1:][:d], t[interval+1:][:d], row[interval-d:][:d+1]
		differentiates := d > b.degree-derivative
		for j, start := range starts {
			down, up := ends[j]-x, x-start
			if differentiates {
				down, up = -float64(d), float64(d)
			}
			share := splines[j+1] / (ends[j] - start)
			splines[j] += down * share
			splines[j+1] = up * share
		}
	}
}
