package family_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/family/familytest"
)

func TestRobustFamiliesConformAndParse(t *testing.T) {
	y := family.Values([]float64{2, -0.5, 7, 1, -30, 4, 0.2, 900})
	for spelling, f := range map[string]family.Family{
		"huber": family.Huber{}, "huber:1.5": family.Huber{Delta: 1.5},
		"quantile:0.5":         family.Quantile{Tau: []float64{0.5}},
		"quantile:0.9,0.1,0.5": family.Quantile{Tau: []float64{0.9, 0.1, 0.5}},
	} {
		if err := familytest.TestFamily(f, y); err != nil {
			t.Error(err)
		}
		if parsed, err := family.Parse(spelling); !reflect.DeepEqual(parsed, f) || fmt.Sprint(f) != spelling {
			t.Errorf("%s is parsed as %v, with error %v, and %#v is spelt %v", spelling, parsed, err, f, f)
		}
	}
}

func TestBadRobustParameters(t *testing.T) {
	for spelling, want := range map[string]string{
		"huber:0": "above 0", "huber:-1": "above 0", "huber:inf": "finite", "huber:": "one number", "huber:1,2": "one number",
		"quantile": "quantile:0.5", "quantile:0.1,": "quantile:0.5", "quantile:0": "between 0 and 1",
		"quantile:0.5,1": "between 0 and 1", "quantile:90": "between 0 and 1", "quantile:nan": "between 0 and 1",
		"quantile:0.5,0.5": "twice",
	} {
		if _, err := family.Parse(spelling); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives the error %v, want one with %q", spelling, err, want)
		}
	}
	for _, f := range []family.Family{family.Huber{Delta: math.NaN()}, family.Quantile{Tau: []float64{-0.1}}} {
		if _, err := f.Loss(family.Values([]float64{1}), nil); err == nil {
			t.Errorf("%v gives a loss", f)
		}
	}
}

// misstated is the Gaussian family, with false claims to be robust.
type misstated struct {
	family.Gaussian
	quantiles []float64
}

func (f misstated) Describe() family.Description {
	return family.Description{Of: f, Robust: true, Quantiles: f.quantiles}
}

func TestFalseRobustClaimsAreCaught(t *testing.T) {
	err := familytest.TestFamily(misstated{quantiles: []float64{0.5}}, family.Values([]float64{2, -0.5, 7}))
	if text := fmt.Sprint(err); !strings.Contains(text, "\nRobust:") || !strings.Contains(text, "\nQuantiles:") {
		t.Errorf("the error is %v", err)
	}
}

func ExampleQuantile() {
	loss, _ := family.Quantile{Tau: []float64{0.9}}.Loss(family.Values([]float64{10}), nil)
	grad := make([]float64, 1)
	fmt.Printf("too low by 1: %.1f; too high by 1: %.1f\n", loss.Gradient(grad, []float64{9}), loss.Gradient(grad, []float64{11}))
	// Output: too low by 1: 0.9; too high by 1: 0.1
}
