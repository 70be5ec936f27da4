// Package penalty defines penalties, as functions of a block of coefficients.
//
// A fit minimises loss + λ·Σ v·P(b) over blocks b of standardised coefficients
// with penalty factors v. A block is one coefficient, unless the penalty is
// [Grouped] or the fit groups its responses. A penalty knows nothing of
// families, so one written outside this package works with all of them, and
// with screening and cross-validation.
//
// For a single Gaussian response, the built-in penalties' squared terms are
// divided by the response's standard deviation, so that its unit does not
// matter. A fit can turn that off.
package penalty

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/mix"
)

// A Penalty is a convex function P of a block of coefficients that is least,
// and zero, where they all are zero. Its methods may be called concurrently.
type Penalty interface {
	// Value returns P(b).
	Value(b []float64) float64
	// Prox replaces b with the u that minimises ‖u − b‖²/2 + t·P(u).
	Prox(b []float64, t float64)
}

// Grouped is a penalty whose blocks are groups of columns.
type Grouped interface {
	Penalty
	// Groups returns each column's group, counting from 0.
	Groups() []int
}

// Lasso is the penalty |b|.
type Lasso struct{}

// Value implements [Penalty].
func (Lasso) Value(b []float64) float64 { return elastic(1, 1).Value(b) }

// Prox implements [Penalty].
func (Lasso) Prox(b []float64, t float64) { elastic(1, 1).Prox(b, t) }

// String returns "lasso".
func (Lasso) String() string { return "lasso" }

// Ridge is the penalty b²/2.
type Ridge struct{}

// Value implements [Penalty].
func (Ridge) Value(b []float64) float64 { return elastic(0, 1).Value(b) }

// Prox implements [Penalty].
func (Ridge) Prox(b []float64, t float64) { elastic(0, 1).Prox(b, t) }

// String returns "ridge".
func (Ridge) String() string { return "ridge" }

// ElasticNet is the penalty α·|b| + (1 − α)·b²/2.
type ElasticNet struct {
	// Alpha runs from 0, which is ridge, to 1, which is the lasso.
	Alpha float64
}

// Value implements [Penalty].
func (p ElasticNet) Value(b []float64) float64 { return elastic(p.Alpha, 1).Value(b) }

// Prox implements [Penalty].
func (p ElasticNet) Prox(b []float64, t float64) { elastic(p.Alpha, 1).Prox(b, t) }

// String names the penalty and its α.
func (p ElasticNet) String() string { return fmt.Sprintf("elastic net (α = %g)", p.Alpha) }

// elastic is the elastic net on the norm of a block of so many columns.
func elastic(alpha float64, size int) mix.Mix {
	root := math.Sqrt(float64(size))
	return mix.Mix{Norm: alpha * root, Ridge: (1 - alpha) * root}
}
