package plot

import (
	"testing"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// An ordinal model has one linear predictor, but is judged class by class.
func TestOrdinalReport(t *testing.T) {
	df := sample("a", "b")
	m := lariat.Model{
		Formula: `ordered(class, levels = c("<low>", "mid", "top")) ~ a + b`, Family: family.Ordinal{},
		Path: glmpath.Options{NumLambda: 6},
	}
	res := must(m.CV(t.Context(), df, cv.Options{Folds: 3}))
	contains(t, opening(t, Report{Result: res, Data: df}), "names the right class", "the odds of a higher class")
	contains(t, textOf(t, must(ROC(res, nil))), "mid: AUC", "top: AUC", "out of fold")
}
