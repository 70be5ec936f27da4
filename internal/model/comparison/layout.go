package comparison

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

const foldsShown = 20

// series joins words as in "a, b and c".
func series(words []string, conjunction string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// numbers names models by their indices, as in "models 1 and 3".
func numbers(models []int) string {
	noun := "model "
	if len(models) > 1 {
		noun = "models "
	}
	return noun + series(model.Map(models, func(m int) string { return strconv.Itoa(m + 1) }), "and")
}

// Document numbers the models among its facts, so that the tables stay narrow.
func (c *Comparison) Document() document.Document {
	d := document.Document{Title: "Comparison of " + document.Plural(len(c.Models), "model"), Notes: c.notes()}
	d.Warnings = c.Warnings
	scores := document.Table{
		Header: []string{"Model", c.Measure.String(), "SE", "Difference", "Paired SE", "λ", "Columns"},
		Footer: "* is the best. Judge a difference from it by the paired SE.",
	}
	folds := document.Table{Header: []string{"Fold"}}
	for m, s := range c.Models {
		name, text := strconv.Itoa(m+1), strings.Join(strings.Fields(s.Formula), " ")
		if s.Name != "" {
			text = s.Name + ": " + text
		}
		d.Add("Model "+name, text+" ("+s.Family+", "+s.Penalty+")")
		folds.Header = append(folds.Header, "Model "+name)
		row := model.Map([]float64{s.Mean, s.SE, s.Difference, s.DifferenceSE, s.Lambda}, document.Number)
		if m == c.Best {
			name, row[2], row[3] = name+" *", "", ""
		}
		scores.Rows = append(scores.Rows, slices.Concat([]string{name}, row, []string{document.Count(s.Nonzero)}))
	}
	c.describe(&d)
	for f := range min(len(c.folds), foldsShown) {
		row := []string{strconv.Itoa(f + 1)}
		for _, s := range c.Models {
			row = append(row, document.Number(s.Folds[f]))
		}
		folds.Rows = append(folds.Rows, row)
	}
	if len(c.folds) > foldsShown {
		folds.Footer = "Not shown: " + document.Plural(len(c.folds)-foldsShown, "fold") + "."
	}
	d.Tables = []document.Table{scores}
	if len(c.folds) > 1 {
		d.Tables = append(d.Tables, folds)
	}
	return d
}

// describe adds the facts that the models share.
func (c *Comparison) describe(d *document.Document) {
	rows := document.Count(c.Rows) + " common to all"
	if slices.Max(c.usable) > c.Rows {
		rows += "; by themselves the models could use " + series(model.Map(c.usable, document.Count), "and")
	}
	d.Add("Rows", rows)
	d.Add("Folds", c.design)
	measure := c.Measure.String()
	if c.original != "" {
		measure += " of the predicted mean of " + c.original
	}
	if c.Measure.Maximize() {
		d.Add("Measure", measure+"; larger is better")
	} else {
		d.Add("Measure", measure+"; smaller is better")
	}
	at := "each model's best λ (min)"
	if c.rule == fitted.ByOneSE {
		at = "each model's largest λ within one standard error of its best (1se)"
	}
	if c.original != "" {
		at += ", as judged on its own scale"
	}
	d.Add("Scored at", at)
}

// notes say which models the data do not separate, and when tuning may have decided the order.
func (c *Comparison) notes() (notes []string) {
	var rivals []int
	var lessTuned bool
	for m, s := range c.Models {
		if m != c.Best && math.Abs(s.Difference) <= 2*s.DifferenceSE {
			rivals, lessTuned = append(rivals, m), lessTuned || 2*c.tuned[m] <= c.tuned[c.Best]
		}
	}
	if rivals != nil {
		notes = append(notes, fmt.Sprintf("these data do not separate %s from the best: "+
			"the difference is within two paired standard errors", numbers(rivals)))
	}
	switch {
	case c.rule == fitted.ByOneSE && slices.Max(c.tuned) > 1:
		notes = append(notes, "the 1se rule gives up some of each model's score, and not the same amount; "+
			"compare at min to see which can predict best")
	case lessTuned:
		notes = append(notes, fmt.Sprintf("model %d was chosen from %s on these same folds, and a close rival from "+
			"far fewer, so its lead is optimistic; nested cross-validation allows for that",
			c.Best+1, document.Plural(c.tuned[c.Best], "fit")))
	}
	return notes
}

// Frame returns a row for each model, under the keys of the JSON.
func (c *Comparison) Frame() *dataframe.Frame {
	text := func(name string, get func(Score) string) dataframe.Column {
		return dataframe.Strings(name, model.Map(c.Models, get))
	}
	number := func(name string, get func(Score) float64) dataframe.Column {
		return dataframe.Numbers(name, model.Map(c.Models, get))
	}
	df, _ := dataframe.New( // The columns have one length and distinct names.
		text("name", func(s Score) string { return s.Name }),
		text("formula", func(s Score) string { return s.Formula }),
		text("family", func(s Score) string { return s.Family }),
		text("penalty", func(s Score) string { return s.Penalty }),
		number("lambda", func(s Score) float64 { return s.Lambda }),
		number("nonzero", func(s Score) float64 { return float64(s.Nonzero) }),
		number("mean", func(s Score) float64 { return s.Mean }),
		number("se", func(s Score) float64 { return s.SE }),
		number("difference", func(s Score) float64 { return s.Difference }),
		number("difference_se", func(s Score) float64 { return s.DifferenceSE }),
	)
	return df
}

// FoldFrame returns a row for each fold, and a column of scores for each model.
func (c *Comparison) FoldFrame() *dataframe.Frame {
	columns := []dataframe.Column{
		dataframe.Numbers("repeat", model.Map(c.folds, func(f cv.FoldScore) float64 { return float64(f.Repeat + 1) })),
		dataframe.Numbers("fold", model.Map(c.folds, func(f cv.FoldScore) float64 { return float64(f.Fold + 1) })),
		dataframe.Numbers("weight", c.foldWeights()),
	}
	for m, s := range c.Models {
		columns = append(columns, dataframe.Numbers(fmt.Sprintf("score[%d]", m+1), slices.Clone(s.Folds)))
	}
	df, _ := dataframe.New(columns...)
	return df
}

func (c *Comparison) foldWeights() []float64 {
	return model.Map(c.folds, func(f cv.FoldScore) float64 { return f.Weight })
}

type comparisonJSON struct {
	Models      []scoreJSON         `json:"models"`
	Best        int                 `json:"best"`
	Measure     string              `json:"measure"`
	Scale       string              `json:"scale,omitempty"`
	At          fitted.Reason       `json:"at"`
	Rows        int                 `json:"rows"`
	FoldWeights []document.Nullable `json:"fold_weights"`
	Notes       []string            `json:"notes"`
	Warnings    []string            `json:"warnings"`
}

type scoreJSON struct {
	Name         string              `json:"name,omitempty"`
	Formula      string              `json:"formula"`
	Family       string              `json:"family"`
	Penalty      string              `json:"penalty"`
	Lambda       document.Nullable   `json:"lambda"`
	Nonzero      int                 `json:"nonzero"`
	Mean         document.Nullable   `json:"mean"`
	SE           document.Nullable   `json:"se"`
	Difference   document.Nullable   `json:"difference"`
	DifferenceSE document.Nullable   `json:"difference_se"`
	Folds        []document.Nullable `json:"folds"`
}

// MarshalJSON returns every model with all its folds.
func (c *Comparison) MarshalJSON() ([]byte, error) {
	out := comparisonJSON{
		Best: c.Best, Measure: c.Measure.String(), Scale: c.original, At: c.rule, Rows: c.Rows,
		FoldWeights: document.Nullables(c.foldWeights()),
		Notes:       append([]string{}, c.notes()...), Warnings: append([]string{}, c.Warnings...),
	}
	for _, s := range c.Models {
		out.Models = append(out.Models, scoreJSON{
			s.Name, s.Formula, s.Family, s.Penalty, document.Nullable(s.Lambda), s.Nonzero,
			document.Nullable(s.Mean), document.Nullable(s.SE),
			document.Nullable(s.Difference), document.Nullable(s.DifferenceSE), document.Nullables(s.Folds),
		})
	}
	return json.Marshal(out)
}
