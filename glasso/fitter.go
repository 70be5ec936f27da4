package glasso

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
)

// A fitter carries each solution forward to start the next.
type fitter struct {
	*sample
	opts        Options
	columnNames []string // which the solutions share
	lambda      float64  // the last one solved
	home        []place  // of each variable at that λ
}

// A place is a variable's position in a block. A discarded variable has no block.
type place struct {
	block *block
	index int
}

// newFitter starts at λmax, where every variable stands alone.
func (d *sample) newFitter(opts Options) *fitter {
	return &fitter{
		sample: d, opts: opts, columnNames: d.names(),
		lambda: d.lambdaMax(), home: make([]place, d.s.n),
	}
}

// solvePath passes the solution at each λ of a descending grid to visit, and counts it.
// Once the grid has passed its check, only ctx can stop it.
func (d *sample) solvePath(ctx context.Context, grid []float64, opts Options, count func(),
	visit func(Solution)) error {
	if err := d.checkGrid(grid); err != nil {
		return err
	}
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

// solve returns the solution at a λ no larger than the last. Θ is block diagonal over the sets
// that screening gives, so each is solved alone.
func (f *fitter) solve(ctx context.Context, lambda float64) (Solution, error) {
	// The floor keeps the residual finite as λ nears 0; uncorrelated data have no scale at all.
	unit := cmp.Or(max(lambda, 1e-4*f.lambdaMax()), 1)
	goal := target{Options: f.opts, lambda: lambda, ridge: f.diagonalPenalty(lambda), unit: unit}
	sets := f.split(lambda)
	blocks := make([]*block, len(sets))
	parallel.For(f.opts.Threads, len(sets), func(k, _ int) {
		blocks[k] = f.blockFor(sets[k])
		blocks[k].solve(ctx, goal)
	})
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

// blockFor returns a block on vars that holds the previous solution. Between variables that
// were in different blocks W starts at 0, which is feasible at the previous λ′ since their
// |Sᵢⱼ| ≤ λ′. A block whose variables are the same is used again in place.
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

// assemble joins the blocks and the discarded variables, each of which has Θᵢᵢ = 1/(Sᵢᵢ +
// ridge). It then returns to the data's units:
//
//	Θᵢⱼ ← Θᵢⱼ/(sᵢ·sⱼ),  log det Θ ← log det Θ − 2 Σ log sᵢ.
//
// The trace tr(SΘ) is the same in both.
func (f *fitter) assemble(goal target, blocks []*block) Solution {
	s := Solution{Lambda: goal.lambda, names: f.columnNames, diagonal: make([]float64, f.s.n)}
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
		pairs, violations := b.screened()
		s.KeptPairs, s.Violations = s.KeptPairs+pairs, s.Violations+violations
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
