package formula

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// breaks reads how to cut x: at given values, into so many equal widths, or at quantiles.
func (a arguments) breaks(call *syntax.Node, x expr) (o basis.IntervalOptions) {
	breaks, quantiles := a.given["breaks"], a.given["quantiles"]
	switch {
	case (breaks == nil) == (quantiles == nil):
		a.fail(call, "cut needs either breaks, as in cut(x, c(0, 18, 65, Inf)) or cut(x, 4), or quantiles = 4")
	case quantiles != nil:
		o.Probabilities = a.numbers(quantiles, dataframe.Number)
		if len(o.Probabilities) == 1 && o.Probabilities[0] >= 1 {
			o.Probabilities = evenShares(a.whole("quantiles", 1, maxDF))
		}
	case breaks.Bare().IsCall("quantile"):
		given := a.bind(breaks.Bare(), "x", "probs", "na.rm").given
		if given["x"].String() != a.given["x"].String() {
			a.fail(given["x"], "the quantiles must be those of %s, which is being cut", a.given["x"])
		}
		o.Probabilities = evenShares(4)
		if given["probs"] != nil {
			o.Probabilities = a.numbers(given["probs"], dataframe.Number)
		}
	default:
		o.Breaks = a.numbers(breaks, x.kind)
		if len(o.Breaks) == 1 {
			o.Breaks, o.Count = nil, a.whole("breaks", 2, maxIntervals)
		}
	}
	if len(o.Probabilities) > maxDF+1 {
		a.fail(call, "cut can have at most %d quantiles", maxDF)
	}
	return o
}

// evenShares returns 0, 1/n, …, 1.
func evenShares(n int) []float64 {
	shares := make([]float64, n+1)
	for k := range shares {
		shares[k] = float64(k) / float64(n)
	}
	return shares
}

// numbers evaluates a constant, a sequence, or a list of those in which ±Inf may stand.
func (c *compiler) numbers(n *syntax.Node, kind dataframe.Kind) (list []float64) {
	switch n = n.Bare(); {
	case n.IsCall("c"):
		for _, arg := range n.Args {
			list = append(list, c.numbers(arg, kind)...)
		}
		if len(list) > maxIntervals {
			c.fail(n, "cut can have at most %d breaks", maxIntervals)
			return nil
		}
		return list
	case n.IsCall("seq"):
		return c.sequence(n, kind)
	case n.Kind == syntax.Chain && slices.Equal(n.Ops, []string{":"}):
		return c.sequence(&syntax.Node{Kind: syntax.Call, Pos: n.Pos, Text: "seq", Args: n.Args}, kind)
	case n.Kind == syntax.Chain && slices.Equal(n.Ops, []string{"/"}): // as in 0:10 / 10
		list = c.numbers(n.Args[0], kind)
		divisor := c.numbers(n.Args[1], dataframe.Number)
		if len(divisor) != 1 || divisor[0] == 0 {
			c.fail(n.Args[1], "divide by one number, which is not 0")
			return nil
		}
		return mapSlice(list, func(x float64) float64 { return x / divisor[0] })
	case n.String() == "Inf" || n.String() == "+Inf":
		return []float64{math.Inf(1)}
	case n.String() == "-Inf":
		return []float64{math.Inf(-1)}
	}
	return mapSlice(c.constants(n, kind), func(k constant) float64 { return k.value })
}

// sequence evaluates seq(from, to, by) or seq(from, to, length.out). It allows for rounding, so
// that seq(0, 1, 0.1) ends at 1.
func (c *compiler) sequence(n *syntax.Node, kind dataframe.Kind) []float64 {
	a := c.bind(n, "from", "to", "by", "length.out")
	given := a.given
	ends, by := slices.Concat(c.constants(given["from"], kind), c.constants(given["to"], kind)), 1.0
	if steps := c.constants(given["by"], dataframe.Number); len(steps) == 1 {
		by = steps[0].value
	}
	if len(ends) == 2 && given["length.out"] != nil && given["by"] == nil {
		by = (ends[1].value - ends[0].value) / float64(a.whole("length.out", 2, maxIntervals)-1)
	}
	if len(ends) != 2 || !(by > 0) || ends[0].value > ends[1].value ||
		(ends[1].value-ends[0].value)/by >= maxIntervals {
		c.fail(n, "write seq(from, to, by) for an ascending list of at most %d numbers", maxIntervals)
		return nil
	}
	from, to := ends[0].value, ends[1].value
	list := make([]float64, int((to-from)/by+1e-10)+1)
	for k := range list {
		list[k] = min(from+float64(float64(k)*by), to)
	}
	if given["by"] == nil && given["length.out"] != nil {
		list[len(list)-1] = to
	}
	return list
}
