// Package conformal makes prediction intervals from held-out residuals.
//
// A row with the response y and the predicted mean μ has the score (y − μ)/σ(μ). If a new
// row is exchangeable with n others, its score lies below their kth smallest with
// probability at most k/(n + 1), and likewise above their kth largest. So
//
//	k = ⌊(n + 1)·(1 − level)/2⌋
//
// gives an interval of at least that level, with half of its misses on each side.
// The scale σ² is the family's variance function, times a factor learned from the rows.
package conformal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Sample holds held-out rows.
type Sample struct {
	Y, Mean []float64
	// Weights are positive, or nil if they are equal. They count as cases, so that an
	// interval's level is a share of the weight.
	Weights []float64
	// Variance is the family's.
	Variance func(mean float64) float64
	// Floor is the least possible response, or −Inf.
	Floor float64
}

// Residuals summarise a sample in a few hundred numbers, however many rows it has.
type Residuals struct {
	// Rows is their number or, with weights, the effective one: (Σw)²/Σw².
	Rows float64
	// Lower and Upper hold the scores at the ranks that nextRank counts through, from the
	// smallest and from the largest, as far as the middle.
	Lower, Upper []float64
	Bands        Bands
	Floor        float64
}

// nextRank keeps every rank up to 32, and then one in each 3%. Rounding a rank down to
// one of these can only widen an interval. Saved models depend on this sequence.
func nextRank(k int) int { return k + 1 + k/32 }

// Summarise takes a sample of at least one row.
func Summarise(s Sample) Residuals {
	scores := make([]float64, len(s.Y))
	for i, mean := range s.Mean {
		switch scores[i] = (s.Y[i] - mean) / math.Sqrt(s.Variance(mean)); {
		case s.Y[i] == mean:
			scores[i] = 0
		case math.IsNaN(scores[i]): // The mean overflowed.
			scores[i] = math.Copysign(math.Inf(1), -mean)
		}
	}
	weights := slices.Clone(s.Weights)
	r := Residuals{Rows: float64(len(scores)), Floor: s.Floor}
	if weights != nil {
		// In units of Σw²/Σw, the expected weight of a row that is drawn in proportion to its own.
		floats.Scale(1/floats.Max(weights), weights)
		floats.Scale(floats.Sum(weights)/floats.Dot(weights, weights), weights)
		r.Rows = floats.Sum(weights)
	}
	r.Bands = newBands(s, scores, weights)
	for i, mean := range s.Mean {
		scores[i] /= r.Bands.at(mean).Spread
	}
	stat.SortWeighted(scores, weights)
	r.Lower = tail(scores, weights, r.Rows)
	slices.Reverse(scores)
	slices.Reverse(weights)
	r.Upper = tail(scores, weights, r.Rows)
	return r
}

// rounding keeps a count that is whole in exact arithmetic from falling just short.
const rounding = 1e-9

// tail returns the ordered scores at the ranks that are kept. That of rank k is the last
// to have a weight of at most k − 1 before it.
func tail(scores, weights []float64, rows float64) (kept []float64) {
	rank, through := 1, 0.0
	for i, score := range scores {
		through += weightOf(weights, i)
		for ; through > float64(rank-1)+rounding; rank = nextRank(rank) {
			if float64(2*rank) > rows+1+rounding && rank > 1 {
				return kept
			}
			kept = append(kept, score)
		}
	}
	return kept
}

func weightOf(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// RowsNeeded returns the fewest rows that bound an interval of the given level.
func RowsNeeded(level float64) float64 { return math.Ceil(2/(1-level)*(1-rounding) - 1) }

// An Interval bounds new responses at one level.
type Interval struct {
	residuals    Residuals
	miss         float64 // the chance of each tail
	lower, upper float64 // scores
}

// Interval takes a level between 0 and 1. It reports false if there are too few rows for it.
func (r Residuals) Interval(level float64) (Interval, bool) {
	miss := (1 - level) / 2
	at := -1
	for rank := 1; float64(rank) <= (r.Rows+1)*miss*(1+rounding) && at+1 < len(r.Lower); rank = nextRank(rank) {
		at++
	}
	if at < 0 {
		return Interval{}, false
	}
	return Interval{r, miss, r.Lower[at], r.Upper[at]}, true
}

// Around returns the bounds for a row with the given mean, at which the family has the given variance.
func (in Interval) Around(mean, variance float64) (lower, upper float64) {
	if variance == 0 {
		return mean, mean
	}
	band, floor := in.residuals.Bands.at(mean), in.residuals.Floor
	scale := band.Spread * math.Sqrt(variance)
	lower, upper = max(floor, mean+in.lower*scale), max(floor, mean+in.upper*scale)
	// Where most policies have no claim, the lowest scores are the zeros of the highest means.
	// Leaving them out would keep the level, but only by failing those rows nearly always.
	if band.AtFloor > in.miss {
		lower = floor
	}
	return lower, upper
}

// Valid reports whether r could have come from [Summarise], as far as its methods rely on that.
func (r Residuals) Valid() bool {
	descending := slices.Clone(r.Upper)
	slices.Reverse(descending)
	scores := slices.Concat(r.Lower, descending)
	return r.Rows > 0 && !math.IsInf(r.Rows, 0) && r.Floor < math.Inf(1) && r.Bands.valid() &&
		len(r.Lower) > 0 && len(r.Lower) == len(r.Upper) &&
		!floats.HasNaN(scores) && slices.IsSorted(r.Lower) && slices.IsSorted(descending)
}
