package cv

import (
	"fmt"
	"math"
	"strconv"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// BrierAt is the mean squared error of a Cox model's chance of surviving beyond a time.
// Rows are weighted by the inverse of their chance of remaining uncensored.
//
// In cross-validation, each fold's baseline hazard comes from its training rows, and the
// censoring from all. The Score method estimates both from the rows that it is given.
type BrierAt float64

// Score implements [Measure].
func (t BrierAt) Score(p Predictions) (float64, error) { return scoreOwnCurves(t, p) }

// Maximize is false.
func (BrierAt) Maximize() bool { return false }

// String returns a name such as "brier:365".
func (t BrierAt) String() string { return "brier:" + strconv.FormatFloat(float64(t), 'g', -1, 64) }

// AUCAt is the chance that a Cox model gives a row that fails by a time more risk than
// one that survives it. Censoring and the baseline are treated as for [BrierAt].
type AUCAt float64

// Score implements [Measure].
func (t AUCAt) Score(p Predictions) (float64, error) { return scoreOwnCurves(t, p) }

// Maximize is true.
func (AUCAt) Maximize() bool { return true }

// String returns a name such as "auc:365".
func (t AUCAt) String() string { return "auc:" + strconv.FormatFloat(float64(t), 'g', -1, 64) }

// A curveMeasure scores survival curves up to a time, or gives NaN.
type curveMeasure struct {
	of   func(*survival.Sample, survival.Curves, float64) float64
	time func(all Predictions) float64
}

// curveMeasureOf returns m's arithmetic, if it is a measure of curves.
func curveMeasureOf(m Measure) (_ curveMeasure, ok bool) {
	switch m := m.(type) {
	case BrierAt:
		return curveMeasure{(*survival.Sample).Brier, func(Predictions) float64 { return float64(m) }}, true
	case AUCAt:
		return curveMeasure{(*survival.Sample).AUC, func(Predictions) float64 { return float64(m) }}, true
	case Standard:
		horizon := func(all Predictions) float64 { return survival.EventQuantiles(all.Y, all.Weights, 0.9)[0] }
		return curveMeasure{(*survival.Sample).IntegratedBrier, horizon}, m == Brier
	}
	return curveMeasure{}, false
}

// suitsCurves reports rows whose curves m cannot score.
func suitsCurves(m Measure, p Predictions) error {
	switch d := family.Describe(p.Family); {
	case d.Response.HasClasses():
		return badOption("Measure",
			"%v is for survival times; for classes, use mse, which is the Brier score, or auc", m)
	case !d.PartialLikelihood:
		return badOption("Measure", "%v is for a Cox model; use deviance, which suits every family", m)
	}
	sample, err := survival.NewSample(p.Y, p.Weights)
	if err != nil {
		return badOption("Measure", "for %v, %v; use deviance or concordance", m, err)
	}
	measure, _ := curveMeasureOf(m)
	if time := measure.time(p); !(time > 0) || math.IsNaN(sample.At(time).Survival) {
		return badOption("Measure", "%v is at time %g; give one after 0 and within follow-up, which ends at %g",
			m, time, sample.End())
	}
	return nil
}

// scoreOwnCurves scores rows by the baseline hazard that they themselves give.
func scoreOwnCurves(m Measure, p Predictions) (float64, error) {
	p, _, err := p.prepare()
	if err == nil {
		err = suitsCurves(m, p)
	}
	if err != nil {
		return 0, err
	}
	score, err := curveScorer(m, p, p.Weights, numeric.Sequence(p.Y.Len()))
	if err != nil {
		return 0, err
	}
	value, err := score(p.Link)
	if err == nil && math.IsNaN(value) {
		return 0, fmt.Errorf("cv: %w: %s", ErrUndefined, needs(m))
	}
	return value, err
}

// curveScorer returns a scorer of some of all the rows, whose link covers them all. The
// baseline hazard comes from the rows that have a training weight.
func curveScorer(m Measure, all Predictions, training []float64, rows []int) (scorer, error) {
	measure, _ := curveMeasureOf(m)
	whole, err := survival.NewSample(all.Y, all.Weights)
	if err != nil {
		return nil, err
	}
	sample, strata, time := whole.Subset(rows), numeric.Pick(all.Y.Strata(), rows), measure.time(all)
	return func(link []float64) (float64, error) {
		fit, err := survival.NewFit(all.Y, training, link, family.Describe(all.Family).Ties)
		if err != nil {
			return math.NaN(), nil // The risks overflow, so this λ has no score.
		}
		return measure.of(sample, fit.Baseline().Curves(strata, numeric.Pick(link, rows)), time), nil
	}, nil
}

// bindCurves is [rowFold.bind] for a measure of curves.
func (f *rowFold) bindCurves(places []int) (_ scorer, weight float64, err error) {
	rows := numeric.Pick(f.held, places)
	for _, i := range rows {
		weight += f.weight[i]
	}
	all := Predictions{Family: f.prob.Family, Y: f.prob.Y, Weights: f.prob.Weights}
	score, err := curveScorer(f.opts.Measure, all, f.training().Weights, rows)
	return score, weight, err
}
