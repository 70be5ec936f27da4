// Package basis learns transformations of one numeric column, in passes over
// its values and in bounded memory, and applies them. What is learned does not
// depend on how the values are cut into chunks.
package basis

import (
	"errors"
)

// A Basis maps a column to one or more columns. Until it is Ready, it must be
// shown every training value, all finite and at least one, and then EndPass.
type Basis interface {
	// Ready reports whether it needs no more passes.
	Ready() bool
	// Observe takes the next chunk of a pass, and EndPass follows the last.
	Observe(x []float64)
	EndPass() error

	// Width returns the number of columns, which is known before any pass.
	Width() int
	// At returns those columns at one value, as a part of work, whose length is Room. The
	// basis must be ready.
	At(x float64, work []float64) []float64
	Room() int
	// Apply returns the columns for many values, each as At gives it.
	Apply(x []float64) [][]float64

	// State returns what it has learned, and Restore takes that in place of any pass.
	State() State
	Restore(State) error
}

// State is what a basis has learned. Each uses some of the fields.
type State struct {
	Centre   float64   `json:"centre,omitzero"`
	Scale    float64   `json:"scale,omitzero"`
	Alpha    []float64 `json:"alpha,omitempty"`
	Norm     []float64 `json:"norm,omitempty"`
	Knots    []float64 `json:"knots,omitempty"`
	Boundary []float64 `json:"boundary,omitempty"`

	Distinct  int         `json:"distinct,omitzero"`   // values, counted up to some thousands
	Bends     [][]float64 `json:"bends,omitempty"`     // each as coefficients of the B-splines
	Variances []float64   `json:"variances,omitempty"` // of the bends' principal components
	Below     []float64   `json:"below,omitempty"`     // the share of the weight under each knot
}

var errRange = errors.New("the values are too large or too small for it; rescale them")

// apply is Apply for any basis.
func apply(b Basis, x []float64) [][]float64 {
	columns, work := make([][]float64, b.Width()), make([]float64, b.Room())
	for k := range columns {
		columns[k] = make([]float64, len(x))
	}
	for i, v := range x {
		for k, value := range b.At(v, work) {
			columns[k][i] = value
		}
	}
	return columns
}
