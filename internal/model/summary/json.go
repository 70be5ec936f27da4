package summary

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// The keys of this file's types are promised in api/json.txt.
type summaryJSON struct {
	dataJSON
	Penalty   string         `json:"penalty"`
	Outputs   []string       `json:"outputs"`
	Classes   []string       `json:"classes,omitempty"`
	Event     string         `json:"event,omitempty"`
	Threshold float64        `json:"threshold,omitempty"`
	Columns   int            `json:"columns"`
	Rows      rowsJSON       `json:"rows"`
	Chosen    chosenJSON     `json:"chosen"`
	CV        *cvJSON        `json:"cv,omitempty"`
	Nested    *nestedJSON    `json:"nested,omitempty"`
	Criterion *criterionJSON `json:"criterion,omitempty"`
	Pairs     *pairSearch    `json:"pairs,omitempty"`
	Smooths   []smoothJSON   `json:"smooths,omitempty"`
	Shrunk    []shrunkJSON   `json:"shrunk,omitempty"`
	Inference *Inference     `json:"inference,omitempty"`
	Notes     []string       `json:"notes"`
	Warnings  []string       `json:"warnings"`
	LambdaMax nullable       `json:"lambda_max"`
	concaveJSON
	Path []solutionJSON `json:"path"` // last, for withPath
}

// A concaveJSON has what only a concave penalty's path has. LambdaNonconvex is absent if it stays convex.
type concaveJSON struct {
	Concavity       float64 `json:"concavity,omitzero"`
	LambdaNonconvex float64 `json:"lambda_nonconvex,omitzero"`
}

// A solutionJSON is one point of the path. Only the path's own have Screening and Relaxed.
type solutionJSON struct {
	Lambda    float64   `json:"lambda"`
	Intercept []float64 `json:"intercept"`
	Coef      byName    `json:"coef"`
	KKT       nullable  `json:"kkt"`
	Converged bool      `json:"converged"`
	Gap       nullable  `json:"gap"`
	Deviance  nullable  `json:"deviance"`
	Explained nullable  `json:"explained"`
	parametersJSON
	Screening *screeningJSON `json:"screening,omitempty"`
	Relaxed   *solutionJSON  `json:"relaxed,omitempty"`
}

type screeningJSON struct {
	Kept       int     `json:"kept"`
	Violations int     `json:"violations"`
	Passes     float64 `json:"passes"`
}

// A chosenJSON is the solution at which the result stands, blended by γ, and why it was
// chosen.
type chosenJSON struct {
	Rule   fitted.Reason `json:"rule"`
	Gamma  float64       `json:"gamma"`
	AtEdge bool          `json:"at_edge"`
	solutionJSON
	Ratio byName `json:"ratio,omitempty"`
}

// A curveJSON is the cross-validated score at one penalty and γ, indexed by λ.
type curveJSON struct {
	Alpha   float64    `json:"alpha"`
	Gamma   float64    `json:"gamma"`
	Lambda  []float64  `json:"lambda"`
	Mean    []nullable `json:"mean"`
	SE      []nullable `json:"se"`
	Nonzero []int      `json:"nonzero"`
	// Converged says for each λ whether every fold did.
	Converged []bool  `json:"converged"`
	Concavity float64 `json:"concavity,omitzero"`
}

// A cvJSON has the best curve at its top level, and lists the curves only if there are several.
type cvJSON struct {
	Measure string `json:"measure"`
	Folds   int    `json:"folds"`
	curveJSON
	LambdaMin float64     `json:"lambda_min"`
	Lambda1SE float64     `json:"lambda_1se"`
	Gamma1SE  float64     `json:"gamma_1se"`
	Curves    []curveJSON `json:"curves,omitempty"`
}

// A nestedJSON has the error of tuning by each rule.
type nestedJSON struct {
	Min   estimateJSON `json:"min"`
	OneSE estimateJSON `json:"1se"`
}

type estimateJSON struct {
	Mean nullable `json:"mean"`
	SE   nullable `json:"se"`
}

// A criterionJSON has a value and degrees of freedom for each solution of the path.
type criterionJSON struct {
	Name  string     `json:"name"`
	Value []nullable `json:"value"`
	DF    []nullable `json:"df"`
}

// MarshalJSON returns the summary with the whole path and every curve. Lists of notes
// and warnings are empty, and never null.
func (r Result) MarshalJSON() ([]byte, error) {
	out := summaryJSON{
		dataJSON: newDataJSON(r.Spec), Penalty: r.Penalty,
		Outputs: r.Outputs(), Classes: r.ClassNames(), Columns: len(r.Names),
		Threshold: r.Threshold.Probability,
		Rows:      newRowsJSON(r.Counts),
		Chosen: chosenJSON{
			Rule: r.Chosen.Rule, Gamma: r.Chosen.Gamma, AtEdge: r.atEdge(),
			solutionJSON: r.solutionJSON(r.Chosen.Solution),
		},
		Notes:       append([]string{}, r.notes()...),
		Warnings:    append([]string{}, r.AllWarnings()...),
		LambdaMax:   nullable(r.Path.LambdaMax),
		concaveJSON: concaveJSON{r.Path.Concavity, r.Path.LambdaNonconvex},
		Inference:   r.inference(),
		Smooths:     r.smoothsJSON(),
		Shrunk:      r.shrunkJSON(),
		Pairs:       r.pairSearch(),
	}
	if r.HasEvent() {
		out.Event = r.Classes[1]
	}
	if r.Ratios && r.Describe().Ratio != "" {
		exp := ratioOf(r.Spec)
		for _, c := range out.Chosen.Coef {
			ratio := nullable(exp(c.name, float64(c.values[0])))
			out.Chosen.Ratio = append(out.Chosen.Ratio, named{c.name, []nullable{ratio}})
		}
	}
	if r.Validated != nil {
		out.CV = newCVJSON(r.Validated)
	}
	if a := r.Assessment; a != nil {
		out.Nested = &nestedJSON{
			estimateJSON{nullable(a.Min.Mean), nullable(a.Min.SE)},
			estimateJSON{nullable(a.OneSE.Mean), nullable(a.OneSE.SE)},
		}
	}
	if c := r.Selection; c != nil {
		out.Criterion = &criterionJSON{c.Criterion.String(), document.Nullables(c.Value), document.Nullables(c.DF)}
	}
	text, err := json.Marshal(out)
	if err != nil || len(r.Path.Solutions) == 0 {
		return text, err
	}
	return r.withPath(text)
}

// withPath puts the solutions in place of the null that ends an encoded summaryJSON. They are
// nearly all of the text, so they are encoded in parallel.
func (r Result) withPath(summary []byte) ([]byte, error) {
	steps := make([][]byte, len(r.Path.Solutions))
	errs := make([]error, len(steps))
	parallel.For(parallel.Threads(0), len(steps), func(k, _ int) {
		steps[k], errs[k] = json.Marshal(r.stepJSON(r.Path.Solutions[k]))
	})
	last := len(steps) - 1
	steps[0] = slices.Concat(bytes.TrimSuffix(summary, []byte("null}")), []byte("["), steps[0])
	steps[last] = append(steps[last], "]}"...)
	return bytes.Join(steps, []byte(",")), cmp.Or(errs...)
}

// stepJSON adds to a solution what only those of the path have.
func (r Result) stepJSON(s glmpath.Solution) solutionJSON {
	step := r.solutionJSON(s)
	step.Screening = &screeningJSON{s.Screening.Kept, s.Screening.Violations, s.Screening.Passes}
	if s.Relaxed != nil {
		step.Relaxed = new(r.solutionJSON(*s.Relaxed))
	}
	return step
}

// solutionJSON lists the columns that are not zero for some output.
func (r Result) solutionJSON(s glmpath.Solution) solutionJSON {
	out := solutionJSON{
		Lambda: s.Lambda, Intercept: r.Intercepts(s), KKT: nullable(s.KKT), Converged: s.Converged,
		Gap: nullable(s.Gap), Deviance: nullable(s.Deviance), Explained: nullable(s.Explained),
		Coef: make(byName, 0, len(s.Support)), parametersJSON: newParametersJSON(r.Spec, s.Parameters),
	}
	outputs := len(s.Slopes)
	values := make([]nullable, len(s.Support)*outputs)
	for at, j := range s.Support {
		coef := values[at*outputs:][:outputs]
		for k := range coef {
			coef[k] = nullable(s.Slopes[k][at])
		}
		if slices.ContainsFunc(coef, func(b nullable) bool { return b != 0 }) {
			out.Coef = append(out.Coef, named{r.Names[j], coef})
		}
	}
	return out
}

// newCVJSON merges the folds' convergence into one verdict for each λ.
func newCVJSON(v *cv.Result) *cvJSON {
	out := &cvJSON{
		Measure: v.Measure.String(), Folds: v.Folds,
		LambdaMin: v.Min.Lambda, Lambda1SE: v.OneSE.Lambda, Gamma1SE: v.OneSE.Gamma,
	}
	for _, c := range v.Curves {
		converged := make([]bool, len(c.Lambda))
		for k := range converged {
			converged[k] = !slices.ContainsFunc(c.Converged, func(fold []bool) bool { return !fold[k] })
		}
		out.Curves = append(out.Curves, curveJSON{
			c.Alpha, c.Gamma, c.Lambda, document.Nullables(c.Mean), document.Nullables(c.SE), c.Nonzero, converged,
			c.Concavity,
		})
	}
	out.curveJSON = out.Curves[v.Min.Curve]
	if len(out.Curves) == 1 {
		out.Curves = nil
	}
	return out
}

// JSON has no infinity or NaN, so any number that may be one is a nullable.
type nullable = document.Nullable

// byName is a JSON object that keeps the order of the design's columns.
type byName []named

// A named is one column's value for each output.
type named struct {
	name   string
	values []nullable
}

// MarshalJSON writes the members itself, since a map's keys would be sorted.
func (entries byName) MarshalJSON() ([]byte, error) {
	const usualMember = 48 // bytes
	text := append(make([]byte, 0, usualMember*len(entries)), '{')
	for _, e := range entries {
		text = append(document.AppendString(text, e.name), ":["...)
		for _, v := range e.values {
			text = append(v.Append(text), ',')
		}
		text = append(bytes.TrimSuffix(text, []byte(",")), "],"...)
	}
	return append(bytes.TrimSuffix(text, []byte(",")), '}'), nil
}
