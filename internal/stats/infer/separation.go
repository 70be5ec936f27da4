package infer

import (
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// uninformed is how many times its variance at unit weights a coefficient must have
// to show that only separated rows, whose information vanishes, bear on it.
const uninformed = 1e7

// separates returns +1 if the loss falls for ever as column j's coefficient rises,
// −1 if it does so as the coefficient falls, and otherwise 0. The family has one
// output and a variance function.
//
// A response of variance 0, such as a count of 0, is at an end of the mean's range,
// so its row gains from any move of η towards that end. Any other row loses from a
// long move either way. A column separates if some threshold has no row that resists
// a rise above it, and none that resists a fall below it. Without an intercept the
// threshold is 0.
func (f *fit) separates(j int) float64 {
	x := make([]float64, f.n)
	f.load(x, j)
	var againstRise, againstFall []float64
	if !f.intercept {
		againstRise, againstFall = []float64{0}, []float64{0}
	}
	// The mean at η = 0 lies inside its range, and so tells the lower end from the upper.
	middle := []float64{0}
	f.family.Mean(middle)
	for i, y := range f.observed() {
		interior := f.model.Variance(y) > 0
		if interior || y < middle[0] {
			againstRise = append(againstRise, x[i])
		}
		if interior || y > middle[0] {
			againstFall = append(againstFall, x[i])
		}
	}
	switch {
	case againstRise == nil || againstFall == nil: // the intercept alone separates
		return 0
	case slices.Max(againstRise) <= slices.Min(againstFall):
		return 1
	case slices.Min(againstRise) >= slices.Max(againstFall):
		return -1
	}
	return 0
}

// runsOff reports whether the escape of a separated fit moves the coefficient with
// the given contrast, whose column has the given spread.
func (f *fit) runsOff(contrast []float64, spread float64) bool {
	const moving = 1e-5
	return math.Abs(kernel.Dot(contrast, f.escape))*spread > moving*math.Sqrt(kernel.Dot(f.escape, f.escape))
}

// isSeparatedSingly reports whether each coefficient that runs off is that of a
// column that separates by itself, and some rows are left to fit the others. A level
// with no events does that. A large model that merely overfits does not.
func (f *fit) isSeparatedSingly(null *fit) bool {
	const leastLeft = 1e-6 // of the null deviance
	contrast := make([]float64, len(f.coef))
	for at, j := range f.basis.columns {
		f.basis.contrast(contrast, at)
		if j != Intercept && f.runsOff(contrast, f.basis.spread(at)) && f.separates(j) == 0 {
			return false
		}
	}
	return f.value > leastLeft*null.value
}

// nearSeparation returns a warning if the fit is so sure of most outcomes that it
// may hide other effects. A row whose class or order is all but certain has a Hessian
// near 0, and tells nothing of any coefficient. The warning needs the trace of the
// Hessian to be small both against the null model's and for each coefficient, and
// some slope to be short of significance.
func (f *fit) nearSeparation(null *fit, t *Table) []string {
	const leastShare, leastEach = 0.2, 10
	if !f.model.Response.HasClasses() && !f.model.PartialLikelihood || len(f.support()) == 0 {
		return nil
	}
	left, whole := f.hessianTrace(), null.hessianTrace()
	hidden := slices.ContainsFunc(t.Estimates, func(e Estimate) bool {
		return e.Column != Intercept && math.Abs(e.Value) < 2*e.SE
	})
	if !hidden || left >= leastShare*whole || left >= leastEach*float64(len(f.coef)+1) {
		return nil
	}
	return []string{fmt.Sprintf("near-separation: the model, above all through %s, predicts most outcomes almost "+
		"surely, which leaves %s of the information and can hide other effects; check that this column is not "+
		"derived from the response, and test the others without it too",
		f.name(f.strongest()), document.Percent(left/whole))}
}

// hessianTrace returns Σ ∂²L/∂η² over the rows and outputs.
func (f *fit) hessianTrace() float64 {
	h := make([]float64, len(f.eta))
	f.loss.Hessian(h, f.eta)
	return kernel.Sum(h)
}

// strongest returns the column with the largest standardised coefficient for any output.
func (f *fit) strongest() (column int) {
	q, largest := f.basis.rank(), -1.0
	contrast := make([]float64, q)
	for at, j := range f.basis.columns {
		f.basis.contrast(contrast, at)
		for coef := range slices.Chunk(f.coef, q) {
			size := math.Abs(kernel.Dot(contrast, coef)) * f.basis.spread(at)
			if j != Intercept && size > largest {
				column, largest = j, size
			}
		}
	}
	return column
}
