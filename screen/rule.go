package screen

import (
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/penalty"
)

// A rule says which fits it applies to, and plans each of them.
type rule struct {
	name    string
	applies func(sieve.Traits) bool
	plan    planner
}

// A planner makes a plan with state of its own for each fit.
type planner func(sieve.Geometry) sieve.Plan

func (r *rule) String() string                   { return r.name }
func (r *rule) Applies(t sieve.Traits) bool      { return r.applies(t) }
func (r *rule) Plan(g sieve.Geometry) sieve.Plan { return r.plan(g) }

func fixed(plan sieve.Plan) planner { return func(sieve.Geometry) sieve.Plan { return plan } }

// proved marks a rule as safe.
type proved struct{ *rule }

func (proved) safe() {}

func safeRule(name string, applies func(sieve.Traits) bool, plan planner) SafeRule {
	return proved{&rule{name, applies, plan}}
}

// A hybrid is a safe rule followed by the strong one.
type hybrid struct{ safe SafeRule }

func (h hybrid) String() string              { return "strong-" + h.safe.String() }
func (h hybrid) Applies(t sieve.Traits) bool { return h.safe.Applies(t) }

func (h hybrid) Plan(g sieve.Geometry) sieve.Plan {
	plan := h.safe.Plan(g)
	plan.Heuristic = strong
	return plan
}

// These say which fits a rule is for, from the most to the fewest.

func always(sieve.Traits) bool { return true }

func smooth(t sieve.Traits) bool { return t.Dual != 0 }

func smoothGroups(t sieve.Traits) bool {
	l := t.Layout
	return smooth(t) && l.Outputs == 1 && l.Form(0).L1 == 0 && !l.Bounded()
}

func smoothElasticNet(t sieve.Traits) bool { return smoothGroups(t) && t.Layout.Scalar() }

func groupElasticNet(t sieve.Traits) bool { return smoothGroups(t) && t.Dual == sieve.Squares }

func groupLasso(t sieve.Traits) bool { return groupElasticNet(t) && t.Layout.Form(0).Ridge == 0 }

func elasticNet(t sieve.Traits) bool { return groupElasticNet(t) && t.Layout.Scalar() }

func lasso(t sieve.Traits) bool { return elasticNet(t) && t.Layout.Form(0) == penalty.Form{Norm: 1} }

// keep filters among in place, dropping each block whose bound on its score clears the level.
func keep(l *sieve.Loop, among []int32, bound func(block int32) float64) []int32 {
	kept := among[:0]
	for _, block := range among {
		if !l.Clears(bound(block)) {
			kept = append(kept, block)
		}
	}
	return kept
}
