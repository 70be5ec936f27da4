package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/terms"
)

// A Block is a run of columns of X that their term wants penalised in a way of its own.
type Block struct {
	Start, End int // the columns from Start up to but not including End
	// Joint says that the columns are selected together, by the norm of their coefficients,
	// and not one by one.
	Joint bool
	// Weight multiplies the penalty, which has no factor for the number of columns.
	Weight float64
	// AsGiven says that the scale of the columns is part of the penalty, so that they
	// must be neither standardised nor orthonormalised.
	AsGiven bool
}

// Blocks returns the blocks of the terms that find their own shape, such as s(x), in the
// order of their columns. The columns of other terms are in none.
func (s *Schema) Blocks() (blocks []Block) {
	rivals := -1 // a term is not its own
	for _, t := range s.entire().terms {
		if t.parts[0].shape == nil {
			rivals += t.End - t.Start
		} else {
			rivals++
		}
	}
	for _, t := range s.entire().terms {
		if t.parts[0].shape == nil {
			continue
		}
		for _, b := range t.parts[0].shape.blocks(rivals) {
			b.Start, b.End = t.Start+b.Start, t.Start+b.End
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// A shape is a variable that says how its columns are to be penalised. It is a term by
// itself. Its methods are called once it has learned.
type shape interface {
	// blocks counts columns from the variable's first. Its rivals to enter a path are the
	// plain columns and the other shapes.
	blocks(rivals int) []Block
	// scant returns its argument, and whether that has too few distinct values for f(.) to apply.
	scant() (expr, bool)
}

// A weigher is a [learner] that heeds the rows' weights.
type weigher interface {
	// weigh precedes each call of observe, with a weight for each value, or nil for ones.
	weigh(weights []float64)
}

// spreadFunctions are those for which f(.) stands for f of each numeric column.
var spreadFunctions = []string{"s", "steps"}

// settleShapes refuses a shape within a product or a group, and gives back its plain
// column to a variable that f(.) made of one with few values.
func (d *draft) settleShapes() error {
	plain := map[string]bool{}
	for _, t := range d.model.Terms {
		for _, i := range t.Variables {
			v := d.variables[i]
			switch {
			case v.shape != nil && len(t.Variables) > 1:
				return v.node.Errorf("%s has a penalty of its own, so it cannot be part of a product; "+
					"keep it as a main effect, and multiply the plain column or ns() of it", v.node)
			case v.shape != nil && t.Group != nil:
				return v.node.Errorf("%s has a penalty of its own, so it cannot be in group()", v.node)
			case len(t.Variables) == 1:
				plain[v.node.String()] = true
			}
		}
	}
	d.model.Terms = slices.DeleteFunc(d.model.Terms, func(t terms.Term) (repeated bool) {
		v := d.variables[t.Variables[0]]
		if v.shape == nil || !d.model.Spread[t.Variables[0]] {
			return false
		}
		column, scant := v.shape.scant()
		if !scant {
			return false
		}
		*v = variable{node: column.node, label: column.label(), number: column, reads: v.reads}
		repeated, plain[v.node.String()] = plain[v.node.String()], true
		return repeated
	})
	return nil
}
