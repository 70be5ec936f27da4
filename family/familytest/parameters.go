package familytest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/claims"
)

// checkParameters requires an estimate that At accepts, and that no nearby values beat. The
// family at those values must make no false claim either.
func (s *sample) checkParameters() error {
	estimator, ok := s.loss.(family.Estimator)
	switch d := s.description; {
	case !ok || d.Parameters.At == nil || d.Quadratic:
		return errors.New("they need At, and a loss that is an Estimator and is not Quadratic")
	case d.Parameters.Thresholds && !d.ShiftInvariant:
		return errors.New("a family with thresholds must be ShiftInvariant")
	}
	p := s.points[0]
	values, _ := estimator.Estimate(slices.Clone(p.eta), nil)
	fixed, err := family.At(s.family, values)
	switch {
	case err != nil:
		return fmt.Errorf("the estimate %.6g is refused: %w", values, err)
	case family.Describe(fixed).Parameters != nil:
		return errors.New("the family that At returns has parameters still to estimate")
	case s.description.Parameters.Thresholds:
		if err := s.reproduces("at its estimated thresholds", fixed, s.y, s.weights, p); err != nil {
			return err
		}
	}
	if err := s.checkEstimate(values, p); err != nil {
		return err
	}
	return TestFamily(fixed, s.y)
}

// checkEstimate moves each value by 0.1%. One that draws a remark may be at the end of its range.
func (s *sample) checkEstimate(values []float64, p point) error {
	if remark := s.description.Parameters.Remark; remark != nil && remark(values) != "" {
		return nil
	}
	likelihood := func(values []float64) float64 {
		fixed, err := family.At(s.family, values)
		if err != nil || family.Describe(fixed).LogLikelihood == nil {
			return math.NaN()
		}
		return family.Describe(fixed).LogLikelihood(s.y, s.weights, p.eta)
	}
	best := likelihood(values)
	if math.IsNaN(best) {
		return errors.New("the family that At returns has no LogLikelihood to be scored by")
	}
	for k := range values {
		for _, ratio := range []float64{0.999, 1.001} {
			moved := slices.Clone(values)
			moved[k] *= ratio
			if likelihood(moved) > best+1e-10*math.Abs(best) {
				return fmt.Errorf("the estimate is %.6g, but %.6g is likelier", values, moved)
			}
		}
	}
	return nil
}

// checkClassProbabilities requires each row's to sum to 1, and to give L = Σ w·y·log(y/probability).
func (s *sample) checkClassProbabilities(p point) error {
	var loss float64
	probabilities, counts := make([]float64, s.y.Width()), make([]float64, s.y.Width())
	for i, eta := range p.eta {
		s.description.Probabilities(probabilities, eta)
		if !(floats.Min(probabilities) >= 0) || !claims.Near(floats.Sum(probabilities), 1, 0) {
			return fmt.Errorf("those of row %d are %.6g", i, probabilities)
		}
		for k := range counts {
			counts[k] = s.y.Slice(i, i+1).Column(k)[0]
		}
		for k, count := range counts {
			if s.weights[i]*count > 0 {
				loss += s.weights[i] * count * math.Log(count/floats.Sum(counts)/probabilities[k])
			}
		}
	}
	if !math.IsInf(loss, 1) && !claims.Near(loss, p.value, 0) {
		return fmt.Errorf("they give a loss of %.6g, but it is %.6g", loss, p.value)
	}
	return nil
}
