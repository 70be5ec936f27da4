package model

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

// Remedies spells what warnings advise, in the terms of Go. Warnings are kept and saved as text,
// so the command puts its flags here as it starts. Nothing else may change it.
var Remedies = struct {
	Indicate, MergeLevels, Convexity string
	Reading                          func(dataframe.Remedy) string
}{
	Indicate:    "set Missing to formula.Indicate",
	MergeLevels: "set MergeLevels",
	Convexity:   "raise the penalty's Concavity, or add a ridge part with an Alpha below 1",
	Reading:     dataframe.Remedy.String,
}

// ReadingWarnings words those of a reader's doubts that concern whole rows, or a column of the schema.
func ReadingWarnings(schema *formula.Schema, doubts []*dataframe.ReadError) (warnings []string) {
	for _, doubt := range doubts {
		isDoubted := func(in formula.Input) bool { return in.Name == doubt.Column }
		if doubt.Column == "" || slices.ContainsFunc(schema.Inputs(), isDoubted) {
			warnings = append(warnings, doubt.Explain(Remedies.Reading))
		}
	}
	return warnings
}

// madeUpName matches what a reader or pandas calls a column that had no name.
var madeUpName = regexp.MustCompile(`^(V\d+|Unnamed: [\d.]+|__index_level_\d+__)$`)

// IndexNotes says which columns of df the schema's dot left out for being an index, unless they
// have no name. One that has may well be data.
func IndexNotes(schema *formula.Schema, df *dataframe.Frame) []string {
	written, dot := schema.Formula().Columns()
	if !dot || schema.Options().Matrix {
		return nil
	}
	written = slices.Concat(written, schema.Options().Reserved)
	omitted := slices.DeleteFunc(df.Names(), func(name string) bool {
		c, _ := df.Column(name) // The name is its own.
		return !c.IsIndex() || madeUpName.MatchString(name) || slices.Contains(written, name)
	})
	if len(omitted) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the dot leaves out the file's index, %s; for it to be a predictor, add + `%s`",
		Quoted(omitted), strings.Join(omitted, "` + `"))}
}
