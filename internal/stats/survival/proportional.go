package survival

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// A Test is a χ² statistic, with its degrees of freedom.
type Test struct {
	ChiSquare float64
	DF        int
}

// P returns the p-value, which is NaN if there was nothing to test.
func (t Test) P() float64 {
	if t.DF == 0 {
		return math.NaN()
	}
	return distuv.ChiSquared{K: float64(t.DF)}.Survival(t.ChiSquare)
}

// Proportional tests, for each set of the columns x, whether their coefficients are constant in
// time. It is the score test of θ = 0 in β(t) = β + θ·g(t), where g(t) = 1 − S(t−) and S is the
// Kaplan-Meier curve (Grambsch and Therneau 1994). Under competing risks g is the cumulative incidence.
//
// A score test needs β at its maximum, where a penalty or other rows leave it short. So the
// columns are first refitted, by Newton's method from f's predictors. It overwrites x, and moves f.
func (f *Fit) Proportional(ctx context.Context, y family.Response, x [][]float64, sets [][]int) ([]Test, error) {
	for _, column := range x {
		floats.AddConst(-stat.Mean(column, f.data.Weight), column)
		floats.Scale(1/max(math.Sqrt(stat.PopVariance(column, f.data.Weight)), 1e-300), column)
	}
	least := aliased * score.EventWeight(y, f.data.Weight)
	if err := f.refit(ctx, x, least); err != nil {
		return nil, err
	}
	table := KaplanMeier(y, f.data.Weight)
	g := func(t float64) float64 {
		if k, _ := slices.BinarySearch(table.times, t); k > 0 {
			return table.Steps[k-1].Incidence
		}
		return 0
	}
	// The information of (β, θ) has the blocks Σ V, Σ g·V and Σ g²·V, for each risk set's covariance V.
	plain, byG := moments(f.model, x), moments(f.model.Scaled(g), x)
	byGG := moments(f.model.Scaled(func(t float64) float64 { return g(t) * g(t) }), x)
	s := system{least: least}
	main := s.addAll(plain)
	tests := make([]Test, len(sets))
	for k, set := range sets {
		var added []int
		for _, j := range set {
			row := slices.Concat(numeric.Pick(byG.information[j], main), numeric.Pick(byGG.information[j], added))
			if slices.Contains(main, j) && s.add(append(row, byGG.information[j][j]), byG.score[j]) {
				added = append(added, j)
			}
		}
		if added != nil {
			_, tests[k].ChiSquare = s.solve()
			tests[k].DF = len(added)
		}
		s.truncate(len(main))
	}
	return tests, ctx.Err()
}

// aliased is the share of its information below which a column is taken to add nothing.
const aliased = 1e-8

// refit moves f to the maximum of the likelihood along the columns x. A coefficient that
// goes to infinity loses its information on the way, and is then left where it is.
func (f *Fit) refit(ctx context.Context, x [][]float64, least float64) error {
	const mostSteps, mostHalvings, converged = 50, 30, 1e-5
	trial := make([]float64, len(f.eta))
	f.eta = slices.Clone(f.eta)
	for range mostSteps {
		s := system{least: least}
		kept := s.addAll(moments(f.model, x))
		step, decrement := s.solve()
		if err := ctx.Err(); err != nil || decrement <= converged*least {
			return err
		}
		before, risen := f.LogLikelihood(), false
		for halvings := 0; halvings < mostHalvings && !risen; halvings++ {
			copy(trial, f.eta)
			for at, j := range kept {
				kernel.Axpy(math.Ldexp(step[at], -halvings), x[j], trial)
			}
			f.model.Set(trial)
			risen = f.LogLikelihood() > before && !math.IsInf(f.LogLikelihood(), 0)
		}
		if !risen {
			f.model.Set(f.eta)
			break
		}
		copy(f.eta, trial)
	}
	return nil
}

// derivatives are the first and, negated, the second of a log likelihood, by column.
type derivatives struct {
	score       []float64
	information [][]float64
}

// moments returns the derivatives of m's log likelihood along the columns x.
func moments(m *riskset.Model, x [][]float64) (d derivatives) {
	product := make([]float64, len(x[0]))
	m.Gradient(product)
	for _, column := range x {
		d.score = append(d.score, -kernel.Dot(column, product))
		d.information = append(d.information, make([]float64, len(x)))
	}
	for j, column := range x {
		m.Multiply(product, column)
		for k := range j + 1 {
			d.information[j][k] = kernel.Dot(x[k], product)
			d.information[k][j] = d.information[j][k]
		}
	}
	return d
}

// A system is information·step = score, for the parameters that are not aliased.
type system struct {
	factor cholesky.Factor
	score  []float64
	least  float64 // the information that a parameter needs
}

// add appends a parameter with its row of the information, and reports whether it could.
func (s *system) add(row []float64, score float64) bool {
	if !(row[len(row)-1] > s.least) {
		return false
	}
	s.score = append(s.score, score)
	if s.factor.Extend(1, aliased, func(_ int, dst []float64) { copy(dst, row) }) > 0 {
		s.truncate(len(row) - 1)
		return false
	}
	return true
}

// addAll adds every column that it can to an empty system, and returns those.
func (s *system) addAll(d derivatives) (kept []int) {
	for j, row := range d.information {
		if s.add(append(numeric.Pick(row, kept), row[j]), d.score[j]) {
			kept = append(kept, j)
		}
	}
	return kept
}

// truncate keeps the first n parameters.
func (s *system) truncate(n int) {
	for s.factor.Len() > n {
		s.factor.Remove(s.factor.Len() - 1)
	}
	s.score = s.score[:n]
}

// solve returns Newton's step, and the score statistic scoreᵀ·information⁻¹·score.
func (s *system) solve() (step []float64, statistic float64) {
	step = slices.Clone(s.score)
	s.factor.Solve(step)
	return step, floats.Dot(step, s.score)
}
