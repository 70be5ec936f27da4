package survival

import (
	"math"
	"sort"

	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

// Curves are the predicted survival curves of some rows, which may come from the
// baselines of several strata and of several models.
type Curves struct {
	Hazards []Hazard
	Of      []int // by row: the index of its hazard
	Eta     []float64
}

// Curves returns those of rows with the given predictors and strata, which are nil if
// there are none. A stratum that b lacks has had no event.
func (b Baseline) Curves(strata []int, eta []float64) Curves {
	c := Curves{Hazards: append(b[:len(b):len(b)], Hazard{}), Of: make([]int, len(eta)), Eta: eta}
	place := map[int]int{}
	for k, h := range b {
		place[h.Stratum] = k
	}
	for i, stratum := range strata {
		k, known := place[stratum]
		if !known {
			k = len(b)
		}
		c.Of[i] = k
	}
	return c
}

// LogHazards sets dst to the logarithm of each row's cumulative hazard at t. That orders
// the rows by risk, also where their chances round to 0 or 1.
func (c Curves) LogHazards(dst []float64, t float64) {
	shift := make([]float64, len(c.Hazards))
	for k, h := range c.Hazards {
		shift[k] = math.Log(h.At(t, h.Centre)) - h.Centre
	}
	for i, k := range c.Of {
		dst[i] = shift[k] + c.Eta[i]
	}
}

// Between returns the hazard over (from, to] of a row with predictor eta, so that exp(−it)
// is its chance of surviving to, given that it survived from. It is 0 unless from < to.
func (h Hazard) Between(from, to, eta float64) float64 {
	rise := max(0, h.At(to, h.Centre)-h.At(from, h.Centre))
	return math.Exp(math.Log(rise) + (eta - h.Centre))
}

// Median returns the first time at which a row with predictor eta, which survived from, has
// a chance of survival of ½ or less. It is NaN if the curve stays above that.
func (h Hazard) Median(from, eta float64) float64 {
	k := sort.Search(len(h.Time), func(k int) bool { return h.Between(from, h.Time[k], eta) >= math.Ln2 })
	if k == len(h.Time) {
		return math.NaN()
	}
	return h.Time[k]
}

// passed returns how many of some ascending times are at or before t, but for rounding.
func passed(times []float64, t float64) int {
	return sort.Search(len(times), func(k int) bool { return riskset.Before(t, times[k], times) })
}
