package workload

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// A Shape names a concave penalty as ncvreg does. It is empty for the lasso and its kin.
type Shape string

// The concave penalties.
const (
	MCP  Shape = "MCP"
	SCAD Shape = "SCAD"
)

var oracleShapes = map[Shape]oracle.Shape{MCP: oracle.MCP, SCAD: oracle.SCAD}

// Models returns the workloads that glmnet cannot fit, each of which has a peer of its own. Their
// grids end where that peer's do. ncvreg and grpreg minimise another objective for a binomial
// response, so those workloads are set only against the lasso.
func Models() []Spec {
	return slices.Concat([]Spec{
		{Name: "mcp-wide", N: 500, P: 20_000, Family: Gaussian, Rho: 0.2, Alpha: 1, Shape: MCP, Concavity: 3,
			MinRatio: 0.05, design: normal, response: signalA},
		{Name: "mcp-tall", N: 20_000, P: 500, Family: Gaussian, Rho: 0.3, Alpha: 1, Shape: MCP, Concavity: 3,
			MinRatio: 0.001, design: normal, response: signalA},
		{Name: "mcp-few-rows", N: 100, P: 50_000, Family: Gaussian, Rho: 0.5, Alpha: 1, Shape: MCP, Concavity: 3,
			MinRatio: 0.05, design: normal, response: signalA},
		{Name: "mcp-correlated", N: 1000, P: 5000, Family: Gaussian, Rho: 0.9, Alpha: 1, Shape: MCP, Concavity: 3,
			MinRatio: 0.05, design: normal, response: signalA},
		{Name: "scad-wide", N: 500, P: 20_000, Family: Gaussian, Rho: 0.2, Alpha: 1, Shape: SCAD, Concavity: 3.7,
			MinRatio: 0.05, design: normal, response: signalA},
		{Name: "scad-tall", N: 20_000, P: 500, Family: Gaussian, Rho: 0.3, Alpha: 1, Shape: SCAD, Concavity: 3.7,
			MinRatio: 0.001, design: normal, response: signalA},
		{Name: "group-mcp-wide", N: 1000, P: 20_000, Family: Gaussian, Rho: 0.2, Alpha: 1, GroupSize: 10,
			Shape: MCP, Concavity: 3, MinRatio: 0.05, design: normal, response: signalA},
		{Name: "group-mcp-tall", N: 20_000, P: 500, Family: Gaussian, Rho: 0.3, Alpha: 1, GroupSize: 10,
			Shape: MCP, Concavity: 3, MinRatio: 1e-4, design: normal, response: signalA},
		{Name: "mcp-binomial-wide", N: 500, P: 20_000, Family: Binomial, Rho: 0.2, Alpha: 1, Shape: MCP, Concavity: 12,
			MinRatio: 0.05, design: normal, response: bernoulli(signalA)},
		{Name: "mcp-binomial-tall", N: 100_000, P: 100, Family: Binomial, Rho: 0.5, Alpha: 1, Shape: MCP, Concavity: 12,
			MinRatio: 0.001, design: normal, response: bernoulli(signalA)},
	}, robustModels(), ordinalModels(), competingRisks())
}

// Concave reports whether the penalty is, so that solvers may find different local minima.
func (s Spec) Concave() bool { return s.Shape != "" }

// Classic reports whether the workload has one of glmnet's families, and a convex penalty.
func (s Spec) Classic() bool {
	switch s.Family {
	case Gaussian, Binomial, Poisson, Cox, Multinomial:
		return !s.Concave()
	}
	return false
}

// Convex returns the lasso or the group lasso on the same data.
func (d *Data) Convex() *Data {
	plain := *d
	plain.Shape, plain.Concavity = "", 0
	return &plain
}

func (d *Data) concavePenalty() penalty.Penalty {
	switch {
	case d.Shape == MCP && d.GroupOf == nil:
		return penalty.MCP{Concavity: d.Concavity, Alpha: d.Alpha}
	case d.Shape == MCP:
		return penalty.GroupMCP{Of: d.GroupOf, Concavity: d.Concavity, Alpha: d.Alpha}
	case d.GroupOf == nil:
		return penalty.SCAD{Concavity: d.Concavity, Alpha: d.Alpha}
	}
	return penalty.GroupSCAD{Of: d.GroupOf, Concavity: d.Concavity, Alpha: d.Alpha}
}
