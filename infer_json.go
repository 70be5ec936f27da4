package lariat

import "encoding/json"

type inferenceJSON struct {
	Formula    string          `json:"formula"`
	Family     string          `json:"family"`
	Method     string          `json:"method"`
	Rows       rowsJSON        `json:"rows"`
	Reference  string          `json:"reference,omitempty"`
	Level      float64         `json:"level"`
	Sandwich   string          `json:"sandwich"`
	Cluster    string          `json:"cluster,omitempty"`
	Statistic  string          `json:"statistic"`
	DF         nullable        `json:"df"`
	Dispersion []nullable      `json:"dispersion,omitempty"`
	Likelihood *likelihoodJSON `json:"likelihood,omitempty"`
	Pilot      []string        `json:"pilot,omitempty"`
	Estimates  []testedJSON    `json:"estimates"`
	Notes      []string        `json:"notes"`
	Warnings   []string        `json:"warnings"`
}

type likelihoodJSON struct {
	Deviance     nullable `json:"deviance"`
	NullDeviance nullable `json:"null_deviance"`
	ResidualDF   int      `json:"residual_df"`
	NullDF       int      `json:"null_df"`
	Log          nullable `json:"log_likelihood"`
	AIC          nullable `json:"aic"`
	BIC          nullable `json:"bic"`
}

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
}

// MarshalJSON returns every estimate, under the names of [Inference.Frame], with
// the facts about the fit. A number that is not finite is null.
func (inf *Inference) MarshalJSON() ([]byte, error) {
	s := inf.spec
	out := inferenceJSON{
		Formula: s.schema.Formula().String(), Family: nameOf(s.family), Method: inf.method(), Reference: inf.reference(),
		Rows:  rowsJSON{s.counts.used, s.counts.dropped, s.counts.imputed},
		Level: inf.Level, Sandwich: inf.Sandwich.String(), Cluster: inf.cluster,
		Statistic: inf.statisticName(), DF: nullable(inf.DF), Dispersion: convert[nullable](inf.Dispersion),
		Estimates: []testedJSON{}, Notes: append([]string{}, inf.notes()...), Warnings: append([]string{}, inf.Warnings...),
	}
	if l := inf.Likelihood; l != nil {
		out.Likelihood = &likelihoodJSON{nullable(l.Deviance), nullable(l.NullDeviance), l.ResidualDF, l.NullDF, nullable(l.Log), nullable(l.AIC), nullable(l.BIC)}
	}
	for _, j := range inf.pilot {
		out.Pilot = append(out.Pilot, s.names[j])
	}
	for _, e := range inf.Estimates {
		tested := testedJSON{
			Term: e.Term, Output: e.Output, Estimate: nullable(e.Value), SE: nullable(e.SE), Statistic: nullable(e.Statistic), P: nullable(e.P),
			Lower: nullable(e.Lower), Upper: nullable(e.Upper), Holm: nullable(e.Holm), BH: nullable(e.BH), Aliased: e.Aliased, Separated: e.Separated,
		}
		if inf.ratioName() != "" {
			tested.Ratio, tested.RatioLower, tested.RatioUpper = new(nullable(e.ratio(e.Value))), new(nullable(e.ratio(e.Lower))), new(nullable(e.ratio(e.Upper)))
		}
		out.Estimates = append(out.Estimates, tested)
	}
	return json.Marshal(out)
}
