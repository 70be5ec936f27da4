package glmpath

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/screen"
)

// whyNoGap says what keeps the fit from having a duality gap, if anything does.
func (f *fit) whyNoGap() string {
	if f.layout.Concave {
		return "a concave penalty has no duality gap"
	}
	binomial := f.family.Response == family.TwoClasses && f.family.Additive && f.own == nil
	if !binomial && !f.family.Quadratic {
		return "only Gaussian and binomial fits have a duality gap"
	}
	free := f.unpenalisedColumns()
	switch _, uniform := f.layout.Uniform(); {
	case !uniform:
		return "only a penalty with one weighted form, as the built-in penalties have, has a duality gap"
	case len(free) > mostFree:
		return fmt.Sprintf("no duality gap is computed with more than %d unpenalised columns", mostFree)
	case slices.ContainsFunc(free, f.layout.HasBounds):
		return "no duality gap is known with bounds on an unpenalised column"
	case f.held == nil && binomial && (!f.family.Canonical || len(free) > 0):
		return "a streamed binomial fit has a duality gap only with the logit link and a penalty on every column"
	}
	return ""
}

// checkScreening refuses a screening rule or a stopping rule that does not apply.
func (f *fit) checkScreening() error {
	traits, reason := sieve.Traits{Layout: f.layout}, f.whyNoGap()
	switch {
	case reason != "" || f.held == nil:
	case f.family.Quadratic:
		traits.Dual = sieve.Squares
	case f.family.Canonical && f.family.HessianBound > 0:
		traits.Dual = sieve.Logistic
	}
	if reason == "" && slices.Contains(f.opts.Lambda, 0) {
		reason = "no duality gap is known at λ = 0"
	}
	if reason != "" && f.opts.GapTol > 0 {
		return badField("GapTol", "%s; leave it at 0 to stop by Tol", reason)
	}
	if f.opts.Screen.Applies(traits) {
		return nil
	}
	var names []string
	for _, rule := range screen.Rules() {
		if rule.Applies(traits) {
			names = append(names, rule.String())
		}
	}
	why := "this fit"
	if f.layout.Concave {
		why = "a concave penalty, which has no dual problem for a safe rule to use"
	}
	return badField("Screen", "the rule %v does not apply to %s; choose from %s",
		f.opts.Screen, why, strings.Join(names, ", "))
}

// plan readies the duality gap and the screening rule, at the start of the path.
func (f *fit) plan() sieve.Plan {
	if f.whyNoGap() == "" {
		f.duality = newDuality(f)
	}
	return f.opts.Screen.Plan(&geometry{duality: f.duality})
}
