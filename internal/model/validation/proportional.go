package validation

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// allTerms names the test of every term at once.
const allTerms = "(All)"

// ProportionalHazards tests whether the effect of each term in the model is constant in time.
func (v *Rows) ProportionalHazards(ctx context.Context) (*dataframe.Frame, error) {
	if err := v.checkCox(); err != nil {
		return nil, err
	}
	support, events := v.Result.Chosen.Support, int(score.EventWeight(v.Y, nil))
	// The test estimates two coefficients for each column.
	const eventsPerColumn = 5
	switch p := len(support); {
	case p == 0:
		return nil, unsuited("no term is in the model, so there is none to test; choose a smaller λ")
	case events <= 2*p:
		return nil, unsuited("%d events are too few to test the hazards of %d columns; use more rows or a larger λ",
			events, p)
	case events < eventsPerColumn*p:
		v.options.Warn(fmt.Sprintf("with %d events for %d columns, the p-values of proportional hazards are rough",
			events, p))
	}
	if slices.ContainsFunc(v.Weights, func(w float64) bool { return w != float64(int(w)) }) {
		v.options.Warn("the test of proportional hazards takes weights as counts of rows, and these are not whole " +
			"numbers; if they are sampling weights, test without them")
	}
	x, err := v.activeColumns()
	if err != nil {
		return nil, err
	}
	// The refit starts from the model, and not from the folds', which no one set of coefficients gives.
	link := slices.Clone(v.Offset)
	if link == nil {
		link = make([]float64, v.Y.Len())
	}
	for at, column := range x {
		floats.AddScaled(link, v.Result.Chosen.Slopes[0][at], column)
	}
	fit, err := survival.NewFit(v.Y, v.Weights, link, v.Result.Describe().Ties)
	if err != nil {
		return nil, err
	}
	names, sets := v.activeTerms()
	tests, err := fit.Proportional(ctx, v.Y, x, sets)
	if err != nil {
		return nil, err
	}
	t := newTable([]string{"term"}, "chisq", "df", "p")
	for k, test := range tests {
		t.add(names[k:k+1], test.ChiSquare, float64(test.DF), test.P())
	}
	return t.frame()
}

// activeTerms names the terms in the model, and then all together. Each has its places in the support.
func (v *Rows) activeTerms() (names []string, sets [][]int) {
	r := v.Result
	terms := r.Schema.Terms()
	for at, j := range r.Chosen.Support {
		name := r.Names[j]
		if !r.Schema.Options().Matrix {
			name = terms[slices.IndexFunc(terms, func(t formula.Term) bool { return t.Start <= j && j < t.End })].Name
		}
		if len(names) == 0 || names[len(names)-1] != name {
			names, sets = append(names, name), append(sets, nil)
		}
		sets[len(sets)-1] = append(sets[len(sets)-1], at)
	}
	return append(names, allTerms), append(sets, numeric.Sequence(len(r.Chosen.Support)))
}

// activeColumns returns a copy of the rows of each column in the model.
func (v *Rows) activeColumns() ([][]float64, error) {
	support := v.Result.Chosen.Support
	if err := memory.Check(8 * float64(len(support)) * float64(len(v.kept)+4*len(support))); err != nil {
		return nil, model.Errorf("the test of proportional hazards %w; use fewer rows or a larger λ", err)
	}
	x, rows := v.design()
	return storage.Guard(x, func() ([][]float64, error) {
		store := storage.Of(x)
		n, _ := x.Dims()
		whole := make([]float64, n)
		return model.Map(support, func(j int) []float64 {
			store.Load(whole, j, 0, 1, nil, 0)
			return numeric.Pick(whole, rows)
		}), nil
	})
}

// design returns a matrix that holds the rows' columns, and their indices in it.
func (v *Rows) design() (x mat.Matrix, rows []int) {
	inFrame := numeric.Pick(v.evaluation.Rows, v.kept)
	switch {
	case v.OutOfFold:
		return v.Result.Data.Problem.X, v.Result.Data.InProblem(inFrame)
	case v.options.Matrix != nil:
		return v.options.Matrix, inFrame
	}
	return model.Predictors(v.evaluation.Design), v.kept
}
