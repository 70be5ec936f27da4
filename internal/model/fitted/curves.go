package fitted

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/survival"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// Curves returns the survival curve of each of e's rows. A row whose stratum is
// missing or unseen has the predictor NaN.
func (e Evaluation) Curves() (survival.Curves, error) {
	if e.curves != nil {
		return *e.curves, nil
	}
	hazards, err := e.result.baseline()
	if err != nil {
		return survival.Curves{}, err
	}
	if e.result.Schema.Strata() != nil && e.Strata == nil && len(e.Rows) > 0 {
		return survival.Curves{}, model.Errorf(
			"each stratum has its own survival curve, so the new rows need the columns in strata()")
	}
	if len(e.given) > 0 && e.result.Describe().CompetingRisks {
		return survival.Curves{}, model.BadOption("Given", "the chance of reaching a time depends on the competing "+
			"events, which a Fine-Gray model does not predict; fit it to the rows that reached that time instead")
	}
	if len(e.given) > 1 && len(e.given) != e.length {
		return survival.Curves{}, model.BadOption("Given",
			"there are %d times; give one for all the rows, or one for each of the %d", len(e.given), e.length)
	}
	c := hazards.Curves(e.Strata, slices.Clone(e.link))
	for i, stratum := range e.Strata {
		if _, known := hazards.Stratum(stratum); !known {
			c.Eta[i] = math.NaN()
		}
	}
	return c, nil
}

// eachCurve returns f of the curve of each row of the frame, and of the time that the row is
// known to have survived. It gives NaN for a row that lacks either.
func (e Evaluation) eachCurve(c survival.Curves, f func(h survival.Hazard, from, eta float64) float64) []float64 {
	values := numeric.NaNs(e.length)
	for i, row := range e.Rows {
		from := math.Inf(-1)
		if len(e.given) > 0 {
			from = e.given[min(row, len(e.given)-1)]
		}
		if !math.IsNaN(from) && !math.IsNaN(c.Eta[i]) {
			values[row] = f(c.Hazards[c.Of[i]], from, c.Eta[i])
		}
	}
	return values
}

// Median is like [Evaluation.Mean] for the time at which a row's chance of survival falls to ½.
func (e Evaluation) Median(warn func(string)) ([]float64, error) {
	if e.result.Describe().CompetingRisks {
		return nil, model.Errorf("a model of one among competing risks has no median survival; " +
			"predict the incidence at some times instead")
	}
	c, err := e.Curves()
	if err != nil {
		return nil, err
	}
	unreached := 0
	medians := e.eachCurve(c, func(h survival.Hazard, from, eta float64) float64 {
		median := h.Median(from, eta)
		if math.IsNaN(median) {
			unreached++
		}
		return median
	})
	if unreached > 0 && warn != nil {
		warn(fmt.Sprintf("the median is missing in %s, whose chance of survival is still above ½ "+
			"at the end of follow-up; predict that chance at a time instead", document.Plural(unreached, "row")))
	}
	return medians, nil
}

// CentredOutOfFold is [Result.SolveOutOfFold] for a Cox model. Each η is less that of the mean
// training row under the same fold's coefficients, without which the folds' risks could not be
// compared. Each row's curve has the baseline of the rows that its fold trained on.
func (r *Result) CentredOutOfFold(ctx context.Context) (Evaluation, error) {
	if err := r.checkHasRisks(); err != nil {
		return Evaluation{}, err
	}
	var curves survival.Curves
	e, err := r.outOfFold(func(curve *cv.Curve, k int) ([]float64, error) {
		prob := r.Data.Problem
		link, foldOf := numeric.NaNs(prob.Y.Len()), make([]int, prob.Y.Len())
		baselines := make([]survival.Baseline, r.Validated.Folds)
		err := r.Validated.EachFold(ctx, r.Data.Posed(), r.Data.Options, pointOn(curve, k),
			func(fold int, train, held []int, all []float64) error {
				centred := centre(all, prob.Weights)
				fit, err := survival.NewFit(prob.Y.Subset(train), numeric.Pick(prob.Weights, train),
					numeric.Pick(centred, train), r.Describe().Ties)
				if err != nil {
					return err
				}
				baselines[fold] = fit.Baseline()
				for _, i := range held {
					link[i], foldOf[i] = centred[i], fold
				}
				return nil
			})
		curves = foldCurves(baselines, foldOf, prob.Y.Strata(), link)
		return link, err
	})
	e.centred, e.curves = true, &curves
	return e, err
}

// centre returns link less its weighted mean. A row of weight 0 may hold anything.
func centre(link, weights []float64) []float64 {
	var sum, total float64
	for i, eta := range link {
		w := 1.0
		if weights != nil {
			w = weights[i]
		}
		if w > 0 {
			sum, total = sum+w*eta, total+w
		}
	}
	return model.Map(link, func(eta float64) float64 { return eta - sum/total })
}

// foldCurves returns the curves of the rows whose link is not NaN, each from its fold's baseline.
func foldCurves(baselines []survival.Baseline, foldOf, strata []int, link []float64) (c survival.Curves) {
	type key struct{ fold, stratum int }
	place := map[key]int{}
	for i, eta := range link {
		if math.IsNaN(eta) {
			continue
		}
		k := key{fold: foldOf[i]}
		if strata != nil {
			k.stratum = strata[i]
		}
		if _, known := place[k]; !known {
			h, _ := baselines[k.fold].Stratum(k.stratum) // One that training lacked has had no event.
			place[k], c.Hazards = len(c.Hazards), append(c.Hazards, h)
		}
		c.Of, c.Eta = append(c.Of, place[k]), append(c.Eta, eta)
	}
	return c
}
