package inference

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/infer"
)

// OfFit returns the inference that comes with a result standing at λ = 0, or nil.
func OfFit(r *fitted.Result) *Result {
	if r.Table == nil || r.Chosen.Lambda != 0 {
		return nil
	}
	return FromTable(r.Spec, r.Table, UsualLevel)
}

// UnpenalisedTable returns the table of a path whose only λ is 0, and polishes
// the path with it. If there is none, it may leave the reason as a warning.
func UnpenalisedTable(ctx context.Context, t *model.Training, path *glmpath.Path) *infer.Table {
	if !t.Definition.IsUnpenalised() || len(path.Solutions) == 0 || len(t.Describe().Quantiles) > 0 {
		return nil
	}
	if t.Problem.Random != nil {
		return nil // Shrunk levels keep their penalty at λ = 0.
	}
	if t.SmoothTerms() != nil {
		return nil // Their coefficients mean nothing singly.
	}
	// The fit may be wanted only for its predictions, so the table must not be slow.
	const mostCells, mostWork = 1e8, 2e10
	// With n rows and q coefficients, the table's work goes as n·q² and its memory as n·q.
	order := float64(len(t.Names) * len(path.Solutions[0].Intercept))
	if cells := float64(t.Counts.Used) * order; cells > mostCells || cells*order > mostWork {
		t.Warnings = append(t.Warnings,
			"the model is large, so its standard errors were not computed; ask for inference at λ = 0 to have them")
		return nil
	}
	table, err := infer.Classical(ctx, t.Problem, infer.Options{Threads: t.Definition.Path.Threads})
	if err != nil {
		reason := strings.TrimPrefix(model.Unprefixed(t.Explain(err)), "Lambda: ")
		t.Warnings = append(t.Warnings, "there are no standard errors: "+reason)
		return nil
	}
	for k := range path.Solutions {
		polish(&path.Solutions[k], table)
	}
	// Overdispersion is a fault of the model and not only of its table, so the fit reports it too.
	for _, w := range table.Warnings {
		if strings.HasPrefix(w, "overdispersion") {
			t.Warnings = append(t.Warnings, w)
		}
	}
	table.Warnings = append(table.Warnings, cautions(t, infer.None)...)
	return table
}

// polish gives a solution the table's estimates where both are of the same
// coefficients. On collinear columns the table's have more correct digits.
func polish(s *glmpath.Solution, table *infer.Table) {
	if !s.Converged || s.Relaxed != nil || !table.Precise || len(s.Intercept) > 1 || s.Parameters != nil ||
		slices.ContainsFunc(table.Estimates, func(e infer.Estimate) bool { return math.IsNaN(e.SE) }) {
		return
	}
	s.Intercept, s.Support, s.Slopes = []float64{0}, nil, [][]float64{nil}
	for _, e := range table.Estimates {
		if e.Column == infer.Intercept {
			s.Intercept[0] = e.Value
		} else if e.Value != 0 {
			s.Support, s.Slopes[0] = append(s.Support, e.Column), append(s.Slopes[0], e.Value)
		}
	}
}
