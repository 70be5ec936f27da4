package glmpath_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// concavePenalty states the checker's MCP or SCAD in the solver's terms.
func concavePenalty(p oracle.Penalty) penalty.Penalty {
	switch {
	case p.Groups == nil && p.Shape == oracle.MCP:
		return penalty.MCP{Concavity: p.Concavity, Alpha: p.Alpha}
	case p.Groups == nil:
		return penalty.SCAD{Concavity: p.Concavity, Alpha: p.Alpha}
	case p.Shape == oracle.MCP:
		return penalty.GroupMCP{Of: p.Groups, Concavity: p.Concavity, Alpha: p.Alpha, NoOrthonormalize: !p.Orthonormal}
	}
	return penalty.GroupSCAD{Of: p.Groups, Concavity: p.Concavity, Alpha: p.Alpha, NoOrthonormalize: !p.Orthonormal}
}

// bend sometimes makes a penalty concave. A concavity of 0 is the default.
func (d *draw) bend(p *oracle.Penalty) {
	if p.Sparsity == 0 && p.Alpha > 0 && (d.IntN(4) == 0 || *stressConcave) {
		p.Shape, p.Concavity = pick(d, oracle.MCP, oracle.SCAD), pick(d, 0, 0, 2.1, 4, 30)
		d.notes = append(d.notes, fmt.Sprintf("shape %d, γ %g", p.Shape, p.Concavity))
	}
}
