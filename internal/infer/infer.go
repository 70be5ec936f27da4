// Package infer says how far a fit can be trusted: by the classical table of an
// unpenalised model, by the debiased lasso, or by stability selection.
//
// It works on matrices and knows columns only by index. Faults in the problem
// get the errors of [glmpath.Fit]. Results do not depend on the number of threads.
package infer

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/glmpath"
)

// Intercept stands for the intercept among the indices of columns.
const Intercept = -1

// Options apply to [Classical] and [Debiased].
type Options struct {
	Sandwich Sandwich
	// Cluster gives each row's cluster, within which a sandwich lets rows be correlated.
	Cluster []int
	// Columns lists, in order, the columns to report; nil means all.
	Columns []int

	Threads  int
	Progress func(done, total int) // its calls never overlap
}

// A Status says whether a coefficient could be estimated.
type Status uint8

// Unless a coefficient is Estimated, its standard error is NaN.
const (
	Estimated Status = iota
	Aliased          // the column is a combination of others; the value is NaN too
	Separated        // outcomes predicted perfectly leave it without an estimate; the value is arbitrary
)

// An Estimate is one coefficient, on the original scale.
type Estimate struct {
	Output, Column int
	Value, SE      float64
	Status         Status
}

// A Table holds estimates, by output and then by column.
type Table struct {
	Estimates []Estimate
	// DF is that of the estimates' t distribution, or +Inf for the normal.
	DF float64
	// Dispersion has a value for each output. It is nil for a Cox model.
	Dispersion []float64
	// Likelihood is set by [Classical], and Pilot by [Debiased]: the columns of
	// the model from which its corrections start.
	Likelihood *Likelihood
	Pilot      []int
	Warnings   []string
}

// Likelihood describes the whole of an unpenalised fit, under the weights as given.
type Likelihood struct {
	Deviance, NullDeviance float64
	ResidualDF, NullDF     int
	// Log, AIC and BIC are NaN for a family whose density is not known.
	Log, AIC, BIC float64
}

// PValue returns the two-sided p-value of a t statistic, or of z if df is +Inf.
func PValue(statistic, df float64) float64 {
	switch {
	case math.IsNaN(statistic):
		return statistic
	case math.IsInf(df, 1):
		return math.Erfc(math.Abs(statistic) / math.Sqrt2)
	}
	square := statistic * statistic
	if square < 1 { // where df/(df + t²) would round away the statistic
		return 1 - mathext.RegIncBeta(0.5, df/2, square/(df+square))
	}
	return mathext.RegIncBeta(df/2, 0.5, df/(df+square))
}

// Reach returns how many standard errors an interval extends on each side.
func Reach(level, df float64) float64 {
	if math.IsInf(df, 1) {
		return -distuv.UnitNormal.Quantile((1 - level) / 2)
	}
	return -distuv.StudentsT{Sigma: 1, Nu: df}.Quantile((1 - level) / 2)
}

// Adjust returns p-values adjusted by the methods of Holm (1979) and of
// Benjamini and Hochberg (1995). A NaN is not counted as a test, and stays NaN.
func Adjust(p []float64) (holm, bh []float64) {
	var order []int
	for i, v := range p {
		if !math.IsNaN(v) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	holm, bh = slices.Clone(p), slices.Clone(p)
	tests, floor, ceiling := float64(len(order)), 0.0, 1.0
	for rank, i := range order {
		floor = max(floor, (tests-float64(rank))*p[i])
		holm[i] = min(1, floor)
	}
	for rank, i := range slices.Backward(order) {
		ceiling = min(ceiling, tests/float64(rank+1)*p[i])
		bh[i] = ceiling
	}
	return holm, bh
}

func badField(field, format string, args ...any) error {
	return &glmpath.InputError{Field: field, Row: -1, Column: -1, Reason: fmt.Sprintf(format, args...)}
}

func pick[T any](values []T, at []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(at))
	for k, i := range at {
		picked[k] = values[i]
	}
	return picked
}
