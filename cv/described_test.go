package cv_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// These only forward to another value.
type (
	forwardedFamily  struct{ family.Family }
	forwardedPenalty struct{ penalty.Penalty }
	forwardedGroups  struct{ penalty.Grouped }
)

func pointerTo[T any](v T) T {
	p := reflect.New(reflect.TypeOf(v))
	p.Elem().Set(reflect.ValueOf(v))
	return p.Interface().(T)
}

func criterion(t *testing.T, prob glmpath.Problem, opts glmpath.Options, c cv.Criterion) *cv.Selection {
	return must(cv.Select(t.Context(), prob, must(glmpath.Fit(t.Context(), prob, opts)), c))
}

func TestPointersAndForwardersAreTheBuiltIn(t *testing.T) {
	net, group := penalty.ElasticNet{Alpha: 0.5}, penalty.Group{Of: cycle(6, 3)}
	for name, prob := range simulate(60, 6, 60).problems() {
		for _, pens := range [][2]penalty.Penalty{{net, forwardedPenalty{net}}, {group, forwardedGroups{group}}} {
			prob.Family, prob.Penalty = family.Resolve(prob.Family, prob.Y), pens[0]
			opts := cv.Options{Folds: 3, Alphas: []float64{0.3, 1}, Path: tight()}
			want := run(t, prob, opts)
			wantBIC := must(cv.Select(t.Context(), prob, want.Path, cv.BIC))

			pointer, forwarder := prob, prob
			pointer.Family, pointer.Penalty = pointerTo(prob.Family), pointerTo(prob.Penalty)
			forwarder.Family, forwarder.Penalty = forwardedFamily{prob.Family}, pens[1]
			for _, other := range []glmpath.Problem{pointer, forwarder} {
				// Equality to the last bit shows that the route is the same too.
				got := run(t, other, opts)
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%s: %T and %T give other curves", name, other.Family, other.Penalty)
				}
				got.Path.Family = other.Family
				if !reflect.DeepEqual(must(cv.Select(t.Context(), other, got.Path, cv.BIC)), wantBIC) {
					t.Errorf("%s: %T and %T give another BIC", name, other.Family, other.Penalty)
				}
			}
		}
	}
}

func TestForwardedClassesAreClipped(t *testing.T) {
	p := cv.Predictions{Family: forwardedFamily{family.Binomial{}}, Y: family.Values([]float64{0, 1}), Link: []float64{90, -90}}
	got := must(cv.Evaluate(p))
	near(t, "deviance and errors", 1e-9,
		[]float64{got.Measures[cv.Deviance], got.Measures[cv.Misclassification]}, -2*math.Log(1e-5), 1)
}

// leastSquares is a family from outside, which says only that its dispersion is free.
type leastSquares struct{ family.Family }

func (leastSquares) Describe() family.Description { return family.Description{FreeDispersion: true} }

func TestDescribedFamilyHasUnitFreeCriteria(t *testing.T) {
	s, opts := simulate(80, 6, 61), glmpath.Options{NumLambda: 8, MinRatio: 0.05, Tol: 1e-9}
	want := criterion(t, s.gaussian(), opts, cv.BIC).Value
	floats.AddConst(-want[0], want)
	for _, unit := range []float64{1e-3, 1e3} {
		y := floats.ScaleTo(make([]float64, 80), unit, s.y)
		prob := glmpath.Problem{X: s.x, Y: family.Values(y), Family: leastSquares{family.Gaussian{}}}
		got := criterion(t, prob, opts, cv.BIC).Value
		floats.AddConst(-got[0], got)
		near(t, "BIC", 1e-6, got, want...)
	}
}

func TestRidgeFreedomIsUnitFree(t *testing.T) {
	s, opts := simulate(40, 6, 62), glmpath.Options{NumLambda: 4, Tol: 1e-9}
	prob := glmpath.Problem{X: s.x, Y: family.Values(slices.Clone(s.y)), Penalty: penalty.Ridge{}}
	want := criterion(t, prob, opts, cv.AIC).DF
	floats.Scale(1000, prob.Y.Column(0))
	near(t, "degrees of freedom", 1e-9, criterion(t, prob, opts, cv.AIC).DF, want...)
}

// ridgeOnFirst is ridge on column 0 and the lasso on the others.
type ridgeOnFirst struct{ ownPenalty }

func (ridgeOnFirst) Describe() penalty.Description {
	return penalty.Description{FormOf: func(b penalty.Block) penalty.Form {
		if b.Columns[0] == 0 {
			return penalty.Form{Ridge: 1}
		}
		return penalty.Form{L1: 1}
	}}
}
