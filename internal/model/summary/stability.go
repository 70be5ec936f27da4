package summary

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/inference"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A Stability is a stability selection with the choice that lariat.Stability documents.
type Stability struct {
	*inference.Stability
	All bool
}

// Frame returns a row for each penalised term, under the keys of the JSON.
func (s Stability) Frame() *dataframe.Frame {
	n := len(s.Terms)
	terms, frequency, bound, stable := make([]string, n), make([]float64, n), make([]float64, n), make([]bool, n)
	for i, t := range s.Terms {
		terms[i], frequency[i], bound[i], stable[i] = t.Term, t.Frequency, t.Bound, t.Stable
	}
	return frameOf([]dataframe.Column{
		dataframe.Strings("term", terms), dataframe.Numbers("frequency", frequency),
		dataframe.Numbers("bound", bound), dataframe.Bools("stable", stable),
	})
}

// Document lists the terms down to the last stable one at least. The bound on false
// selections is rounded up, so that what is printed still holds.
func (s Stability) Document() document.Document {
	d := document.Document{
		Title: familyTitle(s.Spec) + ", " + s.Penalty + ", stability selection", Warnings: s.Warnings,
	}
	describeData(&d, s.Spec)
	halves := fmt.Sprintf("%s, from seed %d", document.Plural(s.Options.Pairs, "pair"), s.Options.Seed)
	if s.Cluster != "" {
		halves += ", keeping each " + s.Cluster + " whole"
	}
	d.Add("Halves", halves)
	d.Add("Each selects", "the first "+document.Count(s.Options.Size)+" of "+document.Plural(len(s.Terms), "term"))
	if s.Unpenalised != nil {
		d.Add("Unpenalised", model.Listed(s.Unpenalised))
	}
	t, stable := document.Table{Header: []string{"Term", "Frequency", "Bound"}}, 0
	for i, term := range s.Terms {
		name := term.Term
		if term.Stable {
			name, stable = name+chosenMark, stable+1
		} else if term.Frequency == 0 && len(s.Terms) > zerosShownUpTo || i >= coefficientsShown && !s.All {
			how := " never selected."
			if term.Frequency > 0 {
				how = " selected in at most " + document.Percent(term.Frequency) + " of the halves."
			}
			t.Footer = "Not shown: " + document.Plural(len(s.Terms)-i, "term") + how
			break
		}
		t.Rows = append(t.Rows, []string{name, document.Percent(term.Frequency), cell(term.Bound, twoDecimals)})
	}
	d.Add("Stable", fmt.Sprintf("%s, marked *, selected in at least %s of the halves",
		document.Plural(stable, "term"), document.Percent(s.Options.Cutoff)))
	bound := "no bound holds"
	if !math.IsNaN(s.Bound) {
		bound = fmt.Sprintf("at most %.2f expected", math.Ceil(100*s.Bound-1e-9)/100)
	}
	d.Add("False selections", bound)
	d.Tables = append(d.Tables, t)
	if stable > 0 && stable == s.Options.Size {
		d.Notes = append(d.Notes, "the stable terms fill all the places that a half has, and may crowd out others; "+
			"a larger size would show them, under a weaker bound")
	}
	return d
}

// These keys are promised in api/json.txt.
type stabilityJSON struct {
	dataJSON
	Penalty     string          `json:"penalty"`
	Rows        rowsJSON        `json:"rows"`
	Pairs       int             `json:"pairs"`
	Size        int             `json:"size"`
	Cutoff      float64         `json:"cutoff"`
	Seed        uint64          `json:"seed"`
	Bound       nullable        `json:"bound"`
	Terms       []frequencyJSON `json:"terms"`
	Unpenalised []string        `json:"unpenalised,omitempty"`
	Warnings    []string        `json:"warnings"`
}

type frequencyJSON struct {
	Term      string   `json:"term"`
	Frequency float64  `json:"frequency"`
	Bound     nullable `json:"bound"`
	Stable    bool     `json:"stable"`
}

// MarshalJSON returns every term, with the options and the bound.
func (s Stability) MarshalJSON() ([]byte, error) {
	out := stabilityJSON{
		dataJSON: newDataJSON(s.Spec), Penalty: s.Penalty, Rows: newRowsJSON(s.Counts),
		Pairs: s.Options.Pairs, Size: s.Options.Size, Cutoff: s.Options.Cutoff, Seed: s.Options.Seed,
		Bound: nullable(s.Bound), Unpenalised: s.Unpenalised, Warnings: append([]string{}, s.Warnings...),
	}
	for _, t := range s.Terms {
		out.Terms = append(out.Terms, frequencyJSON{t.Term, t.Frequency, nullable(t.Bound), t.Stable})
	}
	return json.Marshal(out)
}
