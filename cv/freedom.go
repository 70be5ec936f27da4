package cv

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/penalty"
)

// freedom computes the degrees of freedom of a path's solutions, as
//
//	tr (H + C)⁻¹H
//
// over their nonzero coefficients, where H is the Hessian of the loss and C that of
// the penalty. For a Gaussian response that is Stein's Σ ∂ŷ/∂y. Where C = 0, as for
// the lasso, it is the number of those coefficients (Zou, Hastie and Tibshirani 2007).
type freedom struct {
	prob   glmpath.Problem
	family family.Description
	x      columns.Store
	weight []float64 // by row, summing to 1
	total  float64   // of the weights as given
	scale  []float64 // by column: its standard deviation

	// By column: the multiples of λ·‖b‖ and λ·‖b‖²/2 in the penalty on its block.
	norm, ridge []float64
	taper       []mix.Taper      // by column: what bends that norm
	groupOf     []int            // nil if each column is alone
	orthonormal bool             // the penalty acts on an orthonormal basis of each group
	asGiven     func(j int) bool // nil if no column's scale is part of the penalty
	joint       bool             // a block spans all the outputs
}

// groupsOf returns each column's group, or nil if pen has no groups.
func groupsOf(pen penalty.Penalty) []int {
	if grouped, ok := pen.(penalty.Grouped); ok {
		return grouped.Groups()
	}
	return nil
}

// newFreedom prepares for the solutions of path. Adaptive factors are computed
// afresh, and then treated as fixed.
func newFreedom(ctx context.Context, prob glmpath.Problem, path *glmpath.Path) (_ *freedom, err error) {
	x := storage.Of(prob.X)
	prob.X = storage.Matrix(x)
	if prob.Adaptive {
		prob.PenaltyFactor, err = glmpath.AdaptiveFactors(ctx, prob, glmpath.Options{})
		if err != nil {
			return nil, err
		}
	}
	f := &freedom{
		prob: prob, family: family.Describe(prob.Family), x: x, scale: path.Scale,
		weight: score.Weights(prob.Family, prob.Y, prob.Weights), groupOf: groupsOf(prob.Penalty),
	}
	f.total = kernel.Sum(f.weight)
	kernel.Centre(f.weight, f.weight, 0, 1/f.total, nil)
	f.weighPenalty(path)
	return f, nil
}

// weighPenalty takes the weights of each block from its [penalty.Form]. The ℓ1 part
// has no curvature. A proximal form is taken to have none, and a taper only its tangent's.
func (f *freedom) weighPenalty(path *glmpath.Path) {
	pen, outputs := penalty.Describe(f.prob.Penalty), len(path.Solutions[0].Slopes)
	if pen.WithConcavity != nil {
		pen = penalty.Describe(pen.WithConcavity(path.Concavity))
	}
	f.orthonormal, f.joint = pen.Orthonormal, outputs > 1 && (f.family.Quadratic || f.prob.GroupResponses)
	f.asGiven = pen.AsGiven
	responseScale := 1.0
	if f.family.Quadratic && outputs == 1 && !f.prob.NoScaleResponse && path.NullDeviance > 0 {
		responseScale = math.Sqrt(path.NullDeviance)
	}
	if !f.joint {
		outputs = 1
	}
	f.norm, f.ridge = make([]float64, len(f.scale)), make([]float64, len(f.scale))
	f.taper = make([]mix.Taper, len(f.scale))
	for _, block := range folds.Group(f.candidates(), f.groupOf) {
		form, root := pen.Form, math.Sqrt(float64(len(block)))
		if pen.FormOf != nil {
			form = pen.FormOf(penalty.Block{Columns: block, Names: numeric.Pick(f.prob.Names, block), Outputs: outputs})
		}
		if form.Proximal != nil {
			continue
		}
		for _, j := range block {
			f.norm[j], f.ridge[j] = f.factor(j)*root*form.Norm, f.factor(j)*root*form.Ridge/responseScale
			f.taper[j] = mix.Taper(form.Taper)
		}
	}
}

// candidates lists the columns that can enter a model: neither constant nor excluded.
func (f *freedom) candidates() []int {
	return slices.DeleteFunc(numeric.Sequence(len(f.scale)), func(j int) bool {
		return f.scale[j] == 0 || math.IsInf(f.factor(j), 1)
	})
}

// of returns the degrees of freedom of s, with its intercepts and own parameters.
// Outputs that share no block are counted apart, each with its own diagonal of the Hessian in η.
func (f *freedom) of(s glmpath.Solution) (float64, error) {
	df := f.intercepts(len(s.Slopes)) + float64(len(s.Parameters))
	for _, effect := range s.Random {
		df += effect.Freedom
	}
	whole := s
	s = withoutColumns(s, slices.Concat(f.prob.Random...))
	blocked := f.groupOf != nil || f.joint
	// The norm of a single coefficient is its absolute value, which has no curvature.
	curved := slices.ContainsFunc(s.Support, func(j int) bool { return f.ridge[j] > 0 || blocked && f.norm[j] > 0 })
	if s.Lambda == 0 || !curved {
		for k := range s.Slopes {
			df += float64(len(nonzero(s, k)))
		}
		return df, nil
	}
	if len(f.family.Quantiles) > 0 {
		return f.interpolated(whole)
	}
	hessian, err := f.hessian(whole)
	if err != nil {
		return 0, err
	}
	if blocked {
		return min(df+f.ofBlocks(s, kernel.Sum(hessian)/float64(len(s.Slopes))), float64(len(hessian))), nil
	}
	for k := range s.Slopes {
		trace, err := f.hatTrace(nonzero(s, k), s.Lambda, hessian[k*len(f.weight):][:len(f.weight)])
		if err != nil {
			return 0, err
		}
		df += trace
	}
	return df, nil
}

// intercepts counts the free ones. If only their differences matter, one is not.
func (f *freedom) intercepts(outputs int) float64 {
	switch {
	case f.family.ShiftInvariant || f.prob.NoIntercept:
		return 0
	case f.family.Symmetric:
		return float64(outputs - 1)
	}
	return float64(outputs)
}

// nonzero lists the columns that output k of s uses.
func nonzero(s glmpath.Solution, k int) (cols []int) {
	for at, j := range s.Support {
		if s.Slopes[k][at] != 0 {
			cols = append(cols, j)
		}
	}
	return cols
}

// evaluate returns the loss of all rows, and their linear predictors under s.
func (f *freedom) evaluate(s glmpath.Solution) (family.Loss, []float64, error) {
	eta, err := s.Link(f.prob.X)
	if err != nil {
		return nil, nil, err
	}
	kernel.Axpy(1, f.prob.Offset, eta)
	fixed, err := family.At(f.prob.Family, s.Parameters)
	if err != nil {
		return nil, nil, err
	}
	loss, err := fixed.Loss(f.prob.Y, f.prob.Weights)
	return loss, eta, err
}

// hessian returns the diagonal of the loss's Hessian in η, under weights that sum to 1.
func (f *freedom) hessian(s glmpath.Solution) ([]float64, error) {
	loss, eta, err := f.evaluate(s)
	if err != nil {
		return nil, err
	}
	diag := make([]float64, len(eta))
	loss.Hessian(diag, eta)
	kernel.Centre(diag, diag, 0, 1/f.total, nil)
	return diag, nil
}

// factor returns column j's penalty factor.
func (f *freedom) factor(j int) float64 {
	if f.prob.PenaltyFactor == nil {
		return 1
	}
	return f.prob.PenaltyFactor[j]
}

// isGiven reports whether the penalty takes column j as given.
func (f *freedom) isGiven(j int) bool { return f.asGiven != nil && f.asGiven(j) }

// withoutColumns returns s with the listed columns out of its support. It sorts the list.
func withoutColumns(s glmpath.Solution, columns []int) glmpath.Solution {
	if len(columns) == 0 {
		return s
	}
	slices.Sort(columns)
	kept := slices.DeleteFunc(numeric.Sequence(len(s.Support)), func(i int) bool {
		_, listed := slices.BinarySearch(columns, s.Support[i])
		return listed
	})
	s.Support, s.Slopes = numeric.Pick(s.Support, kept), slices.Clone(s.Slopes)
	for k, slopes := range s.Slopes {
		s.Slopes[k] = numeric.Pick(slopes, kept)
	}
	return s
}

// unit returns what the penalty multiplies column j's coefficient by.
func (f *freedom) unit(j int) float64 {
	if f.prob.NoStandardize && !f.prob.Adaptive || f.isGiven(j) {
		return 1
	}
	return f.scale[j]
}
