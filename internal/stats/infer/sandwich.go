package infer

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// A Sandwich is a kind of robust variance, in the terms of MacKinnon and White (1985).
type Sandwich uint8

// With None, variances are those that the model implies.
const (
	None Sandwich = iota
	HC0
	HC1
	HC2
	HC3
)

// A meat adds up the rows' contributions to an estimate into its robust variance.
//
// Let each row be scaled by the root of its working weight, so that the estimate's
// error is aᵀε for a noise ε that the model takes as white. The residuals are
// e = (I − H)ε, for the hat matrix H. The sandwich is
//
//	V = Σ (aᵀAe)²  over the clusters,
//
// where a and e are a cluster's part of each, and A is a function of its block of H.
// For n rows in G clusters and k coefficients,
//
//	HC0: A = I,  HC1: A = √(G/(G − 1) · (n − 1)/(n − k))·I,
//	HC2: A = (I − H)^−½,  HC3: A = (I − H)⁻¹.
//
// With clusters, HC2 is CR2 (Bell and McCaffrey 2002) and HC3 the jackknife.
type meat struct {
	kind     Sandwich
	scale    float64 // A under HC0 and HC1
	clusters []cluster
	// mostDF is the lesser of G − 1 and n − k.
	mostDF float64
}

// newMeat prepares the sandwich of a fit. The working weights are nil if the loss is
// coupled, and so has no hat matrix.
func (f *fit) newMeat(kind Sandwich, working []float64) (*meat, error) {
	members := folds.Group(numeric.Sequence(f.n), f.cluster)
	n, g, k := float64(f.n), float64(len(members)), float64(f.basis.rank())
	switch {
	case kind > HC3:
		return nil, badField("Sandwich", "it is unknown; use HC0, HC1, HC2 or HC3")
	case g < 2 || n <= k:
		return nil, badField("Sandwich", "it needs more rows than coefficients, and at least two of any groups")
	case kind > HC1 && working == nil:
		return nil, badField("Sandwich", "HC2 and HC3 need each row's leverage, "+
			"which Cox and multinomial models lack; use HC0 or HC1")
	}
	m := &meat{kind: kind, scale: 1, mostDF: min(g-1, n-k)}
	if kind == HC1 {
		m.scale = math.Sqrt(g / (g - 1) * (n - 1) / (n - k))
	}
	var err error
	m.clusters, err = f.newClusters(members, working)
	return m, err
}

// inflation returns the eigenvalue of A where H has the eigenvalue h. Where h is 1
// the residual is 0, and A is the pseudo-inverse.
func (m *meat) inflation(h float64) float64 {
	switch {
	case m.kind <= HC1:
		return m.scale
	case 1-h < 1e-10:
		return 0
	case m.kind == HC2:
		return 1 / math.Sqrt(1-h)
	}
	return 1 / (1 - h)
}

// A robust variance comes with what it rests on, if the model's variance is right.
type robust struct {
	variance float64
	// bias is the variance's expectation, as a share of the true one.
	bias float64
	// df is that of the scaled χ² with its mean and variance (Satterthwaite 1946).
	df float64
}

// variance returns the sandwich of an estimate with the weights a. Row by row, the
// products a·e are given apart, since a row without curvature has no a or e of its own.
//
// V is a quadratic form in ε. A cluster adds s = ‖Aa‖² to it before the fit takes its
// share, and q = aᵀA(I − H)Aa in expectation. Bell and McCaffrey's degrees of freedom are
//
//	df = (Σq)² / (Σq² + overlap).
//
// Where the overlap is too costly, the denominator is Σ s·q. That is never smaller,
// and is the same for a comparison of balanced groups.
func (m *meat) variance(a, e, products []float64) (r robust) {
	whole, flat := kernel.Dot(a, a), m.inflation(0)
	var expected, squares, spread float64
	var ofA, ofE []float64
	for _, c := range m.clusters {
		var total, length float64
		for _, i := range c.rows {
			total, length = total+products[i], length+a[i]*a[i]
		}
		total *= flat
		s := flat * flat * length
		q := s
		if c.leverage == nil {
			// Without a hat matrix, the estimate's own direction gives the leverage.
			q *= 1 - length/whole
		}
		ofA, ofE = c.components(ofA, a), c.components(ofE, e)
		for k, h := range c.leverage {
			along, inflated := ofA[k], m.inflation(h)
			total += (inflated - flat) * along * ofE[k]
			s += (inflated*inflated - flat*flat) * along * along
			q += (inflated*inflated*(1-h) - flat*flat) * along * along
		}
		r.variance += total * total
		expected, squares, spread = expected+q, squares+q*q, spread+s*q
	}
	if m.clusters[0].loadings != nil {
		spread = min(spread, squares+max(0, m.overlap(a)))
	}
	r.bias, r.df = expected/whole, min(expected*expected/spread, m.mostDF)
	return r
}

// overlap returns Σ (bᵀb′)² over the ordered pairs of different clusters, where
// b = UᵀAa. It measures how far the fit ties their residuals together. Each b meets
// the sum of bbᵀ over the clusters before it, so the cost is linear in G.
func (m *meat) overlap(a []float64) (sum float64) {
	rank := len(m.clusters[0].loadings) / len(m.clusters[0].leverage)
	b, earlier := make([]float64, rank), make([]float64, rank*rank)
	var ofA []float64
	for _, c := range m.clusters {
		clear(b)
		ofA = c.components(ofA, a)
		for k, h := range c.leverage {
			kernel.Axpy(m.inflation(h)*ofA[k], c.loadings[k*rank:][:rank], b)
		}
		for k, own := range b {
			row := earlier[k*rank:][:rank]
			sum += 2 * own * kernel.Dot(row, b)
			kernel.Axpy(own, b, row)
		}
	}
	return sum
}

// isBlind reports whether the sandwich sees too little of the noise for any test.
// That is so for a level with one or two rows or clusters, which fit themselves.
func (r robust) isBlind() bool { return !(r.bias >= 0.5 && r.df >= 1.5) }

// reference returns the degrees of freedom of the test. HC0 and HC1 are too small on
// average, and are reported as R has them. So their degrees of freedom are lowered,
// until the 95% interval is as wide as it would be without the bias.
func (r robust) reference() float64 {
	const level = 0.95
	if r.bias > 1-1e-9 {
		return r.df
	}
	reach := Reach(level, r.df) / math.Sqrt(r.bias)
	low, high := 0.5, r.df
	for high > low*(1+1e-9) {
		middle := math.Sqrt(low * high)
		if PValue(reach, middle) > 1-level {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// apply gives e the sandwich's standard error, and the test that it can bear.
func (r robust) apply(e *Estimate) {
	e.SE = math.Sqrt(r.variance)
	if r.isBlind() {
		e.Status = FewRows
		return
	}
	e.DF = r.reference()
}
