// Package moments holds all that a Gaussian fit needs of its rows: their
// weighted means and cross-products.
package moments

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Moments describes the columns of X, followed by the responses.
type Moments struct {
	columns, outputs int
	rows             int64 // of positive weight
	weight           float64
	mean             []float64
	// scatter is the lower triangle, in a square, of Σ w·(z − mean)(z − mean)ᵀ.
	scatter []float64
}

// New returns the moments of no rows.
func New(columns, outputs int) *Moments {
	q := columns + outputs
	return &Moments{columns: columns, outputs: outputs, mean: make([]float64, q), scatter: make([]float64, q*q)}
}

// Dims returns the numbers of columns and responses.
func (m *Moments) Dims() (columns, outputs int) { return m.columns, m.outputs }

// Rows returns the number of rows of positive weight.
func (m *Moments) Rows() int64 { return m.rows }

// Weight returns the rows' total weight.
func (m *Moments) Weight() float64 { return m.weight }

// Mean returns the mean of variable i.
func (m *Moments) Mean(i int) float64 { return m.mean[i] }

// Covariance returns that of variables i and j, with the total weight as divisor.
func (m *Moments) Covariance(i, j int) float64 {
	return m.scatter[max(i, j)*len(m.mean)+min(i, j)] / m.weight
}

// Covariances sets dst to those of variable i with the variables up to itself.
func (m *Moments) Covariances(dst []float64, i int) {
	for j, scatter := range m.lower(i) {
		dst[j] = scatter / m.weight
	}
}

// lower returns row i of the triangle.
func (m *Moments) lower(i int) []float64 { return m.scatter[i*len(m.mean):][:i+1] }

// Merge returns the moments of all the parts' rows. There must be at least one
// part, and all of one shape.
func Merge(parts ...*Moments) *Moments {
	m := New(parts[0].Dims())
	for _, part := range parts {
		m.Add(part)
	}
	return m
}

// Add takes in the rows of other, by the update of Chan, Golub and LeVeque.
func (m *Moments) Add(other *Moments) {
	if other.weight == 0 {
		return
	}
	total := m.weight + other.weight
	delta := slices.Clone(other.mean)
	kernel.Axpy(-1, m.mean, delta)
	between := m.weight * (other.weight / total)
	for i := range delta {
		kernel.Axpy(1, other.lower(i), m.lower(i))
		kernel.Axpy(between*delta[i], delta[:i+1], m.lower(i))
	}
	kernel.Axpy(other.weight/total, delta, m.mean)
	m.weight, m.rows = total, m.rows+other.rows
}

// SquaredError returns a model's weighted mean squared error, summed over the responses.
func (m *Moments) SquaredError(intercept []float64, support []int, slopes [][]float64) float64 {
	var total float64
	coef := make([]float64, len(m.mean))
	for k, slopes := range slopes {
		// The residual is the variables times coef, plus the intercept.
		clear(coef)
		for i, j := range support {
			coef[j] = slopes[i]
		}
		coef[m.columns+k] = -1
		var scatter float64
		for i, c := range coef {
			if c != 0 {
				row := m.lower(i)
				scatter += c * (2*kernel.Dot(row[:i], coef) + c*row[i])
			}
		}
		bias := intercept[k] + kernel.Dot(coef, m.mean)
		total += max(0, scatter)/m.weight + bias*bias
	}
	return total
}

// firstInfinite returns the first variable whose moments are not finite, or −1.
func (m *Moments) firstInfinite() int {
	for i := range m.mean {
		if !numeric.Finite(m.lower(i)[i]) {
			return i
		}
	}
	return -1
}
