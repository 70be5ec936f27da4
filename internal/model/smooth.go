package model

import (
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// SmoothTerms returns the terms that are calls of s.
func (s *Spec) SmoothTerms() []formula.Term {
	return s.calls("s", func(v formula.Variable) bool { return v.Smooth })
}

// SteppedTerms returns the terms that are calls of steps.
func (s *Spec) SteppedTerms() []formula.Term {
	return s.calls("steps", func(v formula.Variable) bool { return v.Stepped })
}

// ShrunkTerms returns the terms that are calls of shrink.
func (s *Spec) ShrunkTerms() []formula.Term {
	return s.calls("shrink", func(v formula.Variable) bool { return v.Shrunk })
}

// calls returns the terms that call a function, in its built-in meaning. Describing every variable of a
// wide formula takes time, so the names are looked at first.
func (s *Spec) calls(function string, isBuiltIn func(formula.Variable) bool) (found []formula.Term) {
	terms := s.Schema.Terms()
	if !slices.ContainsFunc(terms, func(t formula.Term) bool { return strings.HasPrefix(t.Name, function+"(") }) {
		return nil
	}
	for i, variables := range s.Schema.Variables() {
		if isBuiltIn(variables[0]) {
			found = append(found, terms[i])
		}
	}
	return found
}

// shrunkColumns lists the columns of each call of shrink, or is nil if there are none.
func (s *Spec) shrunkColumns() (columns [][]int) {
	for _, t := range s.ShrunkTerms() {
		columns = append(columns, numeric.Sequence(t.End)[t.Start:])
	}
	return columns
}
