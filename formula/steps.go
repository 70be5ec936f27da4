package formula

import (
	"fmt"
	"math"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	odds "github.com/lariat-stats/lariat/internal/stats/entry"
)

// A stepped variable is a call of steps. It is a factor whose levels are in order: its argument's
// own, or fine bands of a number. Each column is 1 from one level upwards, so a coefficient is
// the step between two neighbours, and one of 0 fuses them.
type stepped struct {
	*factor
	of    expr
	bands *bander // nil if the argument has levels of its own
}

// stepped compiles steps(x).
func (c *compiler) stepped(n *syntax.Node) stepped {
	x, mark := c.only(n), len(c.used)
	if isFactorCall(x.Bare()) {
		c.fail(x, "steps needs a number or an order; write steps(x), or steps(ordered(x, levels = c(...)))")
	}
	s := stepped{of: c.expr(x)}
	arg := s.of
	if !arg.isClasses() && arg.kind != dataframe.Bool {
		s.bands = addStep(c, n, "the bands of "+n.String(), arg, mark, newBander(arg.kind))
		arg = labelled(x, mapped(x, dataframe.Number, arg, s.bands.Number), func() []string { return s.bands.labels })
		arg.source = s.of.source
		arg.order = func() ordering { return ordering{levels: s.bands.labels, ranked: true} }
	}
	f := newFactor(arg, arguments{compiler: c})
	f.coding = cumulative
	s.factor = addStep(c, n, n.String(), arg, mark, f)
	return s
}

// checkRanked refuses to fuse the neighbours among levels that are in no order.
func (f *factor) checkRanked() error {
	if f.coding != cumulative || f.isRanked() || f.arg.cutter != nil {
		return nil
	}
	return fmt.Errorf("%q is text with no order; list its levels from low to high, as in "+
		`steps(ordered(%s, levels = c("low", "high"))), or if they have none write shrink(%[2]s)`,
		f.arg.label(), f.arg.node)
}

// ranks counts the levels that are in the order, which a last one for gaps is not.
func (f *factor) ranks() int32 {
	if f.indicated && f.levels[len(f.levels)-1] == missingLevel {
		return int32(len(f.levels) - 1)
	}
	return int32(len(f.levels))
}

// timesSteps is [timesFactor] for cumulative coding. A gap is the middle level and a column of its own.
//
//	level      b c (missing)
//	a          0 0 0
//	b          1 0 0
//	c          1 1 0
//	(missing)  1 0 1
func timesSteps(out, entries []entry, f *factor, codes []int32, stride int32) []entry {
	ranks := f.ranks()
	for _, e := range entries {
		code := codes[e.row]
		climbed := code
		if code == ranks {
			climbed = (ranks - 1) / 2
		}
		for k := range climbed {
			out = append(out, entry{e.row, e.column + k*stride, e.value})
		}
		if code == ranks && ranks > 0 {
			out = append(out, entry{e.row, e.column + (ranks-1)*stride, e.value})
		}
	}
	return out
}

// suffix names the step up to a level.
func (s stepped) suffix(level int32) string {
	name := s.levels[level]
	if level == s.ranks() {
		return "[" + name + "]"
	}
	if s.bands != nil {
		name, _, _ = strings.Cut(name[1:], ",")
	}
	return "[>=" + name + "]"
}

// scant holds for two values, which one plain column tells apart, unless gaps make a third.
func (s stepped) scant() (expr, bool) { return s.of, len(s.levels) < 3 && !s.indicated }

func (s stepped) rising() int { return int(s.ranks()) - 1 }

// blocks leaves any column for gaps as a plain one. The levels of an ordered factor are taken to be equally common.
func (s stepped) blocks(rivals int) []Block {
	cuts := s.rising()
	if cuts < 1 {
		return nil
	}
	below := evenShares(cuts + 1)[1 : cuts+1]
	if s.bands != nil {
		below = s.bands.Below
	}
	return []Block{{End: cuts, Weight: odds.Weight(odds.Cuts(below), rivals)}}
}

// A Band is a run of the levels of a call of steps.
type Band struct {
	Name  string // such as "[25,40)" or "low to mid"
	First int    // an index into the levels
	// From is where a band of numbers starts, in days if they are dates. It is NaN for the lowest
	// band, for gaps, and for the levels of a factor.
	From float64
}

// Bands fuses the levels of a [Variable.Stepped] variable wherever joined reports that a level goes
// with the one before. It also returns the kind of what is banded, which is Text for any factor.
func (v Variable) Bands(joined func(level int) bool) (bands []Band, kind dataframe.Kind) {
	s, ok := v.part.variable.stepped()
	if !ok {
		return nil, dataframe.Text
	}
	kind = dataframe.Text
	if s.bands != nil {
		kind = s.bands.kind
	}
	for level, name := range s.levels {
		start, end, _ := strings.Cut(name, ",")
		if level == 0 || level == int(s.ranks()) || !joined(level) {
			bands = append(bands, Band{name, level, math.NaN()})
			if kind != dataframe.Text && start[0] == '[' {
				bands[len(bands)-1].From, _ = parseValue(kind, start[1:]) // as the bander spelled it
			}
			continue
		}
		band := &bands[len(bands)-1]
		if kind == dataframe.Text {
			band.Name = s.levels[band.First] + " to " + name
		} else {
			start, _, _ = strings.Cut(band.Name, ",")
			band.Name = start + "," + end
		}
	}
	return bands, kind
}

// stepped returns the call of steps that v is, if it is one. v may be nil.
func (v *variable) stepped() (s stepped, ok bool) {
	if v != nil {
		s, ok = v.shape.(stepped)
	}
	return s, ok
}

// A bander adapts [basis.Bands] to [learner], and names them.
type bander struct {
	basis.Bands
	kind    dataframe.Kind
	weights []float64
	labels  []string
}

func newBander(kind dataframe.Kind) *bander {
	return &bander{Bands: basis.Bands{Dates: kind == dataframe.Time}, kind: kind}
}

func (b *bander) ready() bool             { return b.Ready() }
func (b *bander) weigh(weights []float64) { b.weights = weights }

func (b *bander) save() savedStep {
	return savedStep{State: basis.State{Knots: b.Cuts, Below: b.Below}}
}

func (b *bander) observe(v vector) error {
	b.Observe(v.floats, b.weights)
	return nil
}

func (b *bander) endPass() error {
	b.EndPass()
	b.label()
	return nil
}

func (b *bander) load(s savedStep) error {
	err := b.Restore(s.Knots, s.Below)
	b.label()
	return err
}

// label spells each cut exactly, so that a reader can apply the bands as they are written.
func (b *bander) label() {
	from := "(-Inf,"
	for _, cut := range b.Cuts {
		spelled := formatValue(b.kind, cut)
		b.labels, from = append(b.labels, from+spelled+")"), "["+spelled+","
	}
	b.labels = append(b.labels, from+"Inf)")
}
