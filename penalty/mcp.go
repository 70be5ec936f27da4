package penalty

var mcp = tapering{name: "MCP", from: 0, usual: 3}

// MCP is the minimax concave penalty (Zhang 2010). It selects as the lasso does, but leaves large
// coefficients unshrunk. With t = λ·α its slope in |b| is (t − |b|/γ)₊, and it has the ridge
// part of [ElasticNet]. Over several responses it acts on their norm.
//
// It is not convex, so a fit is the stationary point that the path leads to from λmax.
type MCP struct {
	// Concavity is γ, and a larger one is nearer the lasso. Zero stands for 3/h to two digits,
	// where h is the null model's curvature: 1 for least squares, and 1/4 for two even classes.
	// It must exceed 1, or 1/h if that is less.
	Concavity float64
	// Alpha is α, up to 1. Zero stands for 1, which leaves out the ridge part.
	Alpha float64
}

// Value implements [Penalty].
func (p MCP) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p MCP) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Describe implements [Describer].
func (p MCP) Describe() Description {
	with := func(alpha, gamma float64) Penalty { return MCP{gamma, alpha} }
	return tapered{mcp, p.Alpha, p.Concavity, with, Ridge{}}.describe()
}

// String names the penalty and its parameters.
func (p MCP) String() string { return p.Describe().Title }

// GroupMCP is [MCP] on the norm of each group of m columns, at t = λ·α·√m. Its groups and
// its ridge part are those of [GroupElasticNet].
type GroupMCP struct {
	// Of[j] is column j's group, counting from 0.
	Of []int
	// Concavity and Alpha are as for [MCP].
	Concavity, Alpha float64
	// NoOrthonormalize penalises the standardised columns as they are.
	NoOrthonormalize bool
}

// Value implements [Penalty].
func (p GroupMCP) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p GroupMCP) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Groups implements [Grouped].
func (p GroupMCP) Groups() []int { return p.Of }

// Describe implements [Describer].
func (p GroupMCP) Describe() Description {
	with := func(alpha, gamma float64) Penalty { return GroupMCP{p.Of, gamma, alpha, p.NoOrthonormalize} }
	regroup := func(of []int) Penalty { return GroupMCP{of, p.Concavity, p.Alpha, p.NoOrthonormalize} }
	ridge := GroupElasticNet{p.Of, 0, p.NoOrthonormalize}
	return inGroups(tapered{mcp, p.Alpha, p.Concavity, with, ridge}.describe(), p.NoOrthonormalize, regroup)
}

// String names the penalty and its parameters.
func (p GroupMCP) String() string { return p.Describe().Title }
