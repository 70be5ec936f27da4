package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// maxIntervals bounds the intervals of a cut.
const maxIntervals = 10_000

// A cutter is a call of cut: a transform to the number of each value's interval, and their labels.
type cutter struct {
	transform
	opts   basis.IntervalOptions
	digits int      // of a break in a label, at least
	labels []string // those given, or else made once the breaks are known
	drops  bool     // it is a whole variable, so a value outside its breaks is a missing value
}

// cut compiles cut(x, breaks, ...), whose parameters are R's in R's order, and then quantiles.
func (c *compiler) cut(n *syntax.Node) expr {
	if c.role == 0 {
		return c.fail(n, "expected a constant, found cut()")
	}
	a := c.bind(n, "x", "breaks", "labels", "include.lowest", "right", "dig.lab", "ordered_result", "quantiles")
	mark := len(c.used)
	arg := c.numeric(a.given["x"])
	t := &cutter{opts: a.breaks(n, arg), digits: a.whole("dig.lab", 3, 17)}
	t.opts.Ends = a.flag("include.lowest") || t.opts.Probabilities != nil
	// As in R, a period of time includes its start.
	t.opts.Left = !a.flag("right") && (a.given["right"] != nil || arg.kind == dataframe.Time)
	labels := c.constants(a.given["labels"], dataframe.Text)
	numbered := len(labels) == 1 && labels[0].kind == dataframe.Bool && labels[0].value == 0
	if labels != nil && !numbered {
		t.labels = mapSlice(labels, func(k constant) string { return k.text })
	}
	ranked := a.flag("ordered_result")
	intervals, err := basis.NewIntervals(t.opts)
	t.transform = transform{Basis: intervals, arg: arg}
	if err == nil && c.err == nil {
		err = t.label()
	}
	if err != nil || c.err != nil {
		return c.fail(n, "%w", err)
	}
	t = addStep(c, n, n.String(), arg, mark, t)
	number := t.column(n, arg)
	if numbered {
		number.cutter = t
		return number
	}
	e := labelled(n, number, func() []string { return t.labels })
	e.cutter, e.source = t, arg.source
	e.order = func() ordering { return ordering{levels: t.labels, ranked: ranked} }
	return e
}

// labelled is the text labels[k − 1] where number is k.
func labelled(n *syntax.Node, number expr, labels func() []string) expr {
	code := func(k float64) int32 {
		if math.IsNaN(k) {
			return -1
		}
		return int32(k) - 1
	}
	return expr{node: n, kind: dataframe.Text, eval: func(b *batch) vector {
		return vector{kind: dataframe.Text, codes: mapSlice(number.eval(b).floats, code), levels: labels()}
	}, text: func(r *Row) string {
		return vector{codes: []int32{code(number.number(r))}, levels: labels()}.level(0)
	}}
}

func (t *cutter) endPass() error {
	if err := t.EndPass(); err != nil {
		return err
	}
	return t.label()
}

func (t *cutter) load(s savedStep) error {
	if err := t.Restore(s.State); err != nil {
		return err
	}
	return t.label()
}

// label names the intervals, or checks their given names, if the breaks are known.
func (t *cutter) label() error {
	if !t.Ready() {
		return nil
	}
	breaks := basis.Breaks(t.Basis)
	count := len(breaks) - 1
	if t.labels != nil {
		if len(t.labels) != count || slices.Contains(t.labels, "") {
			return fmt.Errorf("there are %d intervals; give a label for each", count)
		}
		return nil
	}
	spelled := spellBreaks(breaks, t.arg.kind, t.digits)
	for k := range count {
		opening, closing := "(", ")"
		if t.opts.Left || t.opts.Ends && k == 0 {
			opening = "["
		}
		if !t.opts.Left || t.opts.Ends && k == count-1 {
			closing = "]"
		}
		t.labels = append(t.labels, opening+spelled[k]+","+spelled[k+1]+closing)
	}
	return nil
}

// spellBreaks uses the fewest significant digits, from the given number up, that tell the
// breaks apart. The spellings are R's, down to the blank before Inf, and cannot change.
func spellBreaks(breaks []float64, kind dataframe.Kind, digits int) []string {
	spelled := mapSlice(breaks, func(x float64) string {
		switch {
		case math.IsInf(x, 1):
			return " Inf"
		case kind == dataframe.Time && !math.IsInf(x, -1):
			return formatValue(kind, x)
		}
		return strconv.FormatFloat(x+0, 'g', digits, 64)
	})
	const exact = 17
	if digits < exact && len(slices.Compact(slices.Clone(spelled))) < len(spelled) {
		return spellBreaks(breaks, kind, digits+1)
	}
	return spelled
}

// isBounded reports whether the step is a cut outside whose breaks a row is incomplete. That
// chooses the rows to learn from, so the cut cannot itself need learning.
func (s *step) isBounded() bool {
	t, ok := s.learner.(*cutter)
	return ok && t.drops && t.opts.Breaks != nil && len(s.needs) == 0
}

// outsideError is the fault of the value x, which lies in no interval.
func (t *cutter) outsideError(x float64) error {
	remedy := "widen them, as with -Inf and Inf"
	if slices.Contains(t.opts.Breaks, x) {
		remedy = "add include.lowest = TRUE"
	}
	return fmt.Errorf("a value outside the breaks is a %w; %s", ErrMissing, remedy)
}

// dropOutside leaves out the rows that a cut, in one of the roles, puts in no interval.
func (s *Schema) dropOutside(b *batch, required role) error {
	for _, step := range s.steps {
		if !step.isBounded() || step.role&required == 0 {
			continue
		}
		t, observed := step.learner.(*cutter), b.on(b.rows)
		observed.unfilled = true
		x := step.arg.eval(observed).floats
		marked := map[int]bool{}
		for i, k := range t.Apply(x)[0] {
			if !math.IsNaN(k) || math.IsNaN(x[i]) || b.isWeightless(b.rows[i]) {
				continue
			}
			if s.opts.Missing == Refuse {
				return &RowError{b.rowNumber(i), step.call, t.outsideError(x[i])}
			}
			if len(marked) == 0 {
				b.warn("rows were left out for %s: %v", step.call, t.outsideError(x[i]))
			}
			marked[b.rows[i]] = true
		}
		b.noteLacking(step.call, len(b.remove(marked)))
	}
	return nil
}
