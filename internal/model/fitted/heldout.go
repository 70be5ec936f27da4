package fitted

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/conformal"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

// A HeldOut summarises the out-of-fold residuals at the one point whose λ and γ equal its own.
type HeldOut struct {
	Lambda, Gamma float64
	Outputs       []Errors
}

// Errors are one response's part of a [HeldOut].
type Errors struct {
	conformal.Residuals
	Smear
}

// A Smear corrects the bias of g(μ), where g undoes the response's transform: the mean on
// the original scale is g(μ + Shift) + Add.
type Smear struct{ Shift, Add float64 }

// HeldOuts holds those that were loaded, or have been computed so far. All the copies of
// a result share it.
type HeldOuts struct {
	mu    sync.Mutex
	Known []HeldOut
}

// CheckNumbers refuses a model that does not predict a number for each response.
func (r *Result) CheckNumbers(what string) error {
	switch {
	case r.Describe().CompetingRisks:
		return model.Errorf("a model of competing risks has no %s; predict the incidence at some times instead", what)
	case r.IsSurvival():
		return model.Errorf("a model of survival times has no %s; predict survival at some times instead", what)
	case r.Classes != nil:
		return model.Errorf("a model of classes has no %s; its predicted probabilities say how sure it is", what)
	case len(r.Describe().Quantiles) > 1:
		return model.Errorf("a model of several quantiles has no %s; its predictions are such bounds already", what)
	case len(r.Responses) != len(r.Chosen.Intercept):
		return model.Errorf("a %s model has no %s, which need one prediction for each response", r.FamilyName(), what)
	}
	return nil
}

// heldOut returns the summary at the chosen point.
func (r *Result) heldOut(what string) (HeldOut, error) {
	const needs = "%s need out-of-fold residuals, "
	curve, k := r.PlaceOnCurve()
	switch {
	case r.Validated == nil:
		return HeldOut{}, model.Errorf(needs+"and this model was not cross-validated; "+
			"fit it by cross-validation, which can be at a single λ", what)
	case curve == nil:
		return HeldOut{}, model.Errorf(needs+"and the folds were not solved at the chosen λ and γ; "+
			"choose min, 1se or another point of the grid", what)
	}
	found, err := r.heldOuts([]cv.Point{pointOn(curve, k)})
	switch {
	case err != nil:
		return HeldOut{}, err
	case len(found) > 0:
		return found[0], nil
	case r.HeldOuts != nil && len(r.HeldOuts.Known) > 0:
		return HeldOut{}, model.Errorf(needs+"and %w; a saved model has them at min, 1se and the λ that it was "+
			"saved at, so choose one of those", what, ErrNoData)
	}
	return HeldOut{}, model.Errorf(needs+"and %w: it was fitted to a stream, or saved without them; "+
		"cross-validate it with the rows in memory", what, ErrNoData)
}

// HeldOutsToSave returns the summaries that were loaded, or else those of the two rules and
// of the chosen point. If the rows can no longer be read, the model is saved without them.
func (r *Result) HeldOutsToSave() []HeldOut {
	switch {
	case r.HeldOuts == nil || r.CheckNumbers("") != nil:
		return nil
	case r.Data == nil:
		return r.HeldOuts.Known
	}
	points := []cv.Point{r.Validated.Min, r.Validated.OneSE}
	if curve, k := r.PlaceOnCurve(); curve != nil {
		points = append(points, pointOn(curve, k))
	}
	var distinct []cv.Point
	for _, c := range points {
		if !slices.ContainsFunc(distinct, func(d cv.Point) bool { return d.Lambda == c.Lambda && d.Gamma == c.Gamma }) {
			distinct = append(distinct, c)
		}
	}
	found, _ := r.heldOuts(distinct)
	return found
}

// heldOuts returns the summaries at those of the points that have one. If the rows are at
// hand, it first computes any that are not known.
func (r *Result) heldOuts(points []cv.Point) (found []HeldOut, _ error) {
	h := r.HeldOuts
	if h == nil {
		return nil, nil
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	place := func(c cv.Point) int {
		return slices.IndexFunc(h.Known, func(k HeldOut) bool { return k.Lambda == c.Lambda && k.Gamma == c.Gamma })
	}
	unknown := slices.DeleteFunc(slices.Clone(points), func(c cv.Point) bool { return place(c) >= 0 })
	if len(unknown) > 0 && r.Data != nil {
		links, err := r.Validated.OutOfFoldEach(context.Background(), r.Data.Posed(), r.Data.Options, unknown)
		if err != nil {
			return nil, r.Data.Explain(err)
		}
		added := make([]HeldOut, len(unknown))
		parallel.For(parallel.Threads(r.Data.Options.Path.Threads), len(added), func(m, _ int) {
			at := *r // whose variance function is that of the point's own parameters
			at.Chosen.Solution, _ = r.Validated.Solution(unknown[m])
			added[m] = HeldOut{unknown[m].Lambda, unknown[m].Gamma, at.summarise(links[m])}
		})
		h.Known = append(h.Known, added...)
	}
	for _, c := range points {
		if at := place(c); at >= 0 {
			found = append(found, h.Known[at])
		}
	}
	return found, nil
}

// summarise takes the out-of-fold η of the problem's rows, which it overwrites.
func (r *Result) summarise(link []float64) (outputs []Errors) {
	prob, foldOf := r.Data.Problem, r.Validated.FoldOf[0]
	n := len(foldOf)
	held := slices.DeleteFunc(numeric.Sequence(n), func(i int) bool { return foldOf[i] == folds.None })
	_ = r.toMean(link) // Only a loaded model can lack its family.
	for k, transform := range r.Schema.Formula().Transforms() {
		s := conformal.Sample{
			Y: model.Gather(prob.Y.Column(k), held, n), Mean: model.Gather(link[k*n:][:n], held, n),
			Weights: numeric.Pick(prob.Weights, held), Variance: r.variance(),
		}
		s.Floor = r.floor(s.Y, transform)
		errors := Errors{Residuals: conformal.Summarise(s)}
		if r.Describe().Quantiles == nil {
			errors.Smear = smear(s, transform)
		}
		outputs = append(outputs, errors)
	}
	return outputs
}

// variance returns the family's variance function, or else a constant.
func (r *Result) variance() func(mean float64) float64 {
	if variance := r.Describe().Variance; variance != nil {
		return variance
	}
	return func(float64) float64 { return 1 }
}

// floor returns the least possible response, on the scale of the fit. That is 0 if the family
// refuses less, or 0 on the original scale if several rows have it and none has less.
func (r *Result) floor(y []float64, transform formula.Transform) float64 {
	least := floats.Min(y)
	accepts := func(v float64) bool {
		_, err := r.Family.Loss(family.Columns(slices.Repeat([][]float64{{v}}, len(r.Responses))...), nil)
		return err == nil
	}
	switch {
	case least >= 0 && accepts(1) && !accepts(-1):
		return 0
	case math.Abs(transform.Inverse(least)) <= 1e-12*math.Abs(transform.Shift) &&
		floats.Count(func(v float64) bool { return v == least }, y) > 1:
		return least
	}
	return math.Inf(-1)
}

// smear finds the correction with which a sample's predictions add up to its responses on the
// original scale. For the base b, that factor is the mean of b^e over the residuals e, as in
// Duan's estimate, but weighted by the predictions b^μ. A plain mean would leave totals too low,
// since shrinkage makes the residuals rise with μ. For a square, the correction is added.
func smear(s conformal.Sample, transform formula.Transform) Smear {
	if transform.Of == "" {
		return Smear{}
	}
	// One wild extrapolation must not decide every prediction, so μ stops at the largest response.
	most := floats.Max(s.Y)
	transform.Shift = 0
	meanOf := func(values []float64, less float64) float64 {
		undo := func(z float64) float64 { return transform.Inverse(min(z, most) - less) }
		return stat.Mean(model.Map(values, undo), s.Weights)
	}
	if transform.Base == 0 {
		return Smear{Add: meanOf(s.Y, 0) - meanOf(s.Mean, 0)}
	}
	return Smear{Shift: math.Log(meanOf(s.Y, most)/meanOf(s.Mean, most)) / math.Log(transform.Base)}
}
