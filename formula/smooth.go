package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	noise "github.com/lariat-stats/lariat/internal/stats/entry"
)

// fewestForSmooth is the least number of distinct values to which s(.) applies.
const fewestForSmooth = 5

// A smooth is a call of s. Its first column is its argument, and the rest are bends.
type smooth struct {
	*transform
	monotone bool
}

// smooth compiles s(x).
func (c *compiler) smooth(n *syntax.Node) smooth {
	mark := len(c.used)
	t := &transform{arg: c.numeric(c.only(n))}
	isNamed := func(name string) bool { return spells(name, n) || spells(name, t.arg.node) }
	monotone := slices.ContainsFunc(c.opts.Monotone, isNamed)
	t.Basis = basis.NewSmooth(monotone)
	return smooth{addStep(c, n, n.String(), t.arg, mark, t), monotone}
}

// weigh implements [weigher] for the one basis that heeds weights.
func (t *transform) weigh(weights []float64) {
	if b, ok := t.Basis.(*basis.Smooth); ok {
		b.Weigh(weights)
	}
}

func (s smooth) scant() (expr, bool) { return s.arg, s.State().Distinct < fewestForSmooth }

func (s smooth) rising() int {
	if s.monotone || s.Width() == 1 {
		return s.Width()
	}
	return 0
}

// blocks lets the line and the bends enter apart, so that the term can be absent, linear or curved.
// On noise the two together are as likely to enter first as a plain column.
func (s smooth) blocks(rivals int) []Block {
	if s.Width() == 1 {
		return []Block{{End: 1, Weight: 1}}
	}
	weight := noise.Weight(noise.Max(noise.Column, noise.Norm(s.State().Variances)), rivals)
	return []Block{
		{End: 1, Weight: weight},
		{Start: 1, End: s.Width(), Joint: true, Weight: weight, AsGiven: true},
	}
}
