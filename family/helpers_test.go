package family_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lariat-stats/lariat/family"
)

// rows is odd and large enough to reach both the body and the tail of the vector kernels.
const rows = 37

// A sample is a family with data that it accepts.
type sample struct {
	family  family.Family
	y       family.Response
	weights []float64 // every fifth is zero
	eta     []float64
}

func draw[T any](n int, next func() T) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = next()
	}
	return x
}

// eachSample runs test on every family with every kind of response.
func eachSample(t *testing.T, test func(*testing.T, sample)) {
	for name, s := range samples(rows) {
		t.Run(name, func(t *testing.T) { test(t, s) })
	}
}

func samples(n int) map[string]sample {
	rng := rand.New(rand.NewPCG(1, 2))
	counts := func() []float64 { return draw(n, func() float64 { return float64(rng.IntN(4)) }) }
	classes := func(k int) family.Response { return family.Classes(draw(n, func() int { return rng.IntN(k) })) }
	positive := family.Values(draw(n, rng.ExpFloat64))
	stop := draw(n, func() float64 { return float64(rng.IntN(n / 2)) })
	start := make([]float64, n)
	for i := range start {
		start[i] = stop[i] - float64(1+rng.IntN(n/4))
	}
	event := draw(n, func() bool { return rng.IntN(3) > 0 })
	strata := draw(n, func() int { return 10*rng.IntN(3) - 5 })

	all := map[string]sample{}
	add := func(spelling, shape string, y family.Response) {
		f, err := family.Parse(spelling)
		if err != nil {
			panic(err)
		}
		weights, outputs := draw(n, rng.ExpFloat64), 1
		for i := 0; i < n; i += 5 {
			weights[i] = 0
		}
		if spelling == "gaussian" || spelling == "multinomial" {
			outputs = y.Width()
		}
		all[spelling+"/"+shape] = sample{f, y, weights, draw(n*outputs, rng.NormFloat64)}
	}
	add("gaussian", "one", positive)
	add("gaussian", "two", family.Columns(counts(), counts()))
	for _, spelling := range []string{"binomial", "binomial:probit", "binomial:cloglog"} {
		add(spelling, "classes", classes(2))
		add(spelling, "counts", family.Columns(counts(), counts()))
		add(spelling, "proportions", family.Values(draw(n, rng.Float64)))
	}
	add("multinomial", "classes", classes(4))
	add("multinomial", "counts", family.Columns(counts(), counts(), counts()))
	for _, spelling := range []string{"poisson", "negbin:1.5", "tweedie:1", "tweedie:1.4", "tweedie:1.5"} {
		add(spelling, "counts", family.Values(counts()))
	}
	add("gamma", "positive", positive)
	add("tweedie:2", "positive", positive)
	for _, spelling := range []string{"cox", "cox:efron"} {
		add(spelling, "censored", family.Survival(stop, event))
		add(spelling, "strata", family.Survival(stop, event).Stratified(strata))
		add(spelling, "intervals", family.Intervals(start, stop, event))
		add(spelling, "intervals and strata", family.Intervals(start, stop, event).Stratified(strata))
	}
	status := draw(n, func() int { return rng.IntN(4) })
	add("fine-gray", "competing", family.CompetingRisks(stop, status, 2))
	add("fine-gray", "strata", family.CompetingRisks(stop, status, 1).Stratified(strata))
	return all
}

func bind(t testing.TB, f family.Family, y family.Response, weights []float64) family.Loss {
	t.Helper()
	loss, err := f.Loss(y, weights)
	if err != nil {
		t.Fatal(err)
	}
	return loss
}

// garbage returns output space in which any entry left unset will be noticed.
func garbage(n int) []float64 { return draw(n, math.NaN) }

func evaluate(loss family.Loss, eta []float64) (value float64, grad, diag []float64) {
	grad, diag = garbage(len(eta)), garbage(len(eta))
	loss.Hessian(diag, eta)
	return loss.Gradient(grad, eta), grad, diag
}

// near requires got to be within tolerance·(floor + |want|) of want.
func near(t *testing.T, what string, got, want, tolerance, floor float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*(floor+math.Abs(want))) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
