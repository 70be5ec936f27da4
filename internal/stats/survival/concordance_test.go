package survival_test

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

func TestConcordanceCountsEveryPair(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		n := rng.IntN(25)
		start, stop, weight, eta := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		event, stratum := make([]bool, n), make([]int, n)
		for i := range n {
			start[i], eta[i] = float64(rng.IntN(8)), float64(rng.IntN(5))
			stop[i], weight[i] = start[i]+float64(1+rng.IntN(4)), float64(rng.IntN(4))*rng.Float64()
			event[i], stratum[i] = rng.IntN(3) > 0, rng.IntN(2)
		}
		var agree, all float64
		for i := range n {
			for j := range n {
				outlives := stop[j] > stop[i] || stop[j] == stop[i] && !event[j]
				if event[i] && outlives && start[j] < stop[i] && stratum[i] == stratum[j] {
					all += weight[i] * weight[j]
					agree += weight[i] * weight[j] * float64(1+cmp.Compare(eta[i], eta[j])) / 2
				}
			}
		}
		got, err := survival.Concordance(family.Intervals(start, stop, event).Stratified(stratum), weight, eta)
		if errors.Is(err, survival.ErrNoPairs) != (all == 0) {
			t.Fatalf("error %v with pairs of weight %v", err, all)
		}
		if all > 0 {
			near(t, "concordance", 1e-10, []float64{got}, agree/all)
		}
	}
}
