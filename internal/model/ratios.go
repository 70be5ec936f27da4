package model

import (
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula"
)

// Ratio says whether a change d in the linear predictor multiplies something by baseᵈ, and
// names that ratio. Under an identity link it does if the responses are logarithms.
func (s *Spec) Ratio() (name string, base float64) {
	d, transforms := s.Describe(), s.Schema.Formula().Transforms()
	if d.Ratio != "" || !d.Quadratic || transforms == nil {
		return d.Ratio, math.E
	}
	base = transforms[0].Base
	differs := func(t formula.Transform) bool { return t.Base != base || t.Shift != 0 }
	if base <= 1 || slices.ContainsFunc(transforms, differs) {
		return "", 0
	}
	return "Ratio", base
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
