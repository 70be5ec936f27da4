package formula

import (
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A variable is one of the things multiplied in a term: a factor, a basis of
// several columns, or else a numeric expression.
type variable struct {
	node   *syntax.Node
	label  string // C(race) is plain race
	factor *factor
	basis  *transform
	number expr
}

func (c *compiler) variable(n *syntax.Node) (*variable, error) {
	v := &variable{node: n}
	var err error
	switch mark := len(c.used); {
	case isFactorCall(n):
		if v.factor, err = c.factor(n); err == nil {
			v.label = v.factor.arg.label()
		}
	case n.IsCall("poly") || n.IsCall("bs") || n.IsCall("ns"):
		v.basis, err = c.transform(n)
		v.label = n.String()
	default:
		if v.number, err = c.expr(n); err != nil {
			return nil, err
		}
		v.label = v.number.label()
		if v.number.kind == dataframe.Text || v.number.kind == dataframe.Bool {
			v.factor = c.factorOf(v.number, mark)
		}
	}
	return v, err
}

// A part is a variable as one term codes it.
type part struct {
	*variable
	full bool // a factor with a column for every level
}

func (p part) width() int {
	switch {
	case p.basis != nil:
		return p.basis.Width()
	case p.factor == nil:
		return 1
	case p.full:
		return len(p.factor.levels)
	}
	return len(p.factor.levels) - 1
}

// firstLevel is the level that has the part's first column.
func (p part) firstLevel() int32 {
	if p.full || p.factor.coding == sumToZero {
		return 0
	}
	return 1
}

// suffix tells the part's column k from its others.
func (p part) suffix(k int) string {
	switch {
	case p.factor != nil:
		return "[" + p.factor.levels[k+int(p.firstLevel())] + "]"
	case p.basis != nil:
		return "[" + strconv.Itoa(k+1) + "]"
	}
	return ""
}

// values are a variable's, for the rows of a batch.
type values struct {
	codes   []int32     // of a factor
	columns [][]float64 // of anything else
}

func (v *variable) evaluate(b *batch) (values, error) {
	if v.factor != nil {
		codes, err := v.factor.codes(b)
		return values{codes: codes}, err
	}
	if v.basis == nil {
		x, err := b.evaluate(v.number)
		return values{columns: [][]float64{x.floats}}, err
	}
	x, err := b.evaluate(v.basis.arg)
	if err != nil {
		return values{}, err
	}
	if v.node.IsCall("bs") {
		ends := v.basis.State().Boundary
		if i := slices.IndexFunc(x.floats, func(x float64) bool { return x < ends[0] || x > ends[1] }); i >= 0 {
			b.warn("%q is extrapolated beyond its boundary knots %v and %v, first in row %d", v.label, ends[0], ends[1], b.rowNumber(i))
		}
	}
	columns := v.basis.Apply(x.floats)
	for _, column := range columns {
		if err := b.check(vector{floats: column}, v.label); err != nil {
			return values{}, err
		}
	}
	return values{columns: columns}, nil
}
