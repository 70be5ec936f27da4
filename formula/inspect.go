package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A Variable is one of the things that a term multiplies: a factor, or one or more
// columns of numbers. Its slices are shared, and must not be changed.
type Variable struct {
	Name   string   // as a term's name spells it: "race" for C(race)
	Call   string   // as the formula spells it, which tells it from every other variable
	Inputs []string // the columns of the data that it reads

	Levels    []string // of a factor, in the model's order; nil for numbers
	Reference int      // an index into Levels
	Basis     bool     // its columns make one curve, as a spline's do
	Smooth    bool     // it is a call of s, whose first column is its argument and whose others bend that line
	Stepped   bool     // it is a call of steps; see [Variable.Bands]
	Shrunk    bool     // it is a call of shrink, whose first level stands for any new one

	// Width is its number of columns in this term. Within the term's columns, those of
	// the first variable vary fastest.
	Width int

	part   part
	inputs []*input
}

// Variables returns the variables of each of [Schema.Terms].
func (s *Schema) Variables() [][]Variable {
	byName := make(map[string]*input, len(s.inputs))
	for _, in := range s.inputs {
		byName[in.name] = in
	}
	describe := func(p part) Variable {
		v := Variable{Name: p.label, Call: p.node.String(), Basis: p.basis != nil, Width: p.width(), part: p}
		_, v.Smooth = p.shape.(smooth)
		_, v.Stepped = p.shape.(stepped)
		_, v.Shrunk = p.shape.(shrunk)
		p.node.Walk(func(n *syntax.Node) {
			in := byName[n.Text]
			if n.Kind == syntax.Name && in != nil && in.roles&asPredictor != 0 && !slices.Contains(v.inputs, in) {
				v.inputs, v.Inputs = append(v.inputs, in), append(v.Inputs, in.name)
			}
		})
		if p.factor != nil {
			v.Levels, v.Reference = p.factor.levels, int(p.factor.reference)
		}
		return v
	}
	return mapSlice(s.terms, func(t term) []Variable { return mapSlice(t.parts, describe) })
}

// ByLevel undoes a factor's coding: from a coefficient for each of its Width columns,
// it returns the effect of each level. For numbers it returns coef itself.
func (v Variable) ByLevel(coef []float64) []float64 {
	if v.Levels == nil {
		return coef
	}
	ones, codes := make([]entry, len(v.Levels)), make([]int32, len(v.Levels))
	for level := range ones {
		ones[level], codes[level] = entry{row: int32(level), value: 1}, int32(level)
	}
	effects := make([]float64, len(v.Levels))
	for _, e := range timesFactor(nil, ones, v.part, codes, 1) {
		effects[e.row] += e.value * coef[e.column]
	}
	return effects
}

// Values are those of a variable in some rows. They may share a frame's memory.
type Values struct {
	Codes   []int32     // of a factor: indices into its levels, or −1 for none of them
	Columns [][]float64 // of numbers
}

// Evaluator returns a function that evaluates any of the schema's variables in the given
// rows of df, which ascend. The frame needs only that variable's inputs. A value that is
// missing or cannot be used gives a [*RowError]. The function is not safe for concurrent use.
func (s *Schema) Evaluator(df *dataframe.Frame, rows []int, opts BuildOptions) func(Variable) (Values, error) {
	b := &batch{BuildOptions: opts, rows: rows, length: df.Len(), sources: make([]source, len(s.inputs))}
	read := make([]bool, len(s.inputs))
	incomplete := make([]bool, b.length)
	return func(v Variable) (Values, error) {
		for _, in := range v.inputs {
			if read[in.index] {
				continue
			}
			c, err := df.Column(in.name)
			if err != nil {
				return Values{}, err
			}
			src := &b.sources[in.index]
			src.vector, err = in.reconcile(c, opts.RowsBefore)
			if err != nil {
				return Values{}, err
			}
			src.fill, read[in.index] = in.fill, true
			b.markMissing(src, incomplete)
		}
		b.err = nil
		values := v.part.evaluate(b)
		return Values{values.codes, values.columns}, b.err
	}
}
