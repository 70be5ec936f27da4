package penaltytest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/base/claims"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/penalty"
)

// lambdas are the strengths at which a Proximal is checked.
var lambdas = []float64{1, 0.2, 5}

// checkWeights leaves a Proximal to [subject.checkProximal].
func checkWeights(form penalty.Form) error {
	if form.Taper == (penalty.Taper{}) {
		form.Proximal = nil
	}
	return form.Err()
}

// functionOf returns a form at λ = 1. As in [penalty.ValueOf], the coefficients belong to
// as many columns if the penalty is grouped, and otherwise to one.
func functionOf(form penalty.Form, size int, grouped bool) function {
	if form.Proximal != nil {
		return atLambda(form.Proximal, 1, size)
	}
	root := 1.0
	if grouped {
		root = math.Sqrt(float64(size))
	}
	weights := mix.Mix{L1: form.L1, Norm: root * form.Norm, Ridge: root * form.Ridge}
	tapered := mix.Tapered{Mix: weights, Taper: mix.Taper(form.Taper)}
	return function{size: size, value: tapered.Value, prox: tapered.Prox}
}

func atLambda(p penalty.Proximal, lambda float64, size int) function {
	return function{
		size:      size,
		value:     func(b []float64) float64 { return p.Value(b, lambda) },
		prox:      func(b []float64, step float64) { p.Prox(b, lambda, step) },
		concavity: p.Concavity(),
	}
}

func (s *subject) checkProximal(place string, p penalty.Proximal, size int) {
	for _, lambda := range lambdas {
		place := fmt.Sprintf("%s, λ = %g", place, lambda)
		s.report.Check("Proximal.Value", place, func() error { return atLambda(p, lambda, size).checkValue() })
		s.report.Check("Proximal.Prox", place, func() error { return atLambda(p, lambda, size).checkProx() })
		s.report.Check("Proximal.Concavity", place, func() error { return atLambda(p, lambda, size).checkConvex() })
		s.report.Check("Proximal.Slope", place, func() error { return checkSlope(p, lambda, size) })
	}
	s.report.Check("Proximal.Concavity", place, func() error { return checkLeastConcavity(p, size) })
}

// checkLeastConcavity faults a κ of which a half would do at every λ. It would shorten
// the solver's steps, and turn off what holds only for a convex penalty.
func checkLeastConcavity(p penalty.Proximal, size int) error {
	concavity := p.Concavity()
	if concavity < 0 || !numeric.Finite(concavity) {
		return fmt.Errorf("it is %v; it must be finite, and 0 or more", concavity)
	}
	needed := slices.ContainsFunc(lambdas, func(lambda float64) bool {
		f := atLambda(p, lambda, size)
		f.concavity /= 2
		return f.checkConvex() != nil
	})
	return failIf(concavity > 0 && !needed, "it is %.4g, but half of that is enough", concavity)
}

// checkSlope requires P(ε·d; λ)/ε to be λ times P(ε·d; 1)/ε, for unit directions d and a
// tiny ε. The first λ of a path rests on that.
func checkSlope(p penalty.Proximal, lambda float64, size int) error {
	const epsilon = 1e-8
	for t := range atLambda(p, lambda, size).trials() {
		b := floats.ScaleTo(t.b, epsilon/floats.Norm(t.direction, 2), t.direction)
		got, want := p.Value(b, lambda)/epsilon, lambda*p.Value(b, 1)/epsilon
		if math.Abs(got-want) > 1e-5*(1+want) {
			return fmt.Errorf("it is %.6g, but λ times that at λ = 1 is %.6g", got, want)
		}
	}
	return nil
}

// matches returns an error unless other, which has the given name, has the penalty's
// values and proximal map on every block, and acts on the same basis.
func (s *subject) matches(name string, other penalty.Penalty) error {
	d := penalty.Describe(penalty.Resolve(other))
	if d.Orthonormal != s.description.Orthonormal {
		return fmt.Errorf("%s differs in Orthonormal", name)
	}
	for _, block := range s.blocks {
		own := function{size: length(block), value: s.penalty.Value, prox: s.penalty.Prox}
		own.concavity = max(d.Form.Concavity(), s.description.Form.Concavity())
		if err := own.agrees(name, function{value: other.Value, prox: other.Prox}); err != nil {
			return err
		}
	}
	return nil
}

// keepsGroups returns an error unless other has the penalty's groups, or like it has none.
func (s *subject) keepsGroups(name string, other penalty.Penalty) error {
	want, wantGrouped := groupsOf(s.penalty)
	got, grouped := groupsOf(other)
	return failIf(grouped != wantGrouped || !slices.Equal(got, want), "%s does not keep the groups", name)
}

// checkWithAlpha requires the penalty's own α to give it back. Any other must give a
// different penalty that states that α, and keeps the groups and their basis.
func (s *subject) checkWithAlpha() error {
	d := s.description
	if d.WithAlpha == nil {
		return nil
	}
	err := s.matches(fmt.Sprintf("WithAlpha(%g), its own α,", d.Alpha), d.WithAlpha(d.Alpha))
	for _, alpha := range []float64{0.25, 1} {
		name, other := fmt.Sprintf("WithAlpha(%g)", alpha), d.WithAlpha(alpha)
		its := penalty.Describe(penalty.Resolve(other))
		err = cmp.Or(err, its.Err,
			failIf(its.Alpha != alpha, "%s has the Alpha %g", name, its.Alpha),
			failIf(its.Orthonormal != d.Orthonormal, "%s differs in Orthonormal", name),
			failIf(alpha != d.Alpha && s.matches(name, other) == nil, "%s is the same penalty", name),
			s.keepsGroups(name, other),
		)
	}
	return err
}

// checkWithConcavity requires the penalty's own concavity to give it back. Another must give a
// different penalty that states it, and keeps α and the groups.
func (s *subject) checkWithConcavity() error {
	d := s.description
	if d.WithConcavity == nil {
		return nil
	}
	gamma := 10 + d.Concavity
	name, other := fmt.Sprintf("WithConcavity(%g)", gamma), d.WithConcavity(gamma)
	its := penalty.Describe(penalty.Resolve(other))
	return cmp.Or(s.matches(fmt.Sprintf("WithConcavity(%g), its own,", d.Concavity), d.WithConcavity(d.Concavity)),
		failIf(its.Concavity != gamma, "%s has the Concavity %g", name, its.Concavity),
		failIf(s.matches(name, other) == nil, "%s is the same penalty", name),
		s.keepsAllElse(name, other),
	)
}

// checkForCurvature requires a usable penalty for each curvature that is not refused.
func (s *subject) checkForCurvature() (err error) {
	for _, curvature := range []float64{0.01, 0.25, 1, 40} {
		if s.description.ForCurvature == nil {
			break
		}
		if other, refusal := s.description.ForCurvature(curvature); refusal == nil {
			err = cmp.Or(err, s.keepsAllElse(fmt.Sprintf("ForCurvature(%g)", curvature), other))
		}
	}
	return err
}

// keepsAllElse returns an error unless other can be used, and has the penalty's α, groups and basis.
func (s *subject) keepsAllElse(name string, other penalty.Penalty) error {
	d, its := s.description, penalty.Describe(penalty.Resolve(other))
	return cmp.Or(its.Err, checkWeights(its.Form),
		failIf(its.Alpha != d.Alpha, "%s has the Alpha %g", name, its.Alpha),
		failIf(its.Orthonormal != d.Orthonormal, "%s differs in Orthonormal", name),
		s.keepsGroups(name, other),
	)
}

// checkWithGroups requires the groups to change, and nothing else.
func (s *subject) checkWithGroups() error {
	if s.description.WithGroups == nil {
		return nil
	}
	want := []int{1, 0, 1, 2}
	other := s.description.WithGroups(slices.Clone(want))
	got, _ := groupsOf(other)
	if !slices.Equal(got, want) {
		return fmt.Errorf("given the groups %v, its result has %v", want, got)
	}
	return s.matches("its result", other)
}

// checkOf requires Of to be the penalty itself. A description that is only inherited
// claims nothing, since a fit passes over it.
func (s *subject) checkOf() error {
	describer, ok := s.penalty.(penalty.Describer)
	if !ok {
		return nil
	}
	of := describer.Describe().Of
	switch {
	case of == nil:
		return errors.New("it is nil, so a type that embeds this penalty would inherit its claims")
	case identity.SameType(s.penalty, of):
		return cmp.Or(s.matches("Of", of), s.keepsGroups("Of", of))
	case claims.Embeds(describer):
		return nil
	}
	return fmt.Errorf("it is a %T, so a fit ignores the description; set it to the penalty itself", of)
}
