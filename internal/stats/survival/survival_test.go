package survival_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

func near(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func newFit(t *testing.T, y family.Response, weights, eta []float64, ties family.Ties) *survival.Fit {
	t.Helper()
	fit, err := survival.NewFit(y, weights, eta, ties)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func TestMatchesCoxph(t *testing.T) {
	var fixture struct {
		Data struct {
			X, Start, Stop, W []float64
			Event             []bool
			S                 []int
		}
		Times []float64
		NewX  float64
		Cases []struct {
			Efron, Intervals, Stratified, Weighted bool
			Beta, LogLik, Concordance              float64
			Martingale, Deviance, Score, Curves    []float64
		}
	}
	text, err := os.ReadFile("testdata/coxph.json")
	if err == nil {
		err = json.Unmarshal(text, &fixture)
	}
	if err != nil || len(fixture.Cases) == 0 {
		t.Fatal("no cases:", err)
	}
	d := fixture.Data
	for _, c := range fixture.Cases {
		y, ties := family.Survival(d.Stop, d.Event), family.Breslow
		var weights []float64
		if c.Intervals {
			y = family.Intervals(d.Start, d.Stop, d.Event)
		}
		if c.Stratified {
			y = y.Stratified(d.S)
		}
		if c.Weighted {
			weights = d.W
		}
		if c.Efron {
			ties = family.Efron
		}
		t.Run(fmt.Sprintf("%v intervals=%t strata=%t", ties, c.Intervals, c.Stratified), func(t *testing.T) {
			// A constant in η must change nothing, even one whose exponential overflows.
			const level, tolerance = 1000, 1e-10
			eta := floats.ScaleTo(make([]float64, len(d.X)), c.Beta, d.X)
			floats.AddConst(level, eta)
			fit := newFit(t, y, weights, eta, ties)
			concordance, err := survival.Concordance(y, weights, eta)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "log-likelihood and concordance", tolerance, []float64{fit.LogLikelihood(), concordance}, c.LogLik, c.Concordance)
			near(t, "martingale residuals", tolerance, fit.MartingaleResiduals(), c.Martingale...)
			near(t, "deviance residuals", tolerance, fit.DevianceResiduals(), c.Deviance...)
			near(t, "score residuals", tolerance, fit.ScoreResiduals(d.X), c.Score...)
			var curves []float64
			for _, hazard := range fit.Baseline() {
				curves = append(curves, hazard.Survival(fixture.Times, level+c.Beta*fixture.NewX)...)
			}
			near(t, "survival curves", tolerance, curves, c.Curves...)
		})
	}
}

func TestRowsOfWeightZeroAreScoredButNotCounted(t *testing.T) {
	y := family.Survival([]float64{1, 2, 1.5}, []bool{true, true, true})
	fit := newFit(t, y, []float64{1, 1, 0}, []float64{0, 0, math.Log(3)}, family.Efron)
	near(t, "martingale residuals", 1e-14, fit.MartingaleResiduals(), 0.5, -0.5, 1-3*0.5)
	near(t, "event times", 0, fit.Baseline()[0].Time, 1, 2)
}

func TestBaselineSurvivesJSON(t *testing.T) {
	y := family.Survival([]float64{1, 2, 3, 4}, []bool{true, true, false, false}).Stratified([]int{5, 5, 5, -1})
	want := newFit(t, y, nil, []float64{900, 901, 899, 0}, family.Breslow).Baseline()
	text, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got survival.Baseline
	if err := errors.Join(json.Unmarshal(text, &got), got.Validate()); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
	if eventless, ok := got.Stratum(-1); !ok || eventless.At(10, 0) != 0 {
		t.Errorf("the stratum without events is %v, %t", eventless, ok)
	}
	if _, ok := got.Stratum(0); ok {
		t.Error("found a stratum that does not exist")
	}
}

func TestDamagedBaselinesAreRefused(t *testing.T) {
	for want, baseline := range map[string]survival.Baseline{
		"is out of order":      {{Stratum: 1}, {Stratum: 1}},
		"1 times but 0 values": {{Time: []float64{1}}},
		"times out of order":   {{Time: []float64{2, 1}, Cumulative: []float64{1, 2}}},
		"decreases":            {{Time: []float64{1}, Cumulative: []float64{-1}}},
	} {
		if err := baseline.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestBadInputIsRefused(t *testing.T) {
	times := []float64{1, 2}
	y := family.Survival(times, []bool{true, true})
	for _, c := range []struct {
		y            family.Response
		weights, eta []float64
		want         string
	}{
		{family.Response{}, nil, nil, "no response"},
		{family.Values(times), nil, times, "not survival times"},
		{y, nil, times[:1], "1 predictors"},
		{y, []float64{1, -1}, times, "row index 1: the weight"},
		{y, nil, []float64{0, math.NaN()}, "row index 1: the linear predictor"},
		{y, nil, []float64{5000, 0}, "overflow"},
		{family.Survival(times, make([]bool, 2)), nil, times, "no events"},
	} {
		if _, err := survival.NewFit(c.y, c.weights, c.eta, family.Breslow); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want %q", err, c.want)
		}
	}
}

func Example() {
	y := family.Survival([]float64{2, 3, 5, 8}, []bool{true, true, false, true})
	eta := make([]float64, 4)
	fit, err := survival.NewFit(y, nil, eta, family.Breslow)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.3f\n", fit.Baseline()[0].Survival([]float64{1, 2, 4}, 0))
	// Output: [1.000 0.779 0.558]
}
