package fitted

import (
	"math"
	"sync"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// A RowModel is the chosen model, laid out to predict one [formula.Row] at a time. It does the
// arithmetic of an [Evaluation] in the same order. Where that would be an error, its methods
// report false. It is safe for concurrent use.
type RowModel struct {
	result    *Result
	coef      [][]float64 // by output, for every column
	averages  [][]float64 // by term of the used schema, for each output; nil if they are not known
	isCox     bool
	hasMean   bool    // the family is at hand
	reference float64 // the η of a Cox model's mean row, or NaN

	settled       family.Family
	probabilities func(dst []float64, eta float64) // nil unless the classes are ordered

	sharesOffset bool // one offset serves all the outputs

	undoers func() []func(float64) float64 // by output, or nil; they may have to solve the folds
}

// RowModel returns the model for the rows of [Result.Used].
func (r *Result) RowModel() *RowModel {
	_, absent := r.Family.(model.AbsentFamily)
	m := &RowModel{result: r, isCox: r.Describe().PartialLikelihood, hasMean: !absent, reference: math.NaN()}
	for k := range r.Chosen.Intercept {
		m.coef = append(m.coef, r.Chosen.Coef(k))
	}
	for _, t := range r.Used().Terms() {
		average, _ := r.averageEffect(t)
		m.averages = append(m.averages, average)
	}
	if m.isCox && r.MeanRow != nil {
		m.reference, _ = r.referenceLink(nil) // With a mean row it neither fails nor warns.
	}
	m.sharesOffset = len(r.Describe().Quantiles) > 0
	m.settled, m.probabilities = r.Settled(), r.Describe().Probabilities
	m.undoers = sync.OnceValue(r.undoers)
	return m
}

// undoers returns the way to each output's original scale, or nil if the model has none.
func (r *Result) undoers() (undoers []func(float64) float64) {
	if r.CheckOriginal() != nil {
		return nil
	}
	held, err := r.smears()
	if err != nil {
		return nil
	}
	for k, transform := range r.transforms() {
		undoers = append(undoers, func(z float64) float64 { return z })
		if transform.Of != "" {
			undoers[k] = undoer(transform, held.Outputs[k])
		}
	}
	return undoers
}

// Link sets eta, which has a place for each output, to the linear predictors of a built row.
func (m *RowModel) Link(eta []float64, row *formula.Row) bool {
	if row.Offset != nil && len(row.Offset) != len(eta) && !(m.sharesOffset && len(row.Offset) == 1) {
		return false
	}
	for k, coef := range m.coef {
		eta[k] = row.Dot(m.result.Chosen.Intercept[k]+0, coef)
		for _, t := range row.Unseen {
			if m.averages[t] == nil {
				return false
			}
			eta[k] += m.averages[t][k]
		}
		if row.Offset != nil {
			eta[k] += row.Offset[k%len(row.Offset)]
		}
	}
	return true
}

// Mean turns a row's linear predictors into its means, and needs a place for each of [Result.MeanNames].
func (m *RowModel) Mean(eta []float64) bool {
	if !m.hasMean || m.isCox && firstOutOfRange(eta, 0) >= 0 {
		return false
	}
	switch {
	case math.IsNaN(eta[0]): // A row that lacks a value never reaches the family.
		columns.Fill(eta, math.NaN())
	case m.probabilities != nil:
		m.probabilities(eta, eta[0])
	default:
		m.settled.Mean(eta)
	}
	return true
}

// Original takes a row's means to the scale of the responses before their transforms.
func (m *RowModel) Original(mean []float64) bool {
	undoers := m.undoers()
	for k, undo := range undoers {
		mean[k] = undo(mean[k])
	}
	return undoers != nil && numeric.FirstNonFinite(mean) < 0
}

// Risk turns a Cox model's linear predictor into the risk relative to the mean training row.
func (m *RowModel) Risk(eta []float64) bool {
	if _, ok := survival.Risk(eta[0], m.reference); !ok || math.IsNaN(m.reference) {
		return false
	}
	eta[0] = math.Exp(eta[0] - m.reference)
	return true
}

// Class returns the class that a row's probabilities predict, or "" if they are missing.
func (m *RowModel) Class(probability []float64) string {
	if math.IsNaN(probability[0]) {
		return ""
	}
	return m.result.Classes[m.result.classOf(probability, 1)]
}
