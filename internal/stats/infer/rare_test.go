package infer

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

var methods = map[string]func(context.Context, glmpath.Problem, Options) (*Table, error){
	"classical": Classical, "debiased": Debiased,
}

// withFlag returns a normal column and a flag of the first rows, neither with any
// effect. The response is whole numbers from 1, as times of events for a Cox model.
func withFlag(seed uint64, n, flagged int, fam family.Family) glmpath.Problem {
	prob, byColumn := simulated(seed, n, 2)
	y, flag := prob.Y.Column(0), byColumn.RawRowView(1)
	for i := range y {
		y[i], flag[i] = math.Ceil(5*math.Exp(y[i]/3)), 0
		if i < flagged {
			flag[i] = 1
		}
	}
	prob.Family = fam
	if family.Describe(fam).PartialLikelihood {
		prob.Y = family.Survival(y, slices.Repeat([]bool{true}, n))
	}
	return prob
}

// withEvents has an event in every 16th row, and in so many of the flagged ones.
func withEvents(n, flagged, events int, fam family.Family) glmpath.Problem {
	prob := withFlag(1, n, flagged, fam)
	y := prob.Y.Column(0)
	for i := range y {
		y[i] = 0
		if i < events || i >= flagged && i%16 == 0 {
			y[i] = 1
		}
	}
	return prob
}

func warns(table *Table, prefix string) bool {
	return slices.ContainsFunc(table.Warnings, func(w string) bool { return strings.HasPrefix(w, prefix) })
}

// The other rows are so many that the exact tail is the binomial's or the Poisson's.
// A continuous approximation may count only half the chance of the outcome itself.
func TestDebiasedTailOfFewEvents(t *testing.T) {
	for _, c := range [][2]int{{1, 1}, {3, 3}, {5, 3}, {10, 5}, {100, 0}, {100, 1}, {5, 0}} {
		rows, events := float64(c[0]), float64(c[1])
		for fam, cdf := range map[family.Family]func(float64) float64{
			family.Binomial{}:                    distuv.Binomial{N: rows, P: 1.0 / 16}.CDF,
			family.Binomial{Link: family.Probit}: distuv.Binomial{N: rows, P: 1.0 / 16}.CDF,
			family.Poisson{}:                     distuv.Poisson{Lambda: rows / 16}.CDF,
		} {
			table := debiased(t, withEvents(4000, c[0], c[1], fam), Options{Columns: []int{1}})
			e := table.Estimates[0]
			test, exact := table.Test(e, 0.95), min(cdf(events), 1-cdf(events-1))
			if !(test.P > exact/2 && test.P < 4*exact) {
				t.Errorf("%v, %v events in %v rows: p = %.3g, and the exact tail is %.3g", fam, events, rows, test.P, exact)
			}
			separated := events == 0 || events == rows && family.Describe(fam).Response == family.TwoClasses
			if (e.Status == Separated) != separated || math.IsInf(test.Upper-test.Lower, 1) != separated ||
				(test.P < 0.05) != (test.Lower > 0 || test.Upper < 0) {
				t.Errorf("%v, %v events in %v rows: %+v, %+v", fam, events, rows, e, test)
			}
		}
	}
}

func TestDebiasedIntervalInvertsTheTest(t *testing.T) {
	prob := withEvents(800, 10, 3, family.Poisson{})
	first := debiased(t, prob, Options{})
	level := 1 - first.Test(first.Estimates[1], 0.95).P
	table := debiased(t, prob, Options{Level: level})
	if test := table.Test(table.Estimates[1], level); math.Abs(test.Lower) > 1e-5 {
		t.Errorf("at the level 1 − p the interval starts at %v", test.Lower)
	}
}

// With only a flag and an intercept, the likelihood ratio is that of a 2 × 2 table.
// All 10 events are in the quarter of the rows without the flag.
func TestDebiasedRefitsWithoutAPilotColumn(t *testing.T) {
	prob := withEvents(640, 480, 0, family.Poisson{})
	prob.PenaltyFactor = []float64{math.Inf(1), 1}
	table := debiased(t, prob, Options{})
	got, root := -table.Test(table.Estimates[0], 0.95).Statistic, math.Sqrt(2*10*math.Log(4))
	if len(table.Pilot) != 1 || !(0.8*root < got && got <= root) {
		t.Errorf("the statistic is %v, and the likelihood ratio's root %v", got, root)
	}
}

func TestWaldDoesNotOverstateOneRow(t *testing.T) {
	for _, fam := range []family.Family{
		family.Poisson{}, family.NegativeBinomial{Theta: 2}, family.Gamma{}, family.Cox{},
	} {
		for rows, want := range map[int]Status{1: FewEvents, 100: Estimated} {
			prob := withEvents(800, rows, (rows+1)/2, fam)
			d := family.Describe(fam)
			if d.FreeDispersion || d.PartialLikelihood {
				// These are not counts, so a flagged row is among the smallest instead.
				y, rng := make([]float64, 800), rand.New(rand.NewPCG(1, 1))
				for i := range y {
					y[i] = rng.ExpFloat64()
					if i < (rows+1)/2 {
						y[i] = 0.005
					}
				}
				prob.Y = family.Values(y)
				if d.PartialLikelihood {
					prob.Y = family.Survival(y, slices.Repeat([]bool{true}, 800))
				}
			}
			if e := classical(t, prob, Options{Columns: []int{1}}).Estimates[0]; e.Status != want {
				t.Errorf("%v, %d rows: %+v", fam, rows, e)
			}
		}
	}
}

func TestUntestedSlopesCountInTheAdjustment(t *testing.T) {
	table := Table{Estimates: []Estimate{
		{Column: Intercept}, {}, {Status: Separated}, {Status: FewEvents}, {Status: Aliased},
	}}
	nan := math.NaN()
	holm, bh := table.Adjust([]float64{0.001, 0.01, nan, nan, nan})
	if len(holm) != 5 || holm[1] != 0.03 || bh[1] != 0.03 || !math.IsNaN(holm[0]) || !math.IsNaN(holm[2]) {
		t.Errorf("got %v and %v", holm, bh)
	}
}

// logistic draws classes from the given slopes, of columns that are otherwise normal.
func logistic(n int, slopes ...float64) glmpath.Problem {
	prob, _ := simulated(1, n, len(slopes))
	rng, y := rand.New(rand.NewPCG(2, 2)), prob.Y.Column(0)
	for i := range y {
		var eta float64
		for j, slope := range slopes {
			eta += slope * prob.X.At(i, j)
		}
		y[i] = distuv.Bernoulli{P: 1 / (1 + math.Exp(-eta)), Src: rng}.Rand()
	}
	prob.Family = family.Binomial{}
	return prob
}

func TestNearSeparationIsRemarked(t *testing.T) {
	for name, method := range methods {
		for slope, want := range map[float64]bool{2: false, 15: true} {
			prob := logistic(300, 0.3, slope, 0)
			prob.Names = []string{"weak", "leak", "noise"}
			table, err := method(t.Context(), prob, Options{})
			if err != nil {
				t.Fatal(err)
			}
			if warns(table, "near-separation: the model, above all through leak,") != want || len(table.Warnings) > 1 {
				t.Errorf("%s, a slope of %v: %q", name, slope, table.Warnings)
			}
		}
	}
}

// A large level with no events enters the lasso's path first, and so is in every model on it.
func TestSeparatedLevelHidesNoOtherEffect(t *testing.T) {
	prob, byColumn := simulated(1, 600, 3)
	rng, y := rand.New(rand.NewPCG(2, 2)), prob.Y.Column(0)
	for i := range y {
		byColumn.Set(1, i, float64(i%2))
		y[i] = float64(1-i%2) * distuv.Bernoulli{P: 1 / (1 + math.Exp(-1-byColumn.At(0, i))), Src: rng}.Rand()
	}
	prob.Family = family.Binomial{}
	table, want := debiased(t, prob, Options{}), classical(t, prob, Options{}).Estimates[1]
	if got := table.Estimates[0]; !within(0.02, got.Value, want.Value) || !within(0.02, got.SE, want.SE) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	level := table.Test(table.Estimates[1], 0.95)
	if table.Estimates[1].Status != Separated || !(level.P < 1e-50 && -10 < level.Upper && level.Upper < -3) {
		t.Errorf("the level has %+v", level)
	}
}

// Rows without events have residuals that are all small and alike, which a sandwich takes for precision.
func TestSandwichDoesNotNarrowALevelWithoutEvents(t *testing.T) {
	table := debiased(t, withEvents(800, 20, 0, family.Binomial{}), Options{Sandwich: HC2})
	exact, p := math.Pow(15.0/16, 20), table.Test(table.Estimates[1], 0.95).P
	if !(p > exact/2) { // a continuous approximation may count only half of that chance
		t.Errorf("p = %v for an outcome of chance %v", p, exact)
	}
}

// Twenty geometric counts of a large mean are nearly exponential, so their likelihood
// ratio is the gamma's, though the dispersion is the mean.
func TestSkewOfAMixtureIsAllowedFor(t *testing.T) {
	const rows, mean, ratio = 20, 1000, 2.0
	poisson := math.Sqrt(2 * rows * (ratio*math.Log(ratio) - ratio + 1))
	gamma := math.Sqrt(2 * rows * (ratio - 1 - math.Log(ratio)))
	if got := forSkew(poisson, math.Log(ratio)*math.Sqrt(rows*ratio), mean); !within(0.02, got, gamma) {
		t.Errorf("%v became %v, want %v", poisson, got, gamma)
	}
}
