package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// newLevel is the first level of a call of shrink. It has no column and no training row, and
// receives every level that training did not see.
const newLevel = "(new)"

// A shrunk variable is a call of shrink: a factor with a column for every level, whose
// coefficients are random intercepts. They average 0, so a row with no column gets the mean.
type shrunk struct{ *factor }

// shrink compiles shrink(g).
func (c *compiler) shrink(n *syntax.Node) shrunk {
	x, mark := withoutFactorCall(c.only(n).Bare()), len(c.used)
	arg := c.expr(x)
	c.markDiscrete(x, arg)
	return shrunk{addStep(c, n, n.String(), arg, mark, &factor{arg: arg, kind: arg.kind, coding: aboutMean})}
}

// withNewLevel puts newLevel before the learned levels of a call of shrink.
func (f *factor) withNewLevel(levels []string) []string {
	if f.coding != aboutMean {
		return levels
	}
	return slices.Insert(slices.DeleteFunc(levels, func(level string) bool { return level == newLevel }), 0, newLevel)
}

func (s shrunk) scant() (expr, bool) { return s.arg, false }

// blocks has none, since the fit learns the penalty; see [Variable.Shrunk].
func (s shrunk) blocks(int) []Block { return nil }
