package glmpath

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/solver/newton"
)

// separates reports whether the loss has no minimum over the solver's unpenalised columns,
// but only an infimum. It leaves the solver where it was.
//
// It judges further Newton steps by how far they move η, which unlike the coefficients does
// not depend on the design's conditioning. Under separation each step moves some rows as far
// as the last did, and those rows have next to no curvature. Near a minimum that the solver
// stopped short of, the steps shrink, or meet the curvature of ordinary rows.
func (f *fit) separates(solver *newton.Solver) bool {
	const (
		rounds = 10
		still  = 1e-4  // a root mean square change in η that is none
		flat   = 1e-4  // of the null model's curvature
		lost   = 1e-11 // of the same: so little that rounding cuts further steps short
	)
	start := slices.Clone(solver.X)
	defer func() {
		if !slices.Equal(solver.X, start) {
			solver.Move(start)
		}
	}()
	previous := math.Inf(1) // the last step's length, if it was flat
	for range rounds {
		step, curvature := solver.Drift()
		if longestStride(solver, step) <= still {
			return false
		}
		loss := solver.Loss
		length := f.advance(solver, step)
		curvature /= length * length * f.null.curvature
		switch {
		case !(length > still):
			return false
		case curvature <= flat && length >= previous/2, curvature <= lost && length > 10*still:
			return true
		case !(solver.Loss <= loss+1e-6*f.null.loss): // The step overshot, so no more can follow.
			return curvature <= flat
		}
		previous = math.Inf(1)
		if curvature <= flat {
			previous = length
		}
	}
	return false
}

// longestStride returns a step's largest entry, in standard deviations of its column. If
// that is small, so is the change in η, and the rows need not be read.
func longestStride(solver *newton.Solver, step []float64) (stride float64) {
	for c, j := range solver.Set.Column {
		if j >= 0 {
			stride = max(stride, math.Abs(step[c])*solver.Set.Layout.Scaling.Norm(int(j)))
		}
	}
	return stride
}

// advance takes a step, and returns the weighted root mean square of the change in η, apart
// from any shift that the loss ignores.
func (f *fit) advance(solver *newton.Solver, step []float64) float64 {
	next := floats.AddTo(make([]float64, len(step)), solver.X, step)
	if f.held == nil {
		solver.Move(next)
		return math.Sqrt(f.streamedChange(solver, step))
	}
	change, weights := slices.Clone(f.held.Eta()), f.held.Weights
	solver.Move(next)
	floats.Sub(change, f.held.Eta())
	if f.family.Symmetric {
		centreOutputs(change, f.rows)
	}
	if f.family.ShiftInvariant {
		centreStrata(change, weights, f.prob.Y.Strata())
	}
	var square float64
	for at, v := range change {
		if w := weights[at%f.rows]; w > 0 {
			square += w * v * v
		}
	}
	return math.Sqrt(square)
}

// streamedChange returns the mean square of Xd without the rows, as Σ dᵀCd over the outputs,
// where C holds the covariances of the columns. It takes off what rounding could account for.
func (f *fit) streamedChange(solver *newton.Solver, step []float64) (square float64) {
	// Reporting the step as if it were a point takes any orthonormalised groups to their columns.
	var s Solution
	f.fillSlopes(&s, &newton.Solver{Set: solver.Set, X: step})
	m, columns := len(s.Support), make([]int32, len(s.Support))
	d := make([]float64, f.null.outputs*m)
	for _, e := range f.entries {
		at := f.place[e.column]
		columns[at], d[int(e.output)*m+int(at)] = e.column, e.value
	}
	if f.family.Symmetric {
		centreOutputs(d, m)
	}
	covariances := f.design.Covariances(columns, 0)
	for i := range m {
		row := covariances(i)[:m]
		for output := range slices.Chunk(d, m) {
			square += output[i] * (floats.Dot(row, output) - 1e-15*float64(m)*row[i]*output[i])
		}
	}
	return max(0, square)
}

// centreOutputs takes from each of n entries its mean over the outputs, which lie end to end.
func centreOutputs(x []float64, n int) {
	outputs := float64(len(x) / n)
	for i := range n {
		var mean float64
		for at := i; at < len(x); at += n {
			mean += x[at] / outputs
		}
		for at := i; at < len(x); at += n {
			x[at] -= mean
		}
	}
}

// centreStrata takes from each row the weighted mean of its stratum. Nil strata are all one.
func centreStrata(x, weights []float64, strata []int) {
	if strata == nil {
		strata = make([]int, len(weights))
	}
	sum, total := map[int]float64{}, map[int]float64{}
	for i, w := range weights {
		if w > 0 {
			sum[strata[i]] += w * x[i]
			total[strata[i]] += w
		}
	}
	for i, stratum := range strata {
		x[i] -= sum[stratum] / total[stratum]
	}
}
