package plot

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A verdict says in plain words how good a model is.
type verdict struct {
	Headline string
	Meter    *meter
	More     []string
	Source   string // of the scores
	Picture  template.HTML
}

// A meter places a score between that of a guess and that of a perfect model.
type meter struct {
	Percent      int
	Worst, Ideal string
}

// percent spells a share in whole per cent, or with a decimal where that would read as none or all.
func percent(share float64) string {
	if share > 0 && share < 0.01 || share > 0.99 && share < 1 {
		return document.Percent(min(share, 0.999))
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// score sets the headline, with a meter that runs from guess to 1.
func (v *verdict) score(headline string, value, guess float64, worst string) {
	filled := 0
	if value-guess > 0.001*(1-guess) {
		filled = int(math.Round(100 * (value - guess) / (1 - guess)))
	} else {
		headline = "It does no better than " + strings.ToLower(worst) + "."
	}
	v.Headline, v.Meter = headline, &meter{filled, worst + ", " + percent(guess), "Perfect, 100%"}
}

const sameForAll = "One guess for all"

// ranks reports an AUC or a concordance, which is the share of pairs that are put in order.
func (v *verdict) ranks(res *lariat.Result, share float64) {
	pair := "Of two cases with different outcomes, it tells which is which "
	if describe(res).Response == family.EventTimes {
		pair = "Of two cases, it tells which has the event first "
	}
	v.score(pair+percent(share)+" of the time.", share, 0.5, "Tossing a coin")
}

// explains reports a share of the deviance, which under least squares is that of the variance.
func (v *verdict) explains(res *lariat.Result, share float64) {
	if describe(res).Quadratic {
		v.score("It accounts for "+percent(share)+" of the variation between cases.", share, 0, sameForAll)
		return
	}
	v.score("It removes "+percent(share)+" of the uncertainty about each case.", share, 0, sameForAll)
	v.More = append(v.More, "That is the share of deviance explained.")
	if share > 0 && share < 0.5 {
		v.More = append(v.More, "Where single outcomes are mostly chance, it is low even for a useful model.")
	}
}

// misses reports a mean error, if there is one response.
func (v *verdict) misses(res *lariat.Result, typical float64) {
	switch {
	case len(res.Outputs()) > 1 || res.Classes() != nil || !numeric.Finite(typical):
	case logarithmOf(res).Of != "":
		share := logarithmOf(res).Inverse(typical) - 1
		v.More = append(v.More, "A prediction is typically off by about "+plain(100*share, 2)+"%.")
	default:
		v.More = append(v.More, "A prediction is typically off by about "+plain(typical, 2)+".")
	}
}

// judge takes its scores from the validation, if there is one, whose rows the model may have seen.
func (r Report) judge(v *lariat.Validation, seen bool) (verdict, error) {
	// A quantile is not meant to match the mean, so the scores of a validation would slander it.
	if v == nil || describe(r.Result).Quantiles != nil {
		return withoutRows(r.Result), nil
	}
	out, n := validated(v), document.Plural(v.Scores().Rows, "row")
	switch {
	case v.OutOfFold():
		out.Source = "Measured on " + n + ", each predicted by a model that had not seen it."
	case seen:
		out.Source = "Measured on the " + n + " that it was fitted to, which flatters it. " + optimism(r.Result, v)
	default:
		out.Source = "Measured on " + n + " supplied for this report: a fair test if it was not fitted to them."
	}
	if out.Headline == "" {
		out.Headline = "See its scores below."
	}
	if describe(r.Result).Quadratic {
		out.More = append(out.More, intervalInWords(v))
	}
	var err error
	out.Picture, err = inline(func() (*Figure, error) { return fifths(v) })
	return out, err
}

// optimism says how the score of cross-validation differs from that on the training rows.
func optimism(res *lariat.Result, v *lariat.Validation) string {
	curve, k := placeOnCurve(res)
	if k < 0 {
		return ""
	}
	measure, ok := res.CV().Measure.(cv.Standard)
	own, scored := v.Scores().Measures[measure]
	if !ok || !scored || own <= 0 || measure == cv.Deviance && describe(res).Response == family.EventTimes {
		return ""
	}
	worse := curve.Mean[k]/own - 1
	if measure.Maximize() {
		worse = -worse
	}
	if worse < 0.005 {
		return "On rows held out from the fit it scored about the same."
	}
	return "On rows held out from the fit it scored " + plain(100*worse, 2) + "% worse."
}

// validated chooses the scores that are easiest to put in words.
func validated(v *lariat.Validation) (out verdict) {
	res, s := v.Result(), v.Scores()
	auc, hasAUC := s.Measures[cv.AUC]
	concordance, hasConcordance := s.Measures[cv.Concordance]
	switch {
	case hasAUC && len(s.Confusion) == 2:
		out.ranks(res, auc)
	case s.Confusion != nil:
		out.classifies(s.Confusion)
	case hasConcordance && describe(res).Response == family.EventTimes:
		out.ranks(res, concordance)
	case !hasIdentityLink(describe(res)) && out.separates(v):
	case len(s.R2) > 0:
		r2 := 0.0
		for _, own := range s.R2 {
			r2 += own / float64(len(s.R2))
		}
		out.score("It accounts for "+percent(r2)+" of the variation between cases.", r2, 0, sameForAll)
		out.misses(res, s.Measures[cv.MAE])
	}
	return out
}

// classifies sets the share of right answers beside that of always naming the commonest class.
func (v *verdict) classifies(confusion [][]float64) {
	var right, total, commonest float64
	for k, row := range confusion {
		sum := 0.0
		for _, w := range row {
			sum += w
		}
		right, total, commonest = right+row[k], total+sum, max(commonest, sum)
	}
	v.score("It names the right class "+percent(right/total)+" of the time.", right/total, commonest/total, sameForAll)
}

// separates compares the outcomes at the two ends of the predictions, for rates and costs, whose
// single rows are mostly noise. It reports whether it could.
func (v *verdict) separates(rows *lariat.Validation) bool {
	table, err := rows.Lift(5)
	if err != nil || len(rows.Result().Outputs()) > 1 || numbersIn(table, "ratio") == nil || table.Len() < 2 {
		return false
	}
	means := numbersIn(table, "actual_mean")
	low, high := means[0], means[len(means)-1]
	switch {
	case high <= low:
		v.Headline = "It does not tell high cases from low ones."
	case low == 0:
		v.Headline = "The cases that it ranks highest averaged " + plain(high, 2) + ", and the lowest 0."
	default:
		v.Headline = "The cases that it ranks highest had " + plain(high/low, 2) + " times as much as the lowest."
	}
	var actual, expected float64
	for i, a := range numbersIn(table, "actual") {
		actual, expected = actual+a, expected+numbersIn(table, "expected")[i]
	}
	v.More = append(v.More, "In all it predicted "+plain(expected, 4)+", and the true total was "+plain(actual, 4)+".")
	return true
}

// withoutRows judges a model by its cross-validated curve if it can, and otherwise by its fit.
func withoutRows(res *lariat.Result) (out verdict) {
	if curve, k := placeOnCurve(res); k >= 0 {
		out.fromCurve(res, curve, k)
	}
	switch {
	case out.Headline != "":
		out.Source = "Measured by cross-validation, on rows held out from the fit."
	case describe(res).Response == family.EventTimes: // whose share of the deviance falls as the rows grow
		out.Headline = "That cannot be said from the model alone."
		out.Source = "Give the report some data to test it on."
	default:
		out.explains(res, res.Solution().Explained)
		out.Source = "Measured on the rows that it was fitted to, which flatters it."
	}
	return out
}

// fromCurve words point k of a curve, unless its measure has no plain meaning.
func (v *verdict) fromCurve(res *lariat.Result, curve cv.Curve, k int) {
	measure, standard := res.CV().Measure.(cv.Standard)
	mean, null, facts := curve.Mean[k], math.NaN(), describe(res)
	// The score of no predictors is the curve's first, unless the path starts with some.
	if curve.Nonzero[0] == 0 {
		null = curve.Mean[0]
	} else if measure == cv.Deviance && facts.Additive || measure == cv.MSE && facts.Quadratic {
		null = res.Path().NullDeviance
	} else if measure == cv.Pinball {
		null = res.Path().NullDeviance / 2
	}
	switch {
	case !standard || !numeric.Finite(mean):
	case measure == cv.AUC || measure == cv.Concordance:
		v.ranks(res, mean)
	case !(null > 0) || measure.Maximize():
	case measure == cv.Misclassification:
		v.score("It names the right class "+percent(1-mean)+" of the time.", 1-mean, 1-null, sameForAll)
	case measure == cv.Deviance && facts.Response == family.EventTimes:
		// This deviance is per event, so 1 − exp(−gain) is what R² would be for normal errors.
		share := -math.Expm1(mean - null)
		headline := "It accounts for about " + percent(share) + " of the variation in when events happen."
		v.score(headline, share, 0, sameForAll)
	case measure == cv.Deviance || measure == cv.MSE && facts.Quadratic:
		v.explains(res, 1-mean/null)
		if facts.Quadratic {
			v.misses(res, math.Sqrt(mean))
		}
	default:
		gain := 1 - mean/null
		v.score("Its errors are "+percent(gain)+" smaller than those of one guess for all.", gain, 0, sameForAll)
		if measure == cv.MAE {
			v.misses(res, mean)
		}
	}
}

// placeOnCurve returns the cross-validated curve through the point where res stands, and
// that point's index, or −1.
func placeOnCurve(res *lariat.Result) (cv.Curve, int) {
	if res.CV() == nil {
		return cv.Curve{}, -1
	}
	chosen, best := res.Solution(), res.CV().Curves[res.CV().Min.Curve]
	for _, curve := range res.CV().Curves {
		k := slices.Index(curve.Lambda, chosen.Lambda)
		if k < 0 || k >= len(res.Path().Solutions) || curve.Alpha != best.Alpha || curve.Concavity != best.Concavity {
			continue
		}
		if blend, err := res.Path().Solutions[k].Blend(curve.Gamma); err == nil && blend.Deviance == chosen.Deviance {
			return curve, k
		}
	}
	return cv.Curve{}, -1
}
