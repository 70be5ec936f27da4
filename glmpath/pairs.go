package glmpath

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/recycle"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/pairs"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/screen"
)

// A pairSearch is what a fit of a [columns.Paired] matrix has beyond any other. The fit itself sees
// only a pool of the pairs. After each λ all the others are checked, and if any should enter, the
// fit opens a new pool and goes on from where it was.
type pairSearch struct {
	*pairs.Search
	pool *pairs.Pool
	main Problem // without the pairs
	// columns counts those of the paired matrix, in which solutions are reported.
	columns int
	// risks estimate the held-out deviance at each λ so far. They are kept only if the search
	// decides where the path ends, which is then by endsItself.
	risks      []float64
	endsItself bool
}

// The default grid of a search. Its values cost more than a lasso's, so there are fewer.
const pairLambdas, pairMinRatio = 50, 1e-3

// fitPairs is fitPath for a matrix whose pairs are to be searched.
func fitPairs(ctx context.Context, prob Problem, opts Options, x *columns.Paired) (*Path, error) {
	s := &pairSearch{endsItself: len(opts.Lambda) == 0 && opts.MinRatio == 0}
	opts.NumLambda, opts.MinRatio = cmp.Or(opts.NumLambda, pairLambdas), cmp.Or(opts.MinRatio, pairMinRatio)
	opts.Screen = screen.Auto // since the other rules must follow a path from its start
	prob, x = withoutWeightless(prob, x)
	prob.X = storage.Matrix(x.Main)
	f, err := newFit(ctx, prob, opts, x.Start(0))
	if err != nil {
		return nil, err
	}
	f.arena = recycle.Open()
	defer func() { f.arena.Close() }() // whichever it has by then
	if _, err := f.openPool(x.Main); err != nil {
		return f.abandon(err)
	}
	if err := f.checkSearch(x); err != nil {
		return nil, err
	}
	excluded := func(j int) bool { return prob.PenaltyFactor != nil && math.IsInf(prob.PenaltyFactor[j], 1) }
	s.Search, s.main = pairs.New(x, f.held.Weights, excluded, f.opts.Threads), f.prob
	_, s.columns = x.Dims()
	s.Scan(f.held.Residual(), f.layout.Span)
	f.search = s
	scale := f.path.Scale
	f.path.Warnings = nil // The first pool has them again.
	if err := f.usePool(s.Best(nil, f.room(0))); err != nil {
		return f.abandon(err)
	}
	if err := f.openAsRows(s.pool.X); err != nil {
		return f.abandon(err)
	}
	path, err := f.run()
	f.path.Scale = scale
	return path, err
}

// withoutWeightless drops the rows of weight 0, such as those that a fold holds out, if any others remain.
func withoutWeightless(prob Problem, x *columns.Paired) (Problem, *columns.Paired) {
	n := len(prob.Weights)
	rows := slices.DeleteFunc(numeric.Sequence(n), func(i int) bool { return prob.Weights[i] == 0 })
	if len(rows) == n || len(rows) == 0 {
		return prob, x
	}
	var offset []float64
	for output := range slices.Chunk(prob.Offset, n) {
		offset = append(offset, numeric.Pick(output, rows)...)
	}
	prob.Y, prob.Weights, prob.Offset = prob.Y.Subset(rows), numeric.Pick(prob.Weights, rows), offset
	return prob, columns.Subset(x, rows).(*columns.Paired)
}

// checkSearch refuses what a search cannot do, for a fit that has opened the main columns.
func (f *fit) checkSearch(x *columns.Paired) error {
	const builtOut = "; do without it, or write out the pairs that you want, as in (a + b + c)^2"
	switch form := f.penalty.Form; {
	case f.prob.Adaptive:
		return badField("Adaptive", "its first stage would need every pair that pairs() searches"+builtOut)
	case f.opts.Relax:
		return badField("Relax", "the blocks of pairs() overlap, so they cannot be refitted"+builtOut)
	case slices.Contains(f.opts.Lambda, 0):
		return badField("Lambda", "at λ = 0 every pair that pairs() searches would enter"+builtOut)
	case form.Proximal != nil || form.L1+form.Norm == 0 || f.layout.Concave:
		return badField("Penalty", "pairs() needs a convex penalty that selects, and %s is not known to be one; "+
			"use the lasso, the group lasso or an elastic net with α above 0", f.penalty.Title)
	case !f.centred():
		return badField("NoIntercept", "pairs() centres its columns, so it needs an intercept; take out the - 1")
	}
	for _, v := range x.Variables {
		for j := v.Start; j < v.End; j++ {
			if f.layout.HasBounds(int32(j)) {
				return badColumn("Lower", j, "its pairs would change its effect, so a bound cannot hold; "+
					"take it out of pairs(), and add it as a plain term")
			}
		}
	}
	return nil
}

// room returns how many pairs a pool has beyond the active ones. A new pool costs as much as a few
// values of λ, so it should last for many, unless the rows make it large.
func (f *fit) room(active int) int { return max(8, min(96, 1<<22/f.rows), active) }

// usePool makes f a fit of the listed pairs that has yet to open them. It keeps its path.
func (f *fit) usePool(list []int) (err error) {
	s := f.search
	f.arena.Close()
	*f = fit{ctx: f.ctx, opts: f.opts, rows: f.rows, path: f.path, search: s, arena: recycle.Open()}
	s.pool = nil // so that two are never held
	s.pool, err = s.Build(list)
	if err != nil {
		return badField("X", "the %d pairs that are in or near the model %v; use a larger λ, or fewer rows",
			len(list), err)
	}
	_, p := s.pool.X.Dims()
	prob := s.main
	prob.X, prob.Penalty = storage.Matrix(s.pool.X), s.pool.Penalty(prob.Penalty)
	prob.Names, prob.PenaltyFactor = padded(prob.Names, p, ""), padded(prob.PenaltyFactor, p, 1)
	prob.Lower, prob.Upper = padded(prob.Lower, p, math.Inf(-1)), padded(prob.Upper, p, math.Inf(1))
	wider, err := newFit(f.ctx, prob, f.opts, p)
	if err == nil {
		f.prob, f.family, f.penalty, f.columns = wider.prob, wider.family, wider.penalty, p
	}
	return err
}

// padded returns x filled out to a length, unless it is nil.
func padded[T any](x []T, length int, value T) []T {
	if x == nil {
		return nil
	}
	return slices.Concat(x, slices.Repeat([]T{value}, length-len(x)))
}

// openPool opens the rows of x, and goes as far as the start of their path.
func (f *fit) openPool(x columns.Store) (*sieve.Loop, error) {
	f.rows, _ = x.Dims()
	if err := f.checkMemory(); err != nil {
		return nil, err
	}
	if err := f.openAsRows(x); err != nil {
		return nil, err
	}
	f.unscale()
	if err := f.layOut(); err != nil {
		return nil, err
	}
	return f.start()
}

// admitPairs solves at lambda again, with more pairs, until zero is optimal for all those outside the
// pool. They then add nothing to the solution's KKT residual. It returns the loop of the last pool.
func (f *fit) admitPairs(loop *sieve.Loop, lambda float64) (_ *sieve.Loop, err error) {
	s := f.search
	level := lambda * (f.penalty.Form.L1 + f.penalty.Form.Norm)
	for round := 0; !f.null.final && f.ctx.Err() == nil; round++ {
		if s.Clears(f.held.Residual(), f.layout.Span, level, s.pool.Pairs) {
			break
		}
		from := f.bookmark()
		keep := from.active
		if round > 0 {
			keep = s.pool.Pairs // so that the rounds must end
		}
		loop, err = f.resume(s.Best(keep, f.room(len(from.active))), from)
		if err != nil {
			return nil, err
		}
		if loop != nil {
			loop.Level = f.layout.Level(lambda)
		}
		f.descend(loop, lambda)
	}
	return loop, nil
}

// A bookmark is a solver's point, in terms that outlast its pool.
type bookmark struct {
	intercepts, parameters []float64
	blocks                 map[blockName][]float64 // those that are not zero
	active                 []int                   // their pairs, ascending
	random                 *randomTerms
}

// A blockName has a pair, or else −1 and a group of the main columns.
type blockName struct{ pair, group, output int }

func (f *fit) nameOf(block int32) blockName {
	group, output := f.layout.Split(block)
	pool := f.search.pool.Pairs
	if at := int(group) - (f.layout.Groups - len(pool)); at >= 0 {
		return blockName{pool[at], 0, output}
	}
	return blockName{-1, int(group), output}
}

func (f *fit) bookmark() bookmark {
	x := slices.Clone(f.solver.X)
	b := bookmark{intercepts: x[:len(f.null.intercepts)], blocks: map[blockName][]float64{}, random: f.random}
	if f.own != nil {
		b.parameters = f.own.values
	}
	for _, t := range f.solver.Set.Terms[len(b.intercepts):] {
		if blocks.IsZero(x[t.Lo:t.Hi]) {
			continue
		}
		name := f.nameOf(t.Block)
		b.blocks[name] = x[t.Lo:t.Hi]
		if name.pair >= 0 {
			b.active = append(b.active, name.pair)
		}
	}
	slices.Sort(b.active)
	b.active = slices.Compact(b.active)
	return b
}

// resume opens a pool that has all the pairs of a bookmark, and takes the solver to its point.
func (f *fit) resume(list []int, from bookmark) (*sieve.Loop, error) {
	path := *f.path
	defer func() { *f.path = path }() // which has its start already
	if err := f.usePool(list); err != nil {
		return nil, err
	}
	loop, err := f.openPool(f.search.pool.X)
	if err != nil || loop == nil {
		return nil, err
	}
	f.resumeRandom(from.random)
	loop.Admit(slices.DeleteFunc(columns.Sequence(0, f.layout.Len()), func(block int32) bool {
		return from.blocks[f.nameOf(block)] == nil
	}))
	x := make([]float64, len(f.solver.X))
	copy(x, from.intercepts)
	for _, t := range f.solver.Set.Terms[len(from.intercepts):] {
		copy(x[t.Lo:t.Hi], from.blocks[f.nameOf(t.Block)])
	}
	f.restoreParameters(from.parameters)
	f.solver.Move(x)
	return loop, nil
}

// foldPairs takes a solution from the pool's columns to those of the paired matrix.
func (f *fit) foldPairs(s *Solution) {
	folded, constants := f.search.pool.Fold(pairs.Coefficients{Support: s.Support, Slopes: s.Slopes})
	s.Support, s.Slopes, s.Columns = folded.Support, folded.Slopes, f.search.columns
	switch own := f.family.Parameters; {
	case own != nil && own.Thresholds:
		kernel.Centre(s.Parameters, s.Parameters, constants[0], 1, nil)
	case f.family.Symmetric:
		kernel.AxpyCentred(1, constants, kernel.Sum(constants)/float64(len(constants)), nil, s.Intercept)
	case !f.family.ShiftInvariant:
		kernel.Axpy(1, constants, s.Intercept)
	}
}
