package familytest

import (
	"errors"
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/claims"
)

// checkRobust goes far from the response, where the gradient must have ceased to change.
func (s *sample) checkRobust(p point) error {
	if at := claims.Differ(s.means(p.eta), p.eta); at >= 0 {
		return fmt.Errorf("the mean is not η %s", s.locate(p, at))
	}
	if s.description.ForScale != nil {
		return nil // the claim is of the families that it gives
	}
	for _, far := range []float64{-1e50, 1e50} {
		here := s.evaluate(s.loss, generate(len(p.eta), func(int) float64 { return far }))
		further := s.evaluate(s.loss, generate(len(p.eta), func(int) float64 { return 2 * far }))
		if at := claims.Differ(here.grad, further.grad); at >= 0 {
			return fmt.Errorf("the loss is not linear %s", s.locate(here, at))
		}
	}
	return nil
}

func (s *sample) checkQuantiles(p point) error {
	taus := s.description.Quantiles
	if !s.description.Robust || s.outputs != len(taus) || s.y.Width() != 1 {
		return errors.New("the family must be Robust, and have one column of response and an output for each quantile")
	}
	pinball := point{eta: p.eta}
	for k, tau := range taus {
		for i, y := range s.y.Column(0) {
			residual := y - p.eta[k*s.rows+i]
			slope := s.weights[i] * (tau - 0.5 + math.Copysign(0.5, residual))
			pinball.value += slope * residual
			pinball.grad = append(pinball.grad, -slope)
		}
	}
	return s.agree("as the pinball loss", pinball, p)
}

func (s *sample) checkForScale() error {
	scaled := s.description.ForScale(0.7)
	if d := family.Describe(scaled); !s.description.Robust || !d.Robust || d.ForScale != nil || d.Quantiles != nil {
		return errors.New("both families must be Robust, and the one returned must have no ForScale or Quantiles")
	}
	return TestFamily(scaled, s.y)
}
