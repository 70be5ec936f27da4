package glmpath

import (
	"cmp"
	"math"

	"github.com/lariat-stats/lariat/family"
)

const defaultNumLambda = 100

func (f *fit) defaultMinRatio() float64 {
	if f.rows < f.columns {
		return 0.01
	}
	return 1e-4
}

// grid returns the λ values to solve.
func (f *fit) grid(lambdaMax float64) []float64 {
	if len(f.opts.Lambda) > 0 {
		return f.opts.Lambda
	}
	if lambdaMax == 0 {
		return []float64{0} // every λ has this solution
	}
	ratio := cmp.Or(f.opts.MinRatio, f.defaultMinRatio())
	grid := make([]float64, f.opts.NumLambda)
	for k := range grid {
		grid[k] = lambdaMax * math.Pow(ratio, float64(k)/float64(max(1, len(grid)-1)))
	}
	return grid
}

// whyStop says whether an automatic grid should end with its latest solution.
func (f *fit) whyStop() Stop {
	const earliest = 5
	if f.isOverfitted() {
		return Overfitted
	}
	rule, solutions := f.family.Stop, f.path.Solutions
	if rule == (family.StopRule{}) {
		rule = family.StopRule{Saturated: 0.999, Gain: 1e-5, Steps: 1}
	}
	last, steps := len(solutions)-1, max(1, rule.Steps)
	if len(solutions) < earliest || last < steps {
		return Complete
	}
	now, then := solutions[last].Explained, solutions[last-steps].Explained
	least := rule.Gain
	if rule.Relative {
		least *= now
	}
	switch {
	case now > rule.Saturated:
		return Saturated
	case f.own != nil && max(math.Abs(now-then), math.Abs(then-solutions[max(0, last-steps-1)].Explained)) >= least:
		return Complete // The share can fall as the family's parameters move, and be level as it turns.
	case f.random != nil && f.randomIsPending(solutions[last].Lambda):
	case least > 0 && now-then < least && (!f.layout.Concave && f.random == nil || f.littleIsLeft(least)):
		return Flat
	}
	return Complete
}
