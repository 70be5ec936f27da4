package credibility_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/lariat-stats/lariat/internal/stats/credibility"
)

// balanced returns levels of four rows each, with the given means and a variance of 2 within them.
func balanced(means ...float64) credibility.Sample {
	var levels []credibility.Level
	for _, mean := range means {
		levels = append(levels, credibility.Level{Pull: 4 * mean, Curvature: 4})
	}
	return credibility.Sample{
		Levels: [][]credibility.Level{levels}, Centred: true, Noise: 2, Freedom: 3 * float64(len(means)),
	}
}

func Example() {
	e := balanced(9, 10, 14).Estimate(0)
	fmt.Printf("variance %.2f between the levels, and %.2f within\n", e.Ratio*e.Noise, e.Noise)
	// Output: variance 6.50 between the levels, and 2.00 within
}

func TestTheEstimateIsTheAnalysisOfVariancesFromAnyGuess(t *testing.T) {
	for _, guess := range []float64{0, 1e-4, 3, 1e6} {
		// The means have the variance 7, of which 2/4 is noise.
		if e := balanced(9, 10, 14).Estimate(guess); math.Abs(e.Ratio-6.5/2) > 1e-6 {
			t.Errorf("from %g the ratio is %g", guess, e.Ratio)
		}
		for _, alike := range [][]float64{{9.9, 10, 10.3}, {5, 5}, {7}, nil} {
			if e := balanced(alike...).Estimate(guess); e.Ratio != 0 || e.Score != 0 {
				t.Errorf("from %g the means %v give %+v", guess, alike, e)
			}
		}
	}
}
