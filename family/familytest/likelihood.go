package familytest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/base/claims"
)

// This file checks a description's claims about the distribution of the response.

// checkCanonical requires ∂L/∂η = w·(μ − y).
func (s *sample) checkCanonical(p point) error {
	y, weights := s.observed()
	means := s.means(p.eta)
	want := generate(len(y), func(at int) float64 { return weights[at] * (means[at] - y[at]) })
	if at := claims.Differ(p.grad, want); at >= 0 {
		return fmt.Errorf("the gradient is %.6g %s, but w·(μ − y) is %.6g", p.grad[at], s.locate(p, at), want[at])
	}
	return nil
}

// checkLink requires Mean(Link(μ)) = μ. The comparison is of means, because η cannot
// be recovered from a probability that has rounded to 1.
func (s *sample) checkLink(p point) error {
	means := s.means(p.eta)
	links := generate(len(means), func(i int) float64 { return s.description.Link(means[i]) })
	if i := claims.Differ(s.means(links), means); i >= 0 {
		return fmt.Errorf("it takes the mean %.6g to %.6g, and not to %.6g", means[i], links[i], p.eta[i])
	}
	return nil
}

// meanSlope returns μ′, the derivative of one mean in its own element of η.
func (s *sample) meanSlope(p point, at int) float64 {
	k := at / s.rows
	below, above := s.pick(p.eta, at%s.rows), s.pick(p.eta, at%s.rows)
	below[k] -= step
	above[k] += step
	s.family.Mean(below)
	s.family.Mean(above)
	return difference{below: below[k], above: above[k]}.central()
}

// checkVariance requires the quasi-score ∂L/∂η = w·(μ − y)·μ′/V(μ).
// Both sides are multiplied by V, which may round to zero.
func (s *sample) checkVariance(p point) error {
	y, weights := s.observed()
	for at, mean := range s.means(p.eta) {
		variance, slope := s.description.Variance(mean), s.meanSlope(p, at)
		want := weights[at] * (mean - y[at]) * slope
		slack := 1e-6 * weights[at] * (math.Abs(mean) + math.Abs(y[at])) * (math.Abs(slope) + step*math.Abs(mean))
		if !(math.Abs(p.grad[at]*variance-want) <= slack) {
			return fmt.Errorf("it is %.6g at the mean %.6g, but the gradient implies %.6g",
				variance, mean, want/p.grad[at])
		}
	}
	return nil
}

func (s *sample) logLikelihood(eta []float64) (value float64) {
	s.withCopy("LogLikelihood", eta, func(eta []float64) { value = s.description.LogLikelihood(s.y, s.weights, eta) })
	return value
}

// isConstantLessLoss reports whether ℓ + L is the same at p as halfway to the first point.
// The loss is finite there, since it is convex.
func (s *sample) isConstantLessLoss(p point) bool {
	q := s.evaluate(s.loss, generate(len(p.eta), func(at int) float64 { return (p.eta[at] + s.points[0].eta[at]) / 2 }))
	return claims.Near(s.logLikelihood(p.eta)+p.value, s.logLikelihood(q.eta)+q.value, p.value+q.value)
}

// checkLogLikelihood requires ∂ℓ/∂η = −c·∂L/∂η. With the dispersion fixed, c = 1. With
// it free, ℓ falls as L rises, so c is any positive number, one for each output.
func (s *sample) checkLogLikelihood(p point) error {
	value := s.logLikelihood(p.eta)
	along := func(at int) difference {
		return difference{s.logLikelihood(p.moved(at, -step)), value, s.logLikelihood(p.moved(at, step))}
	}
	factors := slices.Repeat([]float64{1}, s.outputs)
	if s.description.FreeDispersion {
		for k := range factors {
			sizes := generate(s.rows, func(i int) float64 { return math.Abs(p.grad[k*s.rows+i]) })
			steepest := k*s.rows + floats.MaxIdx(sizes)
			factors[k] = -along(steepest).central() / p.grad[steepest]
		}
	}
	for _, at := range s.probes {
		d, factor := along(at), factors[at/s.rows]
		if !(factor > 0) || !d.admits(-factor*p.grad[at], p.value*factor) {
			return fmt.Errorf("its slope is %.6g %s, where that of L is %.6g", d.central(), s.locate(p, at), p.grad[at])
		}
	}
	return nil
}

// checkFreeDispersion faults a likelihood that holds the dispersion at 1 everywhere.
func (s *sample) checkFreeDispersion() error {
	if len(s.points) == 1 || slices.ContainsFunc(s.points, func(p point) bool { return !s.isConstantLessLoss(p) }) {
		return nil
	}
	return errors.New("LogLikelihood is a constant less L, so it estimates no dispersion")
}
