package summary

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/explain"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// bandsShown is how many bands a summary lists before it takes no further term.
const bandsShown = 60

// describeSteps adds a table of bands for each call of steps that is in the model, and names the others.
func (r Result) describeSteps(d *document.Document) {
	terms := r.SteppedTerms()
	flat := slices.DeleteFunc(slices.Clone(terms), func(t formula.Term) bool { return len(r.supportOf(t)) > 0 })
	if len(flat) > 0 {
		d.Add("No steps in", model.Listed(model.Map(flat, func(t formula.Term) string { return t.Name })))
	}
	if len(flat) == len(terms) {
		return
	}
	e, err := explain.New(r.Result, nil, fitted.NewRows{})
	if err != nil {
		d.Notes = append(d.Notes, "the bands are not shown: "+model.Unprefixed(err))
		return
	}
	tables, rows := e.BandTables(), 0
	for k, t := range tables {
		if rows >= bandsShown && !r.All {
			d.Tables[len(d.Tables)-1].Footer = "Not shown: the bands of " +
				document.Plural(len(tables)-k, "less important term") + "."
			return
		}
		d.Tables, rows = append(d.Tables, t), rows+len(t.Rows)
	}
}

// supportOf returns the places in the chosen model's support of a term's columns.
func (r Result) supportOf(t formula.Term) []int {
	first, _ := slices.BinarySearch(r.Chosen.Support, t.Start)
	end, _ := slices.BinarySearch(r.Chosen.Support, t.End)
	return numeric.Sequence(end)[first:]
}

// A shrunkJSON describes a call of shrink in the chosen model.
type shrunkJSON struct {
	Term     string  `json:"term"`
	Levels   int     `json:"levels"`
	Variance float64 `json:"variance"`
	Freedom  float64 `json:"df"`
}

func (r Result) shrunkJSON() (shrunk []shrunkJSON) {
	for k, t := range r.ShrunkTerms() {
		var effect glmpath.RandomEffect // as it is where no column could enter
		if k < len(r.Chosen.Random) {
			effect = r.Chosen.Random[k]
		}
		shrunk = append(shrunk, shrunkJSON{t.Name, t.End - t.Start, effect.Variance, effect.Freedom})
	}
	return shrunk
}

// describeShrunk adds a table of the calls of shrink, if there are any.
func (r Result) describeShrunk(d *document.Document) {
	t := document.Table{Header: []string{"Shrunk term", "Levels", "Effective parameters", "SD of effects"}}
	for _, s := range r.shrunkJSON() {
		spread := document.Number(math.Sqrt(s.Variance))
		t.Rows = append(t.Rows, []string{s.Term, document.Count(s.Levels), document.Number(s.Freedom), spread})
	}
	if t.Rows != nil {
		d.Tables = append(d.Tables, t)
	}
}
