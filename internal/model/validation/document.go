package validation

import (
	"maps"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/text/document"
)

var measureLabels = map[cv.Standard]string{
	cv.Deviance: "Deviance", cv.MSE: "MSE", cv.MAE: "MAE", cv.Misclassification: "Error rate",
	cv.AUC: "AUC", cv.Concordance: "Concordance", cv.PRAUC: "Average precision", cv.Gini: "Gini",
	cv.Pinball: "Pinball loss", cv.NLL: "−Log-likelihood",
}

// Document lays out the scores, with any confusion table, and a Cox model's scores at the
// times. Without times it takes the quartiles of the event times, if the rows allow that.
func (v *Rows) Document(times []float64) document.Document {
	r, s := v.Result, v.Scores
	doc := document.Document{Title: "Scores", Warnings: slices.Clone(v.Warnings)}
	rows := document.Count(s.Rows) + " scored"
	left := " left out for missing values or no weight"
	if v.OutOfFold {
		doc.Title, left = "Out-of-fold scores", " incomplete, without weight or never held out"
		doc.Notes = append(doc.Notes, "each row is predicted by the fold that held it out; "+
			"the same folds chose λ, which flatters the scores a little")
	}
	doc.Title += " at λ = " + document.Number(r.Chosen.Lambda)
	if n := v.evaluation.Len() - s.Rows; n > 0 {
		rows += ", " + document.Count(n) + left
	}
	doc.Add("Rows", rows)
	if name := v.weightsColumn(); name != "" {
		doc.Add("Weights", name)
	}
	for _, m := range slices.Sorted(maps.Keys(s.Measures)) {
		doc.Add(measureLabels[m], document.Number(s.Measures[m]))
	}
	if t, ok := v.totals(); ok {
		if t.NormalisedGini != nil {
			doc.Add("Normalised Gini", document.Number(float64(*t.NormalisedGini)))
		}
		doc.Add("Actual / expected", amount(float64(t.Actual))+" / "+document.Number(float64(t.Expected))+" = "+
			document.Number(float64(t.Actual/t.Expected)))
	}
	for k, output := range r.Outputs()[:len(s.RMSE)] {
		output = " of " + output
		if len(s.RMSE) == 1 {
			output = ""
		}
		doc.Add("RMSE"+output, document.Number(s.RMSE[k]))
		if s.R2 != nil {
			doc.Add("R²"+output, document.Number(s.R2[k]))
		}
	}
	v.describeOriginal(&doc)
	v.describeQuantiles(&doc)
	v.describeClasses(&doc)
	v.describeTimes(&doc, times)
	return doc
}

// weightsColumn names that by which the rows count, if there is one.
func (v *Rows) weightsColumn() string {
	if v.options.Weights != nil {
		return *v.options.Weights
	}
	if v.frame != nil && slices.Contains(v.frame.Names(), v.Result.Weights) {
		return v.Result.Weights
	}
	return ""
}

// describeClasses adds any threshold and confusion table.
func (v *Rows) describeClasses(doc *document.Document) {
	classes := v.classes()
	if classes == nil {
		return
	}
	if v.Threshold != 0 {
		doc.Add("Threshold", v.Result.Threshold.String())
	}
	if note := v.Result.ClassWeightsNote(); note != "" {
		doc.Notes = append(doc.Notes, note)
	}
	var t document.Table
	t.Header = slices.Concat([]string{"Observed, predicted as"}, classes, []string{"Recall", "Precision"})
	for k, weights := range v.Scores.Confusion {
		row := []string{classes[k]}
		for _, w := range weights {
			row = append(row, amount(w))
		}
		recall, precision := v.recallAndPrecision(k)
		t.Rows = append(t.Rows, append(row, document.Number(recall), document.Number(precision)))
	}
	doc.Tables = append(doc.Tables, t)
}

// describeTimes adds a Cox model's scores at some times. If it was asked for them and cannot, it says why.
func (v *Rows) describeTimes(doc *document.Document, times []float64) {
	asked := times != nil
	if !asked && v.checkCox() == nil {
		times = v.EventQuantiles(0.25, 0.5, 0.75)
	}
	if times == nil {
		return
	}
	frame, err := v.warningTo(&doc.Warnings).AtTimes(times...)
	if err == nil {
		t := Tabulate(frame)
		t.Header = []string{"Time", "At risk", "Survival", "AUC", "Brier", "Null Brier", "Integrated Brier"}
		if v.Result.Describe().CompetingRisks {
			t.Header[2] = "Incidence"
		}
		doc.Tables = append(doc.Tables, t)
	} else if asked {
		doc.Warnings = append(doc.Warnings, model.Unprefixed(err))
	}
}

// warningTo returns v with its further warnings added to a list.
func (v *Rows) warningTo(list *[]string) *Rows {
	other := *v
	other.options.Warn = func(warning string) { *list = append(*list, warning) }
	return &other
}

// Tabulate spells every cell of a frame.
func Tabulate(frame *dataframe.Frame) document.Table {
	t := document.Table{Header: frame.Names(), Rows: make([][]string, frame.Len())}
	for _, name := range t.Header {
		c, _ := frame.Column(name) // The name is the frame's own.
		values, spell := c.Floats(), amount
		if slices.ContainsFunc(values, func(v float64) bool { return !isWhole(v) && !math.IsNaN(v) }) {
			spell = document.Number
		}
		for i := range t.Rows {
			if c.Kind() == dataframe.Number {
				t.Rows[i] = append(t.Rows[i], spell(values[i]))
			} else {
				t.Rows[i] = append(t.Rows[i], c.Cell(i))
			}
		}
	}
	return t
}

func isWhole(v float64) bool { return v == math.Trunc(v) && math.Abs(v) < 1e15 }

// amount spells a sum of weights, as a count if it is whole.
func amount(v float64) string {
	if isWhole(v) {
		return document.Count(int(v))
	}
	return document.Number(v)
}

// totals are the sums of one response that is never negative.
type totals struct {
	Actual   document.Nullable `json:"actual"`
	Expected document.Nullable `json:"expected"`
	// NormalisedGini is a share of the best possible. The Gini of two classes is that already.
	NormalisedGini *document.Nullable `json:"normalised_gini,omitempty"`
}

// totals returns them for a model that has a Gini.
func (v *Rows) totals() (t totals, ok bool) {
	gini, ok := v.Scores.Measures[cv.Gini]
	if !ok {
		return t, false
	}
	outcomes, err := v.outcomes()
	if err != nil || len(outcomes) > 1 {
		return t, false
	}
	s := score.Summarise(outcomes[0], false)
	t.Actual, t.Expected = document.Nullable(snap(s.Weight*s.Observed)), document.Nullable(s.Weight*s.Predicted)
	if v.classes() == nil {
		t.NormalisedGini = new(document.Nullable(gini / score.BestGini(outcomes[0])))
	}
	return t, true
}
