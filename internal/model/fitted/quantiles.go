package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/stats/conformal"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// crossed starts the note on crossing quantiles, and is how it is found again.
const crossed = "the quantiles cross in "

// countCrossings returns the rows in which a higher quantile is predicted below a lower one, beyond
// rounding. Those of weight 0 do not count, if there are weights.
func countCrossings(taus, link, weights []float64) (count int) {
	order, n := make([]int, len(taus)), len(link)/len(taus)
	floats.Argsort(slices.Clone(taus), order)
	rounding := 1e-9 * (floats.Max(link) - floats.Min(link))
	for i := range n {
		for at := 1; at < len(order) && (weights == nil || weights[i] > 0); at++ {
			lower, higher := link[order[at-1]*n+i], link[order[at]*n+i]
			if lower-higher > rounding+1e-13*math.Abs(lower) {
				count++
				break
			}
		}
	}
	return count
}

// noteCrossings says if the chosen model's quantiles cross in the training rows. The note
// names its λ, so it stays true in a saved model that is moved to another.
func (r *Result) noteCrossings() error {
	taus := r.Describe().Quantiles
	if len(taus) < 2 || r.Data == nil {
		return nil
	}
	prob := r.Data.Problem
	link, err := r.trainingLink()
	if err != nil {
		return err
	}
	spec := *r.Spec
	spec.Notes = slices.DeleteFunc(slices.Clone(r.Notes), func(n string) bool { return strings.HasPrefix(n, crossed) })
	if count := countCrossings(taus, link, prob.Weights); count > 0 {
		spec.Notes = append(spec.Notes, fmt.Sprintf(crossed+"%s of the %s training rows at λ = %s, since each is "+
			"fitted by itself; sort such a row's predictions, or use a larger λ",
			document.Count(count), document.Count(r.Counts.Used), document.Number(r.Chosen.Lambda)))
	}
	r.Spec = &spec
	return nil
}

// warnOfCrossings does the same for the predictions of new rows.
func (r *Result) warnOfCrossings(link []float64, warn func(string)) {
	taus := r.Describe().Quantiles
	if len(taus) < 2 || warn == nil {
		return
	}
	if count := countCrossings(taus, link, nil); count > 0 {
		warn(crossed + document.Plural(count, "row") + "; sort the predictions of each to put them in order")
	}
}

// transforms returns that of each output's response.
func (r *Result) transforms() []formula.Transform {
	return slices.Repeat(r.Schema.Formula().Transforms(), max(1, len(r.Describe().Quantiles)))
}

// smears returns what takes the predictions to the original scale. A rising function
// takes quantiles to quantiles, so those need no correction, and no residuals.
func (r *Result) smears() (HeldOut, error) {
	if outputs := len(r.Describe().Quantiles); outputs > 0 {
		plain := Errors{Residuals: conformal.Residuals{Floor: math.Inf(-1)}}
		return HeldOut{Outputs: slices.Repeat([]Errors{plain}, outputs)}, nil
	}
	return r.heldOut(originals)
}
