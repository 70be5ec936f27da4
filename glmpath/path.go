package glmpath

import (
	"fmt"
	"math"
	"sort"

	"github.com/lariat-stats/lariat/family"
)

// A Path holds a problem's solutions, from the largest λ down.
type Path struct {
	Solutions []Solution

	// Family is what the problem's family stands for: see [family.Resolve].
	Family family.Family
	// LambdaMax is the smallest λ at which all penalised coefficients are zero.
	// For α below 0.001 it is the value that α = 0.001 would give.
	LambdaMax float64
	// Concavity is the γ of MCP or SCAD, as given or by default, and 0 for a penalty without one.
	Concavity float64
	// LambdaNonconvex is where a concave penalty's objective stops being locally convex, or 0 if
	// it does not. It is the largest λ solved at which the penalty can bend more than the loss does,
	// along the columns that have entered so far. From there down other local minima may be as good,
	// and the path can jump.
	LambdaNonconvex float64
	// NullDeviance is the [Solution.Deviance] of the intercept and offset alone.
	NullDeviance float64
	// Scale holds each column's weighted standard deviation, with divisor n.
	Scale []float64
	// Stop says why the path ends where it does.
	Stop Stop
	// Warnings describe what a reader of the results should know, such as
	// separated classes or solutions that did not converge.
	Warnings []string
}

// A Stop is the reason for the end of a path.
type Stop uint8

// The reasons for the end of a path.
const (
	Complete   Stop = iota // every λ was solved
	Saturated              // almost all the deviance is explained
	Flat                   // the deviance has stopped falling
	TooLarge               // the next model has more than Options.MaxNonzero columns
	Cancelled              // the context ended
	Overfitted             // a search for pairs or steps has gone well past its least estimated error
)

// String describes the reason.
func (s Stop) String() string {
	switch s {
	case Complete:
		return "every λ was solved"
	case Saturated:
		return "almost all the deviance is explained"
	case Flat:
		return "the deviance stopped falling"
	case TooLarge:
		return "the limit on model size was reached"
	case Overfitted:
		return "more columns would only fit noise"
	case Cancelled:
		return "the fit was cancelled"
	}
	return fmt.Sprintf("Stop(%d)", uint8(s))
}

// Lambda returns the λ of each solution, in a new slice.
func (p *Path) Lambda() []float64 {
	lambda := make([]float64, len(p.Solutions))
	for k := range lambda {
		lambda[k] = p.Solutions[k].Lambda
	}
	return lambda
}

// At returns the solution at lambda. Between two solved values it interpolates
// linearly; such a model was not solved, so it has not converged and its KKT and
// Gap are +Inf. For an exact one, or one outside the path, put the value in
// [Options.Lambda].
func (p *Path) At(lambda float64) (Solution, error) {
	s := p.Solutions
	if len(s) == 0 {
		return Solution{}, fmt.Errorf("glmpath: the path has no solutions: %v", p.Stop)
	}
	k := sort.Search(len(s), func(k int) bool { return s[k].Lambda <= lambda })
	switch {
	case k < len(s) && s[k].Lambda == lambda:
		return s[k], nil
	case k == 0 && len(s[0].Support) == 0 && !math.IsInf(lambda, 1):
		null := s[0] // a model without columns also solves every larger λ
		null.Lambda = lambda
		return null, nil
	case k == 0 || k == len(s):
		return Solution{}, fmt.Errorf("glmpath: λ = %g lies outside the path, which runs from %g down to %g; "+
			"fit again with it among the λ values", lambda, s[0].Lambda, s[len(s)-1].Lambda)
	}
	between := interpolate(s[k-1], s[k], (lambda-s[k].Lambda)/(s[k-1].Lambda-s[k].Lambda))
	between.Lambda = lambda
	return between, nil
}
