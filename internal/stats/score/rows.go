// Package score predicts held-out rows and measures the predictions.
package score

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Rows are observations prepared for scoring many predictions, by one goroutine
// at a time. Each link has row i of output k at k*n+i.
type Rows struct {
	family    family.Family
	described family.Description
	loss      family.Loss
	n         int
	weight    []float64   // with any counts multiplied in
	trials    []float64   // those counts, or nil
	total     float64     // Σ weight
	target    [][]float64 // by output: what the mean estimates; nil if there is no such thing
	shares    Shares      // of the classes, which set the clip on their probabilities
	threshold float64     // from which the second of two classes is predicted; 0 for the likelier

	mean, grad []float64 // scratch
	order      []int     // the rows by their last link, which the next is likely to resemble
}

// New prepares rows whose weights, as [Weights] gives them, are all positive. The
// family must have been through [family.Resolve].
func New(f family.Family, y family.Response, weights []float64) (*Rows, error) {
	loss, err := f.Loss(y, weights)
	if err != nil {
		return nil, err
	}
	r := &Rows{
		family: f, described: family.Describe(f), loss: loss,
		n: y.Len(), weight: Weights(f, y, weights), trials: Totals(f, y), target: targets(f, y, loss.Outputs()),
	}
	r.total = kernel.Sum(r.weight)
	if r.described.Response.HasClasses() {
		r.shares.add(r.target, r.weight)
	}
	r.mean, r.grad = make([]float64, r.n*loss.Outputs()), make([]float64, r.n*loss.Outputs())
	return r, nil
}

// Weights returns each row's weight times its number of trials, in a new slice.
func Weights(f family.Family, y family.Response, weights []float64) []float64 {
	product := slices.Repeat([]float64{1}, y.Len())
	copy(product, weights)
	if totals := Totals(f, y); totals != nil {
		kernel.Mul(product, product, totals)
	}
	return product
}

// Totals returns each row's number of trials, or nil unless f reads y as counts.
func Totals(f family.Family, y family.Response) []float64 {
	if counter, ok := f.(interface {
		Totals(family.Response) []float64
	}); ok {
		return counter.Totals(y)
	}
	return nil
}

// targets returns what each output's mean estimates: the response, the indicator of a
// class, or a count as a share of its row's total. It is nil for survival times, and
// if the outputs do not match the response's columns.
func targets(f family.Family, y family.Response, outputs int) [][]float64 {
	totals := Totals(f, y)
	switch {
	case y.Events() != nil:
		return nil
	case outputs == 1 && y.Labels() != nil && y.Width() <= 2:
		return [][]float64{y.Column(1)}
	case outputs != y.Width() && (outputs != 1 || totals == nil):
		return nil
	}
	target := make([][]float64, outputs)
	for k := range target {
		target[k] = y.Column(k)
		if totals != nil {
			target[k] = slices.Clone(target[k])
			for i, total := range totals {
				target[k][i] /= total
			}
		}
	}
	return target
}

// Outputs returns the number of linear predictors in each row.
func (r *Rows) Outputs() int { return r.loss.Outputs() }

// HasMean reports whether the family's mean estimates the response, as
// [Rows.SquaredErrors] and [Rows.AbsoluteError] need.
func (r *Rows) HasMean() bool { return r.target != nil }

// means returns the predicted means, in scratch space. With several outputs a
// family's Mean takes one row's at a time.
func (r *Rows) means(link []float64) []float64 {
	copy(r.mean, link)
	if r.Outputs() == 1 {
		r.family.Mean(r.mean)
	}
	if r.Outputs() == 1 || r.described.Quadratic {
		return r.mean
	}
	row := r.grad[:r.Outputs()]
	for i := range r.n {
		for k := range row {
			row[k] = link[k*r.n+i]
		}
		r.family.Mean(row)
		for k, mean := range row {
			r.mean[k*r.n+i] = mean
		}
	}
	return r.mean
}

// SquaredErrors returns each output's mean squared error, Σw·(y − mean)²/Σw.
func (r *Rows) SquaredErrors(link []float64) []float64 {
	means, errs := r.means(link), make([]float64, len(r.target))
	for k, target := range r.target {
		residual := means[k*r.n:][:r.n]
		kernel.Axpy(-1, target, residual)
		kernel.Mul(residual, residual, residual)
		errs[k] = kernel.Dot(r.weight, residual) / r.total
	}
	return errs
}

// AbsoluteError returns the mean absolute error, summed over the outputs.
func (r *Rows) AbsoluteError(link []float64) (sum float64) {
	means := r.means(link)
	for k, target := range r.target {
		for i, mean := range means[k*r.n:][:r.n] {
			sum += r.weight[i] * math.Abs(target[i]-mean)
		}
	}
	return sum / r.total
}

// HasAmounts reports whether there is one response, and it is never negative, as a Lorenz curve needs.
func (r *Rows) HasAmounts() bool {
	return len(r.target) == 1 && r.Outputs() == 1 && slices.Min(r.target[0]) >= 0
}

// Variances returns each output's mean squared distance from its own mean.
func (r *Rows) Variances() []float64 {
	variances := make([]float64, len(r.target))
	for k, target := range r.target {
		// Starting from one of the values makes a constant's variance exactly 0.
		mean := target[0] + kernel.DotCentred(target, target[0], r.weight)/r.total
		for i, y := range target {
			variances[k] += r.weight[i] / r.total * (y - mean) * (y - mean)
		}
	}
	return variances
}
