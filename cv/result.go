package cv

import (
	"fmt"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// A Result holds the cross-validated scores and the models that they choose.
type Result struct {
	// Path is the fit on all rows with Penalty, which has the best α.
	Path    *glmpath.Path
	Penalty penalty.Penalty

	// Min has the best mean score. OneSE has the largest λ, at the same α, whose
	// mean is within Min's standard error of that, and is the usual choice. Ties
	// go to the earlier α, then the larger λ, then the larger γ.
	Min, OneSE Point

	// Curves has a curve for each α and, within it, for each γ, in the order given.
	Curves  []Curve
	Measure Measure

	// Folds is the number of folds in each repeat.
	Folds int
	// FoldOf[r][i] is row i's fold in repeat r, or −1 if it was not held out.
	// Given folds are renumbered to close any gaps.
	FoldOf [][]int

	// Imprecise says that [RunMoments] met a fit so nearly exact that rounding took the
	// digits of its score. [Run] and [RunStream] score such fits from the rows.
	Imprecise bool

	// Warnings add to those of Path: folds that did not converge or could not be
	// scored, and a best λ at the edge of the grid.
	Warnings []string
}

// A Curve holds the scores along the path of one α and γ.
type Curve struct {
	// Alpha is 1 for a penalty that has no α, and Gamma is 1 without relaxation.
	Alpha, Gamma float64

	// Lambda descends. The other slices have an entry for each of its values.
	Lambda []float64
	// Mean is the held-out score and SE its standard error. Where a prediction
	// overflows, Mean is the worst infinity and SE is +Inf.
	Mean, SE []float64
	// Nonzero counts the columns in the model of all rows.
	Nonzero []int
	// Converged[f][k] reports whether fold f met the tolerance at Lambda[k].
	// Folds count on through any repeats.
	Converged [][]bool

	// Link[k] holds the out-of-fold linear predictors at Lambda[k], offset
	// included, if [Options.KeepPredictions] asked for them. Row i of response r
	// is at r*n+i. They come from the first repeat, and are NaN for a row that
	// was not held out.
	Link [][]float64
}

// A Point is one λ on one curve.
type Point struct {
	// Curve indexes [Result.Curves]. Index is the place along that curve, and in
	// the solutions of [Result.Path].
	Curve, Index int

	Alpha, Gamma, Lambda float64
	Mean, SE             float64

	// AtEdge reports that λ is the first or last of several, so that a better
	// one may lie beyond the grid. It is false for λ = 0.
	AtEdge bool
}

// Solution returns the model of all rows for r.Min or r.OneSE, blended if it is relaxed.
func (r *Result) Solution(c Point) (glmpath.Solution, error) {
	if r.Path == nil || c.Index < 0 || c.Index >= len(r.Path.Solutions) ||
		r.Path.Solutions[c.Index].Lambda != c.Lambda || c.Alpha != r.Min.Alpha || len(r.Curves) == 0 {
		return glmpath.Solution{}, fmt.Errorf("cv: α = %g, λ = %g is not on the result's path; "+
			"give Min or OneSE of a finished run", c.Alpha, c.Lambda)
	}
	return r.Path.Solutions[c.Index].Blend(c.Gamma)
}
