package formula

import (
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A variable is one of the things multiplied in a term: a factor, a basis of several
// columns, or else a numeric expression. At most one of factor and basis is set. A
// variable is shared by all the terms that mention it.
type variable struct {
	node   *syntax.Node
	label  string // C(race) is plain race
	factor *factor
	basis  *transform
	number expr
	shape  shape     // nil unless it has a penalty of its own
	reads  []reading // its uses of the inputs
	isTest bool      // it is a call of is.na
}

// variable compiles one operand of a term. Text and logical values are factors
// without a call to say so.
func (c *compiler) variable(n *syntax.Node) *variable {
	v := &variable{node: n}
	c.reads = nil
	switch mark := len(c.used); {
	case isFactorCall(n):
		v.factor = c.factor(n)
		v.label = v.factor.arg.label()
	case n.IsCall("poly") || n.IsCall("bs") || n.IsCall("ns"):
		v.basis = c.transform(n)
		v.label = n.String()
	case c.callsBuiltIn(n, "s"):
		s := c.smooth(n)
		v.basis, v.shape, v.label = s.transform, s, n.String()
	case c.callsBuiltIn(n, "steps"):
		s := c.stepped(n)
		v.factor, v.shape, v.label = s.factor, s, n.String()
	case c.callsBuiltIn(n, "shrink"):
		s := c.shrink(n)
		v.factor, v.shape, v.label = s.factor, s, n.String()
	default:
		v.number = c.expr(n)
		v.label = v.number.label()
		if v.number.isClasses() || v.number.kind == dataframe.Bool {
			v.factor = c.factorOf(v.number, mark)
		}
	}
	v.reads, v.isTest = c.reads, c.callsBuiltIn(n, "is.na")
	if f := v.factor; f != nil && !f.listed && f != c.classes && v.shape == nil {
		f.pool = c.opts.Pool
	}
	if t := v.cutter(); t != nil {
		t.drops = true
	}
	return v
}

// cutter returns the call of cut that v is, or nil.
func (v *variable) cutter() *cutter {
	if v.factor != nil {
		return v.factor.arg.cutter
	}
	return v.number.cutter
}

// A part is a variable as one term codes it.
//
// The same factor may be coded both ways in one model: in g + x:g it has contrasts in
// the first term, and every level in the second.
type part struct {
	*variable
	full bool // a factor with a column for every level
}

// width is the part's number of columns. It is 0 for the contrasts of a factor with
// one level.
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

// firstLevel is the level that has the part's first column. Treatment coding skips
// level 0, its reference; sum coding has its reference last.
func (p part) firstLevel() int32 {
	if p.full || p.factor.coding == sumToZero {
		return 0
	}
	return 1
}

// suffix tells the part's column k from its others.
func (p part) suffix(k int) string {
	if s, ok := p.stepped(); ok {
		return s.suffix(int32(k + 1))
	}
	switch {
	case p.isTest && !p.full:
		return "" // as for the term that Indicate adds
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

// evaluate returns the variable's values, having checked them. A basis is checked
// before and after, since a power of a finite number may overflow.
func (v *variable) evaluate(b *batch) values {
	if v.factor != nil {
		return values{codes: v.factor.codes(b)}
	}
	if v.basis == nil {
		return values{columns: [][]float64{b.evaluate(v.number).floats}}
	}
	x := b.evaluate(v.basis.arg).floats
	if i := slices.IndexFunc(x, func(x float64) bool { return basis.Strays(v.basis.Basis, x) }); i >= 0 {
		ends := v.basis.State().Boundary
		b.warn("%q is extrapolated beyond its boundary knots %v and %v, first in row %d",
			v.label, ends[0], ends[1], b.rowNumber(i))
	}
	columns := v.basis.Apply(x)
	for _, column := range columns {
		b.check(vector{floats: column}, v.label)
	}
	return values{columns: columns}
}
