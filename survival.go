package lariat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/survival"
)

// A baseline is a Cox model's baseline hazard at one point. It depends on the
// training rows, so it is worked out while they are at hand.
type baseline struct {
	lambda, gamma float64
	hazards       survival.Baseline
}

func (r *Result) atChosen(b baseline) bool {
	return b.lambda == r.chosen.Lambda && b.gamma == r.chosen.gamma
}

// learnBaseline adds the chosen point's baseline, if r is a Cox model with its data.
func (r *Result) learnBaseline() error {
	cox, ok := r.family.(family.Cox)
	if !ok || r.data == nil {
		return nil
	}
	prob := r.data.problem
	link, err := r.chosen.Link(prob.X)
	if err != nil {
		return err
	}
	if prob.Offset != nil {
		floats.Add(link, prob.Offset)
	}
	fit, err := survival.NewFit(prob.Y, prob.Weights, link, cox.Ties)
	if err != nil {
		return r.data.explain(err)
	}
	others := slices.DeleteFunc(slices.Clone(r.baselines), r.atChosen)
	r.baselines = append(others, baseline{r.chosen.Lambda, r.chosen.gamma, fit.Baseline()})
	return nil
}

func (r *Result) baseline() (survival.Baseline, error) {
	if _, ok := r.family.(family.Cox); !ok {
		return nil, errorf("a %s model has no survival curves; they need a Cox model", nameOf(r.family))
	}
	at := slices.IndexFunc(r.baselines, r.atChosen)
	if at < 0 {
		remedy := "fit again and choose that λ before saving"
		if r.validated != nil {
			remedy = "choose 1se or min, or " + remedy
		}
		return nil, errorf("no baseline hazard was saved for λ = %g%s, and %w; %s", r.chosen.Lambda, r.atGamma(), ErrNoData, remedy)
	}
	return r.baselines[at].hazards, nil
}

func (r *Result) atGamma() string {
	if !r.isRelaxed() {
		return ""
	}
	return " at γ = " + labelOf(r.chosen.gamma)
}

// Baseline returns a Cox model's cumulative hazard for a linear predictor of 0,
// at each event time: the columns "time" and "hazard", after "stratum" if the
// model has strata.
//
// A loaded result has the baseline of the λ that it was saved at, and those of
// the two rules of cross-validation.
func (r *Result) Baseline() (*dataframe.Frame, error) {
	hazards, err := r.baseline()
	if err != nil {
		return nil, err
	}
	names := r.schema.Strata()
	var strata []string
	var times, values []float64
	for _, h := range hazards {
		for _, t := range h.Time {
			if times, values = append(times, t), append(values, h.At(t, 0)); names != nil {
				strata = append(strata, names[h.Stratum])
			}
		}
	}
	columns := []dataframe.Column{dataframe.Strings("stratum", strata), dataframe.Numbers("time", times), dataframe.Numbers("hazard", values)}
	if names == nil {
		columns = columns[1:]
	}
	return dataframe.New(columns...)
}

// Survival returns the probability under a Cox model that each row of df
// survives beyond each of the times, in columns such as "survival[365]". A row is
// missing if it lacks a predictor, or a stratum that the model knows.
// [Result.Baseline] has the times at which the curves step.
func (r *Result) Survival(df *dataframe.Frame, times []float64, opts ...Option) (*dataframe.Frame, error) {
	hazards, err := r.baseline()
	if err != nil {
		return nil, err
	}
	labels := labelsOf(times)
	if len(times) == 0 || floats.HasNaN(times) || !distinct(labels) {
		return nil, errorf("survival needs one or more times, all different")
	}
	e, err := r.evaluate(df, true, opts)
	if err != nil {
		return nil, err
	}
	if r.schema.Strata() != nil && e.Strata == nil && len(e.Rows) > 0 {
		return nil, errorf("each stratum has its own survival curve, so the new rows need the columns in strata()")
	}
	columns := make([]dataframe.Column, len(times))
	for k, t := range times {
		values := missing(e.length)
		for i, row := range e.Rows {
			stratum := 0
			if e.Strata != nil {
				stratum = e.Strata[i]
			}
			if h, ok := hazards.Stratum(stratum); ok {
				values[row] = math.Exp(-h.At(t, e.link[i]))
			}
		}
		columns[k] = dataframe.Numbers("survival["+labels[k]+"]", values)
	}
	return dataframe.New(columns...)
}
