package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

const precision = 128

func exactly(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

// exactExp sums the series of e to the x/2²⁰, and squares it twenty times.
func exactExp(x float64) *big.Float {
	r, sum := exactly(x), exactly(1)
	r.SetMantExp(r, -20)
	for i := 10.0; i > 0; i-- {
		sum.Add(sum.Quo(sum.Mul(sum, r), exactly(i)), exactly(1))
	}
	for range 20 {
		sum.Mul(sum, sum)
	}
	return sum
}

// ulps returns the size of an error in units of the last place of x.
func ulps(err *big.Float, x float64) float64 {
	x = math.Abs(x)
	u, _ := err.Quo(err, exactly(math.Nextafter(x, math.Inf(1))-x)).Float64()
	return math.Abs(u)
}

// within2ulp checks a function on arguments from each source.
func within2ulp(t *testing.T, f func(dst, x []float64), miss func(x, y float64) *big.Float, sources ...func() float64) {
	var x []float64
	for _, draw := range sources {
		for range 2000 {
			x = append(x, draw())
		}
	}
	eachVariant(t, func(t *testing.T) {
		y, worst := make([]float64, len(x)), 0.0
		f(y, x)
		for i := range x {
			u := ulps(miss(x[i], y[i]), y[i])
			worst = max(worst, u)
			if !(u <= 2) {
				t.Fatalf("f(%v) = %v is out by %.2f ulp", x[i], y[i], u)
			}
		}
		t.Logf("at most %.2f ulp", worst)
	})
}

func between(rng *rand.Rand, low, high float64) func() float64 {
	return func() float64 { return low + (high-low)*rng.Float64() }
}

func TestExpAccuracy(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	miss := func(x, y float64) *big.Float { return new(big.Float).Sub(exactExp(x), exactly(y)) }
	within2ulp(t, Exp, miss, between(rng, -1, 1), between(rng, -1e-9, 1e-9), between(rng, -709, 709),
		between(rng, -746, -707), between(rng, 709, 709.78))
}

func TestLogAccuracy(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	// log x − y is x/eʸ − 1 to first order.
	miss := func(x, y float64) *big.Float {
		ratio := new(big.Float).Quo(exactly(x), exactExp(y))
		return ratio.Sub(ratio, exactly(1))
	}
	within2ulp(t, Log, miss, between(rng, 0.5, 2), between(rng, 1-1e-9, 1+1e-9), between(rng, 0.7, 0.72), between(rng, 1.4, 1.43),
		func() float64 { return math.Float64frombits(1 + rng.Uint64N(0x7ff<<52-1)) },
		func() float64 { return math.Float64frombits(1 + rng.Uint64N(1<<rng.IntN(54))) })
}

func same(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

func TestExtremes(t *testing.T) {
	const tiniest, largest = math.SmallestNonzeroFloat64, math.MaxFloat64
	inf, nan, minusZero := math.Inf(1), math.NaN(), math.Copysign(0, -1)
	check := func(t *testing.T, name string, f func(dst, x []float64), cases [][2]float64) {
		for _, c := range cases {
			x := make([]float64, 45) // reaches every loop of every variant
			for i := range x {
				x[i] = c[0]
			}
			f(x, x)
			for i, got := range x {
				if !same(got, c[1]) {
					t.Errorf("%s(%v) = %v at %d, want %v", name, c[0], got, i, c[1])
					break
				}
			}
		}
	}
	eachVariant(t, func(t *testing.T) {
		check(t, "Exp", Exp, [][2]float64{
			{0, 1}, {minusZero, 1}, {tiniest, 1}, {nan, nan}, {inf, inf}, {-inf, 0}, {largest, inf}, {-largest, 0},
			{709.7827128933841, inf}, {1e10, inf}, {-1e10, 0}, {-745.13, tiniest}, {-745.14, 0},
		})
		check(t, "Log", Log, [][2]float64{
			{1, 0}, {0, -inf}, {minusZero, -inf}, {inf, inf}, {nan, nan}, {-1, nan}, {-tiniest, nan}, {-inf, nan},
			{tiniest, -1074 * math.Ln2}, {largest, 1024 * math.Ln2},
		})
		x := []float64{709.782712893384}
		Exp(x, x)
		if !(x[0] > 1.797e308 && x[0] < inf) {
			t.Errorf("Exp of its largest argument = %v", x[0])
		}
	})
}

func TestLogisticKeepsRelativeAccuracy(t *testing.T) {
	eachVariant(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 1))
		for range 2000 {
			eta, y := between(rng, -700, 700)()/float64(int(1)<<rng.IntN(14)), float64(rng.IntN(2))
			sign := 1 - 2*y
			odds, _ := exactExp(sign * eta).Float64()
			wantGrad, wantLoss := 3*sign*odds/(1+odds), 3*math.Log1p(odds)
			var grad [1]float64
			loss := Logistic(grad[:], []float64{eta}, []float64{y}, []float64{3})
			if !(math.Abs(grad[0]/wantGrad-1) < 1e-15 && math.Abs(loss/wantLoss-1) < 1e-15) {
				t.Fatalf("η = %v, y = %v: got %v and %v, want %v and %v", eta, y, grad[0], loss, wantGrad, wantLoss)
			}
		}
		grad, y, w := make([]float64, 4), []float64{1, 0, 0, 1}, []float64{1, 1, 1, 1}
		loss := Logistic(grad, []float64{1e300, 1e300, -1e300, -1e300}, y, w)
		if loss != 2e300 || [4]float64(grad) != [4]float64{0, 1, 0, -1} {
			t.Errorf("huge η: got %v and %v", grad, loss)
		}
		if loss := Logistic(grad, []float64{math.NaN()}, y, w); !math.IsNaN(loss) || !math.IsNaN(grad[0]) {
			t.Errorf("NaN: got %v and %v", grad[0], loss)
		}
	})
}

func TestTweedieIsAccurateOrNaN(t *testing.T) {
	poisson := func(dst, eta []float64) float64 {
		return Tweedie(dst, eta, make([]float64, len(eta)), slices.Repeat([]float64{1}, len(eta)), 1, 1, 0)
	}
	rng := rand.New(rand.NewPCG(4, 1))
	miss := func(x, y float64) *big.Float { return new(big.Float).Sub(exactExp(x), exactly(y)) }
	within2ulp(t, func(dst, x []float64) { poisson(dst, x) }, miss, between(rng, -1, 1), between(rng, -708, 708))
	eachVariant(t, func(t *testing.T) {
		for at := range 45 {
			eta := make([]float64, 45)
			eta[at] = []float64{708, -708, 1e300, math.Inf(-1), math.NaN()}[at%5]
			if loss := poisson(make([]float64, 45), eta); !math.IsNaN(loss) {
				t.Errorf("η = %v at %d gives %v", eta[at], at, loss)
			}
			eta[at] /= 10
			if sum := Risks(eta, eta, make([]float64, 45), make([]float64, 45), 70); !math.IsNaN(sum) {
				t.Errorf("Risks passes an η over its limit at %d, and gives %v", at, sum)
			}
		}
	})
}
