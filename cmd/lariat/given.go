package main

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
)

func isSurvival(res *lariat.Result) bool { return res.Schema().Formula().Form() == formula.Surv }

func hasCompetingRisks(res *lariat.Result) bool {
	return family.Describe(res.Path().Family).CompetingRisks
}

// A givenFlag is the time that rows are known to have survived: a number, or else a column's name.
type givenFlag string

// column returns the name, or "" if there is none.
func (g givenFlag) column() string {
	if _, err := parseNumber(string(g)); err == nil {
		return ""
	}
	return string(g)
}

// options adds to others the condition on the rows of df, if there is one.
func (g givenFlag) options(df *dataframe.Frame, others []lariat.Option) ([]lariat.Option, error) {
	if g == "" {
		return others, nil
	}
	if time, err := parseNumber(string(g)); err == nil {
		return append(slices.Clip(others), lariat.Given(time)), nil
	}
	if df == nil {
		return nil, misuse("--given names a column, so DATA is needed")
	}
	c, err := df.Column(g.column())
	if err != nil {
		return nil, fmt.Errorf("--given: %w", err)
	}
	if c.Kind() != dataframe.Number {
		return nil, fmt.Errorf("--given: the column %s must hold numbers, in the units of the model's times", c.Name())
	}
	return append(slices.Clip(others), lariat.Given(c.Floats()...)), nil
}
