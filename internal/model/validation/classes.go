package validation

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// classes returns the names of the confusion table's rows, or nil if there is no such table.
func (v *Rows) classes() []string {
	if classes := v.Result.ClassNames(); len(classes) == len(v.Scores.Confusion) {
		return classes
	}
	return nil
}

// Confusion returns the weight of each observed class by predicted class, with its recall and precision.
func (v *Rows) Confusion() (*dataframe.Frame, error) {
	classes := v.classes()
	if classes == nil {
		return nil, unsuited("a confusion table needs a model of classes; see this one's actual against expected")
	}
	names := model.Map(classes, func(class string) string { return "predicted[" + class + "]" })
	t := newTable([]string{"observed"}, append(names, "recall", "precision")...)
	for k, weights := range v.Scores.Confusion {
		recall, precision := v.recallAndPrecision(k)
		t.add(classes[k:k+1], append(slices.Clip(weights), recall, precision)...)
	}
	return t.frame()
}

// recallAndPrecision returns the shares of a class's observed and of its predicted weight that are right.
func (v *Rows) recallAndPrecision(class int) (recall, precision float64) {
	confusion := v.Scores.Confusion
	var observed, predicted float64
	for k := range confusion {
		observed += confusion[class][k]
		predicted += confusion[k][class]
	}
	return confusion[class][class] / observed, confusion[class][class] / predicted
}

// PrecisionRecall returns what each distinct probability would do as a threshold, for each class.
func (v *Rows) PrecisionRecall() (*dataframe.Frame, error) {
	if v.classes() == nil {
		return nil, unsuited("ROC and precision-recall curves need a binomial or multinomial model; " +
			"see this one's calibration or residuals")
	}
	outcomes, err := v.outcomes()
	if err != nil {
		return nil, err
	}
	heading, cells := v.outputLabels()
	t := newTable(heading, "threshold", "flagged", "precision", "recall", "false_positive_rate")
	for k := range outcomes {
		cuts := score.CutsOf(outcomes[k])
		all := cuts.All()
		for _, c := range cuts {
			t.add(cells[k], c.Predicted, c.Weight/all.Weight, c.Events/c.Weight,
				c.Events/all.Events, c.Others/all.Others)
		}
	}
	return t.frame()
}

// decisions returns those that a threshold can make on these rows, which must have both classes.
func (v *Rows) decisions() (score.Cuts, error) {
	if err := v.Result.CheckTwoClasses(); err != nil {
		return nil, err
	}
	outcomes, err := v.outcomes()
	if err != nil {
		return nil, err
	}
	cuts := score.CutsOf(outcomes[0])
	if all := cuts.All(); all.Events == 0 || all.Others == 0 {
		return nil, model.BadOption("Threshold", "the rows are all of one class; choose it on rows that have both")
	}
	return cuts.Thresholds(), nil
}

// ThresholdForCost returns the threshold whose mistakes on these rows cost least. Of several, it is the highest.
func (v *Rows) ThresholdForCost(falsePositive, falseNegative float64) (fitted.Threshold, error) {
	if !(falsePositive > 0 && falseNegative > 0) || math.IsInf(falsePositive+falseNegative, 0) {
		return fitted.Threshold{}, model.BadOption("Threshold",
			"the costs are %g and %g; give two finite costs above 0", falsePositive, falseNegative)
	}
	decisions, err := v.decisions()
	if err != nil {
		return fitted.Threshold{}, err
	}
	// The cost is this, plus that of missing every event.
	net := func(c score.Cut) float64 { return falsePositive*c.Others - falseNegative*c.Events }
	best := slices.MinFunc(decisions, func(a, b score.Cut) int { return cmp.Compare(net(a), net(b)) })
	if best.Weight == 0 || best == decisions.All() {
		v.options.Warn("at these costs it is cheapest to predict one class for every row, so the model does not help")
	}
	return v.threshold(best, fmt.Sprintf("the least cost, at %g for a false positive and %g for a false negative",
		falsePositive, falseNegative)), nil
}

// ThresholdForRecall returns the highest threshold that flags at least the given share of these rows' events.
func (v *Rows) ThresholdForRecall(recall float64) (fitted.Threshold, error) {
	if !(recall > 0 && recall <= 1) {
		return fitted.Threshold{}, model.BadOption("Threshold",
			"the recall is %g; give a share above 0, up to 1", recall)
	}
	decisions, err := v.decisions()
	if err != nil {
		return fitted.Threshold{}, err
	}
	const rounding = 1e-12
	events := v.Scores.Confusion[1][0] + v.Scores.Confusion[1][1]
	at := slices.IndexFunc(decisions, func(c score.Cut) bool { return c.Events >= (recall-rounding)*events })
	if at < 0 {
		return fitted.Threshold{}, model.BadOption("Threshold",
			"some events have a probability of 0, so none reaches a recall of %g; "+
				"ask for less, or use a larger λ", recall)
	}
	return v.threshold(decisions[at], fmt.Sprintf("a recall of %g", recall)), nil
}

// threshold records the aim for which a decision was chosen, and on what.
func (v *Rows) threshold(decision score.Cut, aim string) fitted.Threshold {
	rows := "row"
	if v.OutOfFold {
		rows = "out-of-fold row"
	}
	return fitted.Threshold{
		Probability: decision.Predicted, Lambda: v.Result.Chosen.Lambda,
		Reason: "chosen on " + document.Plural(v.Scores.Rows, rows) + " for " + aim,
	}
}
