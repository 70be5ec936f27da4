package riskset

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

const (
	// maxCentred is the largest centred predictor. It leaves room to add relative risks.
	maxCentred = 650
	// maxUncentred is the size up to which predictors need no centring.
	maxUncentred = 32
)

// A Model holds the risk sets' sums at one value of the linear predictor η.
// Its results are accurate while, within each stratum, no event's η is more than about
// 1,300 below the largest; beyond that they may be infinite or NaN.
type Model struct {
	sets *Sets

	centre     []float64 // by stratum: what is subtracted from η
	risk       []float64 // by row: w·exp(η − centre)
	eventSum   float64   // Σ w·(η − centre) over the events
	total      []float64 // by step: the risk in the risk set
	hazard     []float64 // by step: its weight ÷ total
	cumulative buckets   // Σ hazard over their rows' steps

	byStep []float64 // scratch
}

// Model returns a new model, on which [Model.Set] must be called first.
func (s *Sets) Model() *Model {
	steps := func() []float64 { return make([]float64, len(s.stepTime)) }
	return &Model{
		sets: s, centre: make([]float64, len(s.strata)),
		risk: make([]float64, len(s.weight)), cumulative: s.newBuckets(),
		total: steps(), hazard: steps(), byStep: steps(),
	}
}

// Set moves the model to eta. With r = w·exp(η − centre) for each row,
//
//	total = Σ r over a step's risk set,
//	hazard = the step's weight / total.
//
// A row's expected events are r·Σ hazard over its steps. The centre cancels from the
// likelihood and all its derivatives.
func (m *Model) Set(eta []float64) {
	s := m.sets
	m.setRisks(eta[:len(m.risk)])
	s.sumByStep(m.total, m.risk)
	for l, total := range m.total {
		m.hazard[l] = s.stepWeight[l] / total
	}
	s.sumByBucket(&m.cumulative, m.hazard, false)
}

// setRisks sets the centres, the risks and the events' sum. It centres η only if the rows that count need it.
func (m *Model) setRisks(eta []float64) {
	s := m.sets
	clear(m.centre)
	m.eventSum = kernel.Risks(m.risk, eta, s.observed, s.weight, maxUncentred)
	if !math.IsNaN(m.eventSum) {
		return
	}
	clear(m.risk)
	for k, st := range s.strata {
		m.centre[k] = s.middle(st.rows, eta)
		for _, i := range st.rows {
			if s.counts(i) {
				m.risk[i] = eta[i] - m.centre[k]
			}
		}
	}
	if kernel.DistMax(m.risk, 0, m.risk) < maxUncentred {
		// The same kernel, so that a wild η in a row that does not count changes no bit.
		m.eventSum = kernel.Risks(m.risk, m.risk, s.observed, s.weight, maxUncentred)
		return
	}
	m.eventSum = kernel.Dot(s.observed, m.risk)
	kernel.Exp(m.risk, m.risk)
	kernel.Mul(m.risk, m.risk, s.weight)
}

// middle returns a centre for η that keeps a stratum's risk totals and their reciprocals in
// range. Every risk set holds an event, so lower predictors than theirs may safely underflow.
func (s *Sets) middle(rows []int, eta []float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, i := range rows {
		if eta[i] > high && s.counts(i) {
			high = eta[i]
		}
		if eta[i] < low && s.observed[i] > 0 {
			low = eta[i]
		}
	}
	if -maxUncentred <= low && high <= maxUncentred {
		return 0
	}
	return high - min((high-low)/2, maxCentred)
}

// LogLikelihood returns the log partial likelihood,
//
//	ℓ = Σ w·η over the events − Σ weight·log total over the steps.
func (m *Model) LogLikelihood() float64 {
	kernel.Log(m.byStep, m.total)
	return m.eventSum - kernel.Dot(m.sets.stepWeight, m.byStep)
}

// Saturated returns the least upper bound of ℓ. Under Breslow's rule it is −Σ d·log d,
// where d is the weight of the events at a time.
func (s *Sets) Saturated() (bound float64) {
	for l, t := range s.stepTime {
		bound -= s.stepWeight[l] * math.Log(s.stepShare[l]*s.failed[t])
	}
	return bound
}

// Shortfall returns the saturated ℓ less the model's. It is slower than subtracting them,
// but keeps its relative accuracy near a perfect fit.
func (m *Model) Shortfall() (sum float64) {
	s := m.sets
	others, tied := s.sumByTime(m.risk)
	for l, t := range s.stepTime {
		sum += s.stepWeight[l] * math.Log1p(others[t]/(s.stepShare[l]*tied[t]))
	}
	// Rows that fail together fall short by as much as their predictors differ.
	for _, e := range s.events {
		w := s.weight[e.row]
		u := math.Log(m.risk[e.row] / tied[e.time] * (s.failed[e.time] / w))
		sum += w * (math.Expm1(u) - u)
	}
	return sum
}

// Gradient sets grad to −∂ℓ/∂η, which is each row's expected events less its observed
// ones, and reports whether it is finite.
func (m *Model) Gradient(grad []float64) bool {
	bucket, cumulative := m.sets.bucket, m.cumulative.all
	grad, risk, observed := grad[:len(bucket)], m.risk[:len(bucket)], m.sets.observed[:len(bucket)]
	for i, k := range bucket {
		grad[i] = risk[i]*cumulative[k] - observed[i]
	}
	// No risk exceeds the totals that hold it.
	return numeric.Finite(kernel.Sum(m.total)) && numeric.Finite(kernel.Sum(cumulative))
}

// Diagonal sets diag to the diagonal of −∂²ℓ/∂η²,
//
//	expected − r²·Σ share²·hazard/total over the row's steps.
//
// It involves squared risks, so where η spreads over more than about 700 an entry may
// be an upper bound instead.
func (m *Model) Diagonal(diag []float64) {
	for l, total := range m.total {
		m.byStep[l] = m.hazard[l] / total
	}
	s := m.sets
	s.sumByBucket(&s.scratch, m.byStep, true)
	for i, k := range s.bucket {
		risk := m.risk[i]
		expected, own := risk*m.cumulative.all[k], risk*s.scratch.all[k]*risk
		switch {
		case !numeric.Finite(own):
			diag[i] = expected
		case own < expected:
			diag[i] = expected - own
		default:
			diag[i] = 0
		}
	}
}

// Multiply sets dst to the product of −∂²ℓ/∂η² with v, in O(n):
//
//	expected·v − r·Σ hazard·(mean of v in the risk set) over the row's steps.
func (m *Model) Multiply(dst, v []float64) {
	s := m.sets
	m.setMeans(v, dst)
	kernel.Mul(m.byStep, m.byStep, m.hazard)
	s.sumByBucket(&s.scratch, m.byStep, false)
	cumulative, shifted := m.cumulative.all, s.scratch.all[:len(m.cumulative.all)]
	dst, v, risk := dst[:len(s.bucket)], v[:len(s.bucket)], m.risk[:len(s.bucket)]
	for i, k := range s.bucket {
		dst[i] = risk[i] * (cumulative[k]*v[i] - shifted[k])
	}
}

// setMeans sets byStep to the risk-weighted mean of x over each risk set. The scratch has an entry for each row.
func (m *Model) setMeans(x, scratch []float64) {
	kernel.Mul(scratch, m.risk, x)
	m.sets.sumByStep(m.byStep, scratch)
	for l, total := range m.total {
		m.byStep[l] /= total
	}
}
