package family_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
)

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		const h = 1e-5
		loss := bind(t, s.family, s.y, s.weights)
		if loss.Outputs()*rows != len(s.eta) {
			t.Fatalf("%d outputs", loss.Outputs())
		}
		_, grad, diag := evaluate(loss, s.eta)
		if _, _, again := evaluate(loss, s.eta); !slices.Equal(again, diag) {
			t.Error("the diagonal changes once the gradient has been taken")
		}
		multiply := func(dst, v []float64) { floats.MulTo(dst, diag, v) }
		if coupled, ok := loss.(family.Coupled); ok {
			// The product must outlive both this slice's contents and the evaluations below.
			eta := slices.Clone(s.eta)
			multiply = coupled.HessianAt(eta)
			clear(eta)
		}
		for i := range s.eta {
			unit, column := make([]float64, len(s.eta)), garbage(len(s.eta))
			unit[i] = 1
			above, gradAbove, _ := evaluate(loss, floats.AddScaledTo(garbage(len(unit)), s.eta, h, unit))
			below, gradBelow, _ := evaluate(loss, floats.AddScaledTo(garbage(len(unit)), s.eta, -h, unit))
			near(t, "the gradient", grad[i], (above-below)/(2*h), 1e-7, 1)
			near(t, "the diagonal", diag[i], (gradAbove[i]-gradBelow[i])/(2*h), 1e-7, 1)
			multiply(column, unit)
			for j := range column {
				near(t, "the Hessian", column[j], (gradAbove[j]-gradBelow[j])/(2*h), 1e-7, 1)
			}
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

func TestLossAddsOverSlices(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		if s.y.Events() != nil {
			t.Skip("the Cox loss is not a sum over rows")
		}
		total := 0.0
		for i := range rows {
			var eta []float64
			for output := range slices.Chunk(s.eta, rows) {
				eta = append(eta, output[i])
			}
			part, _, _ := evaluate(bind(t, s.family, s.y.Slice(i, i+1), s.weights[i:i+1]), eta)
			total += part
		}
		whole, _, _ := evaluate(bind(t, s.family, s.y, s.weights), s.eta)
		near(t, "the sum of the rows' losses", total, whole, 1e-12, 0)
		empty, _, _ := evaluate(bind(t, s.family, s.y.Slice(3, 3), nil), nil)
		near(t, "the loss of no rows", empty, 0, 0, 0)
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
