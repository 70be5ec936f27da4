package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

const (
	// referenceTol is the tolerance of the tight solve.
	referenceTol = 1e-7
	// confirmedKKT is the residual that the oracle must then find, with room for rounding.
	confirmedKKT = 2 * referenceTol
	// stationaryKKT is the default tolerance, to which a local minimum is held.
	stationaryKKT = 1e-4
)

// A reference holds the least objective known at each λ of a grid.
//
// Under a concave penalty a tight solve would prove nothing, and each solver may be lucky at some λ.
// The reference is then Local: it is the one path of least mean objective, and KKT is that of Lariat's.
type reference struct {
	Local             bool `json:",omitzero"`
	Lambda, Objective []float64
	// KKT is the oracle's worst residual for the tight solve, or nil if that failed.
	KKT    *float64
	Reused bool `json:",omitzero"`
}

// confirmed reports whether the oracle found the tight solve optimal.
func (ref *reference) confirmed() bool {
	return ref.KKT != nil && (*ref.KKT <= confirmedKKT || ref.Local && *ref.KKT <= stationaryKKT)
}

// lower takes the lesser objective at each λ, so that no solver can beat the reference.
func (ref *reference) lower(objective []float64) {
	if ref.Objective == nil || ref.Local && objective != nil && floats.Sum(objective) < floats.Sum(ref.Objective) {
		ref.Objective = slices.Clone(objective)
	}
	for k := 0; !ref.Local && k < len(objective); k++ {
		ref.Objective[k] = min(ref.Objective[k], objective[k])
	}
}

// excess returns max over k of (objectiveₖ − referenceₖ)/reference₀. The divisor is the
// objective at the largest λ, since the later ones can be near 0. A local reference takes the mean.
func (ref *reference) excess(objective []float64) (worst float64) {
	if ref.Local && objective != nil {
		return (floats.Sum(objective) - floats.Sum(ref.Objective)) / float64(len(objective)) / ref.Objective[0]
	}
	for k, v := range objective {
		worst = max(worst, (v-ref.Objective[k])/ref.Objective[0])
	}
	return worst
}

// A judge holds answers to one problem against its reference, by way of the oracle.
type judge struct {
	*reference
	data    *workload.Data
	checker *oracle.Checker
}

func newJudge(d *workload.Data, ref *reference) (*judge, error) {
	checker, err := d.Checker()
	if err == nil && ref.Lambda == nil {
		ref.Lambda = d.Grid(checker)
	}
	ref.Local = d.Concave()
	return &judge{ref, d, checker}, err
}

// ensureGrid falls back on Lariat's automatic grid if glmnet has not supplied one.
func (j *judge) ensureGrid(ctx context.Context) error {
	if j.Lambda != nil {
		return nil
	}
	path, err := fitPath(ctx, j.data, glmpath.Options{MinRatio: j.data.MinRatio})
	if err != nil {
		return err
	}
	j.Lambda = path.Lambda()
	return nil
}

// solveTightly makes the tight solve, unless the reference already has one. If that
// fails, the reference stays unconfirmed, and no time counts against it.
func (j *judge) solveTightly(ctx context.Context) {
	opts := glmpath.Options{Lambda: j.Lambda, Tol: referenceTol}
	if j.Local {
		opts.Tol, j.Objective, j.KKT = stationaryKKT, nil, nil // an earlier run's path says nothing of this one's
	} else if j.confirmed() {
		return
	}
	path, err := fitPath(ctx, j.data, opts)
	if err != nil {
		return
	}
	answer := answerOf(path)
	if tight := j.judge(lariat, answer, nil); tight.Failure == "" {
		j.lower(tight.Objective)
		j.KKT = new(min(slices.Max(j.each(answer, j.checker.KKT)), math.MaxFloat64))
	}
}

// judge turns a solver's answer, or its error, into a run.
func (j *judge) judge(solver string, a *peer.Answer, err error) run {
	if err != nil {
		return run{Solver: solver, Failure: err.Error()}
	}
	r := run{Solver: solver, Version: a.Version}
	same := func(x, y float64) bool { return scalar.EqualWithinRel(x, y, 1e-9) }
	if len(a.Models) != len(j.Lambda) || !slices.EqualFunc(a.Lambda, j.Lambda, same) {
		r.Failure = fmt.Sprintf("it solved %d values of λ, which are not the %d of the grid",
			len(a.Models), len(j.Lambda))
		return r
	}
	objective := j.each(a, j.checker.Objective)
	if slices.ContainsFunc(slices.Concat(objective, a.Curve), func(v float64) bool { return !(v < math.Inf(1)) }) {
		r.Failure = "its answer is not finite, or not a model of this problem"
		return r
	}
	r.Seconds, r.CPU, r.Objective, r.Curve = a.Seconds, a.CPU, objective, a.Curve
	return r
}

// each applies one of the oracle's measures at every λ.
func (j *judge) each(a *peer.Answer, measure func(oracle.Solution) float64) []float64 {
	values := make([]float64, len(a.Models))
	outputs, p := j.data.Outputs(), j.data.P
	parallel.For(parallel.Threads(0), len(values), func(k, _ int) {
		model, coef := a.Models[k], make([]float64, outputs*p)
		for i, at := range model.Index {
			coef[at] = model.Value[i]
		}
		values[k] = measure(oracle.Solution{
			Lambda: j.Lambda[k], Intercept: model.Intercept, Coef: slices.Collect(slices.Chunk(coef, p)),
			Parameters: model.Parameters,
		})
	})
	return values
}
