package penalty

import (
	"fmt"
)

// Group is the group lasso, √m·‖b‖ for a group of m columns, under which a
// group enters the model whole or not at all.
//
// Each group is orthonormalised first, so that m is its rank and ‖b‖ the
// standard deviation of its part of the linear predictor. The fit then does not
// depend on how a factor or a spline is coded. Coefficients are still reported
// for the original columns; in a group without full rank they are the shortest,
// once standardised, that give the fit.
//
// To weight a group, or leave it unpenalised, give all its columns the same
// penalty factor.
type Group struct {
	// Of[j] is column j's group, counting from 0. A group's columns need not be
	// adjacent. With a formula, leave it nil: each term is a group.
	Of []int
	// NoOrthonormalize penalises the standardised columns as they are.
	NoOrthonormalize bool
}

// Value implements [Penalty].
func (p Group) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p Group) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Groups implements [Grouped].
func (p Group) Groups() []int { return p.Of }

// Describe implements [Describer].
func (p Group) Describe() Description {
	d := describeAs(p, GroupElasticNet{p.Of, 1, p.NoOrthonormalize})
	d.WithGroups = func(of []int) Penalty { return Group{of, p.NoOrthonormalize} }
	return d
}

// String returns "group lasso".
func (Group) String() string { return "group lasso" }

// GroupElasticNet is the penalty √m·(α·‖b‖ + (1 − α)·‖b‖²/2), on groups that are
// formed as for [Group].
type GroupElasticNet struct {
	// Of[j] is column j's group, counting from 0.
	Of []int
	// Alpha runs from 0 to 1, which is the group lasso.
	Alpha float64
	// NoOrthonormalize penalises the standardised columns as they are.
	NoOrthonormalize bool
}

// Value implements [Penalty].
func (p GroupElasticNet) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p GroupElasticNet) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Groups implements [Grouped].
func (p GroupElasticNet) Groups() []int { return p.Of }

// Describe implements [Describer].
func (p GroupElasticNet) Describe() Description {
	d := describeAs(p, ElasticNet{p.Alpha})
	d.Title = map[float64]string{1: "group lasso"}[p.Alpha]
	d.Orthonormal = !p.NoOrthonormalize
	d.WithAlpha = func(alpha float64) Penalty { return GroupElasticNet{p.Of, alpha, p.NoOrthonormalize} }
	d.WithGroups = func(of []int) Penalty { return GroupElasticNet{of, p.Alpha, p.NoOrthonormalize} }
	return d
}

// String names the penalty and its α.
func (p GroupElasticNet) String() string { return fmt.Sprintf("group elastic net (α = %g)", p.Alpha) }

// SparseGroup is the sparse-group lasso, (1 − τ)·√m·‖b‖ + τ·‖b‖₁, which selects
// groups and also columns within them. Its groups are not orthonormalised.
type SparseGroup struct {
	// Of[j] is column j's group, counting from 0.
	Of []int
	// Sparsity is τ. It runs from 0, which selects groups only, to 1, which is the lasso.
	Sparsity float64
}

// Value implements [Penalty].
func (p SparseGroup) Value(b []float64) float64 { return ValueOf(p, b) }

// Prox implements [Penalty].
func (p SparseGroup) Prox(b []float64, t float64) { ProxOf(p, b, t) }

// Groups implements [Grouped].
func (p SparseGroup) Groups() []int { return p.Of }

// String names the penalty and its τ.
func (p SparseGroup) String() string { return fmt.Sprintf("sparse-group lasso (τ = %g)", p.Sparsity) }

// Describe implements [Describer].
func (p SparseGroup) Describe() Description {
	return Description{
		Of:         p,
		Err:        checkShare(p.Sparsity, "the sparsity", "group lasso"),
		Form:       Form{L1: p.Sparsity, Norm: 1 - p.Sparsity},
		WithGroups: func(of []int) Penalty { return SparseGroup{of, p.Sparsity} },
	}
}
