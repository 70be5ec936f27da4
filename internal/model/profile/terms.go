package profile

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
)

// narrow is the most terms that a model can have for all to be profiled, in use or not.
const narrow = 200

// A Term is a term of a formula, or a column of a matrix, with what it is made of.
type Term struct {
	formula.Term
	Variables        []formula.Variable
	Factors, Numbers []formula.Variable // the same, by kind
	Inputs           []string           // of all the variables, sorted
	Cells            int                // combinations of the factors' levels, the first varying fastest
	Width            int                // columns in the product of the numbers, likewise

	derived int // how many of the variables are not plain inputs
}

func newTerm(of formula.Term, variables []formula.Variable) *Term {
	t := &Term{Term: of, Variables: variables, Cells: 1, Width: 1}
	for _, v := range variables {
		if v.Levels != nil {
			t.Factors, t.Cells = append(t.Factors, v), t.Cells*len(v.Levels)
		} else {
			t.Numbers, t.Width = append(t.Numbers, v), t.Width*v.Width
		}
		if !slices.Contains(v.Inputs, v.Name) {
			t.derived++
		}
		t.Inputs = append(t.Inputs, v.Inputs...)
	}
	slices.Sort(t.Inputs)
	t.Inputs = slices.Compact(t.Inputs)
	return t
}

// Compare orders terms from the simplest up: x, I(x^2), x:g, I(x^2):g.
func Compare(a, b *Term) int {
	return cmp.Or(cmp.Compare(len(a.Inputs), len(b.Inputs)), cmp.Compare(len(a.Variables), len(b.Variables)),
		cmp.Compare(a.derived, b.derived), cmp.Compare(a.Start, b.Start))
}

// ReadsOnly reports whether t's inputs are all among the given ones.
func (t *Term) ReadsOnly(inputs []string) bool {
	return !slices.ContainsFunc(t.Inputs, func(name string) bool { return !slices.Contains(inputs, name) })
}

// IsQuantity reports whether t is one number made of several inputs, as I(debt/income) is.
func (t *Term) IsQuantity() bool {
	return len(t.Variables) == 1 && t.Factors == nil && !t.Variables[0].Basis && len(t.Inputs) > 1
}

// IsBelow reports whether t is simpler than other, and reads only inputs that other does.
func (t *Term) IsBelow(other *Term) bool { return Compare(t, other) < 0 && t.ReadsOnly(other.Inputs) }

// IsMarginOf reports whether other multiplies all of t's variables.
func (t *Term) IsMarginOf(other *Term) bool {
	return !slices.ContainsFunc(t.Variables, func(v formula.Variable) bool { return IndexOf(other.Variables, v) < 0 })
}

// IndexOf returns the place of v among the variables, or −1.
func IndexOf(variables []formula.Variable, v formula.Variable) int {
	return slices.IndexFunc(variables, func(other formula.Variable) bool { return other.Call == v.Call })
}

// ByCell takes the coefficients of t's columns to Width coefficients for each cell.
//
// They form an array with a dimension for each variable. One dimension at a time is
// decoded, and the factors' are then moved behind the numbers'.
func (t *Term) ByCell(coef []float64) []float64 {
	stride := 1
	for _, v := range t.Variables {
		size := cmp.Or(len(v.Levels), v.Width)
		decoded, line := make([]float64, len(coef)/v.Width*size), make([]float64, v.Width)
		for n := range len(coef) / v.Width {
			inner, outer := n%stride, n/stride
			for k := range line {
				line[k] = coef[inner+stride*(k+v.Width*outer)]
			}
			for k, value := range v.ByLevel(line) {
				decoded[inner+stride*(k+size*outer)] = value
			}
		}
		coef, stride = decoded, stride*size
	}
	moved := make([]float64, len(coef))
	for from, value := range coef {
		to, columnStride, cellStride := 0, 1, t.Width
		for _, v := range t.Variables {
			size, stride := v.Width, &columnStride
			if v.Levels != nil {
				size, stride = len(v.Levels), &cellStride
			}
			to += from % size * *stride
			from /= size
			*stride *= size
		}
		moved[to] = value
	}
	return moved
}

// Terms are those of one model.
type Terms struct {
	All     []*Term // in the order of their columns
	byInput map[string][]*Term
}

// NewTerms returns every term of a formula. Of a wide matrix it returns only the given
// columns, which ascend.
func NewTerms(s *model.Spec, columns []int) *Terms {
	terms := &Terms{byInput: map[string][]*Term{}}
	variables := s.Schema.Variables()
	for i, t := range s.Schema.Terms() {
		terms.All = append(terms.All, newTerm(t, variables[i]))
	}
	if s.Schema.Options().Matrix {
		if len(s.Names) <= narrow {
			columns = numeric.Sequence(len(s.Names))
		}
		for _, j := range columns {
			name := s.Names[j]
			v := formula.Variable{Name: name, Call: name, Inputs: []string{name}, Width: 1}
			column := formula.Term{Name: name, Start: j, End: j + 1}
			terms.All = append(terms.All, newTerm(column, []formula.Variable{v}))
		}
	}
	// Each term is listed once, under its first input, which any term above it also reads.
	for _, t := range terms.All {
		if len(t.Inputs) > 0 {
			terms.byInput[t.Inputs[0]] = append(terms.byInput[t.Inputs[0]], t)
		}
	}
	return terms
}

// At returns the term that has column j, or nil.
func (ts *Terms) At(j int) *Term {
	at, _ := slices.BinarySearchFunc(ts.All, j, func(t *Term, j int) int { return cmp.Compare(t.End-1, j) })
	if at == len(ts.All) || j < ts.All[at].Start {
		return nil
	}
	return ts.All[at]
}

// Within returns the terms that read only the given inputs, from the simplest up.
func (ts *Terms) Within(inputs []string) (within []*Term) {
	for _, name := range inputs {
		for _, t := range ts.byInput[name] {
			if t.ReadsOnly(inputs) {
				within = append(within, t)
			}
		}
	}
	slices.SortFunc(within, Compare)
	return within
}

// Below returns the terms that are below t.
func (ts *Terms) Below(t *Term) []*Term {
	return slices.DeleteFunc(ts.Within(t.Inputs), func(lower *Term) bool { return !lower.IsBelow(t) })
}

// Using returns the terms that a profile needs to explain the given columns: their own
// and those below them, or all the terms of a narrow model.
func (ts *Terms) Using(columns []int) []*Term {
	if len(ts.All) <= narrow {
		return ts.All
	}
	var using []*Term
	for _, t := range slices.Compact(model.Map(columns, ts.At)) {
		using = append(append(using, t), ts.Below(t)...)
	}
	slices.SortFunc(using, Compare)
	return slices.Compact(using)
}
