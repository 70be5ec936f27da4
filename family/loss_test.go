package family_test

import (
	"encoding/json"
	"math"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/family/familytest"
)

func TestBuiltInFamiliesConform(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		if err := familytest.TestFamily(s.family, s.y); err != nil {
			t.Error(err)
		}
	})
}

// A loss may share its scratch space between the gradient and the diagonal.
func TestDiagonalIsTheSameAfterTheGradient(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		loss := bind(t, s.family, s.y, s.weights)
		_, _, before := evaluate(loss, s.eta)
		_, _, after := evaluate(loss, s.eta)
		if !slices.Equal(after, before) {
			t.Errorf("it was %v, and is %v", before, after)
		}
	})
}

func TestDevianceMatchesR(t *testing.T) {
	var fixture struct {
		Weights []float64
		Cases   []struct {
			Family     string
			Deviance   float64
			Eta, Start []float64
			Y          [][]float64
			Event      []bool
			Stratum    []int
		}
	}
	text, err := os.ReadFile("testdata/deviance.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &fixture); err != nil || len(fixture.Cases) == 0 {
		t.Fatalf("%d cases, error %v", len(fixture.Cases), err)
	}
	for _, c := range fixture.Cases {
		f, err := family.Parse(c.Family)
		if err != nil {
			t.Fatal(err)
		}
		y := family.Columns(c.Y...)
		switch {
		case c.Start != nil:
			y = family.Intervals(c.Start, c.Y[0], c.Event)
		case c.Stratum != nil:
			y = family.Survival(c.Y[0], c.Event).Stratified(c.Stratum)
		case c.Event != nil:
			y = family.Survival(c.Y[0], c.Event)
		}
		half, _, _ := evaluate(bind(t, f, y, fixture.Weights), c.Eta)
		near(t, "the deviance of "+c.Family, 2*half, c.Deviance, 1e-11, 0)
	}
}

func TestWeightsCountAsRepeatedRows(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		// Efron's rule depends on the number of tied rows, so only it may not repeat them.
		most := 3
		if s.family == (family.Cox{Ties: family.Efron}) {
			most = 1
		}
		var repeated []int
		weights := make([]float64, rows)
		for i := range rows {
			weights[i] = 10 * float64(i%(most+1))
			repeated = append(repeated, slices.Repeat([]int{i}, i%(most+1))...)
		}
		var eta []float64
		for output := range slices.Chunk(s.eta, rows) {
			for _, i := range repeated {
				eta = append(eta, output[i])
			}
		}
		got, _, _ := evaluate(bind(t, s.family, s.y, weights), s.eta)
		want, _, _ := evaluate(bind(t, s.family, s.y.Subset(repeated), nil), eta)
		near(t, "the loss", got, 10*want, 1e-12, 0)
	})
}

func TestLossOfNoRowsIsZero(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		if family.Describe(s.family).Additive {
			empty, _, _ := evaluate(bind(t, s.family, s.y.Slice(3, 3), nil), nil)
			near(t, "the loss", empty, 0, 0, 0)
		}
	})
}

func TestCallsAllocateNothing(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		loss, out := bind(t, s.family, s.y, s.weights), garbage(len(s.eta))
		allocations := testing.AllocsPerRun(5, func() {
			loss.Gradient(out, s.eta)
			loss.Hessian(out, s.eta)
			if coupled, ok := loss.(family.Coupled); ok {
				coupled.HessianAt(s.eta)(out, s.eta)
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestMean(t *testing.T) {
	for _, c := range []struct {
		family    family.Family
		eta, want []float64
	}{
		{family.Gaussian{}, []float64{-2, 3}, []float64{-2, 3}},
		{family.Binomial{}, []float64{-800, math.Log(3), 800}, []float64{0, 0.75, 1}},
		{family.Binomial{Link: family.Probit}, []float64{-50, 1.959963984540054, 50}, []float64{0, 0.975, 1}},
		{family.Binomial{Link: family.CLogLog}, []float64{-50, math.Log(math.Ln2), 800}, []float64{math.Exp(-50), 0.5, 1}},
		{family.Multinomial{}, []float64{900, 900 + math.Log(3), -900}, []float64{0.25, 0.75, 0}},
		{family.Multinomial{}, []float64{0, math.Inf(1)}, []float64{0, 1}},
		{family.Poisson{}, []float64{0, 1}, []float64{1, math.E}},
		{family.Gamma{}, []float64{1}, []float64{math.E}},
		{family.Tweedie{Power: 1.5}, []float64{1}, []float64{math.E}},
		{family.NegativeBinomial{Theta: 2}, []float64{1}, []float64{math.E}},
		{family.Cox{}, []float64{1}, []float64{math.E}},
	} {
		c.family.Mean(c.eta)
		for i := range c.want {
			near(t, "the mean", c.eta[i], c.want[i], 1e-12, 0)
		}
	}
}

func BenchmarkLoss(b *testing.B) {
	const n = 10_000
	all := samples(n)
	for _, name := range []string{
		"gaussian/one", "binomial/classes", "binomial:probit/classes", "multinomial/classes",
		"poisson/counts", "negbin:1.5/counts", "cox/censored", "cox:efron/intervals",
	} {
		s := all[name]
		loss, out := bind(b, s.family, s.y, s.weights), garbage(len(s.eta))
		run := func(method string, call func(dst, x []float64)) {
			b.Run(name+"/"+method, func(b *testing.B) {
				for b.Loop() {
					call(out, s.eta)
				}
			})
		}
		run("gradient", func(grad, eta []float64) { loss.Gradient(grad, eta) })
		run("diagonal", loss.Hessian)
		if coupled, ok := loss.(family.Coupled); ok {
			run("product", coupled.HessianAt(s.eta))
		}
	}
}

// An additive loss is bound to every tile of the rows, so a vector kept by each would be as long as the data.
func TestBindingKeepsNoVector(t *testing.T) {
	const n = 1 << 16
	half := slices.Repeat([]float64{0.5}, n)
	for _, f := range []family.Family{
		family.Gaussian{}, family.Binomial{}, family.Poisson{}, family.Gamma{}, family.Tweedie{Power: 1.3},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		bind(t, f, family.Values(half), half)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > n {
			t.Errorf("%v allocates %d bytes for %d rows", f, used, n)
		}
	}
}
