package glmpath

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/objective"
	"github.com/lariat-stats/lariat/internal/sieve"
	"github.com/lariat-stats/lariat/screen"
)

// whyNoGap says what keeps the fit from having a duality gap, if anything does.
func (f *fit) whyNoGap() string {
	if _, binomial := f.prob.Family.(family.Binomial); !binomial && !f.family.quadratic {
		return "only Gaussian and binomial fits have a duality gap"
	}
	free := f.unpenalisedColumns()
	bounded := func(j int32) bool {
		lower, upper := f.layout.Bounds(j)
		return finite(lower) || finite(upper)
	}
	switch {
	case f.penalty.custom:
		return "only the built-in penalties have a duality gap"
	case len(free) > mostFree:
		return fmt.Sprintf("no duality gap is computed with more than %d unpenalised columns", mostFree)
	case slices.ContainsFunc(free, bounded):
		return "no duality gap is known with bounds on an unpenalised column"
	case f.heldRows() == nil && !f.family.quadratic && (f.family.bound == 0 || len(free) > 0):
		return "a streamed binomial fit has a duality gap only with the logit link and a penalty on every column"
	}
	return ""
}

// heldRows returns nil if the fit has only moments, or a stream.
func (f *fit) heldRows() *objective.Rows {
	rows, _ := f.source.(*objective.Rows)
	return rows
}

// checkScreening refuses a screening rule or a stopping rule that does not apply.
func (f *fit) checkScreening() error {
	traits, reason := sieve.Traits{Layout: f.layout}, f.whyNoGap()
	switch {
	case reason != "" || f.heldRows() == nil:
	case f.family.quadratic:
		traits.Dual = sieve.Squares
	case f.family.bound > 0:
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
	return badField("Screen", "the rule %v does not apply to this fit; choose from %s", f.opts.Screen, strings.Join(names, ", "))
}

// plan readies the duality gap and the screening rule, at the start of the path.
func (f *fit) plan() sieve.Plan {
	if f.whyNoGap() == "" {
		f.duality = newDuality(f)
	}
	return f.opts.Screen.Plan(&geometry{duality: f.duality})
}

// Advance lengthens its stretches as a solve drags on, since each pause makes
// conjugate gradients start again.
func (w *workingSet) Advance(lambda float64) sieve.Outcome {
	s := w.solver
	spare := s.Budget - max(10, (w.opts.MaxIter-s.Budget)/2)
	if spare <= 0 {
		return w.Solve(lambda)
	}
	s.Budget -= spare
	outcome := w.Solve(lambda)
	s.Budget += spare
	if outcome == sieve.Halted && w.ctx.Err() == nil {
		return sieve.Paused
	}
	return outcome
}
