// Package screen holds the rules that set columns aside, so that a fit need not
// solve for them. Whatever the rule, the optimality conditions are then checked
// for every column, so a rule changes how long a fit takes but not its result.
//
// [Auto] is the one to use. The others run as published, by Tibshirani et al.
// (2012), Fercoq, Gramfort and Salmon (2015), and Zeng, Yang and Breheny (2020).
//
// A [SafeRule] drops only columns that it proves to be zero. All of them allow
// weights, offsets and penalty factors, with up to 1,000 unpenalised columns, but
// need the rows, not just a stream or moments. Unless it says otherwise, each is
// for the lasso of one Gaussian response, without bounds. A fit refuses a rule
// that does not apply, and lists those that do.
//
// Rules may be compared with ==, and shared by fits that run at the same time.
package screen

import (
	"fmt"
	"strings"

	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// A Rule decides which columns are worth solving for. Its String method gives
// the name that [Parse] takes. Only this package defines them.
type Rule interface{ sieve.Rule }

// A SafeRule never drops a column that is in the exact solution.
type SafeRule interface {
	Rule
	safe()
}

// The rules that apply to every fit.
var (
	// Auto is the default, and the fastest. It solves for the likeliest of the
	// columns that the strong rule keeps, and checks the rest against a bound that
	// seldom needs to read them.
	Auto Rule = &rule{"auto", always, fixed(sieve.Plan{Auto: true})}
	// None solves for all columns.
	None Rule = &rule{"none", always, fixed(sieve.Plan{})}
	// Active keeps the columns that have been in the model at a larger λ.
	Active Rule = &rule{"active", always, everActive}
	// StrongBasic is the strong rule applied from λmax each time.
	StrongBasic Rule = &rule{"strong-basic", always, strongBasic}
	// Strong is the sequential strong rule. It solves for the columns that have been
	// needed before, and checks those that it keeps before those that it does not.
	Strong Rule = &rule{"strong", always, fixed(sieve.Plan{Lazy: true, Heuristic: strong})}
)

// SafeSequential is the formula of [Safe] applied from the previous λ. For all its
// name it is only a heuristic, for the fits that a [SafeRule] is for.
var SafeSequential Rule = &rule{"safe-sequential", lasso, safeSequential}

// The static safe rules, which know only the null model.
var (
	// Safe is El Ghaoui's basic SAFE rule. It also applies to the elastic net, and to the
	// logistic model, where it solves a small problem for each column that is in doubt.
	Safe SafeRule = safeRule("safe", smoothElasticNet, basicSafe)
	// Dome cuts the ball of [Safe] by the constraint of the first column to enter.
	Dome SafeRule = safeRule("dome", lasso, static(safeDome))
	// BEDPP is the basic rule by enhanced dual polytope projection. It also applies
	// to the elastic net, the group lasso and the group elastic net.
	BEDPP SafeRule = safeRule("bedpp", groupElasticNet, static(basicEDPP))
)

// The sequential safe rules, which start from the solution at the previous λ.
// They allow for its duality gap, so it need not be exact.
var (
	// SafeRecursive shrinks the ball of [Safe] by means of that solution.
	SafeRecursive SafeRule = safeRule("safe-recursive", lasso, sequential(feasibleBall))
	// DPP is the rule by dual polytope projection.
	DPP SafeRule = safeRule("dpp", lasso, sequential(projectionBall))
	// SEDPP is the sequential form of [BEDPP]. It also applies to the group lasso.
	SEDPP SafeRule = safeRule("sedpp", groupLasso, sequential(sequentialEDPP))
)

// The dynamic safe rules, which screen again as the solver runs.
var (
	// SafeDynamic is [SafeRecursive], from the solver's current point.
	SafeDynamic SafeRule = safeRule("safe-dynamic", lasso, dynamic(feasibleBall))
	// ST3 is the least ball around that of [SafeDynamic], once cut as for [Dome].
	ST3 SafeRule = safeRule("st3", lasso, dynamic(cutBall))
	// GapSphere uses a ball that shrinks with the duality gap. It applies to Gaussian
	// and logistic fits with any penalty of one weighted form, and bounds on penalised columns.
	GapSphere SafeRule = safeRule("gap-sphere", smooth, gapSphere)
	// GapDome uses a dome inside the ball of [GapSphere].
	GapDome SafeRule = safeRule("gap-dome", lasso, dynamic(gapDome))
)

// Hybrid applies the sequential strong rule to the columns that a safe rule
// keeps, so that only those need the strong rule's check. Its name is the safe
// rule's after "strong-". A nil rule gives [Strong].
func Hybrid(safe SafeRule) Rule {
	if safe == nil {
		return Strong
	}
	return hybrid{safe}
}

// Rules returns [Auto], and then the other rules and the hybrids that the papers study.
func Rules() []Rule {
	return []Rule{
		Auto, None, Active,
		StrongBasic, Strong, Safe, SafeRecursive, SafeSequential,
		GapSphere, GapDome, SafeDynamic, ST3, DPP,
		BEDPP, Hybrid(BEDPP), SEDPP, Dome, Hybrid(Dome),
	}
}

// Parse returns the rule with the given name: one of [Rules], or the [Hybrid] of
// any that is safe.
func Parse(name string) (Rule, error) {
	var names []string
	for _, rule := range Rules() {
		if rule.String() == name {
			return rule, nil
		}
		if safe, ok := rule.(SafeRule); ok && Hybrid(safe).String() == name {
			return Hybrid(safe), nil
		}
		names = append(names, rule.String())
	}
	return nil, fmt.Errorf("screen: there is no rule %q; choose from %s", name, strings.Join(names, ", "))
}

// Stats record the work at one λ. Where each class of a multinomial fit is
// screened by itself, Kept and Passes are means over the classes.
type Stats struct {
	// Kept is the number of penalised columns that the rule did not set aside. For a
	// dynamic rule it is the number left at the end.
	Kept int
	// Violations is the number that it set aside, but that are in the solution.
	// [Auto] counts all that the check of the optimality conditions brings back.
	Violations int
	// Passes is the number of columns read by screening and by that check,
	// divided by the number in X.
	Passes float64
}
