package formula

import (
	"maps"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/formula/internal/terms"
)

// missingLevel is the level of a factor's gaps under [Indicate].
const missingLevel = "(missing)"

// tolerate lets the columns that is.na tests, anywhere in n, have gaps until restore is
// called. There they are not imputed and drop no row, so that ifelse(is.na(x), 0, x) works.
func (c *compiler) tolerate(n *syntax.Node) (restore func()) {
	before := c.tolerated
	c.tolerated = map[string]bool{}
	maps.Copy(c.tolerated, before)
	n.Walk(func(test *syntax.Node) {
		if !c.callsBuiltIn(test, "is.na") {
			return
		}
		test.Walk(func(n *syntax.Node) {
			if n.Kind == syntax.Name {
				c.tolerated[n.Text] = true
			}
		})
	})
	return func() { c.tolerated = before }
}

// isNA compiles is.na(x).
func (c *compiler) isNA(n *syntax.Node) expr {
	defer c.tolerate(n)()
	return whereMissing(n, dataframe.Bool, c.expr(c.only(n)))
}

// whereMissing is 1 where arg has no value, and 0 elsewhere.
func whereMissing(n *syntax.Node, kind dataframe.Kind, arg expr) expr {
	if arg.kind == dataframe.Text {
		return tested(n, kind, arg, func(level string) float64 { return indicator(level == "") })
	}
	return mapped(n, kind, arg, func(x float64) float64 { return indicator(math.IsNaN(x)) })
}

// indicate gives a level or a column to each input that had gaps in training. It adds no
// inputs or steps, so it can follow the pass that finds the gaps.
func (d *draft) indicate() error {
	if d.opts.Missing != Indicate {
		return nil
	}
	for _, s := range d.steps {
		f, ok := s.learner.(*factor)
		if !ok || s.role != asPredictor || f.arg.source == nil || !f.arg.source.gaps {
			continue
		}
		f.arg, f.indicated = withMissingLevel(f.arg), true
		s.arg = f.arg
		for _, inner := range s.needs {
			// The gaps have their own level, so they must not move the quantiles of a cut.
			_, isCut := inner.learner.(*cutter)
			_, isBands := inner.learner.(*bander)
			inner.unfilled = isCut || isBands
		}
		if f.listed && !slices.Contains(f.levels, missingLevel) {
			if err := f.setLevels(append(f.levels, missingLevel)); err != nil {
				return s.fault(err)
			}
		}
	}
	d.addIndicators()
	return nil
}

// withMissingLevel returns e as text, which is missingLevel where e's column has a gap.
// For one row it stays as it was, since spelling a number would allocate; see factor.codeIn.
func withMissingLevel(e expr) expr {
	out := e
	out.kind = dataframe.Text
	out.eval = func(b *batch) vector {
		v := e.eval(b)
		if !v.isText() {
			b.check(v, e.label())
		}
		v = v.asText()
		v.codes, v.levels = slices.Clone(v.codes), append(slices.Clip(v.levels), missingLevel)
		for i, row := range b.rows {
			if b.sources[e.source.index].isMissing(row) {
				v.codes[i] = int32(len(v.levels) - 1)
			}
		}
		return v
	}
	return out
}

// addIndicators adds the term is.na(x), after the main effects, for each input whose gaps are
// filled. One that the formula has or removes is not added, nor one that a level already gives.
func (d *draft) addIndicators() {
	filled, shown := map[*input]bool{}, map[*input]bool{}
	mainEffects := 0
	for _, t := range d.model.Terms {
		if len(t.Variables) == 1 {
			mainEffects++
		}
		for _, i := range t.Variables {
			v := d.variables[i]
			if v.factor != nil && v.factor.arg.source != nil {
				shown[v.factor.arg.source] = shown[v.factor.arg.source] || len(t.Variables) == 1
				continue
			}
			for _, r := range v.reads {
				filled[r.input] = filled[r.input] || r.required
			}
		}
	}
	written := map[string]bool{}
	for _, n := range d.model.Variables {
		written[n.String()] = true
	}
	var added []terms.Term
	for _, in := range d.inputs {
		in.asLevel = in.gaps && !filled[in]
		name := &syntax.Node{Kind: syntax.Name, Text: in.name}
		call := &syntax.Node{Kind: syntax.Call, Text: "is.na", Args: []*syntax.Node{name}}
		if !in.gaps || !filled[in] || shown[in] || written[call.String()] {
			continue
		}
		// As a number it is one column even in a model without an intercept.
		number := whereMissing(call, dataframe.Number, columnOf(name, in, false))
		added = append(added, terms.Term{Variables: []int32{int32(len(d.variables))}})
		d.model.Variables = append(d.model.Variables, call)
		d.variables = append(d.variables, &variable{
			node: call, label: call.String(), number: number, reads: []reading{{input: in}},
		})
	}
	d.model.Terms = slices.Insert(d.model.Terms, mainEffects, added...)
}
