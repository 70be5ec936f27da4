// Package infer says how far a fit can be trusted: by the classical table of an
// unpenalised model, by the debiased lasso, or by stability selection.
//
// It works on matrices, and needs the names of columns only for its warnings. Faults
// in the problem get the errors of [glmpath.Fit]. Results do not depend on the
// number of threads.
//
// # Classical
//
// A sample holds the rows of positive weight. Its columns are factorised into an
// orthonormal basis, in which Newton's method finds the fit. A variance then turns
// the information, or a sandwich's meat, into each coefficient's standard error.
//
// # Debiased
//
// A pilot is the best of such fits along the lasso's path. A node-wise regression
// gives each column a score that is nearly orthogonal to the others, and a
// correction moves the pilot's coefficient along it. Unless the loss is quadratic,
// the test comes from the section of the loss in that direction.
//
// # Stability selection
//
// The rows are split into halves, and a selector follows each half's path until
// enough terms have entered. The bound follows from how many that is.
package infer

import (
	"cmp"
	"fmt"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// Intercept stands for the intercept among the indices of columns.
const Intercept = -1

// Options apply to [Classical] and [Debiased].
type Options struct {
	// Level is that of the confidence intervals: 0.95 by default.
	Level float64
	// Quasi estimates the dispersion of a family that would take it as 1.
	Quasi    bool
	Sandwich Sandwich
	// Cluster gives each row's cluster, within which a sandwich lets rows be correlated.
	Cluster []int
	// Columns lists, in order, the columns to report; nil means all.
	Columns []int

	Threads  int
	Progress func(done, total int) // its calls never overlap
}

func (o Options) level() float64 { return cmp.Or(o.Level, 0.95) }

// A Status says whether a coefficient could be estimated and tested.
type Status uint8

const (
	// Estimated has a value, a standard error and a test.
	Estimated Status = iota
	// Aliased has none of them: the column is a combination of others.
	Aliased
	// Separated has no finite estimate, since some outcomes are predicted perfectly.
	// Its value is arbitrary and its standard error NaN. Only [Debiased] tests it.
	Separated
	// FewEvents has no test, since the likelihood is far from the quadratic that Wald's needs.
	FewEvents
	// FewRows has no test, since its sandwich rests on one or two rows or clusters.
	FewRows
)

// An Estimate is one coefficient, on the original scale. [Table.Test] tests it.
type Estimate struct {
	Output, Column int
	Value, SE      float64
	Status         Status
	// DF is that of the estimate's own sandwich, or 0 if the table's applies.
	DF float64

	test *Test // set if it is not Wald's
}

// A Table holds estimates, by output and then by column.
type Table struct {
	// Family is set by [Classical]. It has any scale that the problem's took from the data.
	Family family.Family
	// Parameters are the estimates of the family's own, if it has any.
	Parameters []float64
	Estimates  []Estimate
	// DF is that of the estimates' t distribution, or +Inf for the normal.
	// Under a sandwich it is the most that any estimate's own can be.
	DF float64
	// Dispersion has a value for each output. It is nil for a Cox model, and for
	// a family that does not state its variance.
	Dispersion []float64
	// Sandwich is the kind asked for, unless the family leaves no other errors.
	Sandwich Sandwich
	// Likelihood is set by [Classical], and Pilot by [Debiased]: the columns of
	// the model from which its corrections start.
	Likelihood *Likelihood
	Pilot      []int
	// Precise says that [Classical] found the optimum to full precision.
	Precise  bool
	Warnings []string
}

// badField returns an error that concerns no particular row or column.
func badField(field, format string, args ...any) error {
	return &glmpath.InputError{Field: field, Row: -1, Column: -1, Reason: fmt.Sprintf(format, args...)}
}
