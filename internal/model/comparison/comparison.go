// Package comparison cross-validates several models on the same rows and folds, and
// pairs their scores. It refuses models whose scores do not mean the same.
package comparison

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// A Candidate is a model with the values that it is tuned over.
type Candidate struct {
	Name                string
	Definition          model.Definition
	Alphas, Concavities []float64
}

// A Score has the fields of lariat.ModelScore, which documents them and converts from it.
type Score struct {
	Name, Formula, Family, Penalty string
	Lambda                         float64
	Nonzero                        int
	Mean, SE                       float64
	Difference, DifferenceSE       float64
	Folds                          []float64
}

// A Comparison holds the models' scores, in the order given.
type Comparison struct {
	Models   []Score
	Best     int
	Measure  cv.Measure
	Rows     int // that every model can use
	Warnings []string

	rule     fitted.Reason
	usable   []int          // the rows that each model could use by itself
	tuned    []int          // how many points each model was chosen from
	design   string         // the folds, in words
	original string         // the response on whose scale all are scored, if theirs differ
	folds    []cv.FoldScore // the repeat and fold of each of a model's Folds
}

// Run scores each candidate at the point that the rule chooses for it.
func Run(
	ctx context.Context, df *dataframe.Frame, candidates []Candidate, opts cv.Options, rule fitted.Reason,
) (*Comparison, error) {
	if len(candidates) < 2 {
		return nil, model.Errorf("a comparison needs at least two models, and has %d", len(candidates))
	}
	c := &Comparison{Measure: opts.Measure, rule: rule}
	if c.Measure == nil {
		c.Measure = usualMeasure(candidates)
		opts.Measure = c.Measure
	}
	entries, err := c.bind(df, candidates, opts)
	if err == nil {
		err = c.checkComparable(entries)
	}
	if err != nil {
		return nil, err
	}
	var foldOf []int
	parts, warnings := make([][]cv.FoldScore, len(entries)), make([][]string, len(entries))
	for m, e := range entries {
		res, err := e.crossValidate(ctx, rule)
		if err == nil {
			parts[m], err = c.add(ctx, candidates[m].Name, res)
		}
		if err != nil {
			return nil, modelError{m, err}
		}
		if m == 0 {
			foldOf = res.FoldOf()
		}
		if !slices.Equal(res.FoldOf(), foldOf) || len(parts[m]) != len(parts[0]) {
			return nil, model.BadOption("FoldColumn", "models 1 and %d stratify their random folds differently; "+
				"give the folds", m+1)
		}
		warnings[m], entries[m] = res.AllWarnings(), entry{} // which frees the design
	}
	c.pair(parts)
	c.gather(warnings)
	return c, nil
}

// usualMeasure returns that of cross-validation, unless the family's deviance is on a scale that each fit sets.
func usualMeasure(candidates []Candidate) cv.Measure {
	estimates := func(c Candidate) bool { return score.EstimatesSpread(family.Describe(c.Definition.Family)) }
	switch d := family.Describe(candidates[0].Definition.Family); {
	case slices.ContainsFunc(candidates, estimates):
		return cv.NLL
	case len(d.Quantiles) > 0:
		return cv.Pinball
	case d.ForScale != nil:
		return cv.MAE
	}
	return cv.Deviance
}

// A modelError says which model is at fault.
type modelError struct {
	model int
	err   error
}

// Error counts the models from 1. An option's error keeps its whole text, by which the command finds it.
func (e modelError) Error() string {
	text := model.Unprefixed(e.err)
	if _, ok := errors.AsType[*model.InputError](e.err); ok {
		text = e.err.Error()
	}
	return fmt.Sprintf("lariat: in model %d: %s", e.model+1, text)
}

// Unwrap returns the cause.
func (e modelError) Unwrap() error { return e.err }

func (e entry) crossValidate(ctx context.Context, rule fitted.Reason) (*fitted.Result, error) {
	validated, err := cv.Run(ctx, e.Posed(), e.Options)
	if err != nil {
		return nil, e.Explain(err)
	}
	design := model.DescribeFolds(e.Options, validated.Folds)
	res, err := fitted.Result{Spec: e.Spec, Data: e.Training}.WithCV(validated, design)
	if err != nil {
		return nil, err
	}
	return res.AtRule(rule)
}

// add lists a model, and returns the terms of its mean score.
func (c *Comparison) add(ctx context.Context, name string, res *fitted.Result) (parts []cv.FoldScore, err error) {
	point := res.Validated.OneSE
	if c.rule == fitted.ByMin {
		point = res.Validated.Min
	}
	if c.original != "" {
		parts, err = c.scoreOriginal(ctx, res)
	} else {
		parts, err = res.Validated.FoldScores(point)
	}
	if err != nil {
		return nil, err
	}
	settings := append([]string{res.Penalty}, res.Settings...)
	if res.IsRelaxed() {
		settings = append(settings, "relaxed")
	}
	s := Score{
		Name: name, Formula: res.Schema.Formula().String(), Family: res.FamilyName(),
		Penalty: strings.Join(settings, ", "), Lambda: point.Lambda, Nonzero: len(res.Chosen.Support),
	}
	s.Mean, s.SE = meanOf(parts)
	c.folds = byFold(parts)
	s.Folds = model.Map(c.folds, func(f cv.FoldScore) float64 { return f.Score })
	c.Models, c.design = append(c.Models, s), res.Folds
	c.tuned = append(c.tuned, len(res.Validated.Curves)*len(res.Path.Solutions))
	return parts, nil
}

// pair finds the best model, of which a tie goes to the earlier, and each one's difference from it.
// Most of a score's variance is that of the rows held out, and cancels in a difference.
func (c *Comparison) pair(parts [][]cv.FoldScore) {
	for m, s := range c.Models {
		if lead := s.Mean - c.Models[c.Best].Mean; lead != 0 && lead > 0 == c.Measure.Maximize() {
			c.Best = m
		}
	}
	for m := range c.Models {
		differences := slices.Clone(parts[m])
		for at := range differences {
			differences[at].Score -= parts[c.Best][at].Score
		}
		c.Models[m].Difference, c.Models[m].DifferenceSE = meanOf(differences)
	}
}

// meanOf is the mean of package cv, with its standard error. Over K parts of weight W,
//
//	mean = ΣW·e / ΣW,  variance = ΣW·(e − mean)² / ΣW / (K − 1).
//
// Repeats reuse the same rows, so their variances are averaged like their means.
func meanOf(parts []cv.FoldScore) (mean, se float64) {
	repeats := runs(parts, func(p cv.FoldScore) [2]int { return [2]int{p.Repeat} })
	var variance float64
	for _, repeat := range repeats {
		repeat = slices.DeleteFunc(slices.Clone(repeat), undefined)
		all := pooled(repeat)
		mean += all.Score
		for _, p := range repeat {
			variance += p.Weight / all.Weight * (p.Score - all.Score) * (p.Score - all.Score) / float64(len(repeat)-1)
		}
	}
	return mean / float64(len(repeats)), math.Sqrt(variance / float64(len(repeats)))
}

func undefined(p cv.FoldScore) bool { return !(p.Weight > 0) || math.IsNaN(p.Score) }

// pooled returns the total weight and the mean of the parts that have a score. That is NaN if none has.
func pooled(parts []cv.FoldScore) (all cv.FoldScore) {
	for _, p := range parts {
		all.Repeat, all.Fold = p.Repeat, p.Fold
		if !undefined(p) {
			all.Weight, all.Score = all.Weight+p.Weight, all.Score+p.Weight*p.Score
		}
	}
	all.Score /= all.Weight
	return all
}

// byFold pools the parts of each fold.
func byFold(parts []cv.FoldScore) []cv.FoldScore {
	return model.Map(runs(parts, func(p cv.FoldScore) [2]int { return [2]int{p.Repeat, p.Fold} }), pooled)
}

// runs cuts the parts wherever their key changes.
func runs(parts []cv.FoldScore, key func(cv.FoldScore) [2]int) (cut [][]cv.FoldScore) {
	start := 0
	for end := 1; end <= len(parts); end++ {
		if end == len(parts) || key(parts[end]) != key(parts[start]) {
			cut, start = append(cut, parts[start:end]), end
		}
	}
	return cut
}

// gather adds the models' warnings, each once, with the models that gave it.
func (c *Comparison) gather(byModel [][]string) {
	var done []string
	for _, warning := range slices.Concat(byModel...) {
		if slices.Contains(done, warning) {
			continue
		}
		done = append(done, warning)
		var models []int
		for m, warnings := range byModel {
			if slices.Contains(warnings, warning) {
				models = append(models, m)
			}
		}
		c.Warnings = append(c.Warnings, numbers(models)+": "+warning)
	}
}
