package model

import "github.com/lariat-stats/lariat/formula"

// SmoothTerms returns the terms that are calls of s.
func (s *Spec) SmoothTerms() (smooths []formula.Term) {
	terms := s.Schema.Terms()
	for i, variables := range s.Schema.Variables() {
		if variables[0].Smooth {
			smooths = append(smooths, terms[i])
		}
	}
	return smooths
}
