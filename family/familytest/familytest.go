// Package familytest checks a [family.Family] numerically: the contract of its
// methods, and every claim of its [family.Description].
package familytest

import (
	"errors"
	"fmt"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/claims"
	"github.com/lariat-stats/lariat/internal/base/identity"
)

// TestFamily checks f on each of the responses, which f must accept. Give one of
// each shape that it takes, with a few dozen rows, and with ties if they are times.
//
// The error has a line for each false claim. The line starts with the name of the
// claim, and says where it first failed. A claim is a field of [family.Description],
// a method or an optional interface, or one of these:
//
//   - Weights: L is proportional to the weights, and nil means ones.
//   - Zero weights: a row of weight zero has no effect, whatever its η.
//   - Overflow: L is never negative or NaN, and where it is finite so is its gradient.
//   - Inputs: no call modifies the response, the weights, η or a multiplied vector.
//
// The weights and the values of η are pseudo-random, and the same in every run.
// Passing is evidence, not proof. A typical use is
//
//	if err := familytest.TestFamily(myFamily{}, family.Values(y)); err != nil {
//		t.Fatal(err)
//	}
func TestFamily(f family.Family, responses ...family.Response) error {
	if identity.IsNil(f) || len(responses) == 0 {
		return errors.New("familytest: give a family, and at least one response that it accepts")
	}
	var report claims.Report
	for k, y := range responses {
		place := fmt.Sprint("response ", k)
		s := &sample{family: f}
		if !report.Check("Loss", place, func() error { return s.draw(y) }) {
			continue
		}
		for _, c := range s.claims() {
			if c.made {
				report.Check(c.name, place, c.check)
			}
		}
	}
	return report.Err(fmt.Sprintf("familytest: %s makes false claims:", identity.Name(f)))
}

// A claim is checked if the family makes it.
type claim struct {
	name  string
	made  bool
	check func() error
}

// claims lists all that a fit would believe of the family.
func (s *sample) claims() []claim {
	d := s.description
	_, counter := s.family.(family.Counter)
	_, describer := s.family.(family.Describer)
	_, traced := s.loss.(family.Traced)
	return []claim{
		{"Loss", true, s.checkRefusal},
		{"Gradient", true, s.atEachPoint(s.checkGradient)},
		{"Hessian", true, s.atEachPoint(s.checkDiagonal)},
		{"Coupled", true, s.atEachPoint(s.checkProducts)},
		{"Weights", true, s.atEachPoint(s.checkWeights)},
		{"Zero weights", true, s.atEachPoint(s.checkZeroWeights)},
		{"Overflow", true, s.atEachPoint(s.checkOverflow)},
		{"Mean", true, s.atEachPoint(s.checkMean)},
		{"Counter", counter, s.atEachPoint(s.checkCounter)},
		{"Traced", traced, s.atEachPoint(s.checkTraced)},
		{"Of", describer, s.atEachPoint(s.checkOf)},
		{"Response", d.Response != family.AnyResponse, s.atEachPoint(s.checkResponse)},
		{"Quadratic", d.Quadratic, s.atEachPoint(s.checkQuadratic)},
		{"Robust", d.Robust, s.atEachPoint(s.checkRobust)},
		{"Quantiles", d.Quantiles != nil, s.atEachPoint(s.checkQuantiles)},
		{"ForScale", d.ForScale != nil, s.checkForScale},
		{"Additive", d.Additive, s.atEachPoint(s.checkAdditive)},
		{"ShiftInvariant", d.ShiftInvariant, s.atEachPoint(s.checkShiftInvariant)},
		{"Symmetric", d.Symmetric, s.atEachPoint(s.checkSymmetric)},
		{"Canonical", d.Canonical, s.atEachPoint(s.checkCanonical)},
		{"HessianBound", d.HessianBound > 0, s.atEachPoint(s.checkHessianBound)},
		{"PartialLikelihood", d.PartialLikelihood, s.atEachPoint(s.checkPartialLikelihood)},
		{"CompetingRisks", d.CompetingRisks, s.atEachPoint(s.checkPartialLikelihood)},
		{"Ties", d.PartialLikelihood, s.atEachPoint(s.checkTies)},
		{"Link", d.Link != nil && s.outputs == 1, s.atEachPoint(s.checkLink)},
		{"Variance", d.Variance != nil, s.atEachPoint(s.checkVariance)},
		{"LogLikelihood", d.LogLikelihood != nil, s.atEachPoint(s.checkLogLikelihood)},
		{"FreeDispersion", d.LogLikelihood != nil && d.FreeDispersion && d.Dispersion == 0, s.checkFreeDispersion},
		{"Probabilities", d.Probabilities != nil, s.atEachPoint(s.checkClassProbabilities)},
		{"Parameters", d.Parameters != nil, s.checkParameters},
		{"Stop", d.Stop != family.StopRule{}, s.checkStop},
		{"Inputs", true, s.checkInputs}, // last, so that it sees what every other call did
	}
}
