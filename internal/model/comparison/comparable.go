package comparison

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// checkComparable refuses models whose scores would not mean the same. If their responses are
// transforms of one quantity, it settles that they are scored on its scale.
func (c *Comparison) checkComparable(entries []entry) error {
	first := entries[0]
	for m, e := range entries {
		if err := c.checkObserved(first, e, m); err != nil {
			return err
		}
	}
	if c.original != "" {
		return c.checkOriginal(entries)
	}
	if err := checkLikelihoods(entries, c.Measure); err != nil {
		return err
	}
	m := firstUnlike(entries, c.Measure)
	if m < 0 {
		return nil
	}
	if entries[m].Describe().ForScale != nil {
		return model.BadOption("Measure", "model %d (%s) sets its loss from its own residuals, so its %v compares "+
			"with no other; give the family its parameter, or %s",
			m+1, entries[m].FamilyName(), c.Measure, advice(entries))
	}
	return model.BadOption("Measure", "the %v of model 1 (%s) and that of model %d (%s) are on different scales, "+
		"so their difference would mean nothing; %s",
		c.Measure, first.FamilyName(), m+1, entries[m].FamilyName(), advice(entries))
}

// checkObserved refuses a model b, of index m, that does not predict what the first does.
func (c *Comparison) checkObserved(a, b entry, m int) error {
	differ := func(format string, args ...any) error {
		return model.Errorf("models 1 and %d cannot be compared, since %s", m+1, fmt.Sprintf(format, args...))
	}
	switch {
	case !proportional(a.weights, b.weights):
		return differ("their rows have different weights; give all the same")
	case a.HasEvent() && b.HasEvent() && a.Classes[0] == b.Classes[1] && a.Classes[1] == b.Classes[0]:
		return differ("their events are %s and %s; give all the same", a.Classes[1], b.Classes[1])
	case sameResponse(a.y, b.y) && !slices.Equal(a.y.Strata(), b.y.Strata()) && !scoresCurves(c.Measure):
		return model.BadOption("Measure", "models 1 and %d have different strata, and the %v of each is taken "+
			"within its own, so their difference would mean nothing; use brier, or at a time, brier:T or auc:T",
			m+1, c.Measure)
	case sameResponse(a.y, b.y):
		return nil
	case !sameOriginal(a, b):
		return differ("they predict different responses, %s and %s; give all the same",
			strings.Join(a.Responses, ", "), strings.Join(b.Responses, ", "))
	}
	c.original = cmp.Or(a.Schema.Formula().Transforms()[0].Of, a.Responses[0])
	return nil
}

// scoresCurves reports whether a measure judges predicted chances of survival, which mean the same in any strata.
func scoresCurves(measure cv.Measure) bool {
	switch measure.(type) {
	case cv.BrierAt, cv.AUCAt:
		return true
	}
	return measure == cv.Brier
}

// checkOriginal refuses what cannot be scored on the original scale.
func (c *Comparison) checkOriginal(entries []entry) error {
	if c.Measure != cv.MSE && c.Measure != cv.MAE {
		return model.BadOption("Measure", "the models predict %s on different scales, so the difference in %v would "+
			"mean nothing; use mse or mae, which are then taken on the scale of %s", c.original, c.Measure, c.original)
	}
	if entries[0].Options.Repeats > 1 {
		return model.BadOption("Repeats",
			"models on different scales are compared on one draw of the folds; leave it out")
	}
	return nil
}

// near allows for rounding in numbers of about the given size.
func near(a, b, size float64) bool { return math.Abs(a-b) <= 1e-9*(math.Abs(a)+math.Abs(size)) }

// proportional reports whether two sets of weights, of one length, have the same ratios.
func proportional(a, b []float64) bool {
	topA, topB := slices.Max(a), slices.Max(b)
	return slices.EqualFunc(a, b, func(v, w float64) bool { return near(v/topA, w/topB, 0) })
}

// observed returns a response's columns. Two classes are one column, as if they were 0 and 1.
func observed(y family.Response) (columns [][]float64) {
	if start, stop := y.Times(); y.Events() != nil {
		return [][]float64{start, stop}
	}
	for k := range y.Width() {
		columns = append(columns, y.Column(k))
	}
	if y.Labels() != nil && y.Width() == 2 {
		return columns[1:]
	}
	return columns
}

func sameResponse(a, b family.Response) bool {
	same := func(u, v []float64) bool {
		return slices.EqualFunc(u, v, func(x, y float64) bool { return near(x, y, 0) })
	}
	return slices.Equal(a.Events(), b.Events()) && slices.Equal(a.Competing(), b.Competing()) &&
		slices.EqualFunc(observed(a), observed(b), same)
}

// sameOriginal reports whether two single responses are equal once their transforms are undone.
func sameOriginal(a, b entry) bool {
	if a.Classes != nil || b.Classes != nil || a.y.Width() != 1 || b.y.Width() != 1 {
		return false
	}
	f, g := a.Schema.Formula().Transforms()[0], b.Schema.Formula().Transforms()[0]
	return slices.EqualFunc(a.y.Column(0), b.y.Column(0), func(u, v float64) bool {
		return near(f.Inverse(u), g.Inverse(v), math.Abs(f.Shift)+math.Abs(g.Shift))
	})
}

// firstUnlike returns the first model that the measure scores on another scale than model 0, or −1.
// Errors of the mean are summed over the outputs, a deviance is each family's own, and Gini's
// index takes the exposure from the offset. Any other measure sees only the predictions.
func firstUnlike(entries []entry, measure cv.Measure) int {
	first := entries[0]
	return slices.IndexFunc(entries, func(e entry) bool {
		switch measure {
		case cv.Deviance, cv.Pinball:
			if e.Describe().ForScale != nil || score.EstimatesSpread(e.Describe()) {
				return true // each model takes a scale of its own
			}
			return !sameLoss(first, e) && !sameSaturated(first, e)
		case cv.NLL: // A density is no probability.
			return e.Describe().FreeDispersion != first.Describe().FreeDispersion
		case cv.MSE, cv.MAE:
			return first.means() != e.means()
		case cv.Gini:
			return !slices.Equal(first.offset, e.offset)
		}
		return false
	})
}

// advice names the measures that suit every model, and mean the same for all.
func advice(entries []entry) string {
	suited := map[cv.Standard]int{}
	for _, e := range entries {
		scores, err := cv.Evaluate(cv.Predictions{Family: e.settled(), Y: e.y, Weights: e.weights, Link: e.probe(0)})
		if err != nil {
			continue
		}
		for measure := range scores.Measures {
			suited[measure]++
		}
	}
	var names []string
	for _, measure := range slices.Sorted(maps.Keys(suited)) {
		if suited[measure] == len(entries) && firstUnlike(entries, measure) < 0 {
			names = append(names, measure.String())
		}
	}
	if names == nil {
		return "no built-in measure suits them all, so give them one family"
	}
	return "use " + series(names, "or")
}

// probe returns arbitrary linear predictors for the rows, in a pattern that the seed shifts.
func (e entry) probe(seed float64) []float64 {
	loss, _ := e.Family.Loss(e.y, e.weights) // The family accepted these rows when it was bound.
	link := make([]float64, e.y.Len()*loss.Outputs())
	for at := range link {
		link[at] = 1 + (0.5+seed)*math.Sin(float64(at)+seed)
	}
	return link
}

// lossAt returns half the deviance, under the given weights.
func (e entry) lossAt(weights, link []float64) float64 {
	loss, _ := e.Family.Loss(e.y, weights)
	return loss.Gradient(make([]float64, len(link)), link)
}

// sameLoss reports whether two families behave as one on these rows, as the Poisson and
// the Tweedie of power 1 do. It judges each family at the parameters that it was given.
func sameLoss(a, b entry) bool {
	for _, seed := range []float64{0, 0.4, 5} {
		link := a.probe(seed)
		if len(link) != len(b.probe(seed)) {
			return false
		}
		if u, v := a.lossAt(a.weights, link), b.lossAt(a.weights, link); u != v && !near(u, v, 0) {
			return false
		}
	}
	return true
}

// sameSaturated reports whether both deviances are −2 times a log-likelihood, measured from the same
// saturated one. They then compare as likelihoods do, whatever the links or the number of outputs.
func sameSaturated(a, b entry) bool {
	saturated := func(e entry) (value, size float64) {
		d, link := e.Describe(), e.probe(0)
		if d.LogLikelihood == nil || d.FreeDispersion {
			return math.NaN(), 0
		}
		ones := slices.Repeat([]float64{1}, e.y.Len())
		loss := e.lossAt(ones, link)
		return d.LogLikelihood(e.y, ones, link) + loss, loss
	}
	u, size := saturated(a)
	v, _ := saturated(b)
	return near(u, v, size)
}
