package glmpath

import (
	"cmp"
	"context"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/linalg/recycle"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/pinball"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/internal/solver/storage"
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
	if x := storage.Paired(prob.X); x != nil {
		return fitPairs(ctx, prob, opts, x)
	}
	_, p := prob.X.Dims()
	f, err := newFit(ctx, prob, opts, p)
	if err != nil {
		return nil, err
	}
	f.arena = recycle.Open()
	defer f.arena.Close()
	if err := f.open(storage.Of(prob.X)); err != nil {
		return f.abandon(err)
	}
	return f.run()
}

// open makes the first pass over X, and keeps its rows or just their moments.
func (f *fit) open(x columns.Store) error {
	f.rows, _ = x.Dims()
	job := moments.Job{
		Quadratic: f.family.Quadratic, NeedsRows: !f.automatic(),
		X: x, Outputs: f.prob.Y.Width(), Lambdas: f.opts.NumLambda,
	}
	if job.Suits() {
		return f.openAsMoments(x)
	}
	if err := f.checkMemory(); err != nil {
		return err
	}
	return f.openAsRows(x)
}

// A fit is the state of one path.
type fit struct {
	ctx           context.Context
	prob          Problem
	opts          Options
	family        family.Description
	penalty       penalty.Description
	rows, columns int
	path          *Path
	arena         *recycle.Arena

	// The data, as opened.
	source objective.Source
	held   *objective.Rows // the source, if it has the rows in memory
	design objective.Design
	null   nullModel
	own    *ownParameters // nil unless the family has some that alternate with the coefficients
	// random is nil unless some factors' levels are random intercepts.
	random *randomTerms
	// pinball is nil unless that is the loss.
	pinball *pinball.Problem

	layout *blocks.Layout
	solver *newton.Solver
	scorer *scorer
	// homotopy is nil unless it leads the solver along the path.
	homotopy *homotopy
	scouted  bool  // the loop has looked ahead
	trail    trail // of a concave fit
	// risks estimate the held-out deviance at each λ so far, if the columns are overcomplete.
	risks []float64
	// search is nil unless the columns are a pool of the pairs that are searched.
	search *pairSearch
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

// newFit checks the options and the columns' settings, and asks the family and the penalty what they are.
func newFit(ctx context.Context, prob Problem, opts Options, columns int) (*fit, error) {
	opts, err := opts.withDefaults()
	if err != nil {
		return nil, err
	}
	opts.Threads = parallel.Threads(opts.Threads)
	prob.Family, prob.Penalty = family.Resolve(prob.Family, prob.Y), penalty.Resolve(prob.Penalty)
	if prob.Family == nil {
		prob.Family = family.Gaussian{} // moments have no response to go by
	}
	prob.NoStandardize = prob.NoStandardize && !prob.Adaptive
	f := &fit{ctx: ctx, prob: prob, opts: opts, columns: columns, path: &Path{Family: prob.Family}}
	f.family, f.penalty = family.Describe(prob.Family), penalty.Describe(prob.Penalty)
	if f.penalty.Err != nil {
		return nil, badField("Penalty", "%v", f.penalty.Err)
	}
	if opts.BoundHessian && f.family.HessianBound == 0 {
		return nil, badField("BoundHessian",
			"only the logistic and multinomial losses have such a bound; leave it unset")
	}
	return f, prob.checkColumns(columns)
}

// branch returns a fit of the data that f has opened, which has yet to be given a penalty and options.
func (f *fit) branch() *fit {
	other := &fit{
		ctx: f.ctx, prob: f.prob, family: f.family, rows: f.rows, columns: f.columns, path: &Path{},
		source: f.source, held: f.held, design: f.design, null: f.null, pinball: f.pinball,
	}
	other.design.Gradient = slices.Clone(f.design.Gradient)
	return other
}

// automatic reports whether the screening rule leaves the method to the solver.
func (f *fit) automatic() bool { return f.opts.Screen.Plan(nil).Auto }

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
	f.unscale()
	if f.prob.Adaptive {
		if err := f.adapt(); err != nil {
			return f.abandon(err)
		}
	}
	if err := f.layOut(); err != nil {
		return f.abandon(err)
	}
	f.warnOfUnits()
	f.homotopy = f.newHomotopy()
	loop, err := f.start()
	if err != nil {
		return f.abandon(err)
	}
	path, grid := f.path, f.grid(f.path.LambdaMax)
	for k, lambda := range grid {
		ahead := f.lookAhead(loop, grid[k:])
		stats := f.descend(loop, lambda)
		stats.Passes += ahead
		if f.search != nil {
			loop, err = f.admitPairs(loop, lambda)
		}
		if err != nil || f.ctx.Err() != nil {
			return f.abandon(err)
		}
		solution := f.solution(f.solver, lambda)
		solution.Screening = screen.Stats(stats)
		f.reportGap(&solution)
		if f.search != nil {
			f.foldPairs(&solution)
		}
		if f.opts.MaxNonzero > 0 && len(solution.Support) > f.opts.MaxNonzero {
			path.Stop = TooLarge
			break
		}
		path.Solutions = append(path.Solutions, solution)
		if f.layout.Concave {
			f.trail.note(f.solver, lambda)
		}
		if f.opts.Progress != nil {
			f.opts.Progress(k+1, len(grid))
		}
		if len(f.opts.Lambda) == 0 && k+1 < len(grid) {
			path.Stop = cmp.Or(f.whyStop(), f.whySearchStops())
			if path.Stop != Complete {
				break
			}
		}
	}
	if path.Stop != TooLarge && path.Solutions[len(path.Solutions)-1].Lambda == 0 && f.random == nil {
		f.warnOfSeparation(f.solver, "at λ = 0", "use a positive λ")
	}
	if f.pinball == nil { // a loss made of planes is nowhere convex enough
		f.findNonconvex()
	}
	if f.ctx.Err() != nil && f.layout.Concave {
		return f.abandon(nil)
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
	f.solver.Budget, lambda = f.opts.MaxIter, max(lambda, f.leastLambda())
	var passes float64
	if f.homotopy != nil {
		f.followKinks(loop, lambda)
	}
	if f.layout.Concave {
		passes = f.walkDown(loop, lambda)
	} else if f.homotopy == nil && f.automatic() && f.layout.Len()*f.layout.Span > f.rows/2 && f.layout.Alpha > 0 {
		from := min(loop.Level, loop.Top) / f.layout.Alpha
		for ; from > 4*max(lambda, 1e-4*f.path.LambdaMax) && numeric.Finite(from); from /= 2 {
			passes += loop.Step(from / 2).Passes
		}
	}
	stats := loop.Step(lambda)
	passes += f.descendRandom(loop, lambda)
	// Recentring a multinomial fit can admit blocks, which then need solving for.
	for range 5 {
		if !f.recentre(loop, lambda) || f.solver.Violation(lambda) <= f.tolerance(lambda) {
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
	level := min(lambda*min(max(f.layout.Alpha, leastAlpha), 1), f.nullGradient)
	return margin * f.opts.Tol * f.violationScale(level)
}
