package cv

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/stats/survival"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// Scores describe how well a model predicts some rows. All are weighted.
type Scores struct {
	// Rows counts the rows of positive weight.
	Rows int
	// Measures holds each built-in measure that has a value for these rows.
	Measures map[Standard]float64
	// RMSE and R2 have a value for each numeric response, and are nil for classes
	// and survival times. R2 compares the squared error with that of these rows'
	// own mean, so it may be negative; it is nil if a response is constant.
	RMSE, R2 []float64
	// Confusion[a][b] is the weight of the rows of class a that were predicted to
	// be of class b. It is nil unless the model is of classes. A binomial event is class 1.
	Confusion [][]float64
}

// String lists the measures on one line, as in "120 rows: deviance 0.9731, auc 0.8125".
func (s *Scores) String() string {
	var parts []string
	for _, m := range slices.Sorted(maps.Keys(s.Measures)) {
		parts = append(parts, m.String()+" "+document.Number(s.Measures[m]))
	}
	return document.Plural(s.Rows, "row") + ": " + strings.Join(parts, ", ")
}

// Evaluate scores predictions by every measure that suits them.
func Evaluate(p Predictions) (*Scores, error) {
	p, rows, err := p.prepare()
	if err != nil {
		return nil, err
	}
	s := &Scores{Rows: p.Y.Len(), Measures: map[Standard]float64{}}
	// Numbers that happen to lie in [0, 1] are not classes, unless the family says so.
	classes := rows.Classes() > 0 &&
		(family.Describe(p.Family).Response.HasClasses() || p.Y.Labels() != nil || score.Totals(p.Family, p.Y) != nil)
	// Likewise, numbers that happen to be positive are not amounts.
	amounts := classes || score.HasLogLink(family.Describe(p.Family))
	for m := range Standard(len(measureNames)) {
		ofClasses := m == Misclassification || m == AUC || m == PRAUC
		if m.suits(p.Y, rows) != nil || ofClasses && !classes || m == Gini && !amounts || m == Brier {
			continue
		}
		if m == NLL && classes { // Their deviance says as much.
			continue
		}
		if value := m.of(p, rows); !math.IsNaN(value) {
			s.Measures[m] = value
		}
	}
	if classes {
		s.Confusion = rows.Confusion(p.Link)
	} else if rows.HasMean() {
		variances := rows.Variances()
		for k, mse := range rows.SquaredErrors(p.Link) {
			s.RMSE = append(s.RMSE, math.Sqrt(mse))
			if !slices.Contains(variances, 0) {
				s.R2 = append(s.R2, 1-mse/variances[k])
			}
		}
	}
	return s, nil
}

// Score implements [Measure].
func (m Standard) Score(p Predictions) (float64, error) {
	if m == Brier {
		return scoreOwnCurves(m, p)
	}
	p, rows, err := p.prepare()
	if err != nil {
		return 0, err
	}
	if err := m.suits(p.Y, rows); err != nil {
		return 0, err
	}
	value := m.of(p, rows)
	if math.IsNaN(value) {
		return 0, fmt.Errorf("cv: %w: %s", ErrUndefined, needs(m))
	}
	return value, nil
}

// suitsRows is suits for rows that have yet to be prepared. It passes rows that the
// family refuses, since the fit knows best what is wrong with them.
func (m Standard) suitsRows(p Predictions) error {
	byClass, _ := score.ByClass(p.Family, p.Y.Width())
	rows, err := score.New(byClass, p.Y, p.Weights)
	if err != nil {
		return nil
	}
	return m.suits(p.Y, rows)
}

// suits reports a measure that means nothing for this kind of response.
func (m Standard) suits(y family.Response, rows *score.Rows) error {
	var want string
	switch {
	case int(m) >= len(measureNames):
		return badOption("Measure", "%v is not a measure; use one of the package's constants", m)
	case (m == MSE || m == MAE) && !rows.HasMean():
		want = "a response that has a predicted mean"
	case m == Misclassification && rows.Classes() == 0:
		want = "classes"
	case (m == AUC || m == PRAUC) && rows.Classes() != 2:
		want = "two classes"
	case m == Gini && !rows.HasAmounts():
		want = "two classes, or one response that is never negative"
	case m == Concordance && y.Events() == nil:
		want = "survival times"
	case m == NLL && !rows.HasLikelihood():
		want = "counts, classes, or amounts under an estimated Tweedie power"
	case m == Pinball && !rows.OfQuantiles():
		want = "the quantile family"
	default:
		return nil
	}
	return badOption("Measure", "%v is for %s; use deviance, which suits every family", m, want)
}

// of scores p, which rows was made from. It returns NaN where the measure is undefined.
func (m Standard) of(p Predictions, rows *score.Rows) float64 {
	switch m {
	case MSE:
		return kernel.Sum(rows.SquaredErrors(p.Link))
	case MAE:
		return rows.AbsoluteError(p.Link)
	case NLL:
		return -rows.MeanLogLikelihood(p.Y, p.Weights, p.Link)
	case Pinball:
		return rows.Deviance(p.Link) / 2
	case Misclassification:
		return rows.Misclassification(p.Link)
	case AUC:
		return rows.AUC(p.Link)
	case PRAUC:
		return score.CutsOf(rows.Outcomes(p.Link, nil, rows.Outputs()-1)).AveragePrecision()
	case Gini:
		if family.Describe(p.Family).Response.HasClasses() {
			return 2*rows.AUC(p.Link) - 1
		}
		return score.CutsOf(rows.Outcomes(p.Link, p.Offset, 0)).Gini()
	case Concordance:
		c, err := survival.Concordance(p.Y, p.Weights, p.Link)
		if err != nil {
			return math.NaN()
		}
		return c
	}
	if p.Y.Events() != nil { // The deviance of survival times is per event.
		return rows.Deviance(p.Link) * rows.Weight() / score.EventWeight(p.Y, p.Weights)
	}
	return rows.Deviance(p.Link)
}

// needs says what rows must have for m to have a value.
func needs(m Measure) string {
	if _, ok := m.(AUCAt); ok {
		return m.String() + " needs an event by then, and a survivor, among the rows scored together"
	}
	switch m {
	case AUC, PRAUC:
		return m.String() + " needs both classes among the rows scored together"
	case Gini:
		return "gini needs both classes, or a response above 0, among the rows scored together"
	case Concordance:
		return "concordance needs an event that another of the rows scored together outlives"
	case Deviance:
		return "the deviance of survival times needs an event among the rows scored together"
	}
	return fmt.Sprintf("%v has no value for the rows scored together", m)
}

// prepare checks p, and returns it without its rows of weight 0.
func (p Predictions) prepare() (Predictions, *score.Rows, error) {
	if identity.IsNil(p.Family) {
		return p, nil, errors.New("cv: the predictions have no family; give the one in the fitted path")
	}
	p.Family = family.Resolve(p.Family, p.Y)
	if family.Describe(p.Family).Parameters != nil {
		return p, nil, errors.New("cv: the family has parameters of its own to estimate; " +
			"give the one that family.At returns for the solution's")
	}
	loss, err := p.Family.Loss(p.Y, p.Weights)
	if errors.Is(err, family.ErrNoEvents) {
		return p, nil, fmt.Errorf("cv: %w: %w", ErrUndefined, err)
	} else if err != nil {
		return p, nil, err
	}
	n := p.Y.Len()
	if len(p.Link) != n*loss.Outputs() {
		return p, nil, fmt.Errorf("cv: there are %d predictions; give %d for each of the response's %d rows",
			len(p.Link), loss.Outputs(), n)
	}
	if p.Offset != nil && len(p.Offset) != len(p.Link) {
		return p, nil, fmt.Errorf("cv: there are %d offsets; give one for each of the %d predictions, or none",
			len(p.Offset), len(p.Link))
	}
	if !(p.Threshold >= 0 && p.Threshold <= 1) {
		return p, nil, fmt.Errorf("cv: the threshold is %v; give a probability, or 0 for none", p.Threshold)
	}
	keep := positive(score.Weights(p.Family, p.Y, p.Weights))
	if len(keep) == 0 {
		return p, nil, errors.New("cv: there is nothing to score; give a row of positive weight")
	}
	p.Y, p.Weights, p.Link = p.Y.Subset(keep), numeric.Pick(p.Weights, keep), pick(nil, p.Link, n, keep)
	p.Offset = pick(nil, p.Offset, n, keep)
	if at := numeric.FirstNonFinite(p.Link); at >= 0 {
		return p, nil, fmt.Errorf("cv: row index %d: the prediction is %v; drop the row or give it weight 0",
			keep[at%len(keep)], p.Link[at])
	}
	byClass, linksOf := score.ByClass(p.Family, p.Y.Width())
	p.Family, p.Link = byClass, linksOf(p.Link)
	if len(p.Offset) != len(p.Link) {
		p.Offset = nil // which is no part of any one class's link
	}
	rows, err := score.New(p.Family, p.Y, p.Weights)
	if err == nil {
		rows.SetThreshold(p.Threshold)
	}
	return p, rows, err
}

// positive lists the rows of positive weight.
func positive(weights []float64) []int {
	rows := make([]int, 0, len(weights))
	for i, w := range weights {
		if w > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// pick appends to dst the given rows of each run of n values in x, as when x holds n
// rows of each of several outputs in turn.
func pick(dst, x []float64, n int, rows []int) []float64 {
	dst = slices.Grow(dst, len(x)/n*len(rows))
	for output := range slices.Chunk(x, n) {
		for _, i := range rows {
			dst = append(dst, output[i])
		}
	}
	return dst
}
