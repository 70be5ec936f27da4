package fitted

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// ErrFarFromZero is wrapped by the error for a risk or a hazard that is out of range
// because it is relative to a row of zeros.
var ErrFarFromZero = errors.New("a row with all columns 0 lies too far from the data, as it does for a calendar year")

// A MeanRow is the weighted mean of a Cox model's training rows, to which risks are
// relative. It has the offset, and each column that any of the solutions uses.
type MeanRow struct {
	Columns map[int]float64
	Offset  float64
}

// learnMeanRow extends the mean row to the columns of the path and of the chosen point.
func (r *Result) learnMeanRow() error {
	prob, row := r.Data.Problem, MeanRow{Columns: map[int]float64{}}
	if r.MeanRow != nil {
		maps.Copy(row.Columns, r.MeanRow.Columns) // That one is shared, and must not change.
	}
	if prob.Offset != nil {
		row.Offset = stat.Mean(prob.Offset, prob.Weights)
	}
	var err error
	r.MeanRow, err = storage.Guard(prob.X, func() (*MeanRow, error) {
		meanOf := columnMeans(storage.Of(prob.X), prob.Weights)
		for _, s := range append(slices.Clip(r.Path.Solutions), r.Chosen.Solution) {
			for _, j := range s.Support {
				if _, known := row.Columns[j]; !known {
					row.Columns[j] = meanOf(j)
				}
			}
		}
		return &row, nil
	})
	return err
}

// columnMeans returns a function that gives the weighted mean of a column of x.
func columnMeans(x columns.Store, weights []float64) func(j int) float64 {
	if weights == nil {
		n, _ := x.Dims()
		weights = slices.Repeat([]float64{1}, n)
	}
	total := floats.Sum(weights)
	return func(j int) (mean float64) {
		columns.NonZeros(x, j, func(i int, v float64) {
			if weights[i] > 0 {
				mean += weights[i] / total * v
			}
		})
		return mean
	}
}

// checkHasRisks refuses any model but Cox's.
func (r *Result) checkHasRisks() error {
	if !r.Describe().PartialLikelihood {
		return model.Errorf("a %s model has no relative risks; they need a Cox model", r.FamilyName())
	}
	return nil
}

// referenceLink returns the η of the mean training row, at the chosen point. A file without
// that row still has the centre of its baseline, which lies among the training rows' η.
func (r *Result) referenceLink(warn func(string)) (float64, error) {
	if err := r.checkHasRisks(); err != nil {
		return 0, err
	}
	if r.MeanRow != nil {
		link := r.MeanRow.Offset
		for at, j := range r.Chosen.Support {
			link += r.Chosen.Slopes[0][at] * r.MeanRow.Columns[j]
		}
		return link, nil
	}
	hazards, err := r.baseline()
	if err != nil || len(hazards) == 0 {
		return 0, model.Errorf("the model was saved without its mean training row, and %w; fit it again", ErrNoData)
	}
	warn(fmt.Sprintf("the model was saved without its mean training row, so the reference is a row whose "+
		"linear predictor is %.6g; ratios between rows are right, and fitting again gives the mean", hazards[0].Centre))
	return hazards[0].Centre, nil
}

// Risk is like [Evaluation.Mean] for a Cox model's exp(η − η̄), where η̄ is the mean training row's.
func (e Evaluation) Risk(warn func(string)) (_ []float64, err error) {
	var reference float64
	if !e.centred {
		reference, err = e.result.referenceLink(warn)
	}
	if err != nil {
		return nil, err
	}
	if i := firstOutOfRange(e.link, reference); i >= 0 {
		return nil, model.BadRow(e.Rows[i], "the risk", "it is exp(%.4g) times the mean training row's, which is "+
			"out of range; look for a value in other units than training had, or predict the link", e.link[i]-reference)
	}
	for i, link := range e.link {
		e.link[i] = math.Exp(link - reference)
	}
	return e.Link(), nil
}

// checkRiskFromZero refuses a Cox model's exp(η) if it overflows or underflows in any row.
func (e Evaluation) checkRiskFromZero() error {
	if !e.result.Describe().PartialLikelihood {
		return nil
	}
	if i := firstOutOfRange(e.link, 0); i >= 0 {
		return model.BadRow(e.Rows[i], "the relative risk", "exp(%.4g) is out of range: %w; "+
			"predict the Risk, which is relative to the mean training row", e.link[i], ErrFarFromZero)
	}
	return nil
}

// firstOutOfRange returns the first finite η for which exp(η − reference) cannot be held, or −1.
func firstOutOfRange(link []float64, reference float64) int {
	return slices.IndexFunc(link, func(eta float64) bool {
		_, ok := survival.Risk(eta, reference)
		return !ok && numeric.Finite(eta)
	})
}
