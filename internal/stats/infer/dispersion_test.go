package infer

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
)

// Each kind of count is drawn soundly, and then with a mean that varies at random.
func TestOverdispersionIsRemarkedOnlyWhereItIs(t *testing.T) {
	const n = 400
	poisson := func(rng *rand.Rand, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: rng}.Rand() }
	for name, c := range map[string]struct {
		family family.Family
		weight float64
		draw   func(rng *rand.Rand, factor float64) float64
	}{
		"counts":          {family.Poisson{}, 1, func(r *rand.Rand, f float64) float64 { return poisson(r, 5*f) }},
		"small counts":    {family.Poisson{}, 1, func(r *rand.Rand, f float64) float64 { return poisson(r, 0.5*f) }},
		"repeated counts": {family.Poisson{}, 3, func(r *rand.Rand, f float64) float64 { return poisson(r, 5*f) }},
		"rates":           {family.Poisson{}, 8, func(r *rand.Rand, f float64) float64 { return poisson(r, 5*f) / 8 }},
		"proportions": {family.Binomial{}, 20, func(r *rand.Rand, f float64) float64 {
			return distuv.Binomial{N: 20, P: f / (2 + f), Src: r}.Rand() / 20
		}},
		"negative binomial": {family.NegativeBinomial{Theta: 1}, 1, func(r *rand.Rand, f float64) float64 {
			return poisson(r, 5*f*r.ExpFloat64())
		}},
	} {
		for seed := range uint64(10) {
			rng, over := rand.New(rand.NewPCG(seed, 3)), seed%2 == 1
			prob, _ := simulated(seed, n, 2)
			prob.Family, prob.Weights = c.family, make([]float64, n)
			for i := range n {
				factor := 1.0
				if over {
					factor = math.Exp(1.2 * rng.NormFloat64())
				}
				prob.Y.Column(0)[i], prob.Weights[i] = c.draw(rng, factor), c.weight
			}
			for method, run := range methods {
				table, err := run(t.Context(), prob, Options{})
				if err == nil && warns(table, "overdispersion") != over || err != nil && method == "classical" {
					t.Errorf("%s, %s, seed %d: %v, %+v", name, method, seed, err, table)
				}
			}
			for _, remedy := range []Options{{Quasi: true}, {Sandwich: HC1}} {
				if table := classical(t, prob, remedy); table.Warnings != nil {
					t.Errorf("%s, %+v: %q", name, remedy, table.Warnings)
				}
			}
		}
	}
}

// One event where 1e-4 were expected takes Pearson's dispersion to about 20.
func TestOneSurpriseIsNoOverdispersion(t *testing.T) {
	prob := withEvents(400, 30, 1, family.Poisson{})
	prob.Offset, prob.PenaltyFactor = make([]float64, 400), []float64{1, math.Inf(1)}
	prob.Offset[0] = -6.5
	if table := classical(t, prob, Options{Quasi: true}); table.Dispersion[0] < 10 {
		t.Fatalf("the dispersion is only %v", table.Dispersion)
	}
	if table := classical(t, prob, Options{}); table.Warnings != nil {
		t.Error(table.Warnings)
	}
}
