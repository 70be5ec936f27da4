package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
)

// An Outcome is one row's prediction and response for one output. For a class they are
// a probability and a share of the row's trials, and under an exposure they are rates.
type Outcome struct {
	Row                 int
	Predicted, Observed float64
	Weight              float64 // times the trials or the exposure
	Trials              float64
	// Rank orders the predictions, also where probabilities round to 0 or 1.
	Rank float64
}

// HasLogLink reports whether a family's mean is exp(η), so that an offset is the
// logarithm of an exposure.
func HasLogLink(d family.Description) bool {
	return d.Response == family.Numbers && d.Link != nil && d.Link(1) == 0 && d.Link(2) == math.Log(2)
}

// Outcomes returns those of output k in order of rank. It needs [Rows.HasMean]. The
// offset, which link includes, may be nil. It matters only if it is an exposure's.
func (r *Rows) Outcomes(link, offset []float64, k int) []Outcome {
	mean, outcomes := r.means(link)[k*r.n:][:r.n], make([]Outcome, r.n)
	exposed := offset != nil && r.Outputs() == 1 && HasLogLink(r.described)
	var largest float64
	for i := range outcomes {
		o := Outcome{Row: i, Predicted: mean[i], Observed: r.target[k][i], Weight: r.weight[i], Trials: 1}
		if r.trials != nil {
			o.Trials = r.trials[i]
		}
		switch {
		case exposed:
			exposure := math.Exp(offset[i])
			o.Predicted, o.Observed, o.Weight = o.Predicted/exposure, o.Observed/exposure, o.Weight*exposure
			o.Rank, largest = link[i]-offset[i], max(largest, math.Abs(offset[i]))
		case r.Outputs() == 1:
			o.Rank = link[i]
		default:
			o.Rank = mean[i]
		}
		outcomes[i] = o
	}
	SortByRank(outcomes)
	if exposed {
		tieRounding(outcomes, largest)
	}
	return outcomes
}

// SortByRank puts outcomes in ascending order.
func SortByRank(outcomes []Outcome) {
	slices.SortFunc(outcomes, func(a, b Outcome) int { return cmp.Or(cmp.Compare(a.Rank, b.Rank), a.Row-b.Row) })
}

// tieRounding equates the sorted ranks that differ only because an offset of up to the
// given size was added and taken away. They would otherwise be ordered by their exposure.
func tieRounding(outcomes []Outcome, offset float64) {
	const rounding = 1e-14
	for i := 1; i < len(outcomes); i++ {
		if before := outcomes[i-1].Rank; outcomes[i].Rank-before <= rounding*(offset+math.Abs(before)) {
			outcomes[i].Rank = before
		}
	}
}

// Groups cuts sorted outcomes into at most n runs of about equal weight. A run ends at the first
// row whose cumulative weight reaches a new multiple of total/n, and that is not tied with the next.
func Groups(outcomes []Outcome, n int) (runs [][]Outcome) {
	var total, sum float64
	for _, o := range outcomes {
		total += o.Weight
	}
	start, next := 0, 1.0
	for i, o := range outcomes {
		sum += o.Weight
		reached := float64(n)*sum/total + 1e-9 // Rounding must not push a cut on by a row.
		if i == len(outcomes)-1 || reached >= next && outcomes[i+1].Rank != o.Rank {
			runs = append(runs, outcomes[start:i+1])
			start, next = i+1, math.Floor(reached)+1
		}
	}
	return runs
}

// Z95 is the normal quantile of a 95% interval.
const Z95 = 1.959963984540054

// A Summary holds the weighted means of some outcomes.
type Summary struct {
	Weight              float64
	Predicted, Observed float64
	// Lower and Upper bound Observed with 95% confidence. They are NaN if the rows cannot tell.
	Lower, Upper float64
}

// Summarise averages m outcomes. The interval for a share ȳ is Wilson's, at Kish's effective
// size n = (Σ w)² / Σ (w²/trials):
//
//	(n·ȳ + z²/2 ± z·√(n·ȳ·(1 − ȳ) + z²/4)) / (n + z²).
//
// Otherwise it is that of a ratio of sums, which assumes nothing of the variances:
//
//	ȳ ± z·√(m/(m − 1) · Σ w²·(y − ȳ)²) / Σ w.
func Summarise(outcomes []Outcome, share bool) (s Summary) {
	for _, o := range outcomes {
		s.Weight += o.Weight
		s.Predicted += o.Weight * o.Predicted
		s.Observed += o.Weight * o.Observed
	}
	s.Predicted, s.Observed = s.Predicted/s.Weight, s.Observed/s.Weight
	var squares, spread float64
	for _, o := range outcomes {
		w, deviation := o.Weight/s.Weight, o.Observed-s.Observed
		squares += w * w / o.Trials
		spread += w * w * deviation * deviation
	}
	const z = Z95
	m, n := float64(len(outcomes)), 1/squares
	centre, half := s.Observed, z*math.Sqrt(spread*m/(m-1))
	switch {
	case share:
		centre = (n*s.Observed + z*z/2) / (n + z*z)
		half = z * math.Sqrt(max(0, n*s.Observed*(1-s.Observed))+z*z/4) / (n + z*z)
	case spread == 0 || m == 1:
		half = math.NaN() // as for a few policies without a claim
	}
	s.Lower, s.Upper = centre-half, centre+half
	return s
}
