package formula

import (
	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// compileOffsets compiles the calls of offset. They will be added up, so each must
// have as many columns as the first.
//
// One argument is one column. With cbind there is a column for each class or response.
func (c *compiler) compileOffsets(calls []*syntax.Node) {
	c.role = asOffset
	for _, call := range calls {
		list := c.only(call).Bare()
		if !list.IsCall("cbind") {
			list = call
		}
		mark := len(c.used)
		columns := c.cbind(list)
		// Exposures choose the rows to learn from, so they cannot themselves need learning.
		if c.formula.Form() == Single && len(columns) == 1 && len(c.used) == mark {
			c.exposures = append(c.exposures, columns[0])
		}
		if len(c.offsets) > 0 && len(columns) != len(c.offsets[0]) {
			c.fail(call, "this offset has %d columns, but the first has %d", len(columns), len(c.offsets[0]))
		}
		c.offsets = append(c.offsets, columns)
	}
}

// buildOffset returns the sum of the offsets, by column. It checks each running sum,
// so that an error names the offset at which the sum stopped being finite.
func (s *Schema) buildOffset(b *batch) [][]float64 {
	if s.offsets == nil {
		return nil
	}
	total := make([][]float64, len(s.offsets[0]))
	for k := range total {
		total[k] = make([]float64, len(b.rows))
		for _, columns := range s.offsets {
			floats.Add(total[k], columns[k].eval(b).floats)
			b.check(vector{floats: total[k]}, "offset("+columns[k].label()+")")
		}
	}
	return total
}
