package cv

// A Criterion is an information criterion: smaller is better.
type Criterion uint8

// The criteria add these to −2 log-likelihood, for n rows and a model of k out of p columns.
const (
	AIC  Criterion = iota // 2·df
	BIC                   // df·log n, where for survival times n counts the events
	EBIC                  // BIC's term + 2·log C(p, k) (Chen and Chen 2008, with γ = 1)
)

// A Selection is a criterion along a path.
type Selection struct {
	Criterion Criterion
	// Value and DF hold each solution's criterion and degrees of freedom. Value
	// leaves out a constant that is the same for all models of the same rows.
	Value, DF []float64
	// Best indexes the solution of largest λ with the least Value.
	Best int
	// AtEdge is as for a [Choice].
	AtEdge bool
}
