package family_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/family/familytest"
)

func at(t *testing.T, f family.Family, values ...float64) family.Description {
	t.Helper()
	fixed, err := family.At(f, values)
	if err != nil {
		t.Fatal(err)
	}
	return family.Describe(fixed)
}

func estimate(t *testing.T, f family.Family, y family.Response, weights, eta []float64) []float64 {
	t.Helper()
	values, _ := bind(t, f, y, weights).(family.Estimator).Estimate(eta, nil)
	return values
}

// amounts draws Tweedie amounts of power 1.5, dispersion 2 and mean 4.
func amounts(rng *rand.Rand, n int) []float64 {
	return draw(n, func() (sum float64) {
		for range int(distuv.Poisson{Lambda: 2, Src: rng}.Rand()) {
			sum += 2 * rng.ExpFloat64()
		}
		return sum
	})
}

func TestEstimatingFamiliesConform(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	counts := func() []float64 { return draw(40, func() float64 { return math.Floor(3 * rng.ExpFloat64()) }) }
	ordered := []family.Response{
		family.Classes(draw(40, func() int { return rng.IntN(5) })),
		family.Classes(draw(40, func() int { return rng.IntN(2) })),
		family.Columns(counts(), counts(), counts(), counts()),
	}
	for f, responses := range map[family.Family][]family.Response{
		family.Ordinal{}: ordered, family.Ordinal{Link: family.Probit}: ordered,
		family.EstimatedNegativeBinomial{}: {family.Values(counts())},
		family.EstimatedTweedie{}:          {family.Values(amounts(rng, 40))},
	} {
		if err := familytest.TestFamily(f, responses...); err != nil {
			t.Error(err)
		}
	}
}

// The values are those of ldTweedie in R's mgcv 1.8.
func TestTweedieDensity(t *testing.T) {
	for _, c := range []struct{ y, mean, power, dispersion, want float64 }{
		{0, 2, 1.5, 1, -2.82842712475}, {1.3, 2, 1.5, 1, -1.31578718178}, {0.01, 0.5, 1.05, 0.3, -40.7452768456},
		{2.5, 2, 1.02, 1, -2.69989015265}, {700, 500, 1.7, 0.05, -13.4623974195},
		{40, 45, 1.97, 0.01, -2.9976748236}, {30000, 1000, 1.4, 200, -24.8950434525},
	} {
		density := at(t, family.EstimatedTweedie{}, c.power, c.dispersion).LogLikelihood
		got := density(family.Values([]float64{c.y}), []float64{1}, []float64{math.Log(c.mean)})
		near(t, fmt.Sprint("the log density at ", c), got, c.want, 1e-10, 0)
	}
}

// Many distinct amounts are spread over a grid, which must stand for them well.
func TestTweedieOnManyRows(t *testing.T) {
	const n = 5000
	y := amounts(rand.New(rand.NewPCG(3, 4)), n)
	ones, eta := slices.Repeat([]float64{1}, n), slices.Repeat([]float64{math.Log(4)}, n)
	for _, power := range []float64{1.1, 1.5, 1.99} {
		likelihood, exact := at(t, family.EstimatedTweedie{}, power, 2).LogLikelihood, 0.0
		for part := range slices.Chunk(y, 500) {
			exact += likelihood(family.Values(part), ones[:500], eta[:500])
		}
		near(t, fmt.Sprint("the likelihood at ", power), likelihood(family.Values(y), ones, eta), exact, 1e-8, 0)
	}
	values := estimate(t, family.EstimatedTweedie{}, family.Values(y), nil, eta)
	near(t, "the power", values[0], 1.5, 0.02, 0)
	near(t, "the dispersion", values[1], 2, 0.05, 0)
}

func TestEstimatesAtTheirLimits(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for want, c := range map[string]struct {
		family family.Family
		draw   func() float64
	}{
		"no finite estimate": {family.EstimatedNegativeBinomial{}, distuv.Binomial{N: 4, P: 0.5, Src: rng}.Rand},
		"lower limit":        {family.EstimatedTweedie{}, distuv.Poisson{Lambda: 2, Src: rng}.Rand},
		"upper limit":        {family.EstimatedTweedie{}, distuv.LogNormal{Sigma: 1.2, Src: rng}.Rand},
	} {
		y := family.Values(draw(400, c.draw))
		values := estimate(t, c.family, y, nil, slices.Repeat([]float64{math.Log(2)}, 400))
		if remark := family.Describe(c.family).Parameters.Remark(values); !strings.Contains(remark, want) {
			t.Errorf("%v estimates %v, with the remark %q; want %q", c.family, values, remark, want)
		}
	}
}

func TestAbsentClassesGetNextToNothing(t *testing.T) {
	y := family.Classes([]int{1, 1, 1, 4, 5})
	thresholds := estimate(t, family.Ordinal{}, y, []float64{1, 1, 1, 1, 0}, make([]float64, 5))
	probabilities := make([]float64, 6)
	at(t, family.Ordinal{}, thresholds...).Probabilities(probabilities, 0)
	for k, want := range []float64{0, 0.75, 0, 0, 0.25, 0} {
		near(t, fmt.Sprint("the probability of class ", k), probabilities[k], want, 1e-10, 1)
		if !(probabilities[k] > 0) {
			t.Errorf("class %d is impossible under %v", k, thresholds)
		}
	}
}

func TestAtRefusesBadValues(t *testing.T) {
	for want, c := range map[string]struct {
		family family.Family
		values []float64
	}{
		"no parameters":   {family.Poisson{}, []float64{1}},
		"0 values":        {family.Ordinal{}, nil},
		"1 values":        {family.EstimatedTweedie{}, []float64{1.5}},
		"is NaN":          {family.Ordinal{}, []float64{math.NaN()}},
		"out of order":    {family.Ordinal{}, []float64{2, 1}},
		"link cloglog":    {family.Ordinal{Link: family.CLogLog}, []float64{1}},
		"θ is 0":          {family.EstimatedNegativeBinomial{}, []float64{0}},
		"between 1 and 2": {family.EstimatedTweedie{}, []float64{2, 1}},
	} {
		if _, err := family.At(c.family, c.values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v at %v gives %v; want %q", c.family, c.values, err, want)
		}
	}
}

func ExampleAt() {
	// A solution's Parameters are its thresholds.
	fitted, _ := family.At(family.Ordinal{}, []float64{-1, 1})
	probabilities := make([]float64, 3)
	family.Describe(fitted).Probabilities(probabilities, 0.5)
	fmt.Printf("%.2f\n", probabilities)
	// Output: [0.18 0.44 0.38]
}
