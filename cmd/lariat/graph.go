package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glasso"
	"github.com/lariat-stats/lariat/internal/document"
)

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

func (f *glassoFlags) print(cmd *cobra.Command, g *graph) error {
	if slices.ContainsFunc(g.path.Solutions, func(s glasso.Solution) bool { return !s.Converged }) ||
		g.validated != nil && slices.Contains(g.validated.Converged, false) {
		g.warnings = append(g.warnings, "some solutions did not converge; raise --max-iter or leave out the smallest values of λ")
	}
	if g.chosen > 0 && g.chosen == len(g.path.Solutions)-1 {
		g.warnings = append(g.warnings, "the chosen λ is the smallest on the grid, at its edge; a smaller one may do better")
	}
	warnBeside(cmd, g.warnings, !f.format.json && !f.csv)
	switch {
	case f.format.json:
		return printJSON(cmd, g.json())
	case f.csv:
		edges, err := dataframe.FromStructs(g.edges())
		if err != nil {
			return err
		}
		return edges.WriteCSV(cmd.OutOrStdout())
	}
	return f.format.print(cmd, g.document(f.all))
}

type edge struct {
	From               string  `json:"from" dataframe:"from"`
	To                 string  `json:"to" dataframe:"to"`
	PartialCorrelation float64 `json:"partial_correlation" dataframe:"partial_correlation"`
	Precision          float64 `json:"precision" dataframe:"precision"`
}

func (g *graph) edges() []edge {
	edges := []edge{}
	for _, e := range g.path.Solutions[g.chosen].Edges() {
		edges = append(edges, edge{e.From, e.To, e.PartialCorrelation, e.Precision})
	}
	return edges
}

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
	d.Add("Converged", fmt.Sprintf("%s (KKT residual %.2g)", map[bool]string{true: "yes", false: "NO"}[s.Converged], s.KKT))
	t := document.Table{Header: []string{"Edge", "Partial correlation", "Precision"}}
	if !all && len(edges) > edgesShown {
		t.Footer = "Not shown: " + document.Plural(len(edges)-edgesShown, "weaker edge") + "."
		edges = edges[:edgesShown]
	}
	for _, e := range edges {
		t.Rows = append(t.Rows, []string{e.From + " – " + e.To, document.Number(e.PartialCorrelation), document.Number(e.Precision)})
	}
	if len(edges) > 0 {
		d.Tables = append(d.Tables, t)
	}
	return d
}

func (g *graph) json() any {
	type step struct {
		Lambda    float64           `json:"lambda"`
		Edges     int               `json:"edges"`
		KKT       document.Nullable `json:"kkt"`
		Converged bool              `json:"converged"`
	}
	type curve struct {
		Mean      []document.Nullable `json:"mean"`
		SE        []document.Nullable `json:"se"`
		LambdaMin float64             `json:"lambda_min"`
		Lambda1SE float64             `json:"lambda_1se"`
	}
	solutions := g.path.Solutions
	out := struct {
		Names     []string            `json:"names"`
		Lambda    float64             `json:"lambda"`
		Edges     []edge              `json:"edges"`
		Path      []step              `json:"path"`
		CV        *curve              `json:"cv,omitempty"`
		Criterion []document.Nullable `json:"criterion,omitempty"`
		Warnings  []string            `json:"warnings"`
	}{Names: g.path.Names, Lambda: solutions[g.chosen].Lambda, Edges: g.edges(), Criterion: document.Nullables(g.criterion), Warnings: append([]string{}, g.warnings...)}
	for _, s := range solutions {
		out.Path = append(out.Path, step{s.Lambda, s.NumEdges(), document.Nullable(s.KKT), s.Converged})
	}
	if v := g.validated; v != nil {
		out.CV = &curve{document.Nullables(v.Mean), document.Nullables(v.SE), solutions[v.Min].Lambda, solutions[v.OneSE].Lambda}
	}
	return out
}
