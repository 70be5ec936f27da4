package model

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
)

// holdMonotone bounds the coefficients of m's monotone terms by their signs. Every solution keeps
// to bounds, and so does a blend of solutions, so the terms are monotone in folds, between values
// of λ and when relaxed.
func (s *Spec) holdMonotone(m Definition, prob *glmpath.Problem) error {
	if err := s.checkCurveBounds(prob); err != nil {
		return err
	}
	held := map[int]string{}
	for _, side := range []struct {
		field  string
		names  []string
		bounds *[]float64
		none   float64
	}{
		{"Increasing", m.Increasing, &prob.Lower, math.Inf(-1)},
		{"Decreasing", m.Decreasing, &prob.Upper, math.Inf(1)},
	} {
		for _, name := range side.names {
			columns, err := s.risingColumns(name)
			switch {
			case err != nil:
				return BadOption(side.field, "%s", Unprefixed(err))
			case s.Describe().Symmetric:
				return BadOption(side.field, "a %s model has a curve for each class, and they cannot all go one way; "+
					"if the classes have an order, use the ordinal family", s.FamilyName())
			case held[columns[0]] != "" && held[columns[0]] != side.field:
				return BadOption(side.field, "%s is to be increasing too; choose one direction", name)
			case *side.bounds == nil:
				*side.bounds = slices.Repeat([]float64{side.none}, len(s.Names))
			}
			for _, j := range columns {
				(*side.bounds)[j], held[j] = 0, side.field
			}
		}
	}
	return nil
}

// risingColumns returns the columns whose signs make a term, or a matrix's column, monotone.
func (s *Spec) risingColumns(name string) ([]int, error) {
	if s.Schema.Options().Matrix {
		return s.Finder()(name)
	}
	return s.Schema.Rising(name)
}

// checkCurveBounds refuses the analyst's own bounds on a smooth term, whose coefficients mean nothing singly.
func (s *Spec) checkCurveBounds(prob *glmpath.Problem) error {
	if prob.Lower == nil && prob.Upper == nil {
		return nil
	}
	const reason = "a bound on the coefficients of %s says nothing of its curve; " +
		"bound the other terms by name, and hold this one increasing or decreasing"
	for _, t := range s.SmoothTerms() {
		switch last := t.End - 1; {
		case last == t.Start:
		case prob.Lower != nil && !math.IsInf(prob.Lower[last], 0):
			return BadOption("Lower", reason, t.Name)
		case prob.Upper != nil && !math.IsInf(prob.Upper[last], 0):
			return BadOption("Upper", reason, t.Name)
		}
	}
	return nil
}
