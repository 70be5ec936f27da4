package glmpath

import "math"

// grid returns the λ values to solve.
func (f *fit) grid(lambdaMax float64) []float64 {
	if len(f.opts.Lambda) > 0 {
		return f.opts.Lambda
	}
	if lambdaMax == 0 {
		return []float64{0} // every λ has this solution
	}
	ratio := f.opts.MinRatio
	switch {
	case ratio > 0:
	case f.rows < f.columns:
		ratio = 0.01
	default:
		ratio = 1e-4
	}
	grid := make([]float64, f.opts.NumLambda)
	for k := range grid {
		grid[k] = lambdaMax * math.Pow(ratio, float64(k)/float64(max(1, len(grid)-1)))
	}
	return grid
}

// A stopRule ends an automatic grid where glmnet would.
type stopRule struct {
	saturated float64 // share of the deviance explained
	gain      float64 // least gain in that share
	steps     int     // over which the gain is measured
	relative  bool    // the gain is taken relative to the share
}

func (r stopRule) check(solutions []Solution) Stop {
	const earliest = 5
	if len(solutions) < earliest {
		return Complete
	}
	now, then := solutions[len(solutions)-1].Explained, solutions[len(solutions)-1-r.steps].Explained
	least := r.gain
	if r.relative {
		least *= now
	}
	switch {
	case now > r.saturated:
		return Saturated
	case now-then < least:
		return Flat
	}
	return Complete
}
