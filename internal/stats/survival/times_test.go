package survival_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

func TestTimesEqualButForRoundingAreTied(t *testing.T) {
	events, eta := slices.Repeat([]bool{true}, 6), []float64{1, 0, 0.5, -1, 0.2, 0}
	for _, unit := range []float64{1e-12, 1, 1e9} {
		scaled := func(times ...float64) []float64 { floats.Scale(unit, times); return times }
		const up, down = 1 + 1e-15, 1 - 1e-10
		start, stop := scaled(0, 0, 0, 0.3*down, 0, 0.6), scaled(0.3, 0.3*up, 0.6, 0.6*up, 0.6*down, 0.9)
		given := slices.Clone(stop)
		exactStart, exactStop := scaled(0, 0, 0, 0.3, 0, 0.6), scaled(0.3, 0.3, 0.6, 0.6, 0.6, 0.9)
		statistics := func(y family.Response) []float64 {
			fit := newFit(t, y, nil, eta, family.Efron)
			concordance, err := survival.Concordance(y, nil, eta)
			if err != nil {
				t.Fatal(err)
			}
			curve := fit.Baseline()[0].Survival(scaled(0.29, 0.3*down*down, 0.6*down*down, 0.9*down), 0)
			if curve[0] != 1 || len(slices.Compact(slices.Clone(curve))) != 4 {
				t.Errorf("the curve %v does not step at each time asked for", curve)
			}
			return append(curve, fit.LogLikelihood(), concordance)
		}
		near(t, "stops", 1e-14,
			statistics(family.Survival(stop, events)), statistics(family.Survival(exactStop, events))...)
		near(t, "intervals", 1e-14,
			statistics(family.Intervals(start, stop, events)), statistics(family.Intervals(exactStart, exactStop, events))...)
		near(t, "the caller's times", 0, stop, given...)
	}
	if family.Intervals([]float64{0.3}, []float64{math.Nextafter(0.3, 1)}, []bool{true}).Err() == nil {
		t.Error("an interval as long as rounding error was accepted")
	}
}

func TestDistinctTimesStayApart(t *testing.T) {
	for name, times := range map[string][]float64{
		"timestamps": {1.7e9, 1.7e9 + 1, 1.7e9 + 2, 1.7e9 + 86400},
		"one huge":   {1, 2, 3, 4, 1e15},
		"close":      {1, 1 + 1e-6, 2, 3},
	} {
		_, got := family.Survival(times, make([]bool, len(times))).Times()
		near(t, name, 0, got, times...)
	}
}

func TestColumnFarFromZero(t *testing.T) {
	y, weights := family.Survival([]float64{1, 2, 3, 4}, []bool{true, true, true, false}), []float64{1, 2, 1, 4}
	var want []float64
	for _, shift := range []float64{0, 2010, -2010} {
		eta := []float64{shift + 1, shift, shift + 2, shift - 1}
		fit := newFit(t, y, weights, eta, family.Breslow)
		hazard, mean := fit.Baseline()[0], shift-1.0/8 // that of eta, under the weights
		risk, riskOK := survival.Risk(eta[0], mean)
		near(t, "risk", 1e-12, []float64{risk}, math.Exp(1+1.0/8))
		got, ok := hazard.CumulativeAt(mean)
		near(t, "hazard of the mean row", 1e-12, got[1:2], hazard.At(2, mean))
		got = append(got, hazard.Survival([]float64{1, 3}, eta[1])...)
		if want == nil {
			want = got
		}
		near(t, "hazards and curve", 1e-11, got, want...)

		_, riskAtZeroOK := survival.Risk(eta[0], 0)
		_, atZeroOK := hazard.CumulativeAt(0)
		if !ok || !riskOK || riskAtZeroOK != (shift == 0) || atZeroOK != (shift == 0) {
			t.Errorf("shift %g: in range %t and %t, and at 0 %t and %t", shift, riskOK, ok, riskAtZeroOK, atZeroOK)
		}
	}
}

func TestBeyondFollowUp(t *testing.T) {
	y := family.Survival([]float64{1, 5, 99, 2}, []bool{true, false, false, true}).Stratified([]int{0, 0, 0, 1})
	baseline := newFit(t, y, []float64{1, 1, 0, 1}, make([]float64, 4), family.Breslow).Baseline()
	first, second, unknown := baseline[0], baseline[1], survival.Hazard{Time: []float64{1}}
	got := []bool{first.Beyond(4), first.Beyond(5 + 1e-15), first.Beyond(5.1), second.Beyond(4), unknown.Beyond(9)}
	if want := []bool{false, false, true, true, false}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
