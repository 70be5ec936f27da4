package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// longFormula is how many characters of a formula a summary shows.
const longFormula = 240

// familyTitle starts the title of every document.
func familyTitle(s *model.Spec) string {
	return cmp.Or(s.Describe().Title, "Regression with the family "+s.FamilyName())
}

// describeData adds the facts that do not depend on the fit.
func describeData(d *document.Document, s *model.Spec) {
	// The formula goes on one line, and is cut between characters and not between bytes.
	text := []rune(strings.Join(strings.Fields(s.Schema.Formula().String()), " "))
	if len(text) > longFormula {
		text = append(text[:longFormula], '…')
	}
	d.Add("Formula", string(text))

	c := s.Counts
	rows := document.Count(c.Used) + " used"
	if c.Dropped > 0 {
		rows += ", " + document.Count(c.Dropped) + " dropped for missing values"
	}
	if c.Weightless > 0 {
		what := "weight"
		switch {
		case s.Weights == "":
			what = "exposure"
		case strings.Contains(s.Schema.Formula().String(), "offset"):
			what = "weight or exposure"
		}
		rows += ", " + document.Count(c.Weightless) + " of " + what + " 0"
	}
	if c.Imputed > 0 {
		rows += "; " + document.Plural(c.Imputed, "value") + " imputed"
	}
	d.Add("Rows", rows)
	if s.Weights != "" {
		d.Add("Weights", s.Weights)
	}
	// Events can be counted only where each row has one class. Counts of two classes have just
	// their names, and a share has none.
	switch last := s.Responses[len(s.Responses)-1]; {
	case s.HasEvent() && s.Labelled:
		d.Add("Event", fmt.Sprintf("%s is %s, in %s (%s)", last, s.Classes[1],
			document.Plural(c.Events, "row"), document.Percent(float64(c.Events)/float64(c.Used))))
	case s.HasEvent() && len(s.Responses) > 1:
		d.Add("Event", s.Classes[1]+", against "+s.Classes[0])
	case s.IsOrdinal():
		d.Add("Classes", model.Listed(s.Classes)+", from low to high")
	case !s.HasEvent() && s.Classes != nil:
		d.Add("Classes", model.Listed(s.Classes))
	}
	if s.Describe().CompetingRisks {
		d.Add("Censored", s.Classes[0])
		d.Add("Competing", cmp.Or(model.Listed(s.Classes[2:]), "none"))
	}
	if strata := s.Schema.Strata(); strata != nil {
		d.Add("Strata", model.Listed(strata))
	}
	inTitle := func(setting string) bool { return setting == model.AdaptiveSetting }
	if settings := slices.DeleteFunc(slices.Clone(s.Settings), inTitle); len(settings) > 0 {
		d.Add("Settings", strings.Join(settings, ", "))
	}
}

// A dataJSON opens each kind of JSON.
type dataJSON struct {
	Formula string `json:"formula"`
	Family  string `json:"family"`
}

func newDataJSON(s *model.Spec) dataJSON {
	return dataJSON{s.Schema.Formula().String(), s.FamilyName()}
}

// A rowsJSON counts the rows used and dropped, and the cells imputed.
type rowsJSON struct {
	Used    int `json:"used"`
	Dropped int `json:"dropped"`
	Imputed int `json:"imputed_values"`
}

func newRowsJSON(c model.RowCounts) rowsJSON { return rowsJSON{c.Used, c.Dropped, c.Imputed} }

// frameOf joins columns that are known to have one length and distinct names.
func frameOf(columns []dataframe.Column) *dataframe.Frame {
	frame, err := dataframe.New(columns...)
	if err != nil {
		panic(err)
	}
	return frame
}
