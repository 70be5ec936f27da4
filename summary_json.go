package lariat

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/document"
)

type summaryJSON struct {
	Formula   string         `json:"formula"`
	Family    string         `json:"family"`
	Penalty   string         `json:"penalty"`
	Outputs   []string       `json:"outputs"`
	Classes   []string       `json:"classes,omitempty"`
	Event     string         `json:"event,omitempty"`
	Columns   int            `json:"columns"`
	Rows      rowsJSON       `json:"rows"`
	Chosen    chosenJSON     `json:"chosen"`
	CV        *cvJSON        `json:"cv,omitempty"`
	Nested    *nestedJSON    `json:"nested,omitempty"`
	Criterion *criterionJSON `json:"criterion,omitempty"`
	Inference *Inference     `json:"inference,omitempty"`
	Notes     []string       `json:"notes"`
	Warnings  []string       `json:"warnings"`
	LambdaMax nullable       `json:"lambda_max"`
	Path      []solutionJSON `json:"path"`
}

type rowsJSON struct {
	Used    int `json:"used"`
	Dropped int `json:"dropped"`
	Imputed int `json:"imputed_values"`
}

type solutionJSON struct {
	Lambda    float64        `json:"lambda"`
	Intercept []float64      `json:"intercept"`
	Coef      byName         `json:"coef"`
	KKT       nullable       `json:"kkt"`
	Converged bool           `json:"converged"`
	Gap       nullable       `json:"gap"`
	Deviance  nullable       `json:"deviance"`
	Explained nullable       `json:"explained"`
	Screening *screeningJSON `json:"screening,omitempty"`
	Relaxed   *solutionJSON  `json:"relaxed,omitempty"`
}

type screeningJSON struct {
	Kept       int     `json:"kept"`
	Violations int     `json:"violations"`
	Passes     float64 `json:"passes"`
}

type chosenJSON struct {
	Rule   reason  `json:"rule"`
	Gamma  float64 `json:"gamma"`
	AtEdge bool    `json:"at_edge"`
	solutionJSON
	Ratio byName `json:"ratio,omitempty"`
}

type curveJSON struct {
	Alpha   float64    `json:"alpha"`
	Gamma   float64    `json:"gamma"`
	Lambda  []float64  `json:"lambda"`
	Mean    []nullable `json:"mean"`
	SE      []nullable `json:"se"`
	Nonzero []int      `json:"nonzero"`
	// Converged says for each λ whether every fold did.
	Converged []bool `json:"converged"`
}

type cvJSON struct {
	Measure string `json:"measure"`
	Folds   int    `json:"folds"`
	curveJSON
	LambdaMin float64     `json:"lambda_min"`
	Lambda1SE float64     `json:"lambda_1se"`
	Gamma1SE  float64     `json:"gamma_1se"`
	Curves    []curveJSON `json:"curves,omitempty"`
}

type nestedJSON struct {
	Min   estimateJSON `json:"min"`
	OneSE estimateJSON `json:"1se"`
}

type estimateJSON struct {
	Mean nullable `json:"mean"`
	SE   nullable `json:"se"`
}

type criterionJSON struct {
	Name  string     `json:"name"`
	Value []nullable `json:"value"`
	DF    []nullable `json:"df"`
}

// MarshalJSON returns the summary with the whole path and every curve, as the
// command prints it under --json. A number that is not finite is null.
func (s Summary) MarshalJSON() ([]byte, error) {
	r := s.result
	out := summaryJSON{
		Formula: r.schema.Formula().String(), Family: nameOf(r.family), Penalty: r.penalty,
		Outputs: r.Outputs(), Classes: r.Classes(), Columns: len(r.names),
		Rows:      rowsJSON{r.counts.used, r.counts.dropped, r.counts.imputed},
		Chosen:    chosenJSON{Rule: r.chosen.rule, Gamma: r.chosen.gamma, AtEdge: r.atEdge(), solutionJSON: r.solutionJSON(r.chosen.Solution)},
		Notes:     append([]string{}, s.notes()...),
		Warnings:  append([]string{}, r.Warnings()...),
		LambdaMax: nullable(r.path.LambdaMax),
		Inference: s.inference(),
	}
	if r.hasEvent() {
		out.Event = r.classes[1]
	}
	if s.Ratios && ratioName(r.family) != "" {
		for _, c := range out.Chosen.Coef {
			out.Chosen.Ratio = append(out.Chosen.Ratio, named{c.name, []nullable{nullable(math.Exp(float64(c.values[0])))}})
		}
	}
	for _, solution := range r.path.Solutions {
		step := r.solutionJSON(solution)
		step.Screening = &screeningJSON{solution.Screening.Kept, solution.Screening.Violations, solution.Screening.Passes}
		if solution.Relaxed != nil {
			step.Relaxed = new(r.solutionJSON(*solution.Relaxed))
		}
		out.Path = append(out.Path, step)
	}
	if r.validated != nil {
		out.CV = newCVJSON(r.validated)
	}
	if a := r.nested; a != nil {
		out.Nested = &nestedJSON{estimateJSON{nullable(a.Min.Mean), nullable(a.Min.SE)}, estimateJSON{nullable(a.OneSE.Mean), nullable(a.OneSE.SE)}}
	}
	if c := r.selection; c != nil {
		out.Criterion = &criterionJSON{c.Criterion.String(), document.Nullables(c.Value), document.Nullables(c.DF)}
	}
	return json.Marshal(out)
}

func (r *Result) solutionJSON(s glmpath.Solution) solutionJSON {
	out := solutionJSON{
		Lambda: s.Lambda, Intercept: s.Intercept, KKT: nullable(s.KKT), Converged: s.Converged,
		Gap: nullable(s.Gap), Deviance: nullable(s.Deviance), Explained: nullable(s.Explained),
	}
	for _, j := range s.Support {
		if coef := coefficientsOf(s, j); slices.ContainsFunc(coef, func(b float64) bool { return b != 0 }) {
			out.Coef = append(out.Coef, named{r.names[j], document.Nullables(coef)})
		}
	}
	return out
}

func newCVJSON(v *cv.Result) *cvJSON {
	out := &cvJSON{Measure: v.Measure.String(), Folds: v.Folds, LambdaMin: v.Min.Lambda, Lambda1SE: v.OneSE.Lambda, Gamma1SE: v.OneSE.Gamma}
	for _, c := range v.Curves {
		converged := make([]bool, len(c.Lambda))
		for k := range converged {
			converged[k] = !slices.ContainsFunc(c.Converged, func(fold []bool) bool { return !fold[k] })
		}
		out.Curves = append(out.Curves, curveJSON{c.Alpha, c.Gamma, c.Lambda, document.Nullables(c.Mean), document.Nullables(c.SE), c.Nonzero, converged})
	}
	if out.curveJSON = out.Curves[v.Min.Curve]; len(out.Curves) == 1 {
		out.Curves = nil
	}
	return out
}

type nullable = document.Nullable

// byName is a JSON object that keeps the order of the design's columns.
type byName []named

type named struct {
	name   string
	values []nullable
}

func (entries byName) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(entries))
	for at, e := range entries {
		object, err := json.Marshal(map[string][]nullable{e.name: e.values})
		if err != nil {
			return nil, err
		}
		members[at] = object[1 : len(object)-1]
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}
