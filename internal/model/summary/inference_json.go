package summary

import (
	"encoding/json"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// The keys of this file's types are promised in api/json.txt.
type inferenceJSON struct {
	dataJSON
	Method     string             `json:"method"`
	Rows       rowsJSON           `json:"rows"`
	Reference  string             `json:"reference,omitempty"`
	Level      float64            `json:"level"`
	Sandwich   string             `json:"sandwich"`
	Cluster    string             `json:"cluster,omitempty"`
	Statistic  string             `json:"statistic"`
	DF         nullable           `json:"df"`
	Dispersion []nullable         `json:"dispersion,omitempty"`
	Parameters map[string]float64 `json:"parameters,omitempty"`
	Likelihood *likelihoodJSON    `json:"likelihood,omitempty"`
	Pilot      []string           `json:"pilot,omitempty"`
	Estimates  []testedJSON       `json:"estimates"`
	Notes      []string           `json:"notes"`
	Warnings   []string           `json:"warnings"`
}

// A likelihoodJSON is present only for an unpenalised fit.
type likelihoodJSON struct {
	Deviance     nullable `json:"deviance"`
	NullDeviance nullable `json:"null_deviance"`
	ResidualDF   int      `json:"residual_df"`
	NullDF       int      `json:"null_df"`
	Log          nullable `json:"log_likelihood"`
	AIC          nullable `json:"aic"`
	BIC          nullable `json:"bic"`
}

// A testedJSON is one estimate. Its ratios are pointers so that they can be absent if none
// were asked for, and null where they have no meaning.
type testedJSON struct {
	Term       string    `json:"term"`
	Output     string    `json:"output"`
	Estimate   nullable  `json:"estimate"`
	SE         nullable  `json:"se"`
	Statistic  nullable  `json:"statistic"`
	P          nullable  `json:"p"`
	Lower      nullable  `json:"lower"`
	Upper      nullable  `json:"upper"`
	Holm       nullable  `json:"p_holm"`
	BH         nullable  `json:"p_bh"`
	Ratio      *nullable `json:"ratio,omitempty"`
	RatioLower *nullable `json:"ratio_lower,omitempty"`
	RatioUpper *nullable `json:"ratio_upper,omitempty"`
	Aliased    bool      `json:"aliased,omitempty"`
	Separated  bool      `json:"separated,omitempty"`
	DF         nullable  `json:"df"`
	Untested   string    `json:"untested,omitempty"`
}

// MarshalJSON returns every estimate, with the facts about the fit.
func (inf Inference) MarshalJSON() ([]byte, error) {
	out := inferenceJSON{
		dataJSON: newDataJSON(inf.Spec), Method: inf.method(), Reference: inf.reference(),
		Rows:  newRowsJSON(inf.Counts),
		Level: inf.Level, Sandwich: inf.sandwichName(), Cluster: inf.Cluster,
		Statistic: inf.statisticName(), DF: nullable(inf.DF), Dispersion: document.Nullables(inf.Dispersion),
		Parameters: parametersByName(inf.Spec, inf.Parameters),
		Estimates:  []testedJSON{}, Pilot: numeric.Pick(inf.Names, inf.Pilot),
		Notes: append([]string{}, inf.notes()...), Warnings: append([]string{}, inf.Warnings...),
	}
	if l := inf.Likelihood; l != nil {
		out.Likelihood = &likelihoodJSON{
			nullable(l.Deviance), nullable(l.NullDeviance), l.ResidualDF, l.NullDF,
			nullable(l.Log), nullable(l.AIC), nullable(l.BIC),
		}
	}
	ratio := inf.ratio()
	for _, e := range inf.Estimates {
		tested := testedJSON{
			Term: e.Term, Output: e.Output, Estimate: nullable(e.Value), SE: nullable(e.SE),
			Statistic: nullable(e.Statistic), P: nullable(e.P), Lower: nullable(e.Lower), Upper: nullable(e.Upper),
			Holm: nullable(e.Holm), BH: nullable(e.BH), Aliased: e.Aliased, Separated: e.Separated,
			DF: nullable(e.DF), Untested: e.Untested,
		}
		if inf.ratioName() != "" {
			tested.Ratio = new(nullable(ratio(e, e.Value)))
			tested.RatioLower, tested.RatioUpper = new(nullable(ratio(e, e.Lower))), new(nullable(ratio(e, e.Upper)))
		}
		out.Estimates = append(out.Estimates, tested)
	}
	return json.Marshal(out)
}
