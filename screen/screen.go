// Package screen holds the rules that set columns aside, so that a fit need not
// solve for them. Whatever the rule, the optimality conditions are then checked
// for every column, so a rule changes how long a fit takes but not its result.
package screen

import (
	"fmt"
	"strings"

	"github.com/lariat-stats/lariat/internal/sieve"
)

// A Rule decides which columns are worth solving for. Only this package defines them.
type Rule interface{ sieve.Rule }

// The rules that apply to every fit.
var (
	// Auto is the default, and the fastest. It solves for the likeliest of the
	// columns that the strong rule keeps, and checks the rest against a bound that
	// seldom needs to read them.
	Auto Rule = general{"auto", sieve.Plan{Auto: true}}
	// None solves for all columns.
	None Rule = general{"none", sieve.Plan{}}
	// Active solves for the columns that have been in the model, and checks the rest.
	Active Rule = general{"active", sieve.Plan{Lazy: true}}
	// Strong is the sequential strong rule of Tibshirani et al. (2012). It checks the
	// columns that it keeps before those that it does not.
	Strong Rule = general{"strong", sieve.Plan{Lazy: true, Heuristic: strong}}
)

type general struct {
	name string
	plan sieve.Plan
}

func (r general) String() string           { return r.name }
func (r general) Plan() (sieve.Plan, bool) { return r.plan, true }

// strong assumes that no score changes faster than the level does.
func strong(l *sieve.Loop, among []int32) []int32 {
	l.Refresh(among)
	kept := among[:0]
	for _, block := range among {
		if l.Score(block) >= 2*l.Level-l.Previous {
			kept = append(kept, block)
		}
	}
	return kept
}

// Parse returns the rule with the given name.
func Parse(name string) (Rule, error) {
	var names []string
	for _, rule := range []Rule{Auto, None, Active, Strong} {
		if rule.String() == name {
			return rule, nil
		}
		names = append(names, rule.String())
	}
	return nil, fmt.Errorf("screen: there is no rule %q; choose from %s", name, strings.Join(names, ", "))
}

// Stats record the work at one λ.
type Stats struct {
	// Kept is the number of penalised columns that the rule did not set aside.
	Kept int
	// Violations is the number that it set aside wrongly, and that the check of
	// the optimality conditions brought back.
	Violations int
	// Passes is the number of columns read by screening and by that check,
	// divided by the number in X.
	Passes float64
}
