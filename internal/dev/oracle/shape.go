package oracle

// A Shape is a penalty on the size u of a block, with the slope t at zero.
type Shape int

// The shapes.
const (
	Linear Shape = iota
	MCP
	SCAD
)

// ofSize returns the penalty on a block of size u, and its derivative, as Zhang (2010) and
// Fan and Li (2001) define them.
func (p Penalty) ofSize(u, t float64) (value, slope float64) {
	switch gamma := p.Concavity; {
	case p.Shape == MCP && u <= gamma*t:
		return t*u - u*u/(2*gamma), t - u/gamma
	case p.Shape == MCP:
		return gamma * t * t / 2, 0
	case p.Shape == Linear || u <= t:
		return t * u, t
	case u <= gamma*t:
		return (2*gamma*t*u - u*u - t*t) / (2 * (gamma - 1)), (gamma*t - u) / (gamma - 1)
	default:
		return (gamma + 1) * t * t / 2, 0
	}
}
