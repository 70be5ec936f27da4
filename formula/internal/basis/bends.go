package basis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	cubic = 3
	// mostIntervals is the most that a smooth's knots divide its values into.
	mostIntervals = 16
	// mostBends limits the columns of a smooth that need not be monotone.
	mostBends = 9
	// decay is the power of its frequency by which a wave's roughness grows.
	decay = 1.5
	// byRank is the share of the ranks in the scale on which roughness is measured. The rest is x's own.
	byRank = 0.4
)

// A splineSample is the B-splines of a column's values. A spline is held as its coefficients.
type splineSample struct {
	// covariance is that of the B-splines over the values.
	covariance *mat.SymDense
	means      []float64
	// line is the spline that rises in proportion to x, from 0 to 1.
	line []float64
	// place is where each B-spline lies, from 0 to 1, on the scale of roughness. Since the
	// knots are quantiles, a long tail or an outlier cannot squeeze the other values together.
	place    []float64
	distinct int
}

func newSplineSample(curve *bSplines, cells []cell) *splineSample {
	count, t := curve.count(), curve.knots
	s := &splineSample{covariance: mat.NewSymDense(count, nil), means: make([]float64, count), distinct: len(cells)}
	row := make([]float64, count)
	for _, c := range cells {
		curve.evaluate(row, c.middle(), 0)
		floats.AddScaled(s.means, c.weight, row)
		last := curve.interval(c.middle())
		for i := last - cubic; i <= last; i++ {
			for j := i; j <= last; j++ {
				s.covariance.SetSym(i, j, s.covariance.At(i, j)+c.weight*row[i]*row[j])
			}
		}
	}
	s.covariance.SymRankOne(s.covariance, -1, mat.NewVecDense(count, s.means))
	// A line's coefficients are its values at the means of each B-spline's inner knots (Greville).
	for j := range count {
		var along, rank float64
		for i := j + 1; i <= j+cubic; i++ {
			along += (t[i] - t[0]) / (t[count] - t[0]) / cubic
			rank += float64(min(max(i, cubic), count)-cubic) / float64(count-cubic) / cubic
		}
		s.line, s.place = append(s.line, along), append(s.place, byRank*rank+(1-byRank)*along)
	}
	return s
}

// product returns the covariance of two splines over the values.
func (s *splineSample) product(f, g []float64) float64 {
	return mat.Inner(mat.NewVecDense(len(f), f), s.covariance, mat.NewVecDense(len(g), g))
}

// splineOf returns the spline that follows a function of the place.
func (s *splineSample) splineOf(f func(place float64) float64) []float64 {
	spline := make([]float64, len(s.place))
	for j, place := range s.place {
		spline[j] = f(place)
	}
	return spline
}

// components returns the variances of the splines' principal components, the largest first,
// and the components themselves.
func (s *splineSample) components(splines [][]float64) (variances []float64, components [][]float64) {
	gram := mat.NewSymDense(len(splines), nil)
	for i, f := range splines {
		for j, g := range splines[:i+1] {
			gram.SetSym(i, j, s.product(f, g))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(gram, true) {
		return nil, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k, variance := range slices.Backward(eigen.Values(nil)) {
		component := make([]float64, len(s.line))
		for i, f := range splines {
			floats.AddScaled(component, vectors.At(i, k), f)
		}
		variances, components = append(variances, max(0, variance)), append(components, component)
	}
	return variances, components
}

// variances returns those of the splines' principal components.
func (s *splineSample) variances(splines [][]float64) []float64 {
	if splines == nil {
		return nil
	}
	variances, _ := s.components(splines)
	return variances
}

// waves returns bends that are uncorrelated with x and with each other, the smoothest first.
//
// They are the principal components of cos(πku)/k^decay, for k = 1, 2, … on the scale u, less
// what a line explains. So the norm of their coefficients is a Sobolev norm in u, and the
// basis is that of Demmler and Reinsch (1975) for it.
func (s *splineSample) waves() [][]float64 {
	const negligible = 1e-10 // as a variance, that of the first wave being about 1/2
	var waves [][]float64
	for k := 1.0; int(k) < len(s.line); k++ {
		wave := s.splineOf(func(u float64) float64 { return math.Cos(math.Pi*k*u) / math.Pow(k, decay) })
		floats.AddScaled(wave, -s.product(wave, s.line)/s.product(s.line, s.line), s.line)
		floats.AddConst(-floats.Dot(wave, s.means), wave)
		waves = append(waves, wave)
	}
	variances, bends := s.components(waves)
	count := 0
	for count < min(len(bends), mostBends, s.distinct-2) && variances[count] > negligible {
		// A component's sign is arbitrary, and should not be left to rounding.
		floats.Scale(math.Copysign(1, bends[count][0]), bends[count])
		count++
	}
	return s.normalise(bends[:count])
}

// ramps returns bends that never fall, since their coefficients do not. Each rises by 1 over a
// part of the scale u. A steep one is scaled down, which makes it the dearer way to rise.
func (s *splineSample) ramps() (ramps [][]float64) {
	for _, parts := range []int{2, 10} {
		if parts > 2 && parts >= 2*s.distinct {
			continue
		}
		for k := range parts {
			ramps = append(ramps, s.splineOf(func(u float64) float64 {
				return min(max(u*float64(parts)-float64(k), 0), 1) / math.Sqrt(float64(parts))
			}))
		}
	}
	return s.normalise(ramps)
}

// normalise scales the bends alike, so that their variances sum to 1. It returns nil if they have none.
func (s *splineSample) normalise(bends [][]float64) [][]float64 {
	total := 0.0
	for _, bend := range bends {
		total += s.product(bend, bend)
	}
	if !(total > 0) {
		return nil
	}
	for _, bend := range bends {
		floats.Scale(1/math.Sqrt(total), bend)
	}
	return bends
}
