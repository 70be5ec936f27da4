package family_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
)

func TestLossOverflowsOnlyWhenItMust(t *testing.T) {
	eachSample(t, func(t *testing.T, s sample) {
		loss := bind(t, s.family, s.y, s.weights)
		far, _, _ := evaluate(loss, floats.ScaleTo(garbage(len(s.eta)), 40, s.eta))
		undefined, _, _ := evaluate(loss, garbage(len(s.eta)))
		if math.IsInf(far, 1) || !math.IsInf(undefined, 1) {
			t.Errorf("the loss is %v with η times 40, and %v at NaN", far, undefined)
		}
	})
}

// At a distance h from a perfect fit the loss is curvature·h²/2, far below the rounding error
// of the log-likelihood.
func TestLossIsAccurateNearAPerfectFit(t *testing.T) {
	const h = 1e-7
	one := func(y float64) family.Response { return family.Values([]float64{y}) }
	for _, c := range []struct {
		family family.Family
		y      family.Response
		exact  []float64
	}{
		{family.Gaussian{}, one(3), []float64{3}},
		{family.Binomial{}, one(0.75), []float64{math.Log(3)}},
		{family.Binomial{Link: family.Probit}, one(0.975), []float64{1.959963984540054}},
		{family.Binomial{Link: family.CLogLog}, one(0.5), []float64{math.Log(math.Ln2)}},
		{family.Multinomial{}, family.Columns([]float64{1}, []float64{3}), []float64{0, math.Log(3)}},
		{family.Poisson{}, one(1e9), []float64{math.Log(1e9)}},
		{family.Gamma{}, one(1e-5), []float64{math.Log(1e-5)}},
		{family.Tweedie{Power: 1.5}, one(7), []float64{math.Log(7)}},
		{family.Tweedie{Power: 1 + 1e-9}, one(7), []float64{math.Log(7)}},
		{family.NegativeBinomial{Theta: 1e12}, one(7), []float64{math.Log(7)}},
		{family.NegativeBinomial{Theta: 0.5}, one(1e12), []float64{math.Log(1e12)}},
		{family.Cox{}, family.Survival([]float64{1, 1}, []bool{true, true}), []float64{2, 2}},
	} {
		loss := bind(t, c.family, c.y, nil)
		value, _, diag := evaluate(loss, c.exact)
		near(t, "the loss of a perfect fit", value, 0, 1e-28, diag[0])
		c.exact[0] += h
		value, grad, _ := evaluate(loss, c.exact)
		near(t, "the loss", value, diag[0]*h*h/2, 1e-6, 0)
		near(t, "the gradient", grad[0], diag[0]*h, 1e-6, 0)
	}
}

func TestLossIsAccurateNearSeparation(t *testing.T) {
	tiny := math.Exp(-100)
	for _, c := range []struct {
		family family.Family
		y      family.Response
		eta    []float64
	}{
		{family.Binomial{}, family.Classes([]int{1}), []float64{100}},
		{family.Multinomial{}, family.Classes([]int{1}), []float64{-50, 50}},
		{family.Poisson{}, family.Values([]float64{0}), []float64{-100}},
		{family.Cox{}, family.Survival([]float64{1, 2}, []bool{true, true}), []float64{50, -50}},
	} {
		value, _, _ := evaluate(bind(t, c.family, c.y, nil), c.eta)
		near(t, "the loss", value, tiny, 1e-12, 0)
	}
}

func TestLinksAreAccurateInTheTails(t *testing.T) {
	success := family.Classes([]int{1})
	probit := bind(t, family.Binomial{Link: family.Probit}, success, nil)
	// R's -pnorm(eta, log.p = TRUE).
	for eta, want := range map[float64]float64{-40: 804.6084420137538, -10: 53.23128515051247, 10: 7.619853024160527e-24} {
		value, _, _ := evaluate(probit, []float64{eta})
		near(t, "the probit loss", value, want, 1e-13, 0)
	}
	cloglog := bind(t, family.Binomial{Link: family.CLogLog}, success, nil)
	value, _, diag := evaluate(cloglog, []float64{-100})
	near(t, "the cloglog loss", value, 100, 1e-15, 0)
	near(t, "the cloglog curvature", diag[0], math.Exp(-100)/2, 1e-13, 0)

	// The differences straddle each point at which a formula changes.
	for _, loss := range []family.Loss{probit, cloglog} {
		for _, eta := range []float64{-1000, -40, -10, -10 * math.Ln2, math.Log(math.Ln2), 0, 3} {
			const h = 1e-5
			_, grad, diag := evaluate(loss, []float64{eta})
			above, gradAbove, _ := evaluate(loss, []float64{eta + h})
			below, gradBelow, _ := evaluate(loss, []float64{eta - h})
			near(t, "the gradient", grad[0], (above-below)/(2*h), 1e-7, 0)
			near(t, "the curvature", diag[0], (gradAbove[0]-gradBelow[0])/(2*h), 1e-7, 1e-3)
		}
	}
}

// Each pair of rows is alone in its interval, so its level cannot matter. Running totals
// would lose the smaller risks in the rounding error of the larger.
func TestCoxIsStableAcrossWideSpreads(t *testing.T) {
	const pairs = 25
	var start, stop, flat, spread []float64
	var event []bool
	for k := range pairs {
		level := 5000 + 600*float64(k*7%pairs)/pairs
		start, stop = append(start, float64(k), float64(k)), append(stop, float64(k+1), float64(k+1))
		event, flat, spread = append(event, true, false), append(flat, 0, 1), append(spread, level, level+1)
	}
	for _, ties := range []family.Ties{family.Breslow, family.Efron} {
		loss := bind(t, family.Cox{Ties: ties}, family.Intervals(start, stop, event), nil).(family.Coupled)
		got, grad, diag := evaluate(loss, spread)
		_, wantGrad, wantDiag := evaluate(loss, flat)
		near(t, "the loss", got, pairs*math.Log1p(math.E), 1e-12, 0)
		product, wantProduct := garbage(len(flat)), garbage(len(flat))
		loss.HessianAt(spread)(product, flat)
		loss.HessianAt(flat)(wantProduct, flat)
		for i := range flat {
			near(t, "the gradient", grad[i], wantGrad[i], 1e-12, 0)
			near(t, "the diagonal", diag[i], wantDiag[i], 1e-12, 0)
			near(t, "the product", product[i], wantProduct[i], 1e-12, 0)
		}
	}
}

func TestPoissonNullDevianceIsZeroWhenCountsEqualExposure(t *testing.T) {
	exposure := []float64{1, 2, 30, 4000}
	offset := make([]float64, len(exposure))
	for i, e := range exposure {
		offset[i] = math.Log(e)
	}
	value, _, _ := evaluate(bind(t, family.Poisson{}, family.Values(exposure), nil), offset)
	near(t, "the loss", value, 0, 1e-25, 1)
}

// Here e^−η is out of range, though the mean is a plain multiple of the response.
func TestGammaOfATinyResponse(t *testing.T) {
	const y, delta = 1e-300, -30.0
	loss := bind(t, family.Gamma{}, family.Values([]float64{y}), nil)
	value, grad, diag := evaluate(loss, []float64{math.Log(y) + delta})
	near(t, "the loss", value, math.Exp(-delta)-1+delta, 1e-12, 0)
	near(t, "the gradient", grad[0], 1-math.Exp(-delta), 1e-12, 0)
	near(t, "the curvature", diag[0], math.Exp(-delta), 1e-12, 0)
}
