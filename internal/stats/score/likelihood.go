package score

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// EstimatesSpread reports whether a family estimates parameters, such as θ, that change the scale of its
// deviance. Its fits can then be compared only by their likelihoods.
func EstimatesSpread(d family.Description) bool {
	return d.Parameters != nil && !d.Parameters.Thresholds
}

// HasLikelihood reports whether a fit of the family gives each new row a likelihood. One that
// leaves a dispersion to be estimated from those rows does not.
func HasLikelihood(d family.Description) bool {
	stated := d.LogLikelihood != nil && (!d.FreeDispersion || d.Dispersion > 0)
	return d.Response != family.EventTimes && (stated || d.Parameters != nil)
}

// HasLikelihood is the function of that name, for the rows' family.
func (r *Rows) HasLikelihood() bool { return HasLikelihood(r.described) }

// MeanLogLikelihood returns that of the rows that r was made from, per unit of weight. It is NaN if there is none.
func (r *Rows) MeanLogLikelihood(y family.Response, weights, link []float64) float64 {
	if r.described.LogLikelihood == nil {
		return math.NaN()
	}
	if weights == nil {
		weights = slices.Repeat([]float64{1}, r.n)
	}
	return r.described.LogLikelihood(y, weights, link) / r.total
}

// ByClass returns the family to score f's predictions by, and what turns f's links into that one's. Ordered
// classes are scored as a multinomial's are, whose links are the logarithms of their probabilities.
// Any other family stands for itself.
func ByClass(f family.Family, classes int) (family.Family, func(link []float64) []float64) {
	d := family.Describe(f)
	if d.Response != family.OrderedClasses {
		return f, func(link []float64) []float64 { return link }
	}
	return family.Multinomial{}, func(link []float64) []float64 {
		logs := Probabilities(classes, link, func(dst []float64, i int) { d.Probabilities(dst, link[i]) })
		return Logarithms(logs)
	}
}

// Probabilities has of give those of each of the link's rows, and returns them one class after another.
func Probabilities(classes int, link []float64, of func(dst []float64, i int)) []float64 {
	n := len(link)
	all, row := make([]float64, n*classes), make([]float64, classes)
	for i := range n {
		of(row, i)
		for k, p := range row {
			all[k*n+i] = p
		}
	}
	return all
}

// Logarithms overwrites probabilities with theirs, which it keeps finite, and returns them.
func Logarithms(probabilities []float64) []float64 {
	clip(probabilities, probabilities, 1e-300, 1)
	kernel.Log(probabilities, probabilities)
	return probabilities
}
