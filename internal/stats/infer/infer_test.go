package infer

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// simulated returns a Gaussian problem whose first columns have the given slopes.
func simulated(seed uint64, n, p int, slopes ...float64) (glmpath.Problem, *mat.Dense) {
	rng := rand.New(rand.NewPCG(seed, 0))
	byColumn, y := mat.NewDense(p, n, nil), make([]float64, n)
	byColumn.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, byColumn)
	for i := range y {
		y[i] = rng.NormFloat64()
	}
	for j, slope := range slopes {
		floats.AddScaled(y, slope, byColumn.RawRowView(j))
	}
	return glmpath.Problem{X: byColumn.T(), Y: family.Values(y)}, byColumn
}

func Example() {
	x := mat.NewDense(5, 2, []float64{1, 2, 2, 4, 3, 6, 4, 8, 5, 10})
	table, err := Classical(context.Background(), glmpath.Problem{X: x, Y: family.Values([]float64{2, 4, 5, 4, 5})}, Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, e := range table.Estimates {
		fmt.Printf("%.2f ± %.3f\n", e.Value, e.SE)
	}
	// Output:
	// 2.20 ± 0.938
	// 0.60 ± 0.283
	// NaN ± NaN
}

func TestAdjust(t *testing.T) {
	holm, bh := Adjust([]float64{0.04, 0.01, math.NaN(), 0.03, 0.6})
	if !math.IsNaN(holm[2]) || !math.IsNaN(bh[2]) {
		t.Errorf("NaN became %g and %g", holm[2], bh[2])
	}
	holm, bh = slices.Delete(holm, 2, 3), slices.Delete(bh, 2, 3)
	if !floats.EqualApprox(holm, []float64{0.09, 0.04, 0.09, 0.6}, 1e-14) || !floats.EqualApprox(bh, []float64{0.16 / 3, 0.04, 0.16 / 3, 0.6}, 1e-14) {
		t.Errorf("Holm gives %v, and Benjamini and Hochberg %v", holm, bh)
	}
}

func TestReachInvertsPValue(t *testing.T) {
	for _, df := range []float64{1, 7, 1e6, math.Inf(1)} {
		for _, level := range []float64{0.2, 0.95, 0.9999} {
			if p := PValue(Reach(level, df), df); math.Abs(p/(1-level)-1) > 1e-7 {
				t.Errorf("level %g on %g df gives p = %g", level, df, p)
			}
		}
	}
}

// Wampler's (1970) polynomial has a condition number of about 1e7, and all its coefficients are 1.
func TestClassicalKeepsDigits(t *testing.T) {
	x, y := mat.NewDense(21, 5, nil), slices.Repeat([]float64{1}, 21)
	x.Apply(func(i, j int, _ float64) float64 {
		power := math.Pow(float64(i), float64(j+1))
		y[i] += power
		return power
	}, x)
	table, err := Classical(t.Context(), glmpath.Problem{X: x, Y: family.Values(y)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range table.Estimates {
		if !(math.Abs(e.Value-1) < 1e-8) {
			t.Errorf("column %d has %.15g", e.Column, e.Value)
		}
	}
	if len(table.Warnings) != 1 {
		t.Errorf("a perfect fit has the warnings %q", table.Warnings)
	}
}

func TestClassicalIgnoresUnits(t *testing.T) {
	for _, fam := range []family.Family{family.Gaussian{}, family.Gamma{}, family.Tweedie{Power: 1.5}} {
		var statistics []float64
		for _, unit := range []float64{1, 1e-12, 1e12} {
			prob, byColumn := simulated(1, 40, 3, 1)
			y := prob.Y.Column(0)
			for i := range y {
				y[i] = unit * math.Exp(y[i])
			}
			floats.Scale(1/unit, byColumn.RawRowView(0))
			prob.Family = fam
			table, err := Classical(t.Context(), prob, Options{})
			if err != nil || table.Warnings != nil {
				t.Fatal(err, table)
			}
			e := table.Estimates[1]
			statistics = append(statistics, e.Value/e.SE)
			if !(math.Abs(e.Value/e.SE/statistics[0]-1) < 1e-9) {
				t.Errorf("%v in units of %g: t is %v", fam, unit, statistics)
			}
		}
	}
}

// One row's level is separated if its count is 0, and only then, however large the others are.
func TestSeparationAmongLargeCounts(t *testing.T) {
	for _, mean := range []float64{1, 1e4, 1e8} {
		for count, want := range map[float64]bool{0: true, 1: false} {
			prob, byColumn := simulated(2, 300, 2)
			y := prob.Y.Column(0)
			for i := range y {
				y[i] = math.Round(mean * math.Exp(y[i]))
			}
			clear(byColumn.RawRowView(1))
			byColumn.Set(1, 0, 1)
			y[0], prob.Family = count, family.Poisson{}
			table, err := Classical(t.Context(), prob, Options{})
			if err != nil {
				t.Fatal(err)
			}
			// These counts are overdispersed, but nothing else is amiss.
			e := table.Estimates
			if e[1].Status != Estimated || (e[2].Status == Separated) != want || len(table.Warnings) != 1 {
				t.Errorf("a count of %g among %g: %+v", count, mean, table)
			}
		}
	}
}

// Small designs of few distinct values are full of ties, aliases and separation.
func TestAwkwardProblemsGiveNumbersOrReasons(t *testing.T) {
	families := []family.Family{family.Gaussian{}, family.Binomial{}, family.Binomial{Link: family.CLogLog}, family.Poisson{}, family.Multinomial{}, family.Cox{Ties: family.Efron}}
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, p := 1+rng.IntN(25), 1+rng.IntN(3)*rng.IntN(9)
		prob, byColumn := simulated(seed, n, p, 1)
		byColumn.Apply(func(_, _ int, v float64) float64 { return math.Trunc(v) }, byColumn)
		y, labels, events := prob.Y.Column(0), make([]int, n), make([]bool, n)
		prob.Family, prob.NoIntercept, prob.Weights = families[seed%6], rng.IntN(4) == 0, make([]float64, n)
		for i := range y {
			y[i] = min(2, max(0, math.Round(y[i])))
			labels[i], events[i], prob.Weights[i] = int(y[i]), rng.IntN(3) > 0, float64(rng.IntN(4))
		}
		switch family.Describe(prob.Family).Response {
		case family.TwoClasses:
			floats.Scale(0.5, y)
		case family.ManyClasses:
			prob.Y = family.Classes(labels)
		case family.EventTimes:
			prob.Y = family.Survival(y, events)
		}
		for name, method := range map[string]func(context.Context, glmpath.Problem, Options) (*Table, error){"classical": Classical, "debiased": Debiased} {
			table, err := method(t.Context(), prob, Options{Sandwich: Sandwich(seed / 6 % 3)})
			if err != nil {
				continue
			}
			for _, e := range table.Estimates {
				if e.Status == Estimated && !(math.Abs(e.Value) < 1e4 && e.SE < 1e4) && table.Warnings == nil {
					t.Errorf("seed %d, %s, %v, %d × %d: %+v", seed, name, prob.Family, n, p, e)
					break
				}
			}
		}
	}
}
