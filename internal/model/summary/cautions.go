package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// convergence says "NO" if the chosen solution missed the tolerance, and "partly" if
// only others did, on the path or in the folds.
func (r Result) convergence() string {
	residual := fmt.Sprintf("KKT residual %.2g", r.Chosen.KKT)
	if r.Chosen.Rule == fitted.ByInterpolation {
		residual = "this λ was not solved"
	}
	onPath, inFolds := r.unconverged()
	var failures []string
	if onPath > 0 {
		failures = append(failures, fmt.Sprintf("%d of the %d values of λ", onPath, len(r.Path.Solutions)))
	}
	if inFolds > 0 {
		failures = append(failures, document.Plural(inFolds, "fit")+" in the folds")
	}
	// An interpolated point was not solved, so it cannot itself have failed.
	verdict := "yes"
	switch {
	case !r.Chosen.Converged && r.Chosen.Rule != fitted.ByInterpolation:
		verdict = "NO"
	case failures != nil:
		verdict = "partly"
	}
	verdict += " (" + residual + ")"
	if failures != nil {
		verdict += "; " + strings.Join(failures, " and ") + " did not converge"
	}
	return verdict
}

// unconverged counts the solutions that missed the tolerance, on all rows and in the folds.
func (r Result) unconverged() (onPath, inFolds int) {
	for _, s := range r.Path.Solutions {
		if !s.Converged || s.Relaxed != nil && !s.Relaxed.Converged {
			onPath++
		}
	}
	if r.Validated == nil {
		return onPath, 0
	}
	for _, curve := range r.Validated.Curves {
		for _, converged := range slices.Concat(curve.Converged...) {
			if !converged {
				inFolds++
			}
		}
	}
	return onPath, inFolds
}

// atEdge reports whether a rule chose a λ beyond which a better one may lie.
func (r Result) atEdge() bool {
	switch r.Chosen.Rule {
	case fitted.ByOneSE:
		return r.Validated.OneSE.AtEdge
	case fitted.ByMin:
		return r.Validated.Min.AtEdge
	case fitted.ByCriterion:
		return r.Selection.AtEdge
	}
	return false
}

// notes lists what is worth a thought but is no fault: a λ that nothing chose or that
// is at the grid's edge, and ratios that cannot be shown.
func (r Result) notes() (notes []string) {
	grid, notes := r.Path.Lambda(), slices.Clone(r.Notes)
	switch {
	case r.Chosen.Rule == fitted.ByDefault && len(grid) > 1:
		notes = append(notes, "nothing has chosen this λ, and the model may overfit; "+
			"choose one by cross-validation or by an information criterion")
	case r.atEdge() && r.Chosen.Rule != fitted.ByCriterion && r.Chosen.Lambda == r.Validated.Min.Lambda:
		// Cross-validation has warned of this already.
	case r.atEdge() && r.Chosen.Lambda < grid[0]:
		notes = append(notes, "the chosen λ is the smallest on the grid, at its edge; a smaller one may do better")
	case r.atEdge() && len(r.Chosen.Support) == 0:
		notes = append(notes,
			"the chosen λ is the largest on the grid, at its edge, where no column has entered the model")
	case r.atEdge():
		notes = append(notes, "the chosen λ is the largest on the grid, at its edge; a larger one may do as well")
	}
	if r.Ratios {
		notes = append(notes, ratioNotes(r.Spec, r.Describe().Ratio)...)
	}
	return notes
}

// ratioNotes tell a reader who asked for ratios, of the given name, why any are not shown.
func ratioNotes(s *model.Spec, name string) []string {
	switch {
	case name == "":
		return []string{
			"the coefficients of a " + s.FamilyName() + " model are not logarithms of ratios, so none are shown",
		}
	case len(s.CurveColumns()) > 0:
		return []string{"one column of a spline or polynomial has no ratio; explain the term to see its curve"}
	}
	return nil
}
