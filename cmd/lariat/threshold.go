package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
)

const classHeading = "Classes"

// A thresholdFlag sets a binomial model's threshold, or says what to choose it for.
type thresholdFlag struct {
	given  *float64
	choose func(*lariat.Validation) (lariat.Threshold, error)
}

// add defines the flag. The command can choose from the rows that are named, if any are.
func (f *thresholdFlag) add(cmd *cobra.Command, rows string) {
	usage, parse := "predict a binomial model's event from this probability `P` up", parseThresholdValue
	if rows != "" {
		usage += "; or choose it on " + rows + ", by recall:SHARE, or by cost:FP,FN of a false positive and negative"
		parse = parseThreshold
	}
	section(cmd, classHeading, func(set *pflag.FlagSet) { parsedVar(set, f, "threshold", usage, parse) })
}

func parseThresholdValue(text string) (thresholdFlag, error) {
	if strings.Contains(text, ":") {
		return thresholdFlag{}, errors.New("choosing one needs held-out rows; use lariat cv or lariat score, " +
			"or give a probability")
	}
	p, err := parseShare(text)
	if err == nil && p == 0 {
		err = errors.New("every row reaches 0; give a probability above it")
	}
	return thresholdFlag{given: &p}, err
}

func parseThreshold(text string) (f thresholdFlag, _ error) {
	aim, rest, found := strings.Cut(strings.ToLower(text), ":")
	if !found && aim != "cost" && aim != "recall" {
		return parseThresholdValue(text)
	}
	switch v, err := listOf(parseNumber)(rest); {
	case err == nil && aim == "recall" && len(v) == 1 && v[0] > 0 && v[0] <= 1:
		f.choose = func(rows *lariat.Validation) (lariat.Threshold, error) { return rows.ThresholdForRecall(v[0]) }
	case err == nil && aim == "cost" && len(v) == 2 && min(v[0], v[1]) > 0:
		f.choose = func(rows *lariat.Validation) (lariat.Threshold, error) { return rows.ThresholdForCost(v[0], v[1]) }
	default:
		return f, errors.New("give a probability, a share as in recall:0.8, or two positive costs as in cost:1,5")
	}
	return f, nil
}

// apply returns res with the threshold, if the flag was given. It is chosen on df, or out of fold if that is nil.
func (f *thresholdFlag) apply(
	cmd *cobra.Command, res *lariat.Result, df *dataframe.Frame, options ...lariat.Option,
) (*lariat.Result, error) {
	if f.given != nil {
		return res.WithThreshold(lariat.Threshold{Probability: *f.given})
	}
	if f.choose == nil {
		return res, nil
	}
	plain, err := res.WithThreshold(lariat.Threshold{})
	if err != nil {
		return nil, err
	}
	v, err := plain.Validate(cmd.Context(), df, options...)
	if err != nil {
		return nil, err
	}
	threshold, err := f.choose(v)
	if err != nil {
		return nil, err
	}
	return res.WithThreshold(threshold)
}

// addClassWeights defines --class-weights. A class's name may hold commas if it is the only one in the flag.
func addClassWeights(cmd *cobra.Command, m *lariat.Model) {
	const usage = "weight the classes, which distorts the probabilities: `CLASS=W[,CLASS=W...]`, or balanced"
	parse := func(text string) error {
		if strings.EqualFold(text, "balanced") {
			m.BalanceClasses = true
			return nil
		}
		items := strings.Split(text, ",")
		if strings.Count(text, "=") < len(items) {
			items = []string{text}
		}
		for _, item := range items {
			at := strings.LastIndex(item, "=")
			w, err := parseNumber(item[at+1:])
			if at < 0 || err != nil {
				return errors.New("write CLASS=NUMBER, or balanced")
			}
			if m.ClassWeights == nil {
				m.ClassWeights = map[string]float64{}
			}
			m.ClassWeights[strings.TrimSpace(item[:at])] = w
		}
		return nil
	}
	section(cmd, classHeading, func(set *pflag.FlagSet) { set.Func("class-weights", usage, parse) })
}

// parseMeasure reads a built-in measure's name, or brier:T or auc:T for a Cox model at time T.
func parseMeasure(text string) (cv.Measure, error) {
	name, rest, timed := strings.Cut(text, ":")
	m, err := cv.ParseMeasure(name)
	if err != nil || !timed {
		return m, err
	}
	switch time, err := parseNumber(rest); {
	case err != nil:
		return nil, err
	case m == cv.Brier:
		return cv.BrierAt(time), nil
	case m == cv.AUC:
		return cv.AUCAt(time), nil
	}
	return nil, fmt.Errorf("%v takes no time; only brier and auc do", m)
}
