package explain

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// termsShown is where a document's list of terms stops, as a summary's coefficients do.
const termsShown = 30

// A ranked term is a row of the table of importance.
type ranked struct {
	*profile.Term
	importance float64
	byOutput   []float64 // the standard deviation of its own part
	enters     float64   // the largest λ of the path at which it has a coefficient, or NaN
	nonzero    int       // columns
}

// rank returns every term, the most important first. One whose importance is not known
// comes before those that have none.
func (e *Explanation) rank() []ranked {
	enters, nonzero := map[*profile.Term]float64{}, map[*profile.Term]int{}
	for _, s := range slices.Backward(e.fit.Path.Solutions) {
		for _, t := range slices.Compact(model.Map(s.Support, e.terms.At)) {
			enters[t] = s.Lambda
		}
	}
	for _, j := range e.fit.Chosen.Support {
		nonzero[e.terms.At(j)]++
	}
	weights := e.outputWeights()
	all := model.Map(e.terms.All, func(t *profile.Term) ranked {
		r := ranked{Term: t, byOutput: make([]float64, e.outputs()), enters: math.NaN(), nonzero: nonzero[t]}
		if lambda, ok := enters[t]; ok {
			r.enters = lambda
		}
		if p := e.parts[t]; p != nil {
			r.importance, r.byOutput = math.Sqrt(floats.Dot(weights, p.variance)), model.Map(p.variance, math.Sqrt)
		}
		return r
	})
	key := func(r ranked) float64 {
		if math.IsNaN(r.importance) {
			return math.SmallestNonzeroFloat64
		}
		return r.importance
	}
	slices.SortStableFunc(all, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(key(b), key(a)), cmp.Compare(b.enters, a.enters))
	})
	return all
}

// hasOwnUnits reports whether the outputs are several responses, each in units of its own.
func (e *Explanation) hasOwnUnits() bool { return e.outputs() > 1 && e.fit.Describe().Quadratic }

// outputWeights average a term's variances over the outputs. Where those differ in their
// units, each is first divided by the sum over the terms.
func (e *Explanation) outputWeights() []float64 {
	weights := slices.Repeat([]float64{1 / float64(e.outputs())}, e.outputs())
	if !e.hasOwnUnits() {
		return weights
	}
	totals := make([]float64, len(weights))
	for _, t := range e.terms.All {
		if p := e.parts[t]; p != nil {
			floats.Add(totals, p.variance)
		}
	}
	for k, total := range totals {
		if total != 0 {
			weights[k] /= total
		}
	}
	return weights
}

// Importance returns a row for each term, the most important first.
func (e *Explanation) Importance() *dataframe.Frame {
	all := e.rank()
	numbers := func(name string, of func(ranked) float64) dataframe.Column {
		return dataframe.Numbers(name, model.Map(all, of))
	}
	columns := []dataframe.Column{
		dataframe.Strings("term", model.Map(all, func(r ranked) string { return r.Name })),
		numbers("importance", func(r ranked) float64 { return r.importance }),
	}
	for k, output := range e.severalOutputs() {
		columns = append(columns, numbers("importance["+output+"]", func(r ranked) float64 { return r.byOutput[k] }))
	}
	table, _ := dataframe.New(append(columns, // They have one length and distinct names.
		numbers("enters", func(r ranked) float64 { return r.enters }),
		numbers("nonzero", func(r ranked) float64 { return float64(r.nonzero) }),
		numbers("columns", func(r ranked) float64 { return float64(r.End - r.Start) }),
		dataframe.Strings("inputs", model.Map(all, func(r ranked) string { return strings.Join(r.Inputs, ":") })),
	)...)
	return table
}

// severalOutputs names the outputs, unless there is only one.
func (e *Explanation) severalOutputs() []string {
	if e.outputs() == 1 {
		return nil
	}
	return e.fit.Outputs()
}

// Warnings says so if some importance is not known.
func (e *Explanation) Warnings() []string {
	var unknown []string
	for _, t := range e.terms.All {
		if p := e.parts[t]; p != nil && math.IsNaN(p.variance[0]) {
			unknown = append(unknown, t.Name)
		}
	}
	if unknown == nil {
		return nil
	}
	return []string{model.Unprefixed(e.needsRows("the importance of " + model.Listed(unknown)))}
}

// Document lists the terms that matter most.
func (e *Explanation) Document() document.Document {
	d := document.Document{Title: "Importance of the terms at λ = " + document.Number(e.fit.Chosen.Lambda)}
	all, hasPath := e.rank(), len(e.fit.Path.Solutions) > 1
	t := document.Table{Header: slices.Concat([]string{"Term", "Importance"}, e.severalOutputs(), []string{"Columns"})}
	if hasPath {
		t.Header = append(t.Header, "Enters at λ")
	}
	shown := all[:min(len(all), termsShown)]
	for _, r := range shown {
		row := []string{r.Name, document.Number(r.importance)}
		row = append(row, model.Map(r.byOutput[:len(e.severalOutputs())], document.Number)...)
		row = append(row, document.Count(r.nonzero)+" of "+document.Count(r.End-r.Start))
		switch {
		case hasPath && math.IsNaN(r.enters):
			row = append(row, "never")
		case hasPath:
			row = append(row, document.Number(r.enters))
		}
		t.Rows = append(t.Rows, row)
	}
	if total := max(len(all), e.matrixColumns()); total > len(shown) {
		t.Footer = "Not shown: " + document.Plural(total-len(shown), "term") + " of no more importance."
	}
	d.Tables, d.Notes, d.Warnings = []document.Table{t}, e.importanceNotes(), e.Warnings()
	return d
}

// matrixColumns is the width of the model's matrix, or 0 if it has none.
func (e *Explanation) matrixColumns() int {
	if e.fit.Schema.Options().Matrix {
		return len(e.fit.Names)
	}
	return 0
}

func (e *Explanation) importanceNotes() []string {
	notes := []string{fmt.Sprintf(
		"importance is the standard deviation, over %s, of what a term adds to the linear predictor", e.rowsInWords())}
	if e.hasOwnUnits() {
		notes[0] += "; the first column pools the responses, each scaled so that its squares add up to 1"
	} else if e.outputs() > 1 {
		notes[0] += "; the first column is the root mean square of the others"
	}
	gaveCredit := func(t *profile.Term) bool { return e.parts[t] != nil && len(e.parts[t].pieces) > 1 }
	if slices.ContainsFunc(e.terms.All, gaveCredit) {
		notes = append(notes, "a term counts only for what it adds beyond simpler terms of the same variables, "+
			"which are credited with the rest")
	}
	return notes
}

// MarshalJSON gives every row of the table of importance.
func (e *Explanation) MarshalJSON() ([]byte, error) {
	type term struct {
		Term       string              `json:"term"`
		Importance document.Nullable   `json:"importance"`
		ByOutput   []document.Nullable `json:"by_output,omitempty"`
		Enters     document.Nullable   `json:"enters"`
		Nonzero    int                 `json:"nonzero"`
		Columns    int                 `json:"columns"`
		Inputs     []string            `json:"inputs"`
	}
	terms, outputs := []term{}, e.severalOutputs()
	for _, r := range e.rank() {
		terms = append(terms, term{
			r.Name, document.Nullable(r.importance), document.Nullables(r.byOutput[:len(outputs)]),
			document.Nullable(r.enters), r.nonzero, r.End - r.Start, r.Inputs,
		})
	}
	return json.Marshal(struct {
		Lambda   float64  `json:"lambda"`
		Outputs  []string `json:"outputs,omitempty"`
		Terms    []term   `json:"terms"`
		Warnings []string `json:"warnings,omitempty"`
	}{e.fit.Chosen.Lambda, outputs, terms, e.Warnings()})
}
