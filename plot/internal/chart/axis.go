package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/plot/vg"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// An Axis says how to place and name one coordinate.
type Axis struct {
	Label string
	// Log spaces values by their logarithm. Any 0 goes beyond a break in the axis.
	Log bool
	// Dates names values, which are days since 1970, by the calendar.
	Dates bool
	// Falling puts the largest value first.
	Falling bool
	// Include lists values that the axis must reach, whatever is drawn.
	Include []float64
}

// A scale is an axis fitted to its values.
type scale struct {
	Axis
	least, most float64 // of the values; on a log axis, of the positive ones
	zero        bool    // a log axis holds 0
}

func newScale(a Axis) *scale {
	s := &scale{Axis: a, least: math.Inf(1), most: math.Inf(-1)}
	for _, v := range a.Include {
		s.hold(v)
	}
	return s
}

// hold widens the scale to take in v, unless that is not finite.
func (s *scale) hold(v float64) {
	switch {
	case !numeric.Finite(v):
	case s.Log && v <= 0:
		s.zero = true
	default:
		s.least, s.most = min(s.least, v), max(s.most, v)
	}
}

// flat reports whether the values are too close for round numbers to part them.
func (s *scale) flat() bool {
	return !(s.most/2-s.least/2 > max(1e-10*math.Abs(s.most), 1e-300))
}

const (
	slack    = 0.025 // the share of an axis that is left free at each end
	zeroRoom = 0.1   // the share between 0 and the least value on a log axis
)

// at returns where v lies along the axis, from 0 to 1, or NaN. Between the margins that is
//
//	(g(v) − g(least)) / (g(most) − g(least)),
//
// where g is the logarithm or the identity. An infinite value lies at the very end.
func (s *scale) at(v float64) float64 {
	var t float64
	switch {
	case math.IsNaN(v):
		return v
	case s.Log && v <= 0 && s.least <= s.most:
	case math.IsInf(v, 0):
		t = v
	case s.flat():
		t = 0.5
	case s.Log:
		t = (math.Log(v) - math.Log(s.least)) / (math.Log(s.most) - math.Log(s.least))
	default:
		t = (v/2 - s.least/2) / (s.most/2 - s.least/2) // Halves cannot overflow.
	}
	if s.zero && v > 0 {
		t = zeroRoom + t*(1-zeroRoom)
	}
	if s.Falling {
		t = 1 - t
	}
	return min(max(slack+t*(1-2*slack), 0), 1)
}

// ticks returns round values whose labels, each of the given extent, have room
// along an axis of the given length.
func (s *scale) ticks(length vg.Length, extent func(string) vg.Length) []Tick {
	var ticks []Tick
	if s.zero {
		ticks = append(ticks, Tick{0, "0"})
	}
	if s.least > s.most {
		return ticks
	}
	if s.flat() && s.Dates {
		return []Tick{{s.least, dateOf(s.least).Format(time.DateOnly)}}
	}
	if s.flat() {
		return append(ticks, Tick{s.least, Number(s.least)})
	}
	for coarseness := 0; ; coarseness++ {
		round := s.candidates(coarseness)
		if len(round) <= 2 || len(round) <= 9 && len(s.thin(round, length, extent)) == len(round) {
			return s.thin(append(ticks, round...), length, extent)
		}
	}
}

// candidates returns round values in the scale's range, fewer as coarseness grows. A log axis
// that spans about a decade or more takes 1, 2 and 5 times the powers of ten, then 1 and 3,
// and then ever fewer of the powers. Any other takes the multiples of a step, which runs
// through 1, 2, 5, 10 and so on.
func (s *scale) candidates(coarseness int) (ticks []Tick) {
	if s.Dates {
		return dateTicks(s.least, s.most, coarseness)
	}
	if s.Log && s.most > 8*s.least {
		multiples, stride := []float64{1}, max(1, coarseness-1)
		if coarseness < 2 {
			multiples = [][]float64{{1, 2, 5}, {1, 3}}[coarseness]
		}
		for power := int(math.Floor(math.Log10(s.least))); power <= int(math.Ceil(math.Log10(s.most))); power++ {
			for _, m := range multiples {
				if v := m * math.Pow10(power); power%stride == 0 && v >= s.least*0.999 && v*0.999 <= s.most {
					ticks = append(ticks, Tick{v, Number(v)})
				}
			}
		}
		return ticks
	}
	power := int(math.Floor(math.Log10(s.most/2-s.least/2))) - 1 + coarseness/3
	step := []float64{1, 2, 5}[coarseness%3] * math.Pow10(power)
	largest := max(math.Abs(s.least), math.Abs(s.most))
	for i := math.Ceil(s.least/step - 0.05); i <= s.most/step+0.05; i++ {
		label := strconv.FormatFloat(i*step, 'f', max(0, -power), 64)
		if i == 0 {
			label = "0"
		} else if largest >= 1e6 || largest < 1e-3 {
			label = exponential(strconv.FormatFloat(i*step, 'g', 12, 64))
		}
		ticks = append(ticks, Tick{i * step, typeset(label)})
	}
	return ticks
}

// thin keeps, in order, the ticks whose labels are clear of those already kept.
func (s *scale) thin(ticks []Tick, length vg.Length, extent func(string) vg.Length) (kept []Tick) {
	for _, t := range ticks {
		if !slices.ContainsFunc(kept, func(other Tick) bool {
			apart := vg.Length(math.Abs(s.at(t.Value)-s.at(other.Value))) * length
			return apart < (extent(t.Label)+extent(other.Label))/2
		}) {
			kept = append(kept, t)
		}
	}
	return kept
}

// Number spells v to at most four significant digits, with an exponent only if it is very
// large or small.
func Number(v float64) string {
	rounded := strconv.FormatFloat(v, 'g', 4, 64)
	if size := math.Abs(v); size != 0 && (size < 0.99e-4 || size >= 1e6) {
		return typeset(exponential(rounded))
	}
	v, _ = strconv.ParseFloat(rounded, 64)
	return typeset(strconv.FormatFloat(v, 'f', -1, 64))
}

// exponential respells a number with an exponent.
func exponential(number string) string {
	v, _ := strconv.ParseFloat(number, 64)
	return strconv.FormatFloat(v, 'e', -1, 64)
}

// typeset shortens exponents, and uses the true minus sign.
var typeset = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace
