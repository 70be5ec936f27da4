package fitted

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// A Baseline is a Cox model's baseline hazard at one point. It depends on the
// training rows, so it is worked out while they are at hand.
type Baseline struct {
	Lambda, Gamma float64
	Hazards       survival.Baseline
}

// atChosen reports whether b belongs to the point at which r stands.
func (r *Result) atChosen(b Baseline) bool {
	return b.Lambda == r.Chosen.Lambda && b.Gamma == r.Chosen.Gamma
}

// learnBaseline adds the chosen point's baseline and mean row, if r is a Cox model with its data.
func (r *Result) learnBaseline() error {
	d := r.Describe()
	if !d.PartialLikelihood || r.Data == nil {
		return nil
	}
	prob := r.Data.Problem
	link, err := r.trainingLink()
	if err != nil {
		return err
	}
	fit, err := survival.NewFit(prob.Y, prob.Weights, link, d.Ties)
	if err != nil {
		return r.Data.Explain(err)
	}
	// The list is shared with the result that r was copied from, so it is not changed in
	// place.
	others := slices.DeleteFunc(slices.Clone(r.Baselines), r.atChosen)
	r.Baselines = append(others, Baseline{r.Chosen.Lambda, r.Chosen.Gamma, fit.Baseline()})
	return r.learnMeanRow()
}

// baseline returns the chosen point's hazards, or says why r has none.
func (r *Result) baseline() (survival.Baseline, error) {
	if !r.Describe().PartialLikelihood {
		return nil, model.Errorf("a %s model has no survival curves; they need a Cox model", r.FamilyName())
	}
	at := slices.IndexFunc(r.Baselines, r.atChosen)
	if at < 0 {
		remedy := "fit again and choose that λ before saving"
		if r.Validated != nil {
			remedy = "choose 1se or min, or " + remedy
		}
		return nil, model.Errorf("no baseline hazard was saved for λ = %g%s, and %w; %s",
			r.Chosen.Lambda, r.atGamma(), ErrNoData, remedy)
	}
	return r.Baselines[at].Hazards, nil
}

// atGamma completes the name of the chosen point in a message.
func (r *Result) atGamma() string {
	if !r.IsRelaxed() {
		return ""
	}
	return " at γ = " + model.Label(r.Chosen.Gamma)
}

// BaselineFrame returns the cumulative hazard Λ₀(t) for η = 0, at each stratum's event times.
func (r *Result) BaselineFrame() (*dataframe.Frame, error) { return r.hazardFrame(0) }

// RiskBaselineFrame is [Result.BaselineFrame] for the row to which risks are relative.
func (r *Result) RiskBaselineFrame(warn func(string)) (*dataframe.Frame, error) {
	reference, err := r.referenceLink(warn)
	if err != nil {
		return nil, err
	}
	return r.hazardFrame(reference)
}

// hazardFrame returns the cumulative hazard of a row with the given η.
func (r *Result) hazardFrame(link float64) (*dataframe.Frame, error) {
	hazards, err := r.baseline()
	if err != nil {
		return nil, err
	}
	names := r.Schema.Strata()
	var strata []string
	var times, values []float64
	for _, h := range hazards {
		cumulative, ok := h.CumulativeAt(link)
		switch {
		case !ok && link == 0:
			return nil, model.Errorf("the baseline hazard is out of range: %w; "+
				"ask for the RiskBaseline, which is that of the mean training row", ErrFarFromZero)
		case !ok:
			return nil, model.Errorf("the hazard of the mean training row is out of range; " +
				"ask for the survival of particular rows")
		}
		times, values = append(times, h.Time...), append(values, cumulative...)
		if names != nil {
			strata = append(strata, slices.Repeat([]string{names[h.Stratum]}, len(h.Time))...)
		}
	}
	columns := []dataframe.Column{
		dataframe.Strings("stratum", strata), dataframe.Numbers("time", times), dataframe.Numbers("hazard", values),
	}
	if names == nil {
		columns = columns[1:]
	}
	return dataframe.New(columns...)
}

// Survival returns S(t) = exp(−Λ₀(t)·exp(η)) for each row of df and each time t, where
// Λ₀ is the baseline of the row's stratum. For a row known to have survived s, it is S(t)/S(s).
func (r *Result) Survival(df *dataframe.Frame, times []float64, o NewRows) (*dataframe.Frame, error) {
	if r.Describe().CompetingRisks {
		return nil, model.Errorf("a model of one among competing risks gives no chance of surviving them all; " +
			"ask for the Incidence of its event")
	}
	return r.chances("survival", func(hazard float64) float64 { return math.Exp(-hazard) }, df, times, o)
}

// Incidence is like [Result.Survival] for the chance of the event by each time, 1 − exp(−Λ₀(t)·exp(η)).
func (r *Result) Incidence(df *dataframe.Frame, times []float64, o NewRows) (*dataframe.Frame, error) {
	return r.chances("incidence", func(hazard float64) float64 { return -math.Expm1(-hazard) }, df, times, o)
}

// chances returns a named function of each row's cumulative hazard at each time.
func (r *Result) chances(
	name string, of func(hazard float64) float64, df *dataframe.Frame, times []float64, o NewRows,
) (*dataframe.Frame, error) {
	if _, err := r.baseline(); err != nil {
		return nil, err
	}
	labels := model.Labels(times)
	if len(times) == 0 || floats.HasNaN(times) || !model.Distinct(labels) {
		return nil, model.Errorf("%s needs one or more times, all different", name)
	}
	e, err := r.Evaluate(df, o)
	if err != nil {
		return nil, err
	}
	curves, err := e.Curves()
	if err != nil {
		return nil, err
	}
	e.WarnBeyondFollowUp(times, o.Warn)
	columns := make([]dataframe.Column, len(times))
	for k, t := range times {
		values := e.eachCurve(curves, func(h survival.Hazard, from, eta float64) float64 {
			return of(h.Between(from, t, eta))
		})
		columns[k] = dataframe.Numbers(name+"["+labels[k]+"]", values)
	}
	return dataframe.New(columns...)
}

// WarnBeyondFollowUp warns of times after the end of follow-up in any stratum that e's rows
// are in, and names the stratum that ends first. A file that lacks that end has the last event.
func (e Evaluation) WarnBeyondFollowUp(times []float64, warn func(string)) {
	r := e.result
	hazards, _ := r.baseline() // Without one there are no curves to warn of.
	present := map[int]bool{0: e.Strata == nil}
	for _, stratum := range e.Strata {
		present[stratum] = true
	}
	var first *survival.Hazard
	end := "the end of follow-up"
	for _, h := range hazards {
		if h.FollowUp == nil && len(h.Time) > 0 {
			h.FollowUp, end = &h.Time[len(h.Time)-1], "the last event"
		}
		outlasted := present[h.Stratum] && slices.ContainsFunc(times, h.Beyond)
		if outlasted && (first == nil || *h.FollowUp < *first.FollowUp) {
			first = &h
		}
	}
	if first == nil {
		return
	}
	if names := r.Schema.Strata(); names != nil {
		end += " in the stratum " + names[first.Stratum]
	}
	beyond := slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return !first.Beyond(t) })
	chance, fault := "survival", "high"
	if r.Describe().CompetingRisks {
		chance, fault = "incidence", "low"
	}
	warn(fmt.Sprintf("%s is at %s, so the %s beyond it, at %s, is only the last value carried forward, "+
		"and may be far too %s", end, model.Label(*first.FollowUp), chance, model.Listed(model.Labels(beyond)), fault))
}
