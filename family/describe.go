package family

import (
	"reflect"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/identity"
)

// A Describer is a family that says what kind of model it is. The description is
// all that Lariat knows of any family, its own included, beyond [Family]'s methods.
type Describer interface {
	Family
	Describe() Description
}

// A Description states facts about a family. Each one opens a faster method or a
// further result, and a zero field claims nothing. A false claim gives wrong
// numbers, so check a description with package familytest.
type Description struct {
	// Of is the family described. A type that embeds it inherits its Describe
	// method, but may replace its Loss; Of keeps the description from that type.
	Of Family

	// Title heads a summary, as "Poisson regression" does.
	Title string
	// Ratio names exp(β), as "Rate ratio" does. It is empty if that has no meaning.
	Ratio string
	// Response is the kind of response that the family models.
	Response Kind

	// Quadratic says that L = ½ Σ w·(y − η)² over the response's columns, and that
	// the mean is η. The means and cross-products of the rows then determine a fit.
	Quadratic bool
	// Additive says that L is a sum over rows, each of which is judged alone.
	Additive bool
	// ShiftInvariant says that adding one constant to all of η leaves L as it is,
	// so that the model has no intercept.
	ShiftInvariant bool
	// Symmetric says that adding a constant to all the outputs of any one row
	// leaves L as it is, so that only their differences are determined.
	Symmetric bool
	// Canonical says that the link is the canonical one: ∂L/∂η = w·(mean − y).
	Canonical bool
	// HessianBound, if positive, times a row's weight bounds the eigenvalues of that
	// row's ∂²L/∂η² everywhere.
	HessianBound float64
	// Robust says that the mean is η, and that L is a sum of functions of y − η which are linear
	// far from 0. Near 0 each has a kink or a curvature of 1.
	Robust bool
	// Quantiles, if there are any, say that L is the pinball loss, with an output for each.
	// It is then minimised from this definition, and not through [Loss.Gradient].
	Quantiles []float64
	// ForScale, if a Robust family has it, returns the family to fit in its place, given a robust
	// estimate of the errors' standard deviation. That family must have no ForScale.
	ForScale func(scale float64) Family
	// PartialLikelihood says that L is Cox's, under the rule Ties. The model then
	// has a baseline hazard, and so survival curves.
	PartialLikelihood bool
	Ties              Ties
	// CompetingRisks says that the partial likelihood is that of [FineGray]. Its curves
	// are then of cumulative incidence, and say nothing of survival.
	CompetingRisks bool

	// Link is the inverse of Mean, for a family with one output.
	Link func(mean float64) float64
	// Variance is that of a response of unit weight and dispersion, given its mean.
	Variance func(mean float64) float64
	// FreeDispersion says that the variance is known only up to a factor, which
	// standard errors and information criteria must estimate.
	FreeDispersion bool
	// LogLikelihood returns that of rows with positive weights, at eta and at an
	// estimate of any free dispersion. With the dispersion fixed it is a constant less L.
	LogLikelihood func(y Response, weights, eta []float64) float64

	// Dispersion, if positive, is the estimate of a free one at which LogLikelihood is taken.
	Dispersion float64
	// Probabilities sets dst to that of each of the [OrderedClasses], in a row with the predictor eta.
	// A family that has yet to estimate its thresholds lacks it: see [At].
	Probabilities func(dst []float64, eta float64)
	// Parameters, if not nil, are estimated at each λ beside the coefficients.
	Parameters *Parameters

	// Stop says when an automatic grid of λ has gone far enough.
	Stop StopRule
}

// A Kind is a kind of response.
type Kind uint8

// The kinds of response.
const (
	// AnyResponse leaves it to [Family.Loss] to judge.
	AnyResponse Kind = iota
	// Numbers have one output for each column.
	Numbers
	// TwoClasses have one output, whose mean is the probability of class 1. They may
	// come as proportions, or as counts of successes and failures.
	TwoClasses
	// ManyClasses have an output for each class, whose mean is its probability. They
	// may come as a column of counts for each.
	ManyClasses
	// EventTimes are made by [Survival], [Intervals] or [CompetingRisks], and have one output.
	EventTimes
	// OrderedClasses rank from low to high, and have one output. They may come as a
	// column of counts for each.
	OrderedClasses
)

// HasClasses reports whether k is [TwoClasses], [ManyClasses] or [OrderedClasses].
func (k Kind) HasClasses() bool { return k == TwoClasses || k == ManyClasses || k == OrderedClasses }

// A StopRule ends a path by D, the share of the deviance explained. The zero rule
// stands for {Saturated: 0.999, Gain: 1e-5, Steps: 1}.
type StopRule struct {
	// The path ends when D exceeds Saturated, or has risen by less than Gain over
	// the last Steps values of λ. If Relative, Gain is a share of D.
	Saturated, Gain float64
	Steps           int
	Relative        bool
}

// Describe returns f's description, or the zero one if it has none of its own.
// Call [Resolve] first if f may only forward to another family.
func Describe(f Family) Description {
	d, _ := ownDescription(f)
	return d
}

func ownDescription(f Family) (d Description, ok bool) {
	describer, ok := f.(Describer)
	if !ok || identity.IsNil(f) {
		return Description{}, false
	}
	d = describer.Describe()
	if d.Of != nil && !identity.SameType(f, d.Of) {
		return Description{}, false
	}
	return d, true
}

// A Traced loss remembers the call of [Family.Loss] that made it, from which
// [Resolve] can tell that another family only forwards to that one.
type Traced interface {
	Loss
	Origin() (f Family, y Response, weights []float64)
}

// Resolve returns the family that f stands for, given the response y.
//
// If f points to a described family, that is the family itself. If f hands y and
// the weights untouched to another family, returns its [Traced] loss, and has the
// same Mean, it is that other. If f is nil it is [Cox] for survival times, [FineGray] for
// competing risks, [Binomial] for two classes, [Multinomial] for more, and otherwise [Gaussian].
// In any other case it is f. The zero Response resolves only pointers.
func Resolve(f Family, y Response) Family {
	if identity.IsNil(f) {
		return usual(y)
	}
	d, described := ownDescription(f)
	switch {
	case d.Of != nil && reflect.TypeOf(f) != reflect.TypeOf(d.Of):
		return d.Of
	case described || y.Err() != nil || y.rows == 0:
		return f
	}
	weights := slices.Repeat([]float64{1}, y.rows)
	loss, err := f.Loss(y, weights)
	traced, ok := loss.(Traced)
	if err != nil || !ok {
		return f
	}
	maker, itsY, itsWeights := traced.Origin()
	sameWeights := identity.SameSlice(weights, itsWeights) && slices.Min(weights) == 1 && slices.Max(weights) == 1
	if !y.is(itsY) || !sameWeights || !sameMean(f, maker, loss.Outputs()) {
		return f
	}
	return maker
}

// usual returns the family that suits y, or nil for the zero Response.
func usual(y Response) Family {
	switch {
	case y.competing != nil:
		return FineGray{}
	case y.kind == timeToEvent:
		return Cox{}
	case y.kind == numerical:
		return Gaussian{}
	case y.kind == categorical && y.width > 2:
		return Multinomial{}
	case y.kind == categorical:
		return Binomial{}
	}
	return nil
}

// sameMean compares two families' means on predictors of many sizes.
func sameMean(f, g Family, outputs int) bool {
	for _, size := range []float64{-1e30, -700, -30, -1.3, 0, 0.4, 2.9, 30, 700, 1e30} {
		a := make([]float64, outputs)
		for k := range a {
			a[k] = size / float64(1+k)
		}
		b := slices.Clone(a)
		f.Mean(a)
		g.Mean(b)
		if !slices.Equal(a, b) {
			return false
		}
	}
	return true
}

// A binding is the part of a built-in loss that makes it [Traced].
type binding struct {
	family  Family
	y       Response
	weights []float64
}

func (b *binding) Origin() (Family, Response, []float64) { return b.family, b.y, b.weights }
