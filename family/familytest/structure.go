package familytest

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/claims"
)

// This file checks a description's claims about the shape of the loss.

// checkQuadratic requires L = ½ Σ w·(y − η)², and the mean to be η.
func (s *sample) checkQuadratic(p point) error {
	if s.outputs != s.y.Width() {
		return fmt.Errorf("there are %d outputs for %d columns", s.outputs, s.y.Width())
	}
	squares := point{eta: p.eta}
	for k := range s.outputs {
		for i, y := range s.y.Column(k) {
			residual := p.eta[k*s.rows+i] - y
			squares.value += s.weights[i] * residual * residual / 2
			squares.grad = append(squares.grad, s.weights[i]*residual)
		}
	}
	if at := claims.Differ(s.means(p.eta), p.eta); at >= 0 {
		return fmt.Errorf("the mean is not η %s", s.locate(p, at))
	}
	return s.agree("beside least squares", p, squares)
}

// checkAdditive requires L = Σ wᵢ·Lᵢ, where Lᵢ is the loss bound to row i alone.
func (s *sample) checkAdditive(p point) error {
	sum := point{eta: p.eta, grad: make([]float64, len(p.eta))}
	for i, w := range s.weights {
		loss, err := s.family.Loss(s.y.Slice(i, i+1), nil)
		if err != nil {
			return fmt.Errorf("row %d alone is refused: %w", i, err)
		}
		row := s.evaluate(loss, s.pick(p.eta, i))
		sum.value += w * row.value
		for k, slope := range row.grad {
			sum.grad[k*s.rows+i] = w * slope
		}
	}
	return s.agree("summed over single rows", sum, p)
}

func (s *sample) checkShiftInvariant(p point) error {
	eta := generate(len(p.eta), func(at int) float64 { return p.eta[at] + 0.7 })
	return s.agree("with 0.7 added to all of η", s.evaluate(s.loss, eta), p)
}

func (s *sample) checkSymmetric(p point) error {
	eta := generate(len(p.eta), func(at int) float64 { return p.eta[at] + math.Cos(float64(at%s.rows)) })
	return s.agree("with a constant added to each row's outputs", s.evaluate(s.loss, eta), p)
}

// checkPartialLikelihood requires L to be Cox's, under one rule for ties or the other.
func (s *sample) checkPartialLikelihood(p point) error {
	if s.isCox(family.Breslow, p) == nil || s.isCox(family.Efron, p) == nil {
		return nil
	}
	return s.isCox(s.description.Ties, p)
}

// checkTies faults the rule only if the loss is Cox's under the other one.
func (s *sample) checkTies(p point) error {
	if s.checkPartialLikelihood(p) != nil {
		return nil
	}
	return s.isCox(s.description.Ties, p)
}

func (s *sample) isCox(ties family.Ties, p point) error {
	if s.description.CompetingRisks {
		return s.reproduces("under fine-gray", family.FineGray{}, s.y, s.weights, p)
	}
	cox := family.Cox{Ties: ties}
	return s.reproduces("under "+cox.String(), cox, s.y, s.weights, p)
}

// checkResponse requires the outputs that the kind of response implies.
func (s *sample) checkResponse(p point) error {
	kind := s.description.Response
	outputs := max(s.y.Width(), len(s.description.Quantiles))
	if kind == family.TwoClasses || kind == family.OrderedClasses {
		outputs = 1
	}
	switch {
	case kind > family.OrderedClasses:
		return fmt.Errorf("%d is no kind of response", kind)
	case (kind == family.EventTimes) != (s.y.Events() != nil), kind == family.Numbers && s.y.Labels() != nil:
		return errors.New("the family accepts a response of another kind")
	case s.outputs != outputs:
		return fmt.Errorf("there are %d outputs, but this kind of response has %d", s.outputs, outputs)
	case kind == family.OrderedClasses:
		if s.description.Probabilities == nil && s.description.Parameters == nil {
			return errors.New("ordered classes need Probabilities, or Parameters that lead to them")
		}
	case kind.HasClasses():
		return s.checkProbabilities(p)
	}
	return nil
}

// checkProbabilities requires means from 0 to 1, which sum to 1 over many classes. For
// two classes the mean is that of class 1, so L falls as it nears that class's share.
func (s *sample) checkProbabilities(p point) error {
	means := s.means(p.eta)
	y, _ := s.observed()
	for at, mean := range means {
		switch {
		case !(0 <= mean && mean <= 1):
			return fmt.Errorf("the mean is %.6g %s, which is no probability", mean, s.locate(p, at))
		case s.outputs > 1 && !claims.Near(floats.Sum(s.pick(means, at%s.rows)), 1, 0):
			return fmt.Errorf("the probabilities of row %d do not sum to 1", at%s.rows)
		case s.outputs == 1 && p.grad[at]*(mean-y[at])*s.meanSlope(p, at) < -1e-9:
			return fmt.Errorf("the mean is not the probability of class 1 %s", s.locate(p, at))
		}
	}
	return nil
}

func (s *sample) checkStop() error {
	rule := s.description.Stop
	if !(0 < rule.Saturated && rule.Saturated <= 1 && rule.Gain >= 0 && rule.Steps >= 1) {
		return fmt.Errorf("it is %+v; it needs 0 < Saturated ≤ 1, Gain ≥ 0 and Steps ≥ 1", rule)
	}
	return nil
}
