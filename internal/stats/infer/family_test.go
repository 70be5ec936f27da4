package infer

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// twelveCounts returns the problem that is glm(y ~ x, weights = w) in R.
func twelveCounts(fam family.Family) glmpath.Problem {
	return glmpath.Problem{
		X:       mat.NewDense(12, 1, []float64{0.5, 1.2, -0.7, 2.1, 0.1, -1.4, 0.9, 1.7, -0.3, -1, 0.3, 1.4}),
		Y:       family.Values([]float64{3, 7, 1, 12, 2, 1, 9, 5, 4, 2, 1, 15}),
		Weights: []float64{1, 2, 1, 1, 3, 1, 2, 1, 1, 2, 1, 1},
		Family:  fam,
	}
}

func classical(t *testing.T, prob glmpath.Problem, opts Options) *Table {
	t.Helper()
	table, err := Classical(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// forwarder has only the methods of a Family, and hands them on.
type forwarder struct{ family.Family }

// opaque has another family's loss, but nothing shows that it does.
type opaque struct{ family.Family }

func (f opaque) Loss(y family.Response, weights []float64) (family.Loss, error) {
	loss, err := f.Family.Loss(y, weights)
	if coupled, ok := loss.(family.Coupled); ok {
		return struct{ family.Coupled }{coupled}, err
	}
	return struct{ family.Loss }{loss}, err
}

// described is an opaque family with a description of its own.
type described struct{ opaque }

func (f described) Describe() family.Description {
	d := family.Describe(f.Family)
	d.Of = f
	return d
}

// The values are R's, with θ counted as given and so not as a parameter.
func TestClassicalEqualsGLM(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		family family.Family
		want   []float64 // the slope's SE, the dispersion, AIC and BIC
	}{
		{family.Gaussian{}, []float64{0.848624969011, 11.8691555429, 64.3759290525, 65.8306490019}},
		{family.Gamma{}, []float64{0.147272359623, 0.357462674184, 72.545793353, 74.0005133024}},
		{family.NegativeBinomial{Theta: 2}, []float64{0.229921486091, 1, 81.7548372978, 82.7246505974}},
		{family.Tweedie{Power: 1.5}, []float64{0.155801910881, 0.763209767873, nan, nan}},
		{family.Poisson{}, []float64{0.127187361678, 1, 75.0789259902, 76.0487392898}},
	} {
		for _, fam := range []family.Family{c.family, forwarder{c.family}, described{opaque{c.family}}} {
			table := classical(t, twelveCounts(fam), Options{})
			got := []float64{table.Estimates[1].SE, table.Dispersion[0], table.Likelihood.AIC, table.Likelihood.BIC}
			if !floats.EqualFunc(got, c.want, func(a, b float64) bool {
				return math.Abs(a/b-1) < 1e-9 || math.IsNaN(a) && math.IsNaN(b)
			}) {
				t.Errorf("%v as a %T: got %v, want %v", c.family, fam, got, c.want)
			}
		}
	}
}

func TestDebiasedGoesByTheDescription(t *testing.T) {
	want := debiased(t, twelveCounts(family.Poisson{}), Options{})
	for _, fam := range []family.Family{&family.Poisson{}, forwarder{family.Poisson{}}} {
		if got := debiased(t, twelveCounts(fam), Options{}); !reflect.DeepEqual(got, want) {
			t.Errorf("a %T gives %+v, want %+v", fam, got, want)
		}
	}
	requireClose(t, debiased(t, twelveCounts(described{opaque{family.Poisson{}}}), Options{}).Estimates, want.Estimates)
	if _, err := Debiased(t.Context(), twelveCounts(opaque{family.Poisson{}}), Options{}); err == nil {
		t.Error("a family of unknown variance was debiased")
	}
}

func TestUnstatedVarianceGetsASandwich(t *testing.T) {
	const want = 0.735687733435 // R's vcovHC(type = "HC1")
	table := classical(t, twelveCounts(opaque{family.Gaussian{}}), Options{})
	if got := table.Estimates[1].SE; math.Abs(got/want-1) > 1e-9 || table.Sandwich != HC1 {
		t.Errorf("the SE is %v by sandwich %d, want %v by HC1", got, table.Sandwich, want)
	}
	if len(table.Warnings) != 1 || !math.IsNaN(table.Likelihood.AIC) || table.Dispersion != nil {
		t.Errorf("got %+v", table)
	}

	coupled := twelveCounts(opaque{family.Multinomial{}})
	coupled.Y = family.Classes([]int{0, 1, 2, 0, 1, 2, 2, 1, 0, 0, 1, 2})
	_, err := Classical(t.Context(), coupled, Options{})
	if err == nil || !strings.Contains(err.Error(), "Description") {
		t.Errorf("a coupled loss with no description gives %v", err)
	}
}

// A fixed dispersion hides the variance function from the table, but not from Pearson's χ².
func TestPearsonEqualsGLM(t *testing.T) {
	for fam, want := range map[family.Family]float64{
		family.NegativeBinomial{Theta: 2}: 4.75320329779, family.Poisson{}: 17.6685357122,
	} {
		s, err := newSample(twelveCounts(fam), Options{})
		if err != nil {
			t.Fatal(err)
		}
		null, err := s.null(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		f, err := null.extend(t.Context(), s.columns)
		if err != nil {
			t.Fatal(err)
		}
		if got := 10 * f.dispersion(f.pearson(0, f.workingWeights())); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("%v: χ² is %v, want %v", fam, got, want)
		}
	}
}

func TestDebiasedCountsAllowForOverdispersion(t *testing.T) {
	const want = 0.169061313137 // R's quasipoisson
	if got := debiased(t, twelveCounts(family.Poisson{}), Options{}).Estimates[0].SE; math.Abs(got/want-1) > 1e-6 {
		t.Errorf("the SE is %v, want %v", got, want)
	}
}
