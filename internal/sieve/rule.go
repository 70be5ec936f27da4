package sieve

// A Rule makes a plan for each fit that it applies to.
type Rule interface {
	// String returns the rule's name on the command line.
	String() string
	// Plan binds the rule to a fit. It reports false if the rule does not apply.
	Plan() (Plan, bool)
}
