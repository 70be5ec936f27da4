package formula

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// compileResponse sets the schema's response, and its classes if it is a factor.
// Only text and calls of factor or ordered are: whether numbers are classes is the family's business.
func (c *compiler) compileResponse() {
	c.role = asResponse
	if c.formula.left == nil {
		return
	}
	switch n := c.formula.left.Bare(); {
	case n.IsCall("cbind"):
		c.response = c.cbind(n)
	case n.IsCall("Surv"):
		c.response = c.surv(n)
	case isFactorCall(n):
		c.classes = c.factor(n)
		c.response = []expr{c.classes.arg}
	default:
		y := c.expr(n)
		if y.isClasses() {
			c.classes = c.factorOf(y, 0)
		}
		c.response = []expr{y}
	}
	if len(c.response) == 1 && c.response[0].cutter != nil {
		c.response[0].cutter.drops = true
	}
}

// cbind compiles a list of one or more numeric columns.
func (c *compiler) cbind(n *syntax.Node) []expr {
	if len(n.Args) == 0 {
		c.fail(n, "cbind needs a column")
	}
	return mapSlice(n.Args, c.numeric)
}

// surv compiles one or two times, and then the status. As in R, the second of only
// two arguments is the status, whichever parameter it is bound to.
func (c *compiler) surv(n *syntax.Node) []expr {
	given := c.bind(n, "time", "time2", "event").given
	nodes := []*syntax.Node{given["time"], given["time2"], given["event"]}
	nodes = slices.DeleteFunc(nodes, func(n *syntax.Node) bool { return n == nil })
	if len(nodes) < 2 {
		c.fail(n, "write Surv(time, status) or Surv(start, stop, status)")
	}
	last := len(nodes) - 1
	times := mapSlice(nodes[:last], c.numeric)
	return append(times, c.expr(nodes[last]))
}

// buildResponse returns the columns of the left side. In cbind(a = x), the column is named a.
//
// A response of classes is checked against the levels that were learned, so that a new
// class is an error that names its row.
func (s *Schema) buildResponse(b *batch) (columns []dataframe.Column) {
	for _, e := range s.response {
		v := b.evaluate(e)
		if s.classes != nil {
			v = vector{kind: dataframe.Text, levels: s.classes.levels, codes: s.classes.codes(b)}
		}
		name := e.label()
		if s.formula.Form() == Cbind {
			name = cmp.Or(e.node.Key, name)
		}
		columns = append(columns, v.column(name))
	}
	return columns
}
