package pinball

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/simplex"
)

// A Problem holds the subgradients of one fit, and the state of the methods that find them.
type Problem struct {
	// Rows are the source of every solver that is given to [Problem.Solve].
	Rows *objective.Rows
	// Intercepts are those of the null model, which are 0 if it has none.
	Intercepts []float64
	// Spread is the size of a typical residual of the null model, and is positive.
	Spread float64

	smoothing
	ctx context.Context
	y   []float64
	// By output and then row: the slopes of ρ, those of the null model, and its residuals.
	slopes, nullSlopes, centred []float64
	simplexes                   []*simplex.Solver
	coefficients                []simplex.Coefficient
	sample                      []numeric.Weighted
}

// New fits the null model, and binds the data to a loss that has its subgradients.
func New(ctx context.Context, data objective.Data, taus []float64, intercept bool, threads int) (*Problem, error) {
	n := data.Y.Len()
	p := &Problem{ctx: ctx, y: data.Y.Column(0), Intercepts: make([]float64, len(taus))}
	p.taus, p.simplexes = taus, make([]*simplex.Solver, len(taus))
	p.slopes, p.centred = make([]float64, n*len(taus)), slices.Repeat(p.y, len(taus))
	kernel.Axpy(-1, data.Offset, p.centred)
	for k, tau := range taus {
		residual, median := p.part(p.centred, k), 0.0
		p.sample = numeric.Weigh(p.sample[:0], residual, data.Weights)
		if intercept {
			median, p.Intercepts[k] = numeric.Quantile(p.sample, 0.5), numeric.Quantile(p.sample, tau)
		}
		p.Spread = max(p.Spread, numeric.Spread(p.sample, median))
		kernel.Centre(residual, residual, p.Intercepts[k], 1, nil)
		nullSlopes(p.part(p.slopes, k), residual, data.Weights, tau, intercept)
	}
	p.Spread, p.nullSlopes = cmp.Or(p.Spread, 1), slices.Clone(p.slopes)
	p.zero = 1e-8*p.Spread + 1e-14*kernel.DistMax(p.Intercepts, 0, p.Intercepts)

	data.Family, data.Stiff = &p.smoothing, true
	data.Y = family.Columns(slices.AppendSeq([][]float64{p.y}, slices.Chunk(p.slopes, n))...)
	var err error
	p.Rows, err = objective.NewRows(ctx, data, threads)
	return p, err
}

// nullSlopes sets those of ρ. The zero residuals share what makes the intercept's gradient 0.
func nullSlopes(slopes, residual, weights []float64, tau float64, intercept bool) {
	var total, tied float64
	for i, r := range residual {
		if r == 0 {
			tied += weights[i]
			continue
		}
		slopes[i] = tau - 0.5 + math.Copysign(0.5, r)
		total += weights[i] * slopes[i]
	}
	for i, r := range residual {
		if r == 0 && intercept {
			slopes[i] = min(max(-total/tied, tau-1), tau)
		}
	}
}

func (p *Problem) part(v []float64, output int) []float64 { return v[output*len(p.y):][:len(p.y)] }

// Restart returns to the null model's subgradients.
func (p *Problem) Restart() { copy(p.slopes, p.nullSlopes) }

// Zeros counts the residuals that are zero at the last point.
func (p *Problem) Zeros() (count int) {
	for at, eta := range p.Rows.Eta() {
		if i := at % len(p.y); p.Rows.Weights[i] > 0 && p.isZero(p.y[i]-eta, p.y[i], 1) {
			count++
		}
	}
	return count
}

// Work adds up that of the simplex method.
func (p *Problem) Work() (work simplex.Work) {
	for _, s := range p.simplexes {
		if s != nil {
			work.Steps, work.Entries = work.Steps+s.Work.Steps, work.Entries+s.Work.Entries
		}
	}
	return work
}

// Solve is [newton.Solver.Solve] for the pinball loss. A point that only just meets tol may lie a
// whole edge from the minimum, so it goes much further wherever it can.
func (p *Problem) Solve(s *newton.Solver, lambda, tol float64) (moved bool) {
	if s.Violation(lambda) <= 1e-3*tol {
		return false
	}
	if !p.pivot(s, lambda, tol) && s.Violation(lambda) > 0.1*tol {
		p.augment(s, lambda, tol)
	}
	return true
}

func (p *Problem) halted(s *newton.Solver) bool { return s.Budget <= 0 || p.ctx.Err() != nil }
