package main

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/penalty"
)

// A plain solver is one like the papers', for the lasso or group lasso on a
// standardised sample. It is both a [sieve.Solver] and a [sieve.Geometry], so it
// takes its rules and its KKT loop from the library.
type plain struct {
	*sample
	method
	root           float64 // of a group's size
	coef, residual []float64
	working        []int32
	// products are the columns' with the residual. A block's are up to date if its
	// stamp is the number of moves.
	products []float64
	stamp    []int
	moves    int
	stride   float64 // of the last gradient step

	stale, cols []int32
	scratch     []float64
}

func newPlain(s *sample, m method) *plain {
	return &plain{
		sample: s, method: m, root: math.Sqrt(float64(s.size)),
		coef: make([]float64, s.p), residual: slices.Clone(s.y), products: make([]float64, s.p),
		stamp: make([]int, s.p/s.size), moves: 1, stride: 1, scratch: make([]float64, s.p),
	}
}

// path solves at the given shares of λmax, and counts the rule's violations.
func (s *plain) path(rule sieve.Rule, shares []float64) (violations int) {
	layout := blocks.NewLayout(&columns.Scaling{Inverse: slices.Repeat([]float64{1}, s.p)}, 1, 1)
	if s.size > 1 {
		layout.SetGroups(s.groups())
	}
	layout.SetForms(penalty.Form{Norm: 1})
	bound := &sieve.Bound{
		Reach:    func(int32) float64 { return 1 / s.root },
		Residual: func(dst []float64, _ int) float64 { copy(dst, s.residual); return 0 },
		Length:   s.n,
	}
	loop := sieve.New(layout, s, rule.Plan(s), s.allScores(), bound)
	for _, share := range shares {
		violations += loop.Step(share * loop.Top).Violations
	}
	return violations
}

// of returns a block's part of a vector with an entry for each column.
func (s *plain) of(v []float64, block int32) []float64 { return v[int(block)*s.size:][:s.size] }

func length(v []float64) float64 {
	if len(v) == 1 {
		return math.Abs(v[0])
	}
	return math.Sqrt(kernel.Dot(v, v))
}

// refresh brings the listed blocks' products up to date.
func (s *plain) refresh(list []int32) {
	s.stale = s.stale[:0]
	for _, block := range list {
		if s.stamp[block] != s.moves {
			s.stale, s.stamp[block] = append(s.stale, block), s.moves
		}
	}
	s.Products(s.scratch, s.stale, s.residual)
	for i, j := range s.cols {
		s.products[j] = s.scratch[i]
	}
}

// score is ‖Xᵀr‖/√m for a block of m columns, which is at most λ where the block is zero at
// the optimum.
func (s *plain) score(block int32) float64 { return length(s.of(s.products, block)) / s.root }

func (s *plain) allScores() []float64 {
	scores := make([]float64, len(s.stamp))
	s.Scores(scores, columns.Sequence(0, len(scores)))
	return scores
}

func (s *plain) Scores(dst []float64, list []int32) {
	s.refresh(list)
	for i, block := range list {
		dst[i] = s.score(block)
	}
}

func (s *plain) Admit(list []int32) {
	if len(list) > 0 {
		s.working = append(s.working, list...)
		slices.Sort(s.working)
	}
}

func (s *plain) Dismiss(drop func(block int32) bool) {
	s.working = slices.DeleteFunc(s.working, func(block int32) bool {
		dropped := drop(block)
		for j := int(block) * s.size; dropped && j < int(block+1)*s.size; j++ {
			s.move(j, 0)
		}
		return dropped
	})
}

func (s *plain) Working() iter.Seq[sieve.Member] {
	return func(yield func(sieve.Member) bool) {
		s.refresh(s.working)
		for _, block := range s.working {
			if !yield(sieve.Member{Block: block, Active: !blocks.IsZero(s.of(s.coef, block)), Score: s.score(block)}) {
				return
			}
		}
	}
}

func (s *plain) Solve(lambda float64) sieve.Outcome {
	for s.Advance(lambda) == sieve.Paused {
	}
	return sieve.Moved
}

// Advance looks at the gap every ten passes, as Fercoq, Gramfort and Salmon do.
func (s *plain) Advance(lambda float64) sieve.Outcome {
	if s.gapTol > 0 {
		if _, gap := s.gap(lambda, 0); gap <= s.gapTol/2 { // the null model's loss is ½
			return sieve.Moved
		}
	}
	for range 10 {
		if change := s.pass(s, lambda); s.gapTol == 0 && change <= 1e-4*lambda {
			return sieve.Moved
		}
	}
	return sieve.Paused
}

// gap scales the residual r into the dual's feasible set, and returns the duality gap there.
// With outside the largest score beyond the working set, and P the penalty,
//
//	scale = λ / max(λ, outside, the working set's scores),
//	gap = (1 − scale)²·‖r‖²/2 + λ·P(β) − scale·βᵀXᵀr.
func (s *plain) gap(lambda, outside float64) (scale, gap float64) {
	s.refresh(s.working)
	worst := max(lambda, outside)
	for _, block := range s.working {
		if score := s.score(block); score > worst {
			worst = score
		}
	}
	var along float64
	for _, block := range s.working {
		for j := int(block) * s.size; j < int(block+1)*s.size; j++ {
			along += s.coef[j] * s.products[j]
		}
	}
	scale = lambda / worst
	return scale, (1-scale)*(1-scale)*kernel.Dot(s.residual, s.residual)/2 + lambda*s.Penalty() - scale*along
}

// Ball has the radius √(2·gap), since the dual of least squares is 1-strongly concave. The
// small constant allows for rounding in the gap.
func (s *plain) Ball(lambda, outside float64) (scale, radius float64) {
	scale, gap := s.gap(lambda, outside)
	return scale, math.Sqrt(2*gap + 1e-14)
}

// Norm is 1, since each block's columns are orthonormal.
func (s *plain) Norm(int32) float64 { return 1 }

func (s *plain) Residual() []float64 { return slices.Clone(s.residual) }

func (s *plain) Combine(block int32, coef []float64) []float64 {
	v := make([]float64, s.n)
	for i, c := range coef {
		floats.AddScaled(v, c, s.column(int(block)*s.size+i))
	}
	return v
}

func (s *plain) Products(dst []float64, list []int32, v []float64) {
	s.cols = s.cols[:0]
	for _, block := range list {
		for i := range int32(s.size) {
			s.cols = append(s.cols, block*int32(s.size)+i)
		}
	}
	kernel.Dots(dst, s.x, s.n, s.cols, nil, v)
}

// Penalty is √m·Σ ‖β‖ over the blocks, of which only the working ones are not zero.
func (s *plain) Penalty() (sum float64) {
	for _, block := range s.working {
		sum += length(s.of(s.coef, block))
	}
	return s.root * sum
}

func (s *plain) NullLogistic() *sieve.NullLogistic { return nil }
