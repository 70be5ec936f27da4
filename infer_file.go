package lariat

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/infer"
)

// fileTable is the saved form of the table of a fit at λ = 0.
type fileTable struct {
	Estimates     []fileTested `json:"estimates"`
	DF            extended     `json:"df"`
	Dispersion    []extended   `json:"dispersion,omitempty"`
	Deviance      extended     `json:"deviance"`
	NullDeviance  extended     `json:"null_deviance"`
	ResidualDF    int          `json:"residual_df"`
	NullDF        int          `json:"null_df"`
	LogLikelihood extended     `json:"log_likelihood"`
	AIC           extended     `json:"aic"`
	BIC           extended     `json:"bic"`
	Warnings      []string     `json:"warnings,omitempty"`
}

type fileTested struct {
	Output   int      `json:"output"`
	Column   int      `json:"column"`
	Estimate extended `json:"estimate"`
	SE       extended `json:"se"`
	Status   string   `json:"status"`
}

// fileStatuses spells each infer.Status.
var fileStatuses = []string{"estimated", "aliased", "separated"}

func saveTable(t *infer.Table) *fileTable {
	if t == nil {
		return nil
	}
	l := t.Likelihood
	f := &fileTable{
		DF: extended(t.DF), Dispersion: convert[extended](t.Dispersion), Warnings: t.Warnings,
		Deviance: extended(l.Deviance), NullDeviance: extended(l.NullDeviance), ResidualDF: l.ResidualDF, NullDF: l.NullDF,
		LogLikelihood: extended(l.Log), AIC: extended(l.AIC), BIC: extended(l.BIC),
	}
	for _, e := range t.Estimates {
		f.Estimates = append(f.Estimates, fileTested{e.Output, e.Column, extended(e.Value), extended(e.SE), fileStatuses[e.Status]})
	}
	return f
}

func (f *modelFile) restoreTable(r *Result) error {
	saved := f.Table
	if saved == nil {
		return nil
	}
	if !(saved.DF >= 1) || r.path.Solutions[0].Lambda != 0 {
		return damaged("the table of standard errors does not suit the path")
	}
	r.table = &infer.Table{DF: float64(saved.DF), Warnings: saved.Warnings, Likelihood: &infer.Likelihood{
		Deviance: float64(saved.Deviance), NullDeviance: float64(saved.NullDeviance), ResidualDF: saved.ResidualDF, NullDF: saved.NullDF,
		Log: float64(saved.LogLikelihood), AIC: float64(saved.AIC), BIC: float64(saved.BIC),
	}}
	if len(saved.Dispersion) > 0 {
		r.table.Dispersion = convert[float64](saved.Dispersion)
	}
	for at, e := range saved.Estimates {
		status := slices.Index(fileStatuses, e.Status)
		if status < 0 || e.SE < 0 || e.Column < infer.Intercept || e.Column >= len(r.names) || e.Output < 0 || e.Output >= len(r.path.Solutions[0].Intercept) {
			return damaged("estimate %d of the table of standard errors is impossible", at+1)
		}
		r.table.Estimates = append(r.table.Estimates, infer.Estimate{
			Output: e.Output, Column: e.Column, Value: float64(e.Estimate), SE: float64(e.SE), Status: infer.Status(status),
		})
	}
	return nil
}
