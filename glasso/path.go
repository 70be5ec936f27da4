package glasso

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
)

// A Path is a sequence of solutions.
type Path struct {
	// Solutions has one solution for each value of the grid, largest λ first.
	Solutions []Solution
	// Names has the name of each column.
	Names []string
	// Rows is the number of observations, or 0 if it is unknown.
	Rows int
}

// Fit solves the problem at every λ of the grid. Running out of iterations is not an error: see
// [Solution.Converged]. If ctx is cancelled, Fit returns the solutions finished so far and an
// error that wraps the context's. With any other error the path is nil.
func Fit(ctx context.Context, prob Problem, opts Options) (*Path, error) {
	prob, opts, err := check(prob, opts)
	if err != nil {
		return nil, wrap(err)
	}
	path := newPath(prob)
	d, err := readSample(ctx, prob)
	if err != nil {
		if !errors.Is(err, ctx.Err()) {
			path = nil
		}
		return path, wrap(err)
	}
	grid := opts.grid(d)
	if err := d.checkGrid(grid); err != nil {
		return nil, wrap(err)
	}
	return path, wrap(d.walk(ctx, grid, opts, opts.counter(len(grid)), path.add))
}

func newPath(prob Problem) *Path { return &Path{Names: slices.Clone(prob.Names), Rows: prob.Rows} }

func (p *Path) add(s Solution) { p.Solutions = append(p.Solutions, s) }

func check(prob Problem, opts Options) (Problem, Options, error) {
	prob, err := prob.check()
	if err == nil {
		opts, err = opts.check()
	}
	return prob, opts, err
}

func wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("glasso: %w", err)
}

// A fitter carries each solution forward to start the next.
type fitter struct {
	*sample
	opts   Options
	lambda float64 // the last one solved
	home   []place // of each variable at that λ
}

// A place is a variable's position in a block. A discarded variable has no block.
type place struct {
	block *block
	index int
}

// newFitter starts at λmax, where every variable stands alone.
func (d *sample) newFitter(opts Options) *fitter {
	return &fitter{sample: d, opts: opts, lambda: d.lambdaMax(), home: make([]place, d.s.n)}
}

// walk passes the solution at each λ of a descending grid to visit, and counts it.
// Only ctx can stop it.
func (d *sample) walk(ctx context.Context, grid []float64, opts Options, count func(), visit func(Solution)) error {
	f := d.newFitter(opts)
	for _, lambda := range grid {
		s, err := f.solve(ctx, lambda)
		if err != nil {
			return err
		}
		visit(s)
		count()
	}
	return nil
}

func (f *fitter) solve(ctx context.Context, lambda float64) (Solution, error) {
	goal := target{lambda: lambda, ridge: f.diagonalPenalty(lambda), unit: max(lambda, 1e-4*f.lambdaMax()), Options: f.opts}
	if goal.unit == 0 {
		goal.unit = 1
	}
	sets := f.split(lambda)
	blocks := make([]*block, len(sets))
	var group errgroup.Group
	group.SetLimit(f.opts.Threads)
	for k, vars := range sets {
		group.Go(func() error {
			blocks[k] = f.blockFor(vars)
			return blocks[k].solve(ctx, goal)
		})
	}
	if err := group.Wait(); err != nil {
		return Solution{}, err
	}
	if err := ctx.Err(); err != nil {
		return Solution{}, err
	}
	f.lambda = min(lambda, f.lambda)
	clear(f.home)
	for _, b := range blocks {
		for index, i := range b.vars {
			f.home[i] = place{b, index}
		}
	}
	return f.assemble(goal, blocks), nil
}

// blockFor returns a block on vars that holds the previous solution.
func (f *fitter) blockFor(vars []int) *block {
	if b := f.home[vars[0]].block; b != nil && slices.Equal(b.vars, vars) {
		return b
	}
	b := newBlock(vars, f.lambda)
	for k, i := range vars {
		from, s := f.home[i], f.s.row(i)
		for l, j := range vars {
			b.s.set(k, l, s[j])
			if to := f.home[j]; from.block != nil && from.block == to.block {
				b.w.set(k, l, from.block.w.at(from.index, to.index))
				b.beta.set(k, l, from.block.beta.at(from.index, to.index))
			}
		}
	}
	return b
}

// assemble joins the blocks and the discarded variables, and returns to the data's units.
func (f *fitter) assemble(goal target, blocks []*block) Solution {
	s := Solution{Lambda: goal.lambda, names: f.Names, diagonal: make([]float64, f.s.n)}
	var trace float64
	for i, home := range f.home {
		theta := 1 / (f.s.at(i, i) + goal.ridge)
		if home.block != nil {
			theta = home.block.diagonal[home.index]
			s.Kept++
		} else {
			s.logDet += math.Log(theta)
		}
		trace += theta * f.s.at(i, i)
		s.diagonal[i] = theta / (f.scale[i] * f.scale[i])
		s.logDet -= 2 * math.Log(f.scale[i])
	}
	var edges int
	for _, b := range blocks {
		edges += len(b.entries)
	}
	s.entries = make([]entry, 0, edges)
	for _, b := range blocks {
		s.KKT = max(s.KKT, b.kkt)
		s.logDet += b.logDet
		for _, e := range b.entries {
			i, j := b.vars[e.i], b.vars[e.j]
			trace += 2 * e.value * f.s.at(j, i)
			s.entries = append(s.entries, entry{int32(i), int32(j), e.value / (f.scale[i] * f.scale[j])})
		}
	}
	s.Converged = s.KKT <= goal.Tol
	s.Deviance = trace + s.devianceAtMean()
	return s
}

// devianceAtMean is the deviance of a row that equals the mean.
func (s Solution) devianceAtMean() float64 {
	return float64(len(s.diagonal))*math.Log(2*math.Pi) - s.logDet
}
