package sieve_test

import (
	"fmt"
	"iter"
	"maps"
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/penalty"
)

// orthonormal solves the lasso for orthonormal columns, given their products with y.
type orthonormal struct {
	products []float64
	coef     map[int32]float64 // of the working set
}

func (o orthonormal) Admit(list []int32) {
	for _, j := range list {
		o.coef[j] = 0
	}
}

func (o orthonormal) Dismiss(drop func(int32) bool) {
	maps.DeleteFunc(o.coef, func(j int32, _ float64) bool { return drop(j) })
}

func (o orthonormal) Working() iter.Seq[sieve.Member] {
	return func(yield func(sieve.Member) bool) {
		for j, b := range o.coef {
			if !yield(sieve.Member{Block: j, Active: b != 0, Score: math.Abs(o.products[j] - b)}) {
				return
			}
		}
	}
}

func (o orthonormal) Solve(lambda float64) sieve.Outcome {
	outcome := sieve.Still
	for j, b := range o.coef {
		o.coef[j] = mix.Shrink(o.products[j], lambda)
		if o.coef[j] != b {
			outcome = sieve.Moved
		}
	}
	return outcome
}

func (o orthonormal) Advance(lambda float64) sieve.Outcome { return o.Solve(lambda) }

func (o orthonormal) Scores(dst []float64, list []int32) {
	for i, j := range list {
		dst[i] = math.Abs(o.products[j])
	}
}

// The loop repairs even a rule that keeps nothing but the first column.
func Example() {
	solver := orthonormal{[]float64{3, -1, 0.25}, map[int32]float64{}}
	layout := blocks.NewLayout(&columns.Scaling{Inverse: []float64{1, 1, 1}}, 1, 1)
	layout.SetForms(penalty.Form{L1: 1})
	plan := sieve.Plan{Heuristic: func(_ *sieve.Loop, among []int32) []int32 { return among[:1] }}
	loop := sieve.New(layout, solver, plan, []float64{3, 1, 0.25}, nil)
	for _, lambda := range []float64{2, 0.5} {
		stats := loop.Step(lambda)
		fmt.Printf("λ = %g: %v, kept %d, violations %d\n", lambda, solver.coef, stats.Kept, stats.Violations)
	}
	// Output:
	// λ = 2: map[0:1], kept 1, violations 0
	// λ = 0.5: map[0:2.5 1:-0.5], kept 1, violations 1
}
