package infer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// A sample is a problem's rows of positive weight.
type sample struct {
	family family.Family
	model  family.Description
	y      family.Response
	loss   family.Loss

	n         int
	weights   []float64 // as given
	prior     []float64 // times any totals of counts
	totals    []float64 // nil unless the response holds counts
	offset    []float64 // for every output, and never nil
	cluster   []int     // nil if the rows are independent
	intercept bool
	quasi     bool  // whether to estimate a dispersion that the family fixes
	columns   []int // of X, apart from any that are excluded

	x       columns.Store
	names   []string  // of the columns of X, or nil
	rows    []int     // the index in X of each row
	scratch []float64 // as long as a column of X
}

// validate has the solver check prob, and resolves its family.
func validate(ctx context.Context, prob *glmpath.Problem, threads int) error {
	if len(prob.Random) > 0 {
		return badField("Formula", "the levels of shrink() are predictions, which this method cannot allow for; "+
			"write the factor plainly, or leave it out and cluster by it")
	}
	path, err := glmpath.Fit(ctx, *prob, glmpath.Options{NumLambda: 1, Threads: threads})
	if err != nil {
		return err
	}
	prob.Family = family.Resolve(path.Family, prob.Y)
	return nil
}

// totalsOf returns each row's total of counts, or nil for any other response.
func totalsOf(prob glmpath.Problem) []float64 {
	counter, ok := prob.Family.(family.Counter)
	if !ok {
		return nil
	}
	return counter.Totals(prob.Y)
}

// weightedRows lists the rows that have any effect on a fit.
func weightedRows(prob glmpath.Problem) (rows []int) {
	totals := totalsOf(prob)
	for i := range prob.Y.Len() {
		if (prob.Weights == nil || prob.Weights[i] > 0) && (totals == nil || totals[i] > 0) {
			rows = append(rows, i)
		}
	}
	return rows
}

// factorOf returns the penalty factor of column j.
func factorOf(prob glmpath.Problem, j int) float64 {
	if prob.PenaltyFactor == nil {
		return 1
	}
	return prob.PenaltyFactor[j]
}

// newSample takes the rows of a valid problem.
func newSample(prob glmpath.Problem, opts Options) (s *sample, err error) {
	if len(family.Describe(prob.Family).Quantiles) > 0 {
		return nil, badField("Family", "the pinball loss has no curvature from which to take standard errors; "+
			"use stability selection, or refit to resampled rows")
	}
	all, p := prob.X.Dims()
	rows := weightedRows(prob)
	n := len(rows)
	s = &sample{
		family: prob.Family, model: family.Describe(prob.Family), y: prob.Y.Subset(rows), n: n,
		weights: numeric.Pick(prob.Weights, rows), totals: numeric.Pick(totalsOf(prob), rows),
		cluster: numeric.Pick(opts.Cluster, rows),
		x:       storage.Of(prob.X), rows: rows, names: prob.Names, scratch: make([]float64, all), quasi: opts.Quasi,
	}
	s.intercept = !prob.NoIntercept && !s.model.ShiftInvariant
	for j := range p {
		if !math.IsInf(factorOf(prob, j), 1) {
			s.columns = append(s.columns, j)
		}
	}
	if s.weights == nil {
		s.weights = slices.Repeat([]float64{1}, n)
	}
	s.prior = slices.Clone(s.weights)
	for i, total := range s.totals {
		s.prior[i] *= total
	}
	s.loss, err = s.family.Loss(s.y, s.weights)
	if err != nil {
		return nil, err
	}
	if s.quasi && !s.model.FreeDispersion && (s.model.Variance == nil || s.loss.Outputs() > 1) {
		return nil, badField("Quasi", "it needs a family with one output and a variance function, "+
			"such as Poisson or binomial; for this model use a sandwich")
	}
	for column := range slices.Chunk(prob.Offset, all) {
		s.offset = append(s.offset, numeric.Pick(column, rows)...)
	}
	if s.offset == nil {
		s.offset = make([]float64, n*s.loss.Outputs())
	}
	return s, nil
}

// load sets dst to column j of X, or to ones for the intercept.
func (s *sample) load(dst []float64, j int) {
	if j == Intercept {
		columns.Fill(dst, 1)
		return
	}
	s.x.Load(s.scratch, j, 0, 1, nil, 0)
	for k, i := range s.rows {
		dst[k] = s.scratch[i]
	}
}

// withIntercept puts any intercept before the given columns.
func (s *sample) withIntercept(columns []int) []int {
	if !s.intercept {
		return columns
	}
	return append([]int{Intercept}, columns...)
}

// firstOutput is the first that has coefficients. If only the differences between
// outputs are determined, as in a multinomial model, output 0 is the reference.
func (s *sample) firstOutput() int {
	if s.model.Symmetric {
		return 1
	}
	return 0
}

// observed returns what the mean of a family with one output estimates: the
// response itself, or the proportion of events in each row.
func (s *sample) observed() []float64 {
	if s.y.Labels() != nil {
		return s.y.Column(1)
	}
	observed := slices.Clone(s.y.Column(0))
	for i, total := range s.totals {
		observed[i] /= total
	}
	return observed
}

// statesVariance reports whether the family says how much its gradient varies,
// through a variance function or by being a likelihood with no free dispersion.
// Otherwise the loss may be on any scale, and its Hessian gives no standard error.
func (s *sample) statesVariance() bool {
	return s.model.Variance != nil || s.model.LogLikelihood != nil && !s.model.FreeDispersion
}

// estimatesDispersion reports whether the standard errors scale with Pearson's dispersion.
func (s *sample) estimatesDispersion() bool { return s.model.FreeDispersion || s.quasi }

// name returns that of column j, for a warning.
func (s *sample) name(j int) string {
	if s.names == nil {
		return fmt.Sprint("column ", j)
	}
	return s.names[j]
}
