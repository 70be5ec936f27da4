package validation

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// checkCox refuses any model that has no baseline hazard.
func (v *Rows) checkCox() error {
	if !v.Result.Describe().PartialLikelihood {
		return unsuited("a %s model has no survival curves or hazards to validate; they need a Cox model",
			v.Result.FamilyName())
	}
	return nil
}

// curves returns the rows' predicted curves.
func (v *Rows) curves() (c survival.Curves, err error) {
	if err := v.checkCox(); err != nil {
		return c, err
	}
	c, err = v.evaluation.Curves()
	c.Of, c.Eta = numeric.Pick(c.Of, v.kept), numeric.Pick(c.Eta, v.kept)
	return c, err
}

// sample returns the rows ready to be scored at the given times, and warns of any that follow-up does not reach.
func (v *Rows) sample(times ...float64) (*survival.Sample, survival.Curves, error) {
	c, err := v.curves()
	if err != nil {
		return nil, c, err
	}
	if len(times) == 0 || numeric.FirstNonFinite(times) >= 0 {
		return nil, c, model.BadOption("Times", "give one or more finite times")
	}
	s, err := survival.NewSample(v.Y, v.Weights)
	if err != nil {
		return nil, c, unsuited("to score a chance of survival, %v; use the concordance, the Kaplan-Meier curves "+
			"or actual against expected events", err)
	}
	if beyond := slices.DeleteFunc(slices.Clone(times), func(t float64) bool {
		return !math.IsNaN(s.At(t).Survival)
	}); len(beyond) > 0 {
		v.options.Warn(fmt.Sprintf("these rows' follow-up ends at %s, so there are no scores at %s; give earlier times",
			model.Label(s.End()), model.Listed(model.Labels(beyond))))
	} else if !v.OutOfFold {
		v.evaluation.WarnBeyondFollowUp(times, v.options.Warn)
	}
	return s, c, nil
}

// chance names what the model's curves estimate, and returns its observed value at a step.
func (v *Rows) chance() (name string, of func(survival.Step) float64) {
	if v.Result.Describe().CompetingRisks {
		return "incidence", func(s survival.Step) float64 { return s.Incidence }
	}
	return "survival", func(s survival.Step) float64 { return s.Survival }
}

// EventQuantiles returns the distinct times by which the given shares of the events had occurred.
func (v *Rows) EventQuantiles(shares ...float64) []float64 {
	return slices.Compact(survival.EventQuantiles(v.Y, v.Weights, shares...))
}

// AtTimes returns the Brier score, its mean since time 0 and the AUC at each time. Without
// times, it takes as many as are needed to draw them, and leaves out the costly means.
func (v *Rows) AtTimes(times ...float64) (*dataframe.Frame, error) {
	if err := v.checkCox(); err != nil {
		return nil, err
	}
	var omitted []string
	integrate := len(times) > 0
	if !integrate {
		const points = 40
		shares := model.Map(numeric.Sequence(points-2), func(k int) float64 { return float64(k+1) / points })
		times, omitted = v.EventQuantiles(shares...), []string{"integrated_brier"}
	}
	s, c, err := v.sample(times...)
	if err != nil {
		return nil, err
	}
	observed, chance := v.chance()
	t := newTable(nil, "time", "at_risk", observed, "auc", "brier", "null_brier", "integrated_brier")
	for _, time := range times {
		var mean float64
		if integrate {
			mean = s.IntegratedBrier(c, time)
		}
		t.add(nil, time, s.AtRisk(time), chance(s.At(time)), s.AUC(c, time), s.Brier(c, time), s.NullBrier(time), mean)
	}
	return t.frame(omitted...)
}

// CalibrationAt returns the predicted and the observed chance of an event by a time, in groups of rising risk.
func (v *Rows) CalibrationAt(time float64, groups int) (*dataframe.Frame, error) {
	groups, err := groupsOr(groups, deciles/2)
	if err != nil {
		return nil, err
	}
	s, c, err := v.sample(time)
	if err != nil {
		return nil, err
	}
	logHazard := make([]float64, len(c.Eta))
	c.LogHazards(logHazard, time)
	t := newTable([]string{"group"}, "rows", "at_risk", "expected", "actual", "lower", "upper")
	for k, run := range v.riskGroups(logHazard, groups) {
		for i := range run {
			run[i].Predicted = -math.Expm1(-math.Exp(run[i].Rank))
		}
		table := v.kaplanMeier(run)
		step := table.At(time)
		if math.IsNaN(step.Survival) && !math.IsNaN(s.At(time).Survival) {
			v.options.Warn(fmt.Sprintf("follow-up in risk group %d ends at %s, before %s; use fewer groups or an "+
				"earlier time", k+1, model.Label(table.End()), model.Label(time)))
		}
		lower, upper := step.IncidenceInterval()
		t.add([]string{strconv.Itoa(k + 1)}, float64(len(run)), table.AtRisk(time),
			score.Summarise(run, true).Predicted, step.Incidence, lower, upper)
	}
	return t.frame()
}

// KaplanMeier returns the observed curve of each group of rising risk. Strata have different
// baselines, so with them the risk is that by the median event time.
func (v *Rows) KaplanMeier(groups int) (*dataframe.Frame, error) {
	const quartiles = 4
	groups, err := groupsOr(groups, quartiles)
	if err == nil {
		err = v.checkCox()
	}
	if err != nil {
		return nil, err
	}
	risk := v.Link
	if v.Y.Strata() != nil {
		c, err := v.curves()
		if err != nil {
			return nil, err
		}
		risk = make([]float64, len(risk))
		c.LogHazards(risk, v.EventQuantiles(0.5)[0])
	}
	observed, chance := v.chance()
	interval, omitted := survival.Step.Interval, []string{"competing"}
	if v.Result.Describe().CompetingRisks {
		interval, omitted = survival.Step.IncidenceInterval, nil
	}
	t := newTable([]string{"group"}, "time", "at_risk", "events", "competing", "censored", observed, "lower", "upper")
	for k, run := range v.riskGroups(risk, groups) {
		name := []string{strconv.Itoa(k + 1)}
		for _, s := range v.kaplanMeier(run).Steps {
			lower, upper := interval(s)
			t.add(name, s.Time, s.AtRisk, s.Events, s.Competing, s.Censored, chance(s), lower, upper)
		}
	}
	return t.frame(omitted...)
}

// riskGroups cuts the rows into groups of about equal weight, in order of risk.
func (v *Rows) riskGroups(risk []float64, groups int) [][]score.Outcome {
	outcomes := make([]score.Outcome, len(risk))
	for i, w := range score.Weights(v.Family, v.Y, v.Weights) {
		outcomes[i] = score.Outcome{Row: i, Weight: w, Trials: 1, Rank: risk[i]}
	}
	score.SortByRank(outcomes)
	return score.Groups(outcomes, groups)
}

func (v *Rows) kaplanMeier(group []score.Outcome) survival.Table {
	rows := model.Map(group, func(o score.Outcome) int { return o.Row })
	return survival.KaplanMeier(v.Y.Subset(rows), numeric.Pick(v.Weights, rows))
}

// eventOutcomes sets each row's event beside its cumulative hazard over the time that it was at risk.
func (v *Rows) eventOutcomes() ([][]score.Outcome, error) {
	c, err := v.curves()
	if err != nil {
		return nil, err
	}
	expected, err := c.Expected(v.Y, v.Weights)
	if err != nil {
		return nil, err
	}
	outcomes := make([]score.Outcome, len(expected))
	for i, w := range score.Weights(v.Family, v.Y, v.Weights) {
		outcomes[i] = score.Outcome{Row: i, Weight: w, Trials: 1, Predicted: expected[i]}
		if v.Y.Events()[i] {
			outcomes[i].Observed = 1
		}
	}
	return [][]score.Outcome{outcomes}, nil
}
