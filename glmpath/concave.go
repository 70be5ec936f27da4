package glmpath

import (
	"math"
	"sort"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/penalty"
)

// lossCurvature is the null model's along a standardised column.
func (f *fit) lossCurvature() float64 {
	h := f.null.curvature
	if f.family.Quadratic || f.null.perfect || !(h > 0 && numeric.Finite(h)) {
		return 1
	}
	return h
}

// settlePenalty lets the penalty fit its parameters to the loss.
func (f *fit) settlePenalty() error {
	if f.penalty.ForCurvature != nil {
		settled, err := f.penalty.ForCurvature(f.lossCurvature())
		if err != nil {
			return badField("Penalty", "%v", err)
		}
		f.penalty = penalty.Describe(penalty.Resolve(settled))
	}
	f.path.Concavity = f.penalty.Concavity
	return nil
}

// walkDown takes a concave fit to just above lambda by the values of the default grid, unless it
// is there already. Its solution is the one that the path leads to, and should not depend on which
// others were asked for.
func (f *fit) walkDown(loop *sieve.Loop, lambda float64) (passes float64) {
	const longestStep = 1.15 // a little over the default grid's
	top, from := f.path.LambdaMax, min(loop.Level, loop.Top)/f.layout.Alpha
	if lambda == 0 || from <= longestStep*lambda {
		return 0
	}
	for k := 1; f.ctx.Err() == nil; k++ {
		next := top * math.Pow(f.defaultMinRatio(), float64(k)/(defaultNumLambda-1))
		if next <= max(1.001*lambda, 1e-4*top) {
			break
		}
		if 1.001*next < from {
			passes += loop.Step(next).Passes
			f.trail.note(f.solver, next)
			f.solver.Budget = f.opts.MaxIter
		}
	}
	return passes
}

// littleIsLeft reports whether a concave path that has gone flat will stay so, for it also stands
// still between entries. The last few steps must together have explained less than least, and so
// must the blocks at zero if they were to enter: each has a gradient under its threshold t, and by
// itself would lower a loss of curvature h by t²/2h at most.
func (f *fit) littleIsLeft(least float64) bool {
	const steps = 4
	l, solutions := f.layout, f.path.Solutions
	latest := solutions[len(solutions)-1]
	if latest.Explained-solutions[len(solutions)-1-steps].Explained >= least {
		return false
	}
	active := map[int32]bool{}
	for m := range (*workingSet)(f).Working() {
		active[m.Block] = m.Active
	}
	var members []int32
	room := 2 * f.lossCurvature() * least * f.null.loss
	for block := int32(0); int(block) < l.Len() && room > 0; block++ {
		if group, _ := l.Split(block); l.Selective(group) && !active[block] {
			factor, root := l.Weights(group)
			members = l.AppendMembers(members[:0], group)
			t := l.Level(latest.Lambda) * factor * root / l.Scaling.Norm(int(members[0]))
			room -= t * t
		}
	}
	return room > 0
}

// A trail records where a concave fit has been, to find where it stopped being convex.
type trail struct {
	// entered lists the blocks in the order in which they first left zero. Their coordinates, after
	// the intercepts, are laid end to end, and start gives where each block's begin.
	entered []int32
	start   map[int32]int
	length  int
	steps   []footstep
}

// A footstep is a solution, on the first so many blocks to have entered.
type footstep struct {
	lambda float64
	blocks int
	x      []float64
}

func (t *trail) note(solver *newton.Solver, lambda float64) {
	if lambda == 0 {
		return // there is no penalty to be concave
	}
	if t.start == nil {
		t.start = map[int32]int{}
	}
	x := make([]float64, t.length)
	for i := range solver.Set.Terms {
		term := &solver.Set.Terms[i]
		values := solver.X[term.Lo:term.Hi]
		switch start, seen := t.start[term.Block]; {
		case term.Block == blocks.NoBlock && i < len(x):
			x[i] = values[0]
		case term.Block == blocks.NoBlock:
			x = append(x, values[0])
		case seen:
			copy(x[start:], values)
		case !blocks.IsZero(values):
			t.entered, t.start[term.Block] = append(t.entered, term.Block), len(x)
			x = append(x, values...)
		}
	}
	t.steps, t.length = append(t.steps, footstep{lambda, len(t.entered), x}), len(x)
}

// findNonconvex sets [Path.LambdaNonconvex]. Down the path more blocks have entered and the ridge
// part is weaker, so convexity once lost is not regained; only a loss whose curvature grows could
// bring it back. So a few tests find the place: first as the model doubles, since small ones are
// cheap, and then by bisection.
func (f *fit) findNonconvex() {
	steps := f.trail.steps
	if len(steps) == 0 {
		return
	}
	if f.held != nil {
		f.held.Bound = 0
	}
	solver := newton.New(f.ctx, f.source, f.layout, f.null.intercepts, f.curvature(false))
	admitted := 0
	nonconvex := func(k int) bool {
		step := steps[k]
		if step.blocks < admitted {
			solver.Dismiss(func(t *blocks.Term) bool { return int(t.Lo) >= len(step.x) })
		} else {
			solver.Admit(f.trail.entered[admitted:step.blocks])
		}
		admitted = step.blocks
		if !f.family.Quadratic {
			f.restoreParameters(f.parametersNear(step.lambda))
			solver.Move(step.x)
		}
		return !solver.Convex(step.lambda, f.family.Symmetric)
	}
	for low, size := 0, 16; low < len(steps) && f.ctx.Err() == nil; size *= 2 {
		high := sort.Search(len(steps)-1, func(k int) bool { return len(steps[k].x) >= size })
		if high >= low && nonconvex(high) {
			first := low + sort.Search(high-low, func(k int) bool { return nonconvex(low + k) })
			f.path.LambdaNonconvex = steps[first].lambda
			return
		}
		low = high + 1
	}
}
