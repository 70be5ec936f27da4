// Package basis learns transformations of one numeric column, in passes over
// its values and in bounded memory, and applies them. What is learned does not
// depend on how the values are cut into chunks.
package basis

import (
	"errors"
	"math"
)

// A Basis maps a column to one or more columns. Until it is Ready, it must be
// shown every training value, all finite and at least one, and then EndPass.
type Basis interface {
	Ready() bool
	Observe(x []float64)
	EndPass() error

	Width() int
	Apply(x []float64) [][]float64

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
}

var errRange = errors.New("the values are too large or too small for it; rescale them")

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func newColumns(n, width int) [][]float64 {
	columns := make([][]float64, width)
	for k := range columns {
		columns[k] = make([]float64, n)
	}
	return columns
}
