package riskset

import (
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// headroom is the largest centred predictor. It leaves room to add relative risks.
const headroom = 650

// A Model holds the risk sets' sums at one value of the linear predictor η.
// Its results are accurate while, within each stratum, no event's η is more than about
// 1,300 below the largest; beyond that they may be infinite or NaN.
type Model struct {
	sets *Sets

	centre   []float64 // by stratum: what is subtracted from η
	centred  []float64 // by row: η less the centre
	risk     []float64 // by row: w·exp(centred)
	expected []float64 // by row: the weight of events that the model expects
	total    []float64 // by step: the risk in the risk set
	hazard   []float64 // by step: its weight ÷ total

	shareSquared  []float64
	byStep, byRow []float64 // scratch
}

// Model returns a new model, on which [Model.Set] must be called first.
func (s *Sets) Model() *Model {
	rows := func() []float64 { return make([]float64, len(s.weight)) }
	steps := func() []float64 { return make([]float64, len(s.stepTime)) }
	m := &Model{
		sets: s, centre: make([]float64, len(s.strata)),
		centred: rows(), risk: rows(), expected: rows(), byRow: rows(),
		total: steps(), hazard: steps(), byStep: steps(), shareSquared: steps(),
	}
	kernel.Mul(m.shareSquared, s.stepShare, s.stepShare)
	return m
}

// Set moves the model to eta.
func (m *Model) Set(eta []float64) {
	s := m.sets
	for k := range s.strata {
		st := &s.strata[k]
		centre := st.middle(eta)
		for _, i := range st.active {
			m.centred[i] = eta[i] - centre
		}
		m.centre[k] = centre
	}
	kernel.Exp(m.risk, m.centred)
	kernel.Mul(m.risk, m.risk, s.weight)
	s.clearIdle(m.risk)
	s.sumByStep(m.total, m.risk)
	for l, total := range m.total {
		m.hazard[l] = s.stepWeight[l] / total
	}
	m.sumRiskByRow(m.expected, m.hazard)
}

// middle returns a centre for η that keeps the stratum's risk totals and their reciprocals in
// range. Every risk set holds an event, so lower predictors than theirs may safely underflow.
func (st *stratum) middle(eta []float64) float64 {
	if len(st.events) == 0 {
		return 0
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, i := range st.active {
		if eta[i] > high {
			high = eta[i]
		}
	}
	for _, e := range st.events {
		if eta[e.row] < low {
			low = eta[e.row]
		}
	}
	return high - min((high-low)/2, headroom)
}

// sumRiskByRow sets dst to each row's risk times the sum of x over its steps.
func (m *Model) sumRiskByRow(dst, x []float64) {
	m.sets.sumByRow(dst, x, m.sets.stepShare)
	kernel.Mul(dst, m.risk, dst)
}

// LogLikelihood returns the log partial likelihood ℓ.
func (m *Model) LogLikelihood() float64 {
	s, sum := m.sets, 0.0
	for _, e := range s.events {
		sum += s.weight[e.row] * m.centred[e.row]
	}
	kernel.Log(m.byStep, m.total)
	return sum - kernel.Dot(s.stepWeight, m.byStep)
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

// Gradient sets grad to −∂ℓ/∂η and reports whether it is finite.
func (m *Model) Gradient(grad []float64) bool {
	copy(grad, m.expected)
	for _, e := range m.sets.events {
		grad[e.row] -= m.sets.weight[e.row]
	}
	return kernel.Sum(m.expected) <= math.MaxFloat64
}

// Diagonal sets diag to the diagonal of −∂²ℓ/∂η². It involves squared risks, so where η
// spreads over more than about 700 an entry may be an upper bound instead.
func (m *Model) Diagonal(diag []float64) {
	for l, total := range m.total {
		m.byStep[l] = m.hazard[l] / total
	}
	m.sets.sumByRow(diag, m.byStep, m.shareSquared)
	for i, risk := range m.risk {
		own := risk * diag[i] * risk
		diag[i] = m.expected[i]
		if own <= math.MaxFloat64 {
			diag[i] = max(diag[i]-own, 0)
		}
	}
}

// Multiply sets dst to the product of −∂²ℓ/∂η² with v.
func (m *Model) Multiply(dst, v []float64) {
	m.setMeans(v)
	kernel.Mul(m.byStep, m.byStep, m.hazard)
	m.sumRiskByRow(m.byRow, m.byStep)
	kernel.Mul(dst, m.expected, v)
	kernel.Axpy(-1, m.byRow, dst)
}

// setMeans sets byStep to the risk-weighted mean of x over each risk set.
func (m *Model) setMeans(x []float64) {
	kernel.Mul(m.byRow, m.risk, x)
	m.sets.sumByStep(m.byStep, m.byRow)
	for l, total := range m.total {
		m.byStep[l] /= total
	}
}
