package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glasso"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// edgesShown is where the list of edges stops, as that of coefficients does in a summary.
const edgesShown = 30

// A graph is what the glasso command found.
type graph struct {
	path      *glasso.Path
	validated *glasso.CVResult // or nil
	criterion []float64        // or nil
	chosen    int
	why       string
	dropped   int
	warnings  []string
}

// print adds the warnings that the path itself gives cause for, and writes the graph.
func (f *glassoFlags) print(cmd *cobra.Command, g *graph) error {
	if slices.ContainsFunc(g.path.Solutions, func(s glasso.Solution) bool { return !s.Converged }) ||
		g.validated != nil && slices.Contains(g.validated.Converged, false) {
		g.warnings = append(g.warnings,
			"some solutions did not converge; raise --max-iter or leave out the smallest values of λ")
	}
	if g.chosen > 0 && g.chosen == len(g.path.Solutions)-1 {
		g.warnings = append(g.warnings,
			"the chosen λ is the smallest on the grid, at its edge; a smaller one may do better")
	}
	warnBeside(cmd, g.warnings, !f.output.json && !f.output.csv)
	switch {
	case f.output.json:
		return printJSON(cmd, g.json())
	case f.output.csv:
		return csvPrinter(cmd)(dataframe.FromStructs(g.edges()))
	}
	return f.output.formatFlags.print(cmd, g.document(f.output.all))
}

// An edge is a row of the output, in JSON and CSV alike.
type edge struct {
	From               string  `json:"from" dataframe:"from"`
	To                 string  `json:"to" dataframe:"to"`
	PartialCorrelation float64 `json:"partial_correlation" dataframe:"partial_correlation"`
	Precision          float64 `json:"precision" dataframe:"precision"`
}

// edges lists the chosen graph's edges, strongest first. An empty list is not nil, which JSON
// would give as null.
func (g *graph) edges() []edge {
	edges := []edge{}
	for _, e := range g.path.Solutions[g.chosen].Edges() {
		edges = append(edges, edge{e.From, e.To, e.PartialCorrelation, e.Precision})
	}
	return edges
}

// document lays out the summary, with all the edges or just the strongest.
func (g *graph) document(all bool) document.Document {
	d := document.Document{Title: "Graphical lasso", Warnings: g.warnings}
	s, p, edges := g.path.Solutions[g.chosen], len(g.path.Names), g.edges()
	d.Add("Variables", document.Count(p))
	if rows := document.Count(g.path.Rows) + " used"; g.dropped > 0 {
		d.Add("Rows", rows+", "+document.Count(g.dropped)+" dropped for missing values")
	} else if g.path.Rows > 0 {
		d.Add("Rows", rows)
	}
	d.Add("Chosen λ", document.Number(s.Lambda)+", "+g.why)
	d.Add("Edges", document.Count(len(edges))+" of "+document.Count(p*(p-1)/2))
	if v := g.validated; v != nil {
		d.Add("CV deviance", document.Number(v.Mean[g.chosen])+" ± "+document.Number(v.SE[g.chosen]))
	}
	converged := map[bool]string{true: "yes", false: "NO"}[s.Converged]
	d.Add("Converged", fmt.Sprintf("%s (KKT residual %.2g)", converged, s.KKT))
	t := document.Table{Header: []string{"Edge", "Partial correlation", "Precision"}}
	if !all && len(edges) > edgesShown {
		t.Footer = "Not shown: " + document.Plural(len(edges)-edgesShown, "weaker edge") + "."
		edges = edges[:edgesShown]
	}
	for _, e := range edges {
		partial, precision := document.Number(e.PartialCorrelation), document.Number(e.Precision)
		t.Rows = append(t.Rows, []string{e.From + " – " + e.To, partial, precision})
	}
	if len(edges) > 0 {
		d.Tables = append(d.Tables, t)
	}
	return d
}

// graphJSON is what glasso --json prints.
type graphJSON struct {
	Names     []string            `json:"names"`
	Lambda    float64             `json:"lambda"`
	Edges     []edge              `json:"edges"`
	Path      []stepJSON          `json:"path"`
	CV        *curveJSON          `json:"cv,omitempty"`
	Criterion []document.Nullable `json:"criterion,omitempty"`
	Warnings  []string            `json:"warnings"`
}

// stepJSON is one λ of the path.
type stepJSON struct {
	Lambda    float64           `json:"lambda"`
	Edges     int               `json:"edges"`
	KKT       document.Nullable `json:"kkt"`
	Converged bool              `json:"converged"`
}

// curveJSON is the cross-validated deviance along the path.
type curveJSON struct {
	Mean      []document.Nullable `json:"mean"`
	SE        []document.Nullable `json:"se"`
	LambdaMin float64             `json:"lambda_min"`
	Lambda1SE float64             `json:"lambda_1se"`
}

func (g *graph) json() graphJSON {
	solutions := g.path.Solutions
	out := graphJSON{
		Names:     g.path.Names,
		Lambda:    solutions[g.chosen].Lambda,
		Edges:     g.edges(),
		Criterion: document.Nullables(g.criterion),
		Warnings:  append([]string{}, g.warnings...), // a list, never null
	}
	for _, s := range solutions {
		out.Path = append(out.Path, stepJSON{s.Lambda, s.NumEdges(), document.Nullable(s.KKT), s.Converged})
	}
	if v := g.validated; v != nil {
		out.CV = &curveJSON{
			Mean: document.Nullables(v.Mean), SE: document.Nullables(v.SE),
			LambdaMin: solutions[v.Min].Lambda, Lambda1SE: solutions[v.OneSE].Lambda,
		}
	}
	return out
}
