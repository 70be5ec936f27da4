package fitted

import (
	"fmt"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/penalty"
)

// penaltyName names the penalty with the concavity that the path had, even if that was a default.
func penaltyName(pen penalty.Penalty, path *glmpath.Path) string {
	if with := penalty.Describe(penalty.Resolve(pen)).WithConcavity; with != nil && path != nil && path.Concavity > 0 {
		pen = with(path.Concavity)
	}
	return model.PenaltyName(pen)
}

// convexityWarnings warns of a chosen λ at which the objective is not locally convex. The end
// of a path is no choice, so it gets none.
func (r *Result) convexityWarnings() []string {
	unchosen := r.Chosen.Rule == ByDefault && len(r.Path.Solutions) > 1
	if unchosen || r.Chosen.Lambda == 0 || r.Chosen.Lambda > r.Path.LambdaNonconvex {
		return nil
	}
	return []string{fmt.Sprintf("the objective is not locally convex at the chosen λ, nor from %s down, so other "+
		"columns may fit as well and small changes in the data can change the model; %s",
		document.Number(r.Path.LambdaNonconvex), model.Remedies.Convexity)}
}
