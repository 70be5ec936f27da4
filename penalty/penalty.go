// Package penalty defines penalties, as functions of a block of coefficients.
//
// A fit minimises loss + λ·Σ v·P(b) over blocks b of standardised coefficients
// with penalty factors v. A block is one coefficient, unless the penalty is
// [Grouped] or the fit groups its responses. A penalty knows nothing of
// families, so one written outside this package works with all of them, and
// with screening and cross-validation. With a [Description] it can also have the
// solver's Newton steps, differ from block to block, and be concave.
//
// For a single Gaussian response, the built-in penalties' squared terms are
// divided by the response's standard deviation, so that its unit does not
// matter. A fit can turn that off.
package penalty

import (
	"fmt"
)

// A Penalty is a function P of a block of coefficients that is least, and zero, where
// they all are zero. It is convex, unless its [Description] says otherwise; its methods
// then give it at λ = 1. They may be called concurrently.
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
func (p Lasso) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p Lasso) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Describe implements [Describer].
func (p Lasso) Describe() Description { return describeAs(p, ElasticNet{Alpha: 1}) }

// String returns "lasso".
func (Lasso) String() string { return "lasso" }

// Ridge is the penalty b²/2.
type Ridge struct{}

// Value implements [Penalty].
func (p Ridge) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p Ridge) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Describe implements [Describer].
func (p Ridge) Describe() Description { return describeAs(p, ElasticNet{Alpha: 0}) }

// String returns "ridge".
func (Ridge) String() string { return "ridge" }

// ElasticNet is the penalty α·|b| + (1 − α)·b²/2.
type ElasticNet struct {
	// Alpha runs from 0, which is ridge, to 1, which is the lasso.
	Alpha float64
}

// Value implements [Penalty].
func (p ElasticNet) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p ElasticNet) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// String names the penalty and its α.
func (p ElasticNet) String() string { return fmt.Sprintf("elastic net (α = %g)", p.Alpha) }

// Describe implements [Describer]. Over several responses the α part is a norm,
// so that a column enters for all of them or for none.
func (p ElasticNet) Describe() Description {
	return Description{
		Of:        p,
		Err:       checkShare(p.Alpha, "α", "ridge"),
		Title:     map[float64]string{0: "ridge", 1: "lasso"}[p.Alpha],
		Form:      Form{Norm: p.Alpha, Ridge: 1 - p.Alpha},
		Alpha:     p.Alpha,
		WithAlpha: func(alpha float64) Penalty { return ElasticNet{Alpha: alpha} },
	}
}

// describeAs describes p as the special case that it is of a more general penalty.
func describeAs(p Penalty, general Describer) Description {
	d := general.Describe()
	d.Of = p
	return d
}

// checkShare checks a parameter that runs from the named penalty at 0 to the lasso at 1.
func checkShare(share float64, name, atZero string) error {
	if share >= 0 && share <= 1 {
		return nil
	}
	return fmt.Errorf("%s is %g; it must lie between 0 (%s) and 1 (lasso)", name, share, atZero)
}
