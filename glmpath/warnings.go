package glmpath

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/solver/newton"
)

func (f *fit) warn(format string, args ...any) {
	f.path.Warnings = append(f.path.Warnings, fmt.Sprintf(format, args...))
}

// warnOfSeparation warns if an unpenalised fit has no minimum, but only an infimum.
func (f *fit) warnOfSeparation(solver *newton.Solver, where, remedy string) {
	inexactHessian := f.opts.BoundHessian && solver == f.solver
	if f.family.Quadratic || f.family.Robust || f.null.final || solver.Budget <= 0 || inexactHessian {
		return
	}
	if f.separates(solver) {
		f.warn("separation %s: some columns predict some outcomes perfectly, "+
			"so their coefficients grow without limit and those reported are arbitrary; %s", where, remedy)
	}
}

// warnOfFailures counts the solutions that did not converge, with their relaxed fits.
func (f *fit) warnOfFailures() {
	failed, worst, saturated := 0, 0.0, f.layout.Concave && !f.family.Quadratic && !f.family.Robust
	for _, s := range f.path.Solutions {
		if s.Relaxed != nil {
			s.Converged, s.KKT = s.Converged && s.Relaxed.Converged, max(s.KKT, s.Relaxed.KKT)
		}
		if !s.Converged {
			failed, worst = failed+1, math.Max(worst, s.KKT)
			saturated = saturated && s.Explained > 0.98
		}
	}
	remedy := "raise the iteration limit or the tolerance"
	if saturated {
		remedy = "they fit almost perfectly, and a concave penalty lets their coefficients grow without limit; " +
			"use a larger λ, or add a ridge part"
	}
	if failed > 0 {
		f.warn("%d of %d solutions did not converge (largest KKT residual %.2g); %s",
			failed, len(f.path.Solutions), worst, remedy)
	}
}
