package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// leastAlpha stands in for a smaller α in λmax, which would otherwise be infinite.
const leastAlpha = 0.001

// curvature tells the solver how the Hessian varies.
func (f *fit) curvature(bounded bool) newton.Curvature {
	switch {
	case f.family.Quadratic:
		return newton.Constant
	case bounded:
		return newton.Bounded
	}
	return newton.Varying
}

// start fits the unpenalised columns, finds λmax, and returns the loop that
// goes on from there.
func (f *fit) start() (*sieve.Loop, error) {
	l, path := f.layout, f.path
	path.Scale = f.design.Scaling.SD
	if f.pinball != nil {
		f.pinball.Restart()
	}
	f.solver = newton.New(f.ctx, f.source, l, f.null.intercepts, f.curvature(f.opts.BoundHessian))
	f.scorer = f.newScorer()
	if err := f.checkScreening(); err != nil {
		return nil, err
	}
	if !f.null.perfect {
		path.NullDeviance = 2 * f.null.loss
	}
	scores := f.nullScores()
	for j := range f.columns {
		f.columnSize = max(f.columnSize, l.Scaling.Norm(j))
		if l.Scaling.Scaled && f.columnSize > 0 {
			break // one is much like another
		}
	}
	f.null.final = f.null.perfect || f.nullGradient <= 1e-14*f.null.residual*f.columnSize
	if f.null.final {
		return nil, nil
	}
	var noise float64 // scores up to this are the unpenalised fit's own error
	if unpenalised := l.Unpenalised(); len(unpenalised) > 0 {
		noise = 1e-9 * slices.Max(scores)
		f.solver.Admit(unpenalised)
		f.solver.Budget = f.opts.MaxIter
		f.solve(f.solver, 0, min(f.tolerance(0), 1e-10*f.nullGradient))
		f.warnOfSeparation(f.solver, "by the unpenalised columns", "give them a penalty")
		f.scorer.all(scores)
	}
	noise = max(noise, f.untie(scores))
	entry := f.startRandom(scores)
	top := slices.Max(scores)
	var ridge []int32 // penalised blocks that no λ holds at zero
	if _, uniform := l.Uniform(); !uniform {
		ridge = l.Where(func(group int32) bool { return l.Penalised(group) && !l.Selective(group) })
		f.solver.Admit(ridge)
	}
	switch {
	case math.IsInf(top, 1) || top <= noise && len(ridge) > 0:
		path.LambdaMax = f.nullGradient / leastAlpha // a smooth penalty, treated as ridge is
	case top > noise && f.solver.Loss > 1e-20*f.null.loss:
		path.LambdaMax = top / max(l.Alpha, leastAlpha)
	}
	path.LambdaMax = max(path.LambdaMax, entry)
	loop := sieve.New(l, (*workingSet)(f), f.plan(), scores, f.bound())
	loop.CheapColumns = f.held != nil && f.held.View().ByTerms()
	return loop, f.ctx.Err()
}

// nullScores turns the first pass's gradients into scores, and finds g₀.
func (f *fit) nullScores() []float64 {
	l, gradient := f.layout, f.design.Gradient
	f.design.Gradient = nil
	if l.Plain() {
		f.nullGradient = kernel.DistMax(gradient, 0, gradient)
		for i, g := range gradient {
			gradient[i] = math.Abs(g)
		}
		return gradient
	}
	scores := make([]float64, l.Len())
	var members []int32
	var block []float64
	for b := range scores {
		group, output := l.Split(int32(b))
		if l.Width(group) == 0 {
			continue
		}
		members, block = l.AppendMembers(members[:0], group), block[:0]
		for k := output; k < output+l.Span; k++ {
			for _, j := range members {
				block = append(block, gradient[k*f.columns+int(j)])
			}
		}
		if basis := l.Basis(group); basis != nil {
			basis.Pull(block)
		}
		_, root := l.Weights(group)
		f.nullGradient = max(f.nullGradient, math.Sqrt(kernel.Dot(block, block))/root)
		scores[b] = l.Score(group, block)
	}
	return scores
}
