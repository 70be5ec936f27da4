package infer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/matrix"
)

const (
	// settled is the least ratio of successive noise levels that ends the scaled lasso.
	settled = 0.8
	// A column whose gradient is within near of λ is offered to the solver, in
	// batches of at least offer, since it may enter once the others have.
	near, offer = 0.7, 24
)

// A regression is the lasso of one column of a nodewise on the others. The
// solver sees only the columns that might enter, since a fit that opened the
// whole design for every column would spend nearly all its time doing so.
type regression struct {
	*nodewise
	target int

	offered []int     // the columns that the solver sees
	seen    []bool    // by column: whether it is one of them, or the target
	values  []float64 // of those columns
	factor  []float64

	support   []int
	slopes    []float64
	noise     float64 // the root mean square of the residual
	converged bool
	gradient  []float64 // each column's mean product with the residual
}

// newRegression starts from slopes of 0, with the pilot's columns offered unpenalised.
func (w *nodewise) newRegression(target int) *regression {
	p := len(w.columns)
	r := &regression{
		nodewise: w, target: target, seen: make([]bool, p), gradient: make([]float64, p), noise: 1, converged: true,
	}
	r.seen[target] = true
	for k := range w.fixed {
		if k != target {
			r.include(k, 0)
		}
	}
	r.setGradient()
	return r
}

// include offers column k to the solver, with a penalty factor.
func (r *regression) include(k int, factor float64) {
	r.offered, r.factor, r.seen[k] = append(r.offered, k), append(r.factor, factor), true
}

// scaledLasso lets λ follow the noise left (Sun and Zhang 2012), so that it is
// small just where correlated columns could cause a large bias. It alternates
//
//	γ = argmin ‖x − Xγ‖²/2n + level·σ·‖γ‖₁  and  σ = ‖x − Xγ‖/√n,
//
// from σ = 1, until σ has settled.
func (r *regression) scaledLasso(ctx context.Context) error {
	for {
		before := r.noise
		if err := r.lasso(ctx, r.level*before); err != nil {
			return err
		}
		// With few rows, a smaller λ would end by interpolating the column.
		crowded := r.rows == r.n && len(r.support) > r.n/4
		if r.noise > settled*before || r.noise <= leastNoise || crowded {
			if !r.converged {
				r.unconverged.Store(true)
			}
			return nil
		}
	}
}

// lasso solves at lambda, until no column that the solver has not seen would enter.
func (r *regression) lasso(ctx context.Context, lambda float64) error {
	for solved := false; ; solved = true {
		var waiting []int
		violated := false
		for k, g := range r.gradient {
			if !r.seen[k] && math.Abs(g) > near*lambda {
				waiting, violated = append(waiting, k), violated || math.Abs(g) > lambda
			}
		}
		if !violated && (solved || len(r.offered) == 0) {
			return nil
		}
		// The largest gradients go first, and a batch may double the support.
		slices.SortStableFunc(waiting, func(a, b int) int {
			return cmp.Compare(math.Abs(r.gradient[b]), math.Abs(r.gradient[a]))
		})
		for _, k := range waiting[:min(len(waiting), max(offer, len(r.support)))] {
			r.include(k, 1)
		}
		if err := r.solve(ctx, lambda); err != nil {
			return err
		}
	}
}

// solve fits the lasso at lambda on the offered columns alone.
func (r *regression) solve(ctx context.Context, lambda float64) error {
	// Columns are only ever added, so those already copied stay in place.
	r.values = slices.Grow(r.values, len(r.offered)*r.rows-len(r.values))
	for _, k := range r.offered[len(r.values)/r.rows:] {
		r.values = append(r.values, r.shortColumn(k)...)
	}
	x, err := matrix.ColMajor(r.rows, len(r.offered), r.values)
	if err != nil {
		return err
	}
	path, err := glmpath.Fit(ctx, glmpath.Problem{
		X: x, Y: family.Values(r.shortColumn(r.target)), Family: family.Gaussian{},
		PenaltyFactor: r.factor, NoIntercept: true, NoStandardize: true,
	}, glmpath.Options{Lambda: []float64{lambda}, Threads: 1})
	if err != nil {
		return err
	}
	s := path.Solutions[0]
	r.support, r.slopes = numeric.Pick(r.offered, s.Support), s.Slopes[0]
	r.noise, r.converged = math.Sqrt(s.Deviance), s.Converged
	r.setGradient()
	return nil
}

// setGradient computes Xᵀ(x − Xγ)/n, from the Gram matrix if there is one.
func (r *regression) setGradient() {
	p := len(r.gradient)
	if r.gram != nil {
		copy(r.gradient, r.gram[r.target*p:])
		for i, k := range r.support {
			kernel.Axpy(-r.slopes[i], r.gram[k*p:][:p], r.gradient)
		}
		return
	}
	residual := slices.Clone(r.shortColumn(r.target))
	for i, k := range r.support {
		kernel.Axpy(-r.slopes[i], r.shortColumn(k), residual)
	}
	kernel.Centre(residual, residual, 0, 1/float64(r.rows), nil)
	kernel.Dots(r.gradient, r.short, r.rows, columns.Sequence(0, p), nil, residual)
}
