package penalty

var scad = tapering{name: "SCAD", from: 1, usual: 3.7}

// SCAD is the smoothly clipped absolute deviation (Fan and Li 2001). With t = λ·α its slope
// in |b| is t up to |b| = t, and then (γ·t − |b|)₊/(γ − 1). In all else it is like [MCP].
type SCAD struct {
	// Concavity is γ, and a larger one is nearer the lasso. Zero stands for 1 + 2.7/h, with h as
	// for [MCP]. It must exceed 2, or 1 + 1/h if that is less.
	Concavity float64
	// Alpha is α, up to 1. Zero stands for 1, which leaves out the ridge part.
	Alpha float64
}

// Value implements [Penalty].
func (p SCAD) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p SCAD) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Describe implements [Describer].
func (p SCAD) Describe() Description {
	with := func(alpha, gamma float64) Penalty { return SCAD{gamma, alpha} }
	return tapered{scad, p.Alpha, p.Concavity, with, Ridge{}}.describe()
}

// String names the penalty and its parameters.
func (p SCAD) String() string { return p.Describe().Title }

// GroupSCAD is [SCAD] on the norm of each group of m columns, at t = λ·α·√m. Its groups and
// its ridge part are those of [GroupElasticNet].
type GroupSCAD struct {
	// Of[j] is column j's group, counting from 0.
	Of []int
	// Concavity and Alpha are as for [SCAD].
	Concavity, Alpha float64
	// NoOrthonormalize penalises the standardised columns as they are.
	NoOrthonormalize bool
}

// Value implements [Penalty].
func (p GroupSCAD) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p GroupSCAD) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Groups implements [Grouped].
func (p GroupSCAD) Groups() []int { return p.Of }

// Describe implements [Describer].
func (p GroupSCAD) Describe() Description {
	with := func(alpha, gamma float64) Penalty { return GroupSCAD{p.Of, gamma, alpha, p.NoOrthonormalize} }
	regroup := func(of []int) Penalty { return GroupSCAD{of, p.Concavity, p.Alpha, p.NoOrthonormalize} }
	ridge := GroupElasticNet{p.Of, 0, p.NoOrthonormalize}
	return inGroups(tapered{scad, p.Alpha, p.Concavity, with, ridge}.describe(), p.NoOrthonormalize, regroup)
}

// String names the penalty and its parameters.
func (p GroupSCAD) String() string { return p.Describe().Title }
