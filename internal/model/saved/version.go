package saved

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/model"
)

// A file has the lowest version whose readers would read it rightly. A new optional key
// keeps the version, since readers pass over keys that they do not know.
const (
	formatName    = "lariat-model"
	firstVersion  = 1
	latestVersion = 2
)

// beyondVersion1 has a test for each thing that a reader of version 1 would refuse, misread
// or predict wrongly without. Whatever adds such a thing to the format adds its test here.
var beyondVersion1 = []func(*modelFile) bool{
	hasLaterSchema,
	hasLaterFamily,
	hasLaterMeasure,
	hasLaterStatus,
	mergesLevels,
	tunesConcavity,
	hasThreshold,
	hasParameters,
}

// leastVersion returns the version that f needs.
func (f *modelFile) leastVersion() int {
	for _, needs := range beyondVersion1 {
		if needs(f) {
			return latestVersion
		}
	}
	return firstVersion
}

// hasLaterSchema leaves the formula's needs to package formula, which versions a schema in the same way.
func hasLaterSchema(f *modelFile) bool {
	var schema struct{ Version int }
	return json.Unmarshal(f.Schema, &schema) != nil || schema.Version > firstVersion
}

func hasLaterFamily(f *modelFile) bool {
	name, parameter, _ := strings.Cut(f.Family.Name, ":")
	switch {
	case f.Family.Custom:
		return false
	case name == "negbin" || name == "tweedie":
		return parameter == ""
	}
	return !slices.Contains([]string{"gaussian", "binomial", "multinomial", "poisson", "gamma", "cox"}, name)
}

func hasLaterMeasure(f *modelFile) bool {
	first := []string{"deviance", "mse", "mae", "class", "auc", "concordance"}
	return f.CV != nil && !f.CV.Measure.Custom && !slices.Contains(first, f.CV.Measure.Name)
}

func hasLaterStatus(f *modelFile) bool {
	later := func(e fileTested) bool {
		return !slices.Contains([]string{"estimated", "aliased", "separated"}, e.Status)
	}
	return f.Table != nil && slices.ContainsFunc(f.Table.Estimates, later)
}

// tunesConcavity reports two curves that version 1, which tells them by α and γ, would take for one.
func tunesConcavity(f *modelFile) bool {
	return f.CV != nil && slices.ContainsFunc(f.CV.Curves, func(c fileCurve) bool {
		return slices.ContainsFunc(f.CV.Curves, func(d fileCurve) bool {
			return c.Alpha == d.Alpha && c.Concavity != d.Concavity
		})
	})
}

func mergesLevels(f *modelFile) bool { return slices.Contains(f.Settings, model.MergedSetting) }
