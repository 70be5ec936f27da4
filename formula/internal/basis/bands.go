package basis

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"time"
)

const (
	// mostValues is the most distinct values that each get a band, as ages in years do.
	mostValues = 110
	// quantileBands is about how many bands any other column gets.
	quantileBands = 64
)

// Bands learns fine bands of a column, for a fit to fuse. A band runs from one cut up to the next,
// and the outermost have no end.
type Bands struct {
	Dates bool // the values are days since 1970
	// Cuts ascend, and Below has the share of the weight that lies under each.
	Cuts, Below []float64

	ready bool
	seen  histogram
}

// Ready reports whether the cuts are known.
func (b *Bands) Ready() bool { return b.ready }

// Observe takes the next chunk of the one pass. Nil weights are ones.
func (b *Bands) Observe(x, weights []float64) {
	for i, v := range x {
		if weights == nil {
			b.seen.add(v, 1)
		} else if weights[i] > 0 {
			b.seen.add(v, weights[i])
		}
	}
}

// EndPass cuts between every two values if they are few. Otherwise it cuts at the roundest number
// between every two quantiles, and on each side of a common value.
func (b *Bands) EndPass() {
	cells := b.seen.finish()
	var at []float64
	if len(cells) > mostValues {
		quantiles := cuts(cells, quantileBands)
		for k := 1; k < len(quantiles); k++ {
			at = append(at, b.roundest(quantiles[k-1], quantiles[k]))
		}
	}
	for k := 1; k < len(cells); k++ {
		if len(cells) <= mostValues || max(cells[k-1].weight, cells[k].weight) > 1.0/quantileBands {
			at = append(at, b.between(cells[k-1].high, cells[k].low))
		}
	}
	slices.Sort(at)
	// A cut is kept if the band that it closes has some weight, and leaves some.
	below, last := 0.0, 0.0
	for _, cut := range at {
		for ; len(cells) > 0 && cells[0].high < cut; cells = cells[1:] {
			below += cells[0].weight
		}
		if below > last && below < 1 {
			b.Cuts, b.Below, last = append(b.Cuts, cut), append(b.Below, below), below
		}
	}
	b.ready = true
}

// Restore takes what was learned in place of the pass.
func (b *Bands) Restore(cuts, below []float64) error {
	if len(cuts) != len(below) {
		return errors.New("it needs a share of the rows for each cut")
	}
	for k, share := range below {
		if !(share > 0 && share < 1) || k > 0 && (share <= below[k-1] || cuts[k] <= cuts[k-1]) {
			return errors.New("its cuts and their shares of the rows must ascend")
		}
	}
	b.Cuts, b.Below, b.ready = cuts, below, true
	return nil
}

// Number returns that of x's band, from 1. It is NaN unless x is finite.
func (b *Bands) Number(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return math.NaN()
	}
	k, onCut := slices.BinarySearch(b.Cuts, x)
	if onCut {
		k++
	}
	return float64(k + 1)
}

// between returns the cut between two neighbouring values: the higher, unless that is long to read.
func (b *Bands) between(low, high float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(high, 'e', 3, 64), 64)
	if high == math.Trunc(high) || !b.Dates && short == high {
		return high
	}
	return b.roundest(low, high)
}

// roundest returns the number above low and up to high that is a multiple of the largest of
// 1 or 5 times a power of ten. For dates it prefers the start of a year, a month or a day.
func (b *Bands) roundest(low, high float64) float64 {
	const secondsPerDay = 24 * 60 * 60
	if b.Dates {
		year, month, day := time.Unix(int64(math.Floor(high))*secondsPerDay, 0).UTC().Date()
		for _, start := range [][2]int{{1, 1}, {int(month), 1}, {int(month), day}} {
			date := time.Date(year, time.Month(start[0]), start[1], 0, 0, 0, 0, time.UTC)
			if days := float64(date.Unix() / secondsPerDay); days > low && days <= high {
				return days
			}
		}
		return high
	}
	if low < 0 && high >= 0 {
		return 0
	}
	top := int(math.Floor(math.Log10(max(-low, high))))
	for power := top; power > top-15; power-- {
		for _, unit := range []float64{10, 5, 1} {
			// Parsing gives the nearest number to the decimal, which a product need not be.
			digits := unit * math.Floor(high/math.Pow10(power)/unit+1e-9)
			cut, err := strconv.ParseFloat(strconv.FormatFloat(digits, 'f', 0, 64)+"e"+strconv.Itoa(power), 64)
			if err == nil && cut > low && cut <= high {
				return cut
			}
		}
	}
	return high
}
