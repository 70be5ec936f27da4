package fitted

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// Settled returns the family at the chosen model's own parameters, by which it predicts and is scored.
func (r *Result) Settled() family.Family {
	if settled, err := family.At(r.Family, r.Chosen.Parameters); err == nil {
		return settled
	}
	return r.Family // which is absent, or has no chosen model yet
}

// Describe returns the description of [Result.Settled].
func (r *Result) Describe() family.Description { return family.Describe(r.Settled()) }

// Intercepts returns a solution's, or the thresholds that an ordinal model has in their place.
func (r *Result) Intercepts(s glmpath.Solution) []float64 {
	if r.IsOrdinal() {
		return s.Parameters
	}
	return s.Intercept
}

// MeanNames names the means of a row: one for each output, or for each of the ordered classes.
func (r *Result) MeanNames() []string {
	if r.IsOrdinal() {
		return r.ClassNames()
	}
	return r.Outputs()
}

// ByMean is [Result.ByOutput] for values that go with [Result.MeanNames].
func (r *Result) ByMean(what string, values []float64) []dataframe.Column {
	return columnsOf(what, r.MeanNames(), values)
}

// withThresholds gives the rows of an ordinal model's out-of-fold evaluation their folds' thresholds.
func (r *Result) withThresholds(ctx context.Context, e Evaluation) (Evaluation, error) {
	curve, k := r.PlaceOnCurve()
	solutions, err := r.Validated.FoldSolutions(ctx, r.Data.Posed(), r.Data.Options, pointOn(curve, k))
	if err != nil {
		return e, r.Data.Explain(err)
	}
	for _, s := range solutions {
		fixed, err := family.At(r.Family, s.Parameters)
		if err != nil {
			return e, err
		}
		e.folds = append(e.folds, family.Describe(fixed))
	}
	e.foldOf = numeric.Pick(r.Validated.FoldOf[0], r.Data.InProblem(e.Rows))
	return e, nil
}

// probabilities returns those of an ordinal model's rows, one class after another.
func (e Evaluation) probabilities() []float64 {
	chosen := e.result.Describe()
	return score.Probabilities(len(e.result.Classes), e.link, func(dst []float64, i int) {
		if e.folds == nil {
			chosen.Probabilities(dst, e.link[i])
		} else {
			e.folds[e.foldOf[i]].Probabilities(dst, e.link[i])
		}
	})
}

// classMeans is [Evaluation.Mean] for an ordinal model.
func (e Evaluation) classMeans() []float64 {
	if len(e.Rows) == 0 {
		return numeric.NaNs(e.length * len(e.result.Classes))
	}
	return model.Spread(e.probabilities(), e.Rows, e.length, math.NaN())
}

// ByClass returns the predictions of e's rows as those of a multinomial, if the model is ordinal.
// Every table of classes then applies to them.
func (e Evaluation) ByClass(p cv.Predictions) cv.Predictions {
	if e.result.IsOrdinal() {
		p.Family, p.Link, p.Offset = family.Multinomial{}, score.Logarithms(e.probabilities()), nil
	}
	return p
}

// ordinalResiduals returns each class's share less its probability, or one deviance residual for each
// row. That is positive where a larger η would suit the row better.
func (r *Result) ordinalResiduals(p cv.Predictions, e Evaluation, kind Residual) ([]float64, error) {
	switch kind {
	case Pearson:
		return nil, model.Errorf("an ordinal model has no Pearson residuals; ask for raw or deviance ones")
	case Deviance:
		loss, err := p.Family.Loss(p.Y, nil)
		if err != nil {
			return nil, err
		}
		slopes := make([]float64, len(p.Link))
		loss.Gradient(slopes, p.Link)
		return devianceResiduals(p, model.Map(slopes, func(slope float64) float64 { return -slope }))
	}
	residuals, n, trials := e.probabilities(), p.Y.Len(), score.Totals(p.Family, p.Y)
	for k, class := range slices.Collect(slices.Chunk(residuals, n)) {
		for i, observed := range p.Y.Column(k) {
			if trials != nil {
				observed /= trials[i]
			}
			class[i] = observed - class[i]
		}
	}
	return residuals, nil
}
