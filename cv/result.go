package cv

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// A Result holds the cross-validated scores and the models that they choose.
type Result struct {
	// Path is the fit on all rows with Penalty, which has the best α and concavity.
	Path    *glmpath.Path
	Penalty penalty.Penalty

	// Min has the best mean score. OneSE has the largest λ, for the same penalty, whose
	// mean is within Min's standard error of that, and is the usual choice. Ties
	// go to the earlier α and concavity, then the larger λ, then the larger γ.
	Min, OneSE Point

	// Curves has a curve for each α, within it for each concavity, and within that for each γ,
	// in the order given.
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

	// These are of the best α, and are not saved.
	kept  [][]glmpath.Solution // by fold of the first repeat, from the largest λ
	units [][]unit             // by split
}

// A Curve holds the scores along the path of one penalty and γ.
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

	// Concavity is that of MCP or SCAD, and otherwise 0. If it is a default, it is that of the
	// fit on all rows, and each fold has its own.
	Concavity float64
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

	Concavity float64
}

// Solution returns the model of all rows for r.Min or r.OneSE, blended if it is relaxed.
func (r *Result) Solution(c Point) (glmpath.Solution, error) {
	if r.Path == nil || c.Index < 0 || c.Index >= len(r.Path.Solutions) ||
		r.Path.Solutions[c.Index].Lambda != c.Lambda || len(r.Curves) == 0 ||
		c.Alpha != r.Min.Alpha || c.Concavity != r.Min.Concavity {
		return glmpath.Solution{}, fmt.Errorf("cv: α = %g, λ = %g is not on the result's path; "+
			"give Min or OneSE of a finished run", c.Alpha, c.Lambda)
	}
	return r.Path.Solutions[c.Index].Blend(c.Gamma)
}

// A FoldScore is one term of a mean score.
type FoldScore struct {
	// Repeat and Fold count from 0.
	Repeat, Fold int
	// Score is NaN where the measure is undefined.
	Weight, Score float64
}

// FoldScores returns the terms of the mean at a point on r.Path, in order. There is one
// for each fold, unless the standard error comes from smaller parts: the rows of folds
// that have under three, or batches of a single validation set. Two runs on the same
// rows, folds and measure have the same parts, so their scores can be paired.
func (r *Result) FoldScores(c Point) ([]FoldScore, error) {
	if _, err := r.Solution(c); err != nil {
		return nil, err
	}
	// The models of one α are the path's solutions under each γ in turn.
	first := slices.IndexFunc(r.Curves, func(curve Curve) bool { return curve.Alpha == c.Alpha })
	gamma := slices.IndexFunc(r.Curves[max(0, first):], func(curve Curve) bool { return curve.Gamma == c.Gamma })
	if r.units == nil || gamma < 0 {
		return nil, errors.New("cv: the result has no folds' scores at this point; " +
			"give Min or OneSE of a run, and not of a saved model")
	}
	var scores []FoldScore
	for split, units := range r.units {
		for _, u := range units {
			scores = append(scores, FoldScore{
				split / r.Folds, split % r.Folds, u.Weight, u.Scores[gamma*len(r.Path.Solutions)+c.Index],
			})
		}
	}
	return scores, nil
}
