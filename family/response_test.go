package family_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/family"
)

func TestBadRowsAreNamed(t *testing.T) {
	second := func(v float64) []float64 { return []float64{1, v} }
	ones, events := second(1), []bool{true, true}
	for _, c := range []struct {
		family  family.Family
		y       family.Response
		weights []float64
		want    string
	}{
		{family.Gaussian{}, family.Values(second(math.NaN())), nil, "response is NaN"},
		{family.Gaussian{}, family.Columns(ones, second(math.Inf(1))), nil, "response is +Inf"},
		{family.Gaussian{}, family.Values(ones), second(-1), "weight is -1"},
		{family.Cox{}, family.Survival(ones, events), second(math.NaN()), "weight is NaN"},
		{family.Binomial{}, family.Values(second(2)), nil, "from 0 to 1"},
		{family.Binomial{}, family.Columns(ones, second(-1)), nil, "counts of 0 or more"},
		{family.Multinomial{}, family.Columns(ones, second(-1)), nil, "counts of 0 or more"},
		{family.Multinomial{}, family.Classes([]int{0, -1}), nil, "class is -1"},
		{family.Multinomial{}, family.Classes([]int{0, math.MaxInt}), nil, "number the classes"},
		{family.Poisson{}, family.Values(second(-1)), nil, "0 or more"},
		{family.NegativeBinomial{Theta: 1}, family.Values(second(-1)), nil, "0 or more"},
		{family.Gamma{}, family.Values(second(0)), nil, "above 0"},
		{family.Tweedie{Power: 2}, family.Values(second(0)), nil, "above 0"},
		{family.Cox{}, family.Survival(second(math.NaN()), events), nil, "time is NaN"},
		{family.Cox{}, family.Intervals([]float64{0, 1}, ones, events), nil, "stop after it starts"},
		{family.Cox{}, family.Intervals([]float64{0, math.NaN()}, ones, events), nil, "starts at NaN"},
	} {
		_, err := c.family.Loss(c.y, c.weights)
		rowErr, ok := errors.AsType[*family.RowError](err)
		if !ok || rowErr.Row != 1 || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: error %v, want %q at row index 1", c.family, err, c.want)
		}
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	ones, events := []float64{1, 1}, []bool{true, false}
	values, times := family.Values(ones), family.Survival(ones, events)
	for _, c := range []struct {
		family  family.Family
		y       family.Response
		weights []float64
		want    string
	}{
		{family.Gaussian{}, family.Response{}, nil, "no response"},
		{family.Gaussian{}, family.Columns(), nil, "no response"},
		{family.Gaussian{}, values, ones[:1], "2 rows but 1 weights"},
		{family.Binomial{}, family.Columns(ones, ones[:1]).Slice(0, 2), nil, "1 values in column 1"},
		{family.Gaussian{}, values.Stratified([]int{0, 1}), nil, "only a survival response"},
		{family.Gaussian{}, family.Classes([]int{0, 1}), nil, "is 2 classes"},
		{family.Binomial{}, family.Classes([]int{0, 2}), nil, "is 3 classes"},
		{family.Binomial{}, times, nil, "is survival times"},
		{family.Binomial{Link: 7}, values, nil, "unknown link"},
		{family.Multinomial{}, values, nil, "is one column"},
		{family.Multinomial{}, family.Classes([]int{0, 0}), nil, "a single class"},
		{family.Poisson{}, family.Columns(ones, ones), nil, "is 2 columns"},
		{family.NegativeBinomial{}, values, nil, "θ is 0"},
		{family.Tweedie{}, values, nil, "power is 0"},
		{family.Cox{}, values, nil, "needs survival times"},
		{family.Cox{Ties: 2}, times, nil, "unknown rule"},
		{family.Cox{}, family.Survival(ones, events[:1]).Subset([]int{1}), nil, "1 event indicators"},
		{family.Cox{}, family.Intervals(nil, ones, events), nil, "0 start times"},
		{family.Cox{}, times.Stratified([]int{1}), nil, "1 stratum labels"},
		{family.Cox{}, times.Slice(1, 2), nil, "no events"},
		{family.Cox{}, times, []float64{0, 1}, "no events"},
	} {
		loss, err := c.family.Loss(c.y, c.weights)
		if loss != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: error %v, want %q", c.family, err, c.want)
		}
	}
}

func TestSliceAndSubsetAgree(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		slice, subset := s.y.Slice(4, 6), s.y.Subset([]int{4, 5})
		if !reflect.DeepEqual(slice, subset) || slice.Len() != 2 || slice.Width() != s.y.Width() {
			t.Errorf("slice %+v, subset %+v", slice, subset)
		}
		for k := range s.y.Width() {
			if got, want := slice.Column(k), s.y.Column(k)[4:6]; !slices.Equal(got, want) {
				t.Errorf("column %d is %v, want %v", k, got, want)
			}
		}
	})
}

func TestTotals(t *testing.T) {
	counts := family.Columns([]float64{1, 0}, []float64{2, 0})
	for _, totals := range []func(family.Response) []float64{family.Binomial{}.Totals, family.Multinomial{}.Totals} {
		if got := totals(counts); !slices.Equal(got, []float64{3, 0}) {
			t.Errorf("totals are %v", got)
		}
		ragged := family.Columns([]float64{1}, []float64{2, 0})
		for _, y := range []family.Response{family.Classes([]int{0, 1}), family.Values([]float64{1}), ragged} {
			if got := totals(y); got != nil {
				t.Errorf("totals of %+v are %v", y, got)
			}
		}
	}
}

func TestParse(t *testing.T) {
	for _, spelling := range []string{
		"gaussian", "binomial", "binomial:probit", "binomial:cloglog", "multinomial", "poisson",
		"cox", "cox:efron", "gamma", "ordinal", "ordinal:probit", "negbin", "tweedie",
		"negbin:2", "negbin:0.30000000000000004", "tweedie:1.5",
	} {
		for _, text := range []string{spelling, " " + strings.ToUpper(spelling)} {
			if f, err := family.Parse(text); err != nil || fmt.Sprint(f) != spelling {
				t.Errorf("Parse(%q) = %v, %v", text, f, err)
			}
		}
	}
	for text, want := range map[string]string{
		"":            "use gaussian, binomial",
		"poison":      `did you mean "poisson"`,
		"cox:exact":   "unknown family",
		"negbin:":     "as in negbin:2",
		"negbin:nan":  "θ is NaN",
		"negbin:inf":  "θ is +Inf",
		"tweedie:one": "as in tweedie:1.5",
		"tweedie:2.5": "from 1 to 2",
	} {
		if f, err := family.Parse(text); f != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) = %v, %v; want an error with %q", text, f, err, want)
		}
	}
}
