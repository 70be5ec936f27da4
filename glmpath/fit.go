package glmpath

import (
	"context"
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/moments"
	"github.com/lariat-stats/lariat/internal/newton"
	"github.com/lariat-stats/lariat/internal/objective"
	"github.com/lariat-stats/lariat/internal/parallel"
	"github.com/lariat-stats/lariat/internal/recycle"
	"github.com/lariat-stats/lariat/internal/settle"
	"github.com/lariat-stats/lariat/internal/sieve"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// Fit solves the problem along a path of λ values.
//
// A solution that does not converge is kept, and says so. If the context ends,
// Fit returns the solutions so far together with the context's error. Bad input
// gives an [*InputError], or a [*family.RowError] for a bad response.
func Fit(ctx context.Context, prob Problem, opts Options) (*Path, error) {
	return storage.Guard(prob.X, func() (*Path, error) { return fitPath(ctx, prob, opts) })
}

func fitPath(ctx context.Context, prob Problem, opts Options) (*Path, error) {
	if err := prob.checkRows(); err != nil {
		return nil, err
	}
	n, p := prob.X.Dims()
	f, err := newFit(ctx, prob, opts, p)
	if err != nil {
		return nil, err
	}
	f.shelf = recycle.Open()
	defer f.shelf.Close()
	x := storage.Of(prob.X)
	if f.rows = n; f.family.quadratic && f.automatic() && moments.Suits(x, prob.Y.Width(), f.opts.NumLambda) {
		err = f.openAsMoments(x)
	} else {
		err = f.openAsRows(x)
	}
	if err != nil {
		return f.abandon(err)
	}
	return f.run()
}

// A fit is the state of one path.
type fit struct {
	ctx           context.Context
	prob          Problem
	opts          Options
	family        familyTraits
	penalty       penaltyTraits
	rows, columns int
	path          *Path
	shelf         *recycle.Shelf

	// The data, as opened.
	source objective.Source
	design objective.Design
	null   nullModel

	layout *blocks.Layout
	solver *newton.Solver
	scorer *scorer
	// duality is nil if the fit has no duality gap.
	duality *duality
	// nullGradient is the g₀ that floors the scale of violations.
	nullGradient float64
	// columnSize is the largest root mean square of a working column.
	columnSize float64

	// Scratch space for reports; the last three are by column.
	entries       []entry
	place, counts []int32
	marks         []uint64
}

// A nullModel has only the intercepts and the offset.
type nullModel struct {
	outputs int
	// intercepts are the solver's. Implied ones are left out of it, and are what they
	// would be if X were centred. At most one of the two is not nil.
	intercepts, implied []float64
	loss                float64
	residual            float64 // its typical size
	// perfect says that there is nothing left to explain, and final that no column
	// can explain any of what is. The null model then solves every λ.
	perfect, final bool
}

func newFit(ctx context.Context, prob Problem, opts Options, columns int) (*fit, error) {
	opts, err := opts.withDefaults()
	if err != nil {
		return nil, err
	}
	opts.Threads = parallel.Threads(opts.Threads)
	prob.Family = settle.Family(prob.Family, prob.Y)
	if prob.Penalty = settle.ByValue(prob.Penalty); prob.Penalty == nil {
		prob.Penalty = penalty.Lasso{}
	}
	prob.NoStandardize = prob.NoStandardize && !prob.Adaptive
	f := &fit{ctx: ctx, prob: prob, opts: opts, columns: columns, family: traitsOf(prob.Family, prob.Y), path: &Path{Family: prob.Family}}
	if f.penalty, err = penaltyTraitsOf(prob.Penalty); err != nil {
		return nil, err
	}
	if opts.BoundHessian && f.family.bound == 0 {
		return nil, badField("BoundHessian", "only the logistic and multinomial losses have such a bound; leave it unset")
	}
	return f, prob.checkColumns(columns)
}

func (f *fit) automatic() bool { return f.opts.Screen.String() == screen.Auto.String() }

// abandon returns the path so far if err is the context's, and no path otherwise.
func (f *fit) abandon(err error) (*Path, error) {
	if f.ctx.Err() == nil {
		return nil, err
	}
	f.path.Stop = Cancelled
	return f.path, f.ctx.Err()
}

// run is the path driver.
func (f *fit) run() (*Path, error) {
	if f.prob.Adaptive {
		if err := f.adapt(); err != nil {
			return f.abandon(err)
		}
	}
	if err := f.layOut(); err != nil {
		return f.abandon(err)
	}
	loop, err := f.start()
	if err != nil {
		return f.abandon(err)
	}
	path, grid := f.path, f.grid(f.path.LambdaMax)
	for k, lambda := range grid {
		stats := f.descend(loop, lambda)
		if f.ctx.Err() != nil {
			return f.abandon(nil)
		}
		solution := f.solution(f.solver, lambda)
		solution.Screening = screen.Stats(stats)
		f.reportGap(&solution)
		if f.opts.MaxNonzero > 0 && len(solution.Support) > f.opts.MaxNonzero {
			path.Stop = TooLarge
			break
		}
		path.Solutions = append(path.Solutions, solution)
		if f.opts.Progress != nil {
			f.opts.Progress(k+1, len(grid))
		}
		if len(f.opts.Lambda) == 0 && k+1 < len(grid) {
			if path.Stop = f.family.stop.check(path.Solutions); path.Stop != Complete {
				break
			}
		}
	}
	if path.Stop != TooLarge && path.Solutions[len(path.Solutions)-1].Lambda == 0 {
		f.warnOfSeparation(f.solver, "at λ = 0", "use a positive λ")
	}
	if f.opts.Relax {
		if err := f.relax(); err != nil {
			return f.abandon(err)
		}
	}
	f.warnOfFailures()
	return path, nil
}

// descend solves at lambda. From far above, it gets there by halving, since warm
// starts keep the working set small.
func (f *fit) descend(loop *sieve.Loop, lambda float64) sieve.Stats {
	if f.null.final {
		return sieve.Stats{}
	}
	f.solver.Budget = f.opts.MaxIter
	var passes float64
	if f.automatic() && f.layout.Len()*f.layout.Span > f.rows/2 && f.layout.Shape.Alpha > 0 {
		from := min(loop.Level, loop.Top) / f.layout.Shape.Alpha
		for ; from > 4*max(lambda, 1e-4*f.path.LambdaMax) && finite(from); from /= 2 {
			passes += loop.Step(from / 2).Passes
		}
	}
	stats := loop.Step(lambda)
	for range 5 {
		if !f.recentre(loop.Admit, lambda) || f.solver.Violation(lambda) <= f.tolerance(lambda) {
			break
		}
		passes += loop.Step(lambda).Passes
	}
	stats.Passes += passes
	return stats
}

// violationScale is what [Solution.KKT] is relative to.
func (f *fit) violationScale(lambda float64) float64 { return max(lambda, 1e-4*f.nullGradient) }

// tolerance is the violation that the solver aims for. It is tighter than Tol
// demands when α is small, for λ is then far larger than any gradient.
func (f *fit) tolerance(lambda float64) float64 {
	const margin = 0.9 // for another checker's rounding
	level := min(lambda*max(f.layout.Shape.Alpha, leastAlpha), f.nullGradient)
	return margin * f.opts.Tol * f.violationScale(level)
}

func (f *fit) warn(format string, args ...any) {
	f.path.Warnings = append(f.path.Warnings, fmt.Sprintf(format, args...))
}

func (f *fit) warnOfSeparation(solver *newton.Solver, where, remedy string) {
	if f.family.quadratic || f.null.final || solver.Budget <= 0 || f.opts.BoundHessian && solver == f.solver {
		return
	}
	if solver.Drift() > 1e-3 {
		f.warn("separation %s: some columns predict some outcomes perfectly, so their coefficients grow without limit and those reported are arbitrary; %s", where, remedy)
	}
}

func (f *fit) warnOfFailures() {
	failed, worst := 0, 0.0
	for _, s := range f.path.Solutions {
		if s.Relaxed != nil {
			s.Converged, s.KKT = s.Converged && s.Relaxed.Converged, max(s.KKT, s.Relaxed.KKT)
		}
		if !s.Converged {
			failed, worst = failed+1, math.Max(worst, s.KKT)
		}
	}
	if failed > 0 {
		f.warn("%d of %d solutions did not converge (largest KKT residual %.2g); raise the iteration limit or the tolerance", failed, len(f.path.Solutions), worst)
	}
}
