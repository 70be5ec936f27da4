package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/newton"
	"github.com/lariat-stats/lariat/internal/parallel"
	"github.com/lariat-stats/lariat/internal/sieve"
	"github.com/lariat-stats/lariat/penalty"
)

// leastAlpha stands in for a smaller α in λmax, which would otherwise be infinite.
const leastAlpha = 0.001

// layOut divides the coefficients into blocks.
func (f *fit) layOut() error {
	prob, scaling := &f.prob, f.design.Scaling
	for j, factor := range prob.PenaltyFactor {
		if math.IsInf(factor, 1) {
			scaling.Inverse[j] = 0
			for at := j; at < len(f.design.Gradient); at += f.columns {
				f.design.Gradient[at] = 0
			}
		}
	}
	span, shape := 1, f.penalty.shape
	if prob.GroupResponses || f.family.quadratic {
		span = f.null.outputs
	}
	shape.Ridge /= f.responseScale()
	l := blocks.NewLayout(scaling, f.null.outputs, span, shape)
	l.Factor = unlessAll(prob.PenaltyFactor, 1)
	l.Lower, l.Upper = unlessAll(prob.Lower, math.Inf(-1)), unlessAll(prob.Upper, math.Inf(1))
	f.layout = l
	if grouped, ok := prob.Penalty.(penalty.Grouped); ok {
		l.SetGroups(grouped.Groups())
	}
	if f.penalty.custom {
		l.SetCustom(prob.Penalty)
	}
	if err := f.checkBlocks(); err != nil || !f.penalty.orthonormalise {
		return err
	}
	groups := l.Grouped()
	parallel.Ranges(f.opts.Threads, len(groups), max(1, 1<<16/(f.rows*(1+f.columns/max(1, len(groups))))), func(lo, hi, worker int) {
		for g := lo; g < hi && f.ctx.Err() == nil; g++ {
			groups[g].Orthonormalise(f.ctx, scaling, f.rows, func(cols []int32) func(int) []float64 { return f.design.Covariances(cols, worker) })
		}
	})
	return f.ctx.Err()
}

// unlessAll returns x, or nil if it says no more than nil would.
func unlessAll(x []float64, value float64) []float64 {
	if slices.ContainsFunc(x, func(v float64) bool { return v != value }) {
		return x
	}
	return nil
}

// checkBlocks refuses the blocks that the solver has no method for.
func (f *fit) checkBlocks() error {
	const largestBasis = 1 << 25 // entries
	l := f.layout
	var members []int32
	for group := int32(0); !l.Scalar() && int(group) < l.Groups; group++ {
		members = l.AppendMembers(members[:0], group)
		if size := len(members); f.penalty.orthonormalise && float64(size)*float64(min(size, f.rows)) > largestBasis {
			return badColumn("Penalty", int(members[0]), "its group of %d columns is too large to orthonormalise; turn orthonormalisation off", size)
		}
		for _, j := range members {
			lower, upper := l.Bounds(j)
			switch {
			case !finite(lower) && !finite(upper):
			case f.penalty.orthonormalise && len(members) > 1:
				return badColumn("Penalty", int(j), "a column in an orthonormalised group cannot have bounds; turn orthonormalisation off")
			case f.penalty.custom && len(members)*l.Span > 1:
				return badColumn("Penalty", int(j), "bounds on a block of a user-written penalty are not supported; build them into its Prox")
			}
		}
	}
	return nil
}

func (f *fit) curvature(bounded bool) newton.Curvature {
	switch {
	case f.family.quadratic:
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
	f.solver = newton.New(f.ctx, f.source, l, f.null.intercepts, f.curvature(f.opts.BoundHessian))
	f.scorer = newScorer(f.ctx, l, f.source, f.opts.Threads)
	if err := f.checkScreening(); err != nil {
		return nil, err
	}
	if !f.null.perfect {
		path.NullDeviance = 2 * f.null.loss
	}
	scores := f.nullScores()
	for j := range f.columns {
		if f.columnSize = max(f.columnSize, l.Scaling.Norm(j)); l.Scaling.Scaled && f.columnSize > 0 {
			break // one is much like another
		}
	}
	if f.null.final = f.null.perfect || f.nullGradient <= 1e-14*f.null.residual*f.columnSize; f.null.final {
		return nil, nil
	}
	var noise float64 // scores up to this are the unpenalised fit's own error
	if unpenalised := l.Unpenalised(); len(unpenalised) > 0 {
		noise = 1e-9 * slices.Max(scores)
		f.solver.Admit(unpenalised)
		f.solver.Budget = f.opts.MaxIter
		f.solver.Solve(0, min(f.tolerance(0), 1e-10*f.nullGradient))
		f.warnOfSeparation(f.solver, "by the unpenalised columns", "give them a penalty")
		f.scorer.all(scores)
	}
	var top float64
	for _, score := range scores {
		if score > top {
			top = score
		}
	}
	switch {
	case math.IsInf(top, 1):
		path.LambdaMax = f.nullGradient / leastAlpha // a smooth penalty, treated as ridge is
	case top > noise && f.solver.Loss > 1e-20*f.null.loss:
		path.LambdaMax = top / max(l.Shape.Alpha, leastAlpha)
	}
	return sieve.New(l, (*workingSet)(f), f.plan(), scores, f.bound()), f.ctx.Err()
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
