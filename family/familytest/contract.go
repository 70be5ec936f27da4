package familytest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/claims"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// This file checks what the methods of every family promise, described or not.

func (s *sample) checkRefusal() error {
	malformed := family.Columns([]float64{1, 1}, []float64{1})
	for _, y := range []family.Response{{}, malformed} {
		if _, err := s.family.Loss(y, nil); err == nil {
			return errors.New("it accepts a malformed response; return y.Err() first")
		}
	}
	return nil
}

// times returns p with its loss and gradient multiplied by factor.
func (p point) times(factor float64) point {
	return point{eta: p.eta, value: factor * p.value, grad: scaled(factor, p.grad)}
}

// checkWeights requires L(3w) = 3·L(w), and L(nil) = L(1).
func (s *sample) checkWeights(p point) error {
	unweighted, err := s.family.Loss(s.y, nil)
	if err != nil {
		return fmt.Errorf("with nil weights: %w", err)
	}
	ones := slices.Repeat([]float64{1}, s.rows)
	return cmp.Or(
		s.reproduces("with the weights tripled", s.family, s.y, scaled(3, s.weights), p.times(3)),
		s.reproduces("with ones for nil weights", s.family, s.y, ones, s.evaluate(unweighted, p.eta)),
	)
}

// checkZeroWeights takes the weight from every fifth row. L must then be that of the
// other rows alone, and its derivatives exactly zero in these, whatever their η.
func (s *sample) checkZeroWeights(p point) error {
	// The first event keeps its weight, as a survival model needs one.
	phase := (slices.Index(s.y.Events(), true) + 1) % 5
	isZero := func(at int) bool { return at%s.rows%5 == phase }
	kept := slices.DeleteFunc(numeric.Sequence(s.rows), isZero)
	weights := make([]float64, s.rows)
	for _, i := range kept {
		weights[i] = s.weights[i]
	}
	loss, err := s.family.Loss(s.y, weights)
	if err != nil {
		return err
	}
	want := s.evaluate(loss, p.eta)
	without := point{eta: s.pick(p.eta, kept...), value: want.value, grad: s.pick(want.grad, kept...)}
	err = s.reproduces("without those rows", s.family, s.y.Subset(kept), numeric.Pick(weights, kept), without)
	if err != nil {
		return err
	}
	for _, extreme := range []float64{0, 800, -800, 1e300, math.Inf(1), math.Inf(-1), math.NaN()} {
		eta := slices.Clone(p.eta)
		for at := range eta {
			if isZero(at) {
				eta[at] = extreme
			}
		}
		got := s.evaluate(loss, eta)
		if err := s.agree(fmt.Sprintf("with η = %v in those rows", extreme), got, want); err != nil {
			return err
		}
		column := s.columnsAt(loss, got)(kept[0])
		for at := range eta {
			nonzero := got.grad[at] != 0 || got.diag[at] != 0 || column[at] != 0
			if isZero(at) && nonzero || !claims.Near(got.diag[at], want.diag[at], 1) {
				return fmt.Errorf("the gradient is %g and the Hessian %g %s",
					got.grad[at], got.diag[at], s.locate(got, at))
			}
		}
	}
	return nil
}

// checkOverflow stretches η until it is infinite, and at last makes it NaN.
func (s *sample) checkOverflow(p point) error {
	for _, factor := range []float64{1, 10, 40, 150, 400, 1e4, 1e150, 1e300, math.Inf(1), math.NaN()} {
		q := s.evaluate(s.loss, scaled(factor, p.eta))
		if math.IsInf(q.value, 1) {
			continue
		}
		if !(q.value >= 0) {
			return fmt.Errorf("with η times %v, L is %v; it must be from 0 to +Inf", factor, q.value)
		}
		for at := range q.eta {
			if !numeric.Finite(q.grad[at]) || numeric.Finite(factor) && !(q.diag[at] >= 0) {
				return fmt.Errorf("the loss is finite, but the gradient is %g and the Hessian %g %s",
					q.grad[at], q.diag[at], s.locate(q, at))
			}
		}
	}
	return nil
}

// checkMean requires a number for every finite η. With one output, Mean must give the
// same for many rows at once as for each alone.
func (s *sample) checkMean(p point) error {
	for _, factor := range []float64{1, 1000} {
		q := point{eta: scaled(factor, p.eta)}
		if at := slices.IndexFunc(s.means(q.eta), math.IsNaN); at >= 0 {
			return fmt.Errorf("it is NaN %s", s.locate(q, at))
		}
	}
	if s.outputs > 1 {
		return nil
	}
	together, alone := slices.Clone(p.eta), s.means(p.eta)
	s.family.Mean(together)
	if at := claims.Differ(together, alone); at >= 0 {
		return fmt.Errorf("it is %.6g %s, but %.6g when given all the rows", alone[at], s.locate(p, at), together[at])
	}
	return nil
}

// checkCounter requires the totals to be the rows' sums, and to act as weights:
// L(2·counts) = 2·L(counts).
func (s *sample) checkCounter(p point) error {
	totals := s.totals()
	if totals == nil {
		return nil
	}
	sums := make([]float64, s.rows)
	var doubled [][]float64
	for k := range s.y.Width() {
		floats.Add(sums, s.y.Column(k))
		doubled = append(doubled, scaled(2, s.y.Column(k)))
	}
	if len(totals) != s.rows || claims.Differ(totals, sums) >= 0 {
		return errors.New("the totals are not the sums of the rows")
	}
	return s.reproduces("with the counts doubled", s.family, family.Columns(doubled...), s.weights, p.times(2))
}

// checkTraced requires the call that the loss names as its origin to make it again.
func (s *sample) checkTraced(p point) error {
	f, y, weights := s.loss.(family.Traced).Origin()
	return s.reproduces("made again from its Origin", f, y, weights, p)
}

// checkOf requires Of to be the family itself. A description that is only inherited
// claims nothing, since a fit passes over it.
func (s *sample) checkOf(p point) error {
	describer := s.family.(family.Describer)
	of := describer.Describe().Of
	switch {
	case of == nil:
		return errors.New("it is nil, so a type that embeds this family would inherit its claims")
	case identity.SameType(s.family, of):
		return s.reproduces("under the family that it names", of, s.y, s.weights, p)
	case claims.Embeds(describer):
		return nil
	}
	return fmt.Errorf("it is a %T, so a fit ignores the description; set it to the family itself", of)
}
