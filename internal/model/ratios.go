package model

import (
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula"
)

// RatioName names exp(effect), or is empty if that has no meaning. Under an identity link it
// has one if the response is a natural logarithm.
func (s *Spec) RatioName() string {
	d := s.Describe()
	if d.Ratio == "" && d.Quadratic && !slices.ContainsFunc(s.Responses, func(y string) bool { return !isLog(y) }) {
		return "Ratio"
	}
	return d.Ratio
}

// isLog reports whether an expression is one call of log, with no base.
func isLog(expression string) bool {
	argument, ok := strings.CutPrefix(expression, "log(")
	depth := 1
	for at, c := range argument {
		switch {
		case c == '(':
			depth++
		case c == ')' && depth == 1:
			return ok && at == len(argument)-1
		case c == ')':
			depth--
		case c == ',' && depth == 1:
			return false
		}
	}
	return false
}

// CurveColumns returns the names of the columns that cannot change while the others stay
// put, so that the exponential of one's coefficient is the ratio of nothing. They are
// those of a spline or a polynomial, whether it is one call or is written as x + I(x^2).
func (s *Spec) CurveColumns() map[string]bool {
	variables := s.Schema.Variables()
	key := func(v formula.Variable) string { return strings.Join(slices.Sorted(slices.Values(v.Inputs)), "\x00") }
	first, shared := map[string]string{}, map[string]bool{} // by the inputs of a number
	for _, v := range slices.Concat(variables...) {
		if v.Levels != nil {
			continue
		}
		if first[key(v)] == "" {
			first[key(v)] = v.Call
		}
		shared[key(v)] = shared[key(v)] || first[key(v)] != v.Call
	}
	inCurve := func(v formula.Variable) bool { return v.Basis || v.Levels == nil && shared[key(v)] }
	curves := map[string]bool{}
	for i, t := range s.Schema.Terms() {
		if slices.ContainsFunc(variables[i], inCurve) {
			for _, name := range s.Names[t.Start:t.End] {
				curves[name] = true
			}
		}
	}
	return curves
}
