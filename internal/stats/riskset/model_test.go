package riskset

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

func draw[T any](n int, next func() T) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = next()
	}
	return x
}

// eachShape runs test with few times and many, and with and without strata, late entry and Efron's rule.
func eachShape(t *testing.T, test func(t *testing.T, rng *rand.Rand, d Data, efron bool)) {
	const n = 703
	for shape := range 16 {
		rng := rand.New(rand.NewPCG(uint64(shape), 1))
		times, stratified, late, efron := 3+shape%2*400, shape&2 != 0, shape&4 != 0, shape&8 != 0
		d := Data{
			Stop:   draw(n, func() float64 { return float64(rng.IntN(times)) }),
			Event:  draw(n, func() bool { return rng.IntN(3) > 0 }),
			Weight: draw(n, func() float64 { return float64(rng.IntN(4)) / 2 }),
		}
		if stratified {
			d.Stratum = draw(n, func() int { return rng.IntN(2) - 1 })
		}
		for i := 0; late && i < n; i++ {
			d.Start = append(d.Start, d.Stop[i]-float64(1+rng.IntN(times)))
		}
		name := fmt.Sprintf("%d times, strata %v, late %v, Efron %v", times, stratified, late, efron)
		t.Run(name, func(t *testing.T) { test(t, rng, d, efron) })
	}
}

// byDefinition visits every step's risk set, for the gradient of −ℓ and its Hessian times v.
func byDefinition(d Data, efron bool, eta, v []float64) (grad, product []float64) {
	n := len(eta)
	fails := func(i int) bool { return d.Event[i] && d.Weight[i] > 0 }
	grad, product = make([]float64, n), make([]float64, n)
	for i := range n {
		if !fails(i) {
			continue
		}
		tied := func(j int) bool { return fails(j) && d.Label(j) == d.Label(i) && d.Stop[j] == d.Stop[i] }
		var count, before, failed float64
		for j := range n {
			if tied(j) {
				count, failed = count+1, failed+d.Weight[j]
			}
			if tied(j) && j < i && efron {
				before++
			}
		}
		p := make([]float64, n)
		for j := range n {
			if d.Label(j) == d.Label(i) && d.Stop[j] >= d.Stop[i] && (d.Start == nil || d.Start[j] < d.Stop[i]) {
				p[j] = d.Weight[j] * math.Exp(eta[j])
			}
			if tied(j) {
				p[j] *= 1 - before/count
			}
		}
		floats.Scale(1/floats.Sum(p), p)
		mean := floats.Dot(p, v)
		grad[i] -= d.Weight[i]
		for j := range n {
			grad[j] += failed / count * p[j]
			product[j] += failed / count * p[j] * (v[j] - mean)
		}
	}
	return grad, product
}

func TestDerivativesMatchTheDefinition(t *testing.T) {
	eachShape(t, func(t *testing.T, rng *rand.Rand, d Data, efron bool) {
		n := len(d.Stop)
		eta, v, got := draw(n, rng.NormFloat64), draw(n, rng.NormFloat64), make([]float64, n)
		grad, product := byDefinition(d, efron, eta, v)
		model := New(d, efron).Model()
		// The second predictor is large enough to be centred.
		for _, shift := range []float64{0, 100} {
			floats.AddConst(shift, eta)
			model.Set(eta)
			if !model.Gradient(got) || !floats.EqualApprox(got, grad, 1e-11) {
				t.Errorf("shift %v: the gradient is out by %g", shift, floats.Distance(got, grad, 2))
			}
			model.Multiply(got, v)
			if !floats.EqualApprox(got, product, 1e-11) {
				t.Errorf("shift %v: the product is out by %g", shift, floats.Distance(got, product, 2))
			}
		}
	})
}

func TestRowsAreSortedStably(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 1))
	special := []float64{0, math.Copysign(0, -1), 5e-324, -5e-324, 1, -1, math.MaxFloat64, -math.MaxFloat64}
	d := Data{
		Stop:    append(draw(500, rng.NormFloat64), draw(500, func() float64 { return special[rng.IntN(8)] })...),
		Stratum: draw(1000, func() int { return []int{math.MinInt, -1, 0, 300, math.MaxInt}[rng.IntN(5)] }),
	}
	want := numeric.Sequence(1000)
	slices.SortStableFunc(want, func(i, j int) int {
		return cmp.Or(cmp.Compare(d.Stratum[i], d.Stratum[j]), cmp.Compare(d.Stop[i], d.Stop[j]))
	})
	if strata := d.ByStratum(); len(strata) != 5 || !slices.Equal(slices.Concat(strata...), want) {
		t.Errorf("the strata are %v, want the order %v", strata, want)
	}
}

func TestSplitIsTheHessian(t *testing.T) {
	eachShape(t, func(t *testing.T, rng *rand.Rand, d Data, efron bool) {
		n, sets := len(d.Stop), New(d, efron)
		model, v, product, diag := sets.Model(), draw(n, rng.NormFloat64), make([]float64, n), make([]float64, n)
		model.Set(draw(n, rng.NormFloat64))
		model.Multiply(product, v)
		risk, project := model.Split(diag)
		image := make([]float64, sets.Rank())
		project(image, floats.MulTo(make([]float64, n), risk, v))
		floats.Mul(diag, v)
		got, want := floats.Dot(diag, v)-floats.Dot(image, image), floats.Dot(product, v)
		if !(math.Abs(got/want-1) < 1e-12) {
			t.Errorf("the quadratic form is %v, want %v", got, want)
		}
	})
}

func TestOrderIsKeptWhileItHolds(t *testing.T) {
	d := Data{Stop: []float64{3, 1, 2, 1}}
	d.Order = ByTime(d.Stop)
	if rows := d.ByStratum()[0]; &rows[0] != &d.Order[0] {
		t.Error("the rows were sorted twice")
	}
	for _, c := range []struct {
		change func()
		want   []int
	}{
		{func() { d.Stop[0] = 2 }, []int{1, 3, 0, 2}},
		{func() { d.Stop[1] = 9 }, []int{3, 0, 2, 1}},
		{func() { d.Stratum = []int{0, 0, 0, 1} }, []int{0, 2, 1, 3}},
		{func() { d.Stop, d.Stratum = d.Stop[:2], nil }, []int{0, 1}},
	} {
		c.change()
		if got := slices.Concat(d.ByStratum()...); !slices.Equal(got, c.want) {
			t.Errorf("times %v in strata %v sort as %v, want %v", d.Stop, d.Stratum, got, c.want)
		}
	}
}
