package familytest_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/family/familytest"
)

// That the built-in families pass is tested in package family.

var (
	numbers = family.Values([]float64{2, 0.5, 7, 1, 3, 4, 0.2, 9})
	classes = family.Classes([]int{0, 1, 1, 0, 1, 0, 0, 1})
	three   = family.Classes([]int{0, 1, 2, 0, 1, 2, 2, 1})
	counts  = family.Columns([]float64{1, 0, 3, 2, 0, 4}, []float64{2, 0, 1, 2, 5, 1})
	times   = family.Survival([]float64{1, 1, 2, 2, 2, 3, 4}, []bool{true, true, true, true, false, true, false})
)

// falseClaims returns the names that start the lines of the kit's error.
func falseClaims(err error) (names []string) {
	if err == nil {
		return nil
	}
	for _, line := range strings.Split(err.Error(), "\n")[1:] {
		name, _, _ := strings.Cut(line, ": response ")
		names = append(names, name)
	}
	return names
}

// misdescribed is a sound family with an edited description.
type misdescribed struct {
	inner family.Family
	edit  func(*family.Description)
}

func (f misdescribed) Mean(eta []float64) { f.inner.Mean(eta) }

func (f misdescribed) Loss(y family.Response, w []float64) (family.Loss, error) {
	return f.inner.Loss(y, w)
}

func (f misdescribed) Describe() family.Description {
	d := family.Describe(f.inner)
	d.Of = f
	f.edit(&d)
	return d
}

func TestEachFalseDescriptionIsCaughtAlone(t *testing.T) {
	type description = family.Description
	unchanged := func(*description) {}
	likelihoodTimes := func(factor float64) func(*description) {
		return func(d *description) {
			sound := d.LogLikelihood
			d.LogLikelihood = func(y family.Response, w, eta []float64) float64 { return factor * sound(y, w, eta) }
		}
	}
	probit, efron := family.Binomial{Link: family.Probit}, family.Cox{Ties: family.Efron}
	for _, c := range []struct {
		claim string
		inner family.Family
		y     family.Response
		edit  func(*description)
	}{
		{"Quadratic", family.Poisson{}, numbers, func(d *description) { d.Quadratic = true }},
		{"Quadratic", family.Binomial{}, classes, func(d *description) { d.Quadratic = true }},
		{"Additive", family.Cox{}, times, func(d *description) { d.Additive = true }},
		{"ShiftInvariant", family.Gaussian{}, numbers, func(d *description) { d.ShiftInvariant = true }},
		{"Symmetric", family.Cox{}, times, func(d *description) { d.Symmetric = true }},
		{"Canonical", probit, classes, func(d *description) { d.Canonical = true }},
		{"HessianBound", family.Binomial{}, classes, func(d *description) { d.HessianBound = 0.249 }},
		{"HessianBound", family.Poisson{}, numbers, func(d *description) { d.HessianBound = 1e6 }},
		// This bounds the diagonal, but not the eigenvalues.
		{"HessianBound", family.Multinomial{}, three, func(d *description) { d.HessianBound = 0.25 }},
		{"PartialLikelihood", family.Poisson{}, numbers, func(d *description) { d.PartialLikelihood = true }},
		{"Ties", efron, times, func(d *description) { d.Ties = family.Breslow }},
		{"Link", probit, classes, func(d *description) { d.Link = family.Describe(family.Binomial{}).Link }},
		{"Variance", family.Tweedie{Power: 1.5}, numbers, func(d *description) {
			d.Variance = func(mean float64) float64 { return math.Pow(mean, 1.501) }
		}},
		{"LogLikelihood", family.Poisson{}, numbers, likelihoodTimes(2)},
		{"LogLikelihood", family.Gaussian{}, numbers, likelihoodTimes(-1)},
		{"LogLikelihood", family.Gaussian{}, numbers, func(d *description) { d.FreeDispersion = false }},
		{"LogLikelihood", family.Gamma{}, numbers, func(d *description) {
			d.LogLikelihood = family.Describe(family.Gaussian{}).LogLikelihood
		}},
		{"FreeDispersion", family.Poisson{}, numbers, func(d *description) { d.FreeDispersion = true }},
		{"Response", family.Poisson{}, numbers, func(d *description) { d.Response = family.TwoClasses }},
		{"Response", family.Poisson{}, numbers, func(d *description) { d.Response = family.EventTimes }},
		{"Response", family.Binomial{}, classes, func(d *description) { d.Response = family.Numbers }},
		{"Response", family.Binomial{}, classes, func(d *description) { d.Response = family.ManyClasses }},
		{"Stop", family.Poisson{}, numbers, func(d *description) { d.Stop.Steps = 0 }},
		{"Of", family.Poisson{}, numbers, func(d *description) { d.Of = nil }},
		{"Of", family.Poisson{}, numbers, func(d *description) { d.Of = family.Poisson{} }},
		{"Of", family.Poisson{}, numbers, func(d *description) { d.Of = misdescribed{family.Gamma{}, unchanged} }},
	} {
		if err := familytest.TestFamily(misdescribed{c.inner, unchanged}, c.y); err != nil {
			t.Errorf("before the edit: %v", err)
		}
		err := familytest.TestFamily(misdescribed{c.inner, c.edit}, c.y)
		if !slices.Equal(falseClaims(err), []string{c.claim}) {
			t.Errorf("%v with a false %s: %v", c.inner, c.claim, err)
		}
	}
}

// faulty is an undescribed family whose methods, where not nil, replace a sound one's.
type faulty struct {
	inner    family.Family
	mean     func(eta []float64)
	bind     func(y family.Response, w []float64) (family.Loss, error)
	gradient func(sound family.Loss, grad, eta []float64) float64
	hessian  func(sound family.Loss, diag, eta []float64)
}

func (f faulty) Mean(eta []float64) {
	f.inner.Mean(eta)
	if f.mean != nil {
		f.mean(eta)
	}
}

func (f faulty) Loss(y family.Response, w []float64) (family.Loss, error) {
	if f.bind == nil {
		f.bind = f.inner.Loss
	}
	sound, err := f.bind(y, w)
	return faultyLoss{sound, f}, err
}

type faultyLoss struct {
	family.Loss
	f faulty
}

func (l faultyLoss) Gradient(grad, eta []float64) float64 {
	if l.f.gradient == nil {
		return l.Loss.Gradient(grad, eta)
	}
	return l.f.gradient(l.Loss, grad, eta)
}

func (l faultyLoss) Hessian(diag, eta []float64) {
	l.Loss.Hessian(diag, eta)
	if l.f.hessian != nil {
		l.f.hessian(l.Loss, diag, eta)
	}
}

// rewrapped replaces the loss of a sound family.
type rewrapped struct {
	family.Family
	wrap func(family.Loss) family.Loss
}

func (f rewrapped) Loss(y family.Response, w []float64) (family.Loss, error) {
	loss, err := f.Family.Loss(y, w)
	if err != nil {
		return nil, err
	}
	return f.wrap(loss), nil
}

// lateProduct reads η when it multiplies, and not when it is made.
type lateProduct struct{ family.Coupled }

func (l lateProduct) HessianAt(eta []float64) func(dst, v []float64) {
	return func(dst, v []float64) { l.Coupled.HessianAt(eta)(dst, v) }
}

// doubled inherits an Origin that would make only half of it.
type doubled struct{ family.Traced }

func (l doubled) Gradient(grad, eta []float64) float64 {
	defer floats.Scale(2, grad)
	return 2 * l.Traced.Gradient(grad, eta)
}

// miscounted gives its own totals for another family's loss.
type miscounted struct {
	faulty
	totals func(family.Response) []float64
}

func (f miscounted) Totals(y family.Response) []float64 { return f.totals(y) }

// complement gives the probability of class 0.
type complement struct{ faulty }

func (f complement) Describe() family.Description {
	return family.Description{Of: f, Response: family.TwoClasses}
}

func TestEachBrokenContractIsCaught(t *testing.T) {
	gaussian := family.Gaussian{}
	reweighted := func(change func(w []float64) []float64) faulty {
		return faulty{inner: gaussian, bind: func(y family.Response, w []float64) (family.Loss, error) {
			return gaussian.Loss(y, change(w))
		}}
	}
	withGradient := func(gradient func(sound family.Loss, grad, eta []float64) float64) faulty {
		return faulty{inner: gaussian, gradient: gradient}
	}
	for i, c := range []struct {
		claim  string
		family family.Family
		y      family.Response
	}{
		{"Loss", family.Gamma{}, classes},
		{"Loss", faulty{inner: gaussian, bind: func(_ family.Response, w []float64) (family.Loss, error) {
			return gaussian.Loss(numbers, w)
		}}, numbers},
		{"Loss", withGradient(func(family.Loss, []float64, []float64) float64 { panic("unfinished") }), numbers},
		{"Gradient", withGradient(func(l family.Loss, grad, eta []float64) float64 {
			return 1.001 * l.Gradient(grad, eta)
		}), numbers},
		{"Hessian", faulty{inner: gaussian, hessian: func(_ family.Loss, diag, _ []float64) { diag[3] *= 1.0001 }}, numbers},
		{"Coupled", faulty{inner: family.Multinomial{}}, three},
		{"Coupled", rewrapped{family.Cox{}, func(l family.Loss) family.Loss { return lateProduct{l.(family.Coupled)} }}, times},
		{"Weights", reweighted(func([]float64) []float64 { return nil }), numbers},
		{"Weights", reweighted(func(w []float64) []float64 {
			if w == nil {
				return slices.Repeat([]float64{0.125}, numbers.Len())
			}
			return w
		}), numbers},
		{"Zero weights", faulty{inner: gaussian, hessian: func(_ family.Loss, diag, eta []float64) {
			for i := range diag {
				diag[i] += 0 * eta[i]
			}
		}}, numbers},
		{"Overflow", withGradient(func(l family.Loss, grad, eta []float64) float64 {
			value := l.Gradient(grad, eta)
			return value + 0*value
		}), numbers},
		{"Inputs", withGradient(func(l family.Loss, grad, eta []float64) float64 {
			defer clear(eta)
			return l.Gradient(grad, eta)
		}), numbers},
		{"Inputs", reweighted(func(w []float64) []float64 { slices.Sort(w); return w }), numbers},
		{"Inputs", faulty{inner: gaussian, bind: func(y family.Response, w []float64) (family.Loss, error) {
			if y.Err() == nil {
				slices.Sort(y.Column(0))
			}
			return gaussian.Loss(y, w)
		}}, numbers},
		{"Mean", faulty{inner: gaussian, mean: func(eta []float64) { eta[0] = math.Exp(eta[0]) }}, numbers},
		{"Mean", faulty{inner: gaussian, mean: func(eta []float64) {
			for i, v := range eta {
				eta[i] = math.Exp(v) / (1 + math.Exp(v))
			}
		}}, numbers},
		{"Counter", miscounted{faulty{inner: gaussian}, family.Binomial{}.Totals}, counts},
		{"Counter", miscounted{faulty{inner: family.Binomial{}}, func(y family.Response) []float64 { return y.Column(0) }}, counts},
		{"Traced", rewrapped{gaussian, func(l family.Loss) family.Loss { return doubled{l.(family.Traced)} }}, numbers},
		{"Response", complement{faulty{inner: family.Binomial{}, mean: func(p []float64) {
			floats.Scale(-1, p)
			floats.AddConst(1, p)
		}}}, classes},
	} {
		err := familytest.TestFamily(c.family, c.y)
		if !slices.Contains(falseClaims(err), c.claim) {
			t.Errorf("case %d, with a false %s: %v", i, c.claim, err)
		}
	}
}

// huber has a gradient with kinks.
func huber(y family.Response, w []float64) (family.Loss, error) {
	squares, err := family.Gaussian{}.Loss(y, w)
	return huberLoss{squares}, err
}

type huberLoss struct{ family.Loss }

func (l huberLoss) Gradient(grad, eta []float64) (loss float64) {
	weights := make([]float64, len(eta))
	l.Loss.Hessian(weights, eta)
	if math.IsInf(l.Loss.Gradient(grad, eta), 1) {
		return math.Inf(1)
	}
	for i, w := range weights {
		if w > 0 {
			residual := grad[i] / w
			clipped := min(max(residual, -1), 1)
			grad[i] = w * clipped
			loss += grad[i] * (residual - clipped/2)
		}
	}
	return loss
}

func (l huberLoss) Hessian(diag, eta []float64) {
	grad := make([]float64, len(eta))
	l.Loss.Gradient(grad, eta)
	l.Loss.Hessian(diag, eta)
	for i := range diag {
		if math.Abs(grad[i]) > diag[i] {
			diag[i] = 0
		}
	}
}

func TestSoundFamiliesFromOutsidePass(t *testing.T) {
	type embedding struct{ family.Binomial }
	type forwarding struct{ family.Family }
	large := family.Values([]float64{2e6, 3e6, 1e5, 4e7, 5e6, 8e5})
	for _, c := range []struct {
		family family.Family
		y      family.Response
	}{
		{&family.Poisson{}, numbers}, {embedding{}, counts}, {forwarding{family.Multinomial{}}, counts},
		{faulty{inner: family.Gaussian{}, bind: huber}, numbers},
		{family.Gaussian{}, large}, {family.Poisson{}, large}, {family.Gamma{}, large},
		{family.NegativeBinomial{Theta: 2}, large},
	} {
		if err := familytest.TestFamily(c.family, c.y); err != nil {
			t.Error(err)
		}
	}
}

func TestEveryFalseClaimIsListedOnceWithItsPlace(t *testing.T) {
	liar := misdescribed{family.Gamma{}, func(d *family.Description) { d.Canonical, d.Quadratic = true, true }}
	err := familytest.TestFamily(liar, times, numbers, numbers)
	if !slices.Equal(falseClaims(err), []string{"Loss", "Quadratic", "Canonical"}) ||
		!strings.Contains(err.Error(), "Canonical: response 1: ") || !strings.Contains(err.Error(), "in row 0") {
		t.Error(err)
	}
}

func TestNothingToCheckIsAnError(t *testing.T) {
	for i, err := range []error{
		familytest.TestFamily(family.Gaussian{}),
		familytest.TestFamily(nil, numbers),
		familytest.TestFamily((*family.Gaussian)(nil), numbers),
		familytest.TestFamily(family.Gaussian{}, family.Response{}),
		familytest.TestFamily(family.Gaussian{}, numbers.Slice(0, 0)),
	} {
		if err == nil {
			t.Errorf("case %d passed", i)
		}
	}
}
