package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/storage"
)

// maxCells limits the dense copy that inference makes of X, to 4 GiB.
const maxCells = 1 << 29

// A sample is a problem's rows of positive weight.
type sample struct {
	family    family.Family
	y         family.Response
	loss      family.Loss
	n         int
	weights   []float64 // as given
	prior     []float64 // times any totals of counts
	totals    []float64 // nil unless the response holds counts
	offset    []float64 // for every output, and never nil
	cluster   []int
	intercept bool
	columns   []int // of X, apart from any that are excluded

	x       columns.Store
	rows    []int     // the index in X of each row
	scratch []float64 // as long as a column of X
}

// validate has the solver check prob, and fills in its family.
func validate(ctx context.Context, prob *glmpath.Problem, threads int) error {
	path, err := glmpath.Fit(ctx, *prob, glmpath.Options{NumLambda: 1, Threads: threads})
	if err != nil {
		return err
	}
	prob.Family = path.Family
	return nil
}

// totalsOf returns each row's total of counts, or nil for any other response.
func totalsOf(prob glmpath.Problem) []float64 {
	if counted, ok := prob.Family.(interface {
		Totals(family.Response) []float64
	}); ok {
		return counted.Totals(prob.Y)
	}
	return nil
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

func factorOf(prob glmpath.Problem, j int) float64 {
	if prob.PenaltyFactor == nil {
		return 1
	}
	return prob.PenaltyFactor[j]
}

// newSample takes the rows of a valid problem.
func newSample(prob glmpath.Problem, cluster []int) (s *sample, err error) {
	all, p := prob.X.Dims()
	rows := weightedRows(prob)
	n := len(rows)
	s = &sample{
		family: prob.Family, y: prob.Y.Subset(rows), n: n, intercept: !prob.NoIntercept && prob.Y.Events() == nil,
		weights: pick(prob.Weights, rows), totals: pick(totalsOf(prob), rows), cluster: pick(cluster, rows),
		x: storage.Of(prob.X), rows: rows, scratch: make([]float64, all),
	}
	for j := range p {
		if !math.IsInf(factorOf(prob, j), 1) {
			s.columns = append(s.columns, j)
		}
	}
	if n*len(s.columns) > maxCells {
		return nil, badField("X", "inference needs a dense copy of its %d rows and %d columns, which is over 4 GiB; use fewer of either, or stability selection", n, len(s.columns))
	}
	if s.weights == nil {
		s.weights = slices.Repeat([]float64{1}, n)
	}
	s.prior = slices.Clone(s.weights)
	for i, total := range s.totals {
		s.prior[i] *= total
	}
	if s.loss, err = s.family.Loss(s.y, s.weights); err != nil {
		return nil, err
	}
	for column := range slices.Chunk(prob.Offset, all) {
		s.offset = append(s.offset, pick(column, rows)...)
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

// firstOutput is the first that has coefficients: a multinomial's class 0 is its reference.
func (s *sample) firstOutput() int {
	if is[family.Multinomial](s.family) {
		return 1
	}
	return 0
}

// share returns a binomial response as the proportion of events in each row.
func (s *sample) share() []float64 {
	if s.y.Labels() != nil {
		return s.y.Column(1)
	}
	share := slices.Clone(s.y.Column(0))
	for i, total := range s.totals {
		share[i] /= total
	}
	return share
}

func is[F family.Family](f family.Family) bool {
	_, ok := f.(F)
	return ok
}
