package formula

import (
	"cmp"
	"slices"
)

// Using returns the schema of a model that has coefficients for only the given columns of X,
// which ascend. Its designs have all the columns, but those of a term with none of these are 0.
// It reads only what the remaining terms need, so another predictor may be absent, or have gaps
// or new levels. Its Terms and Inputs are those that remain, and it is saved whole.
func (s *Schema) Using(columns []int) *Schema {
	u := *s
	u.whole = s.entire()
	u.terms = slices.DeleteFunc(slices.Clone(s.terms), func(t term) bool {
		next, _ := slices.BinarySearch(columns, t.Start)
		return next == len(columns) || columns[next] >= t.End
	})
	// Expressions find an input by its index, so copies can have other roles.
	copies := make([]input, len(s.inputs))
	u.inputs = make([]*input, len(s.inputs))
	for j, in := range s.inputs {
		copies[j], u.inputs[j] = *in, &copies[j]
		copies[j].roles &^= asPredictor
		copies[j].required &^= asPredictor
	}
	needed := map[learner]bool{}
	for _, t := range u.terms {
		for _, p := range t.parts {
			for _, r := range p.reads {
				u.inputs[r.index].use(asPredictor, r.required)
			}
			needed[p.factor], needed[p.basis], needed[p.cutter()] = true, true, true
		}
	}
	u.steps = slices.DeleteFunc(slices.Clone(s.steps), func(s *step) bool {
		return s.role == asPredictor && !needed[s.learner]
	})
	return &u
}

// entire returns the schema with all its terms.
func (s *Schema) entire() *Schema { return cmp.Or(s.whole, s) }
