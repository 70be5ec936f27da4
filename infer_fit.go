package lariat

import (
	"context"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/document"
	"github.com/lariat-stats/lariat/internal/infer"
)

// Inference returns the table of a result that [Model.Fit] solved only at λ = 0,
// as [Model.Infer] gives it by default. For any other result it returns nil,
// since the usual p-values are wrong for a model chosen on the same data.
func (r *Result) Inference() *Inference {
	if r.table == nil || r.chosen.Lambda != 0 {
		return nil
	}
	return r.newInference(r.table, InferOptions{Level: usualLevel})
}

// unpenalisedTable returns the table of a path whose only λ is 0, and polishes
// the path with it. If there is none, it may leave the reason as a warning.
func (t *training) unpenalisedTable(ctx context.Context, path *glmpath.Path) *infer.Table {
	if !t.model.isUnpenalised() || len(path.Solutions) == 0 {
		return nil
	}
	// The fit may be wanted only for its predictions, so the table must not be slow.
	const mostCells, mostWork = 1e8, 2e10
	order := float64(len(t.names) * len(path.Solutions[0].Intercept))
	if cells := float64(t.counts.used) * order; cells > mostCells || cells*order > mostWork {
		t.warnings = append(t.warnings, "the model is large, so its standard errors were not computed; ask for inference at λ = 0 to have them")
		return nil
	}
	table, err := infer.Classical(ctx, t.problem, infer.Options{Threads: t.model.Path.Threads})
	if err != nil {
		t.warnings = append(t.warnings, "there are no standard errors: "+strings.TrimPrefix(unprefixed(t.explain(err)), "Lambda: "))
		return nil
	}
	for k := range path.Solutions {
		polish(&path.Solutions[k], table)
	}
	table.Warnings = append(table.Warnings, t.cautions(NoSandwich)...)
	return table
}

// polish gives a solution the table's estimates where both are of the same
// coefficients. On collinear columns the table's have more correct digits.
func polish(s *glmpath.Solution, table *infer.Table) {
	if !s.Converged || s.Relaxed != nil || len(table.Warnings) > 0 || len(s.Intercept) > 1 ||
		slices.ContainsFunc(table.Estimates, func(e infer.Estimate) bool { return e.Status != infer.Estimated }) {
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

// inference returns any table that takes the place of the summary's coefficients.
func (s Summary) inference() *Inference {
	inf := s.result.Inference()
	if inf != nil {
		inf.Ratios = s.Ratios
	}
	return inf
}

// unpenalisedDocument is the summary of a result that has a table.
func (s Summary) unpenalisedDocument(inf *Inference) document.Document {
	d := inf.document()
	d.Add("Converged", s.result.convergence())
	// The table's warning of separation names the columns, and so replaces the path's.
	d.Warnings = append(slices.DeleteFunc(s.result.Warnings(), func(w string) bool {
		return strings.HasPrefix(w, "separation") && slices.ContainsFunc(inf.Estimates, isSeparated)
	}), d.Warnings...)
	if slices.ContainsFunc(inf.Estimates, isAliased) {
		d.Notes = append(d.Notes, "the model's own coefficients may share an effect among aliased columns, where this table gives it to the first")
	}
	return d
}
