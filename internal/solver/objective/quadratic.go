package objective

import (
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
)

// Quadratic is a [Source] for least squares that needs only the moments of the
// rows. With G the Gram matrix and g₀ the gradient at zero, the gradient at b is
// g = g₀ + Gb, and twice the loss is yᵀy + bᵀ(g₀ + g).
//
// It has no intercepts: with centring they are the responses' means.
type Quadratic struct {
	scaling    columns.Scaling
	p, threads int
	gram       []float64 // of the working columns
	stride     int
	null       []float64 // gradient at zero, column j of output k at k*p+j
	square     float64   // twice the loss at zero

	gradient       []float64 // of every column at the last point
	column, output []int32
	cols           []int32
	coef           []float64
}

// NewQuadratic returns the source for m, whose weight must be positive.
func NewQuadratic(m *moments.Moments, centred, scaled bool, threads int) (*Quadratic, Design) {
	p, outputs := m.Dims()
	q := &Quadratic{p: p, threads: threads, stride: kernel.PanelStride(p)}
	q.scaling = columns.NewScaling(p, centred, scaled)
	q.gram, q.null = kernel.Aligned(p*q.stride), make([]float64, outputs*p)
	product := func(i, j int) float64 {
		if centred {
			return m.Covariance(i, j)
		}
		return m.Covariance(i, j) + m.Mean(i)*m.Mean(j)
	}
	inverse := q.scaling.Inverse
	for i := range p {
		q.scaling.Set(i, m.Mean(i), m.Covariance(i, i))
		row := q.gram[i*q.stride:][:i+1]
		m.Covariances(row, i)
		if !centred {
			kernel.Axpy(m.Mean(i), q.scaling.Mean[:i+1], row)
		}
		kernel.Centre(row, row, 0, inverse[i], inverse)
		for k := range outputs {
			q.null[k*p+i] = -product(p+k, i) * inverse[i]
		}
	}
	Mirror(q.gram, q.stride, 0, p)
	for k := range outputs {
		q.square += max(0, product(p+k, p+k))
	}
	q.gradient = append(q.gradient, q.null...)
	return q, Design{&q.scaling, append([]float64(nil), q.null...), q.covariances, nil}
}

// Rescale multiplies each working column by a number. The caller changes the scaling to match.
func (q *Quadratic) Rescale(by []float64) {
	for i := range q.p {
		row := q.gram[i*q.stride:][:q.p]
		for j := range row {
			row[j] *= by[i] * by[j]
		}
	}
	for at := range q.null {
		q.null[at] *= by[at%q.p]
	}
	copy(q.gradient, q.null)
}

func (q *Quadratic) covariances(cols []int32, _ int) func(i int) []float64 {
	dst := make([]float64, len(cols))
	return func(i int) []float64 {
		for at, j := range cols {
			dst[at] = q.gram[int(cols[i])*q.stride+int(j)]
		}
		return dst
	}
}

// Select implements [Source].
func (q *Quadratic) Select(column, output []int32) { q.column, q.output = column, output }

// Evaluate implements [Source].
func (q *Quadratic) Evaluate(gradient, coef []float64) float64 {
	copy(q.gradient, q.null)
	for k := 0; k*q.p < len(q.null); k++ {
		q.cols, q.coef = q.cols[:0], q.coef[:0]
		for c, value := range coef {
			if value != 0 && int(q.output[c]) == k {
				q.cols, q.coef = append(q.cols, q.column[c]), append(q.coef, value)
			}
		}
		combineLines(q.threads, q.gradient[k*q.p:][:q.p], q.gram, q.stride, q.cols, q.coef)
	}
	square := q.square
	for c, value := range coef {
		at := int(q.output[c])*q.p + int(q.column[c])
		gradient[c] = q.gradient[at]
		square += value * (q.null[at] + q.gradient[at])
	}
	return max(0, square) / 2
}

// Gradient implements [Source].
func (q *Quadratic) Gradient(dst []float64, cols []int32, output int) {
	for i, j := range cols {
		dst[i] = q.gradient[output*q.p+int(j)]
	}
}

// Anchor implements [Source].
func (q *Quadratic) Anchor() {}

// Hessian implements [Source].
func (q *Quadratic) Hessian(dst []float64, stride, first int) {
	for c := first; c < len(q.column); c++ {
		row, line := dst[(c-first)*stride:], q.gram[int(q.column[c])*q.stride:]
		for other, j := range q.column[:c+1] {
			if q.output[other] == q.output[c] {
				row[other] += line[j]
			}
		}
	}
}

// Threads implements [Source].
func (q *Quadratic) Threads() int { return q.threads }

// Costs implements [Source].
func (q *Quadratic) Costs() Costs {
	m := float64(len(q.column))
	return Costs{Evaluate: 0.1 * m * float64(q.p), Hessian: m * m}
}
