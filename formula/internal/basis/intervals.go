package basis

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// IntervalOptions say where to cut a column. One of the first three fields is set.
type IntervalOptions struct {
	Breaks        []float64
	Count         int       // of intervals of equal width
	Probabilities []float64 // of the quantiles that are the breaks; 0 and 1 are implied

	Left bool // an interval is [a, b), and not (a, b]
	Ends bool // the outermost breaks are both included
}

// intervals is the basis whose one column numbers each value's interval from 1. Outside
// given breaks that is NaN. Learned breaks span the training values, and a new value beyond
// them belongs to the nearest interval.
type intervals struct {
	IntervalOptions
	breaks []float64 // nil until it is ready

	low, high float64   // while learning
	selector  *selector // nil unless there are inner quantiles
}

// NewIntervals returns the basis of R's cut.
func NewIntervals(o IntervalOptions) (Basis, error) {
	c := &intervals{IntervalOptions: o, low: math.Inf(1), high: math.Inf(-1)}
	switch {
	case o.Probabilities != nil:
		if slices.ContainsFunc(o.Probabilities, func(p float64) bool { return p < 0 || p > 1 }) {
			return nil, errors.New("the probabilities of quantiles must lie from 0 to 1")
		}
		inner := slices.DeleteFunc(slices.Clone(o.Probabilities), func(p float64) bool { return p == 0 || p == 1 })
		if len(inner) > 0 {
			c.selector = newSelector(0)
			c.selector.probabilities = inner
		}
	case o.Count == 0:
		return c, c.place(slices.Sorted(slices.Values(o.Breaks)))
	case o.Count < 2:
		return nil, errors.New("it needs at least 2 intervals")
	}
	return c, nil
}

// Breaks returns those of a ready basis from [NewIntervals], in ascending order.
func Breaks(b Basis) []float64 { return b.(*intervals).breaks }

func (c *intervals) Ready() bool { return c.breaks != nil }
func (c *intervals) Width() int  { return 1 }

func (c *intervals) Observe(x []float64) {
	for _, v := range x {
		c.low, c.high = min(c.low, v), max(c.high, v)
		if c.selector != nil {
			c.selector.add(v)
		}
	}
}

// EndPass places the breaks, unless quantiles need another pass. Quantiles that tie are one break.
func (c *intervals) EndPass() (err error) {
	if c.low > c.high {
		return errors.New("there are no values to cut; leave it out")
	}
	if !numeric.Finite(c.high - c.low) {
		return errRange
	}
	if c.Probabilities == nil {
		return c.place(equalWidths(c.low, c.high, c.Count))
	}
	var inner []float64
	if c.selector != nil {
		inner, err = c.selector.endPass()
		if inner == nil {
			return err
		}
	}
	c.selector = nil
	breaks := append(inner, c.low, c.high)
	slices.Sort(breaks)
	return c.place(slices.Compact(breaks))
}

// equalWidths divides a range evenly, and moves its ends out by a thousandth of it so that
// they are included. A range of one value is first widened by a thousandth of its size.
func equalWidths(low, high float64, count int) []float64 {
	margin := (high - low) / 1000
	if low == high {
		half := cmp.Or(math.Abs(low), 1) / 1000
		low, high = low-half, high+half
	}
	breaks, width := make([]float64, count+1), (high-low)/float64(count)
	for k := range breaks {
		breaks[k] = low + float64(float64(k)*width)
	}
	breaks[0], breaks[count] = low-margin, high+margin
	return breaks
}

func (c *intervals) place(breaks []float64) error {
	if len(breaks) < 2 || !slices.IsSorted(breaks) || len(slices.Compact(slices.Clone(breaks))) < len(breaks) {
		return errors.New("it needs at least two breaks, all different")
	}
	c.breaks = breaks
	return nil
}

// State has the breaks only if they were learned. Given ones may be infinite.
func (c *intervals) State() State {
	if c.Breaks != nil {
		return State{}
	}
	return State{Knots: c.breaks}
}

func (c *intervals) Restore(s State) error {
	if c.Breaks != nil {
		return nil
	}
	return c.place(s.Knots)
}

func (c *intervals) Room() int                     { return 1 }
func (c *intervals) Apply(x []float64) [][]float64 { return apply(c, x) }

func (c *intervals) At(x float64, work []float64) []float64 {
	work[0] = c.number(x)
	return work
}

func (c *intervals) number(x float64) float64 {
	last := len(c.breaks) - 1
	k, onBreak := slices.BinarySearch(c.breaks, x) // breaks[k−1] < x ≤ breaks[k]
	if onBreak && c.Left {
		k++
	}
	outside := k < 1 || k > last
	if math.IsNaN(x) || outside && c.Breaks != nil && !(onBreak && c.Ends) {
		return math.NaN()
	}
	return float64(min(max(k, 1), last))
}
