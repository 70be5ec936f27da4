package model

import (
	"fmt"
	"math"
	"regexp"

	"github.com/lariat-stats/lariat/family"
)

// A Range describes the responses so far, as far as it takes to tell counts from measurements.
// It is part of the encoding of moments.
type Range struct {
	Rows       int     `json:"rows"`
	Fractional bool    `json:"fractional"`
	Least      float64 `json:"least"`
	Greatest   float64 `json:"greatest"`
}

// RangeOf returns that of a response, if the family is quadratic.
func RangeOf(d family.Description, y family.Response) (r Range) {
	for k := 0; d.Quadratic && k < y.Width(); k++ {
		for _, v := range y.Column(k) {
			r.Add(Range{1, v != math.Trunc(v), v, v})
			if r.Fractional {
				return Range{Rows: y.Len(), Fractional: true}
			}
		}
		r.Rows = y.Len()
	}
	return r
}

// Add takes in other rows.
func (r *Range) Add(other Range) {
	switch {
	case r.Rows == 0:
		*r = other
	case other.Rows > 0:
		*r = Range{
			r.Rows + other.Rows, r.Fractional || other.Fractional,
			min(r.Least, other.Least), max(r.Greatest, other.Greatest),
		}
	}
}

// logOffset matches an offset that takes a logarithm, or whose column is named as one.
var logOffset = regexp.MustCompile(`(?i)\boffset\s*\([^)]*?(?:(?:\b|_)(?:log|ln))`)

// AdviseOnFamily says when a response that was taken as Gaussian, for want of a family, looks
// like something else. Many measurements are whole numbers too, so those draw a note only if
// they come near 0, as counts do, or are few and small, as grades are.
func (s *Spec) AdviseOnFamily() {
	const nearZero, topGrade = 5, 10
	r, name := s.Range, s.responseName()
	if s.Inferred && s.Schema.OrderedClasses() && len(s.Classes) > 2 {
		s.Notes = append(s.Notes,
			"the multinomial family ignores the order of the classes; to use it, name the ordinal family")
	}
	if !s.Inferred || r.Rows != s.Counts.Used || r.Fractional || r.Least == r.Greatest {
		return
	}
	holds := fmt.Sprintf("%s holds whole numbers from %s to %s and was fitted as Gaussian",
		name, Label(r.Least), Label(r.Greatest))
	switch counts := r.Least >= 0; {
	case len(s.Responses) > 1:
		if counts {
			s.Warnings = append(s.Warnings, "the columns of cbind() were fitted as Gaussian responses; "+
				"if they are counts of outcomes, name the binomial or multinomial family")
		}
	case counts && logOffset.MatchString(s.Schema.Formula().String()):
		s.Warnings = append(s.Warnings, holds+", where a logarithm as offset is no exposure; "+
			"for counts, name the poisson or negbin family")
	case r.Least >= -topGrade && r.Greatest <= topGrade:
		s.Notes = append(s.Notes, holds+"; for counts, name the poisson family, for ordered grades, "+
			"whose steps need not be equal, the ordinal, and for classes the multinomial")
	case counts && r.Least <= nearZero:
		s.Notes = append(s.Notes, holds+"; if they are counts, name the poisson or negbin family")
	}
}
