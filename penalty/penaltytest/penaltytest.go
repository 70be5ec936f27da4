// Package penaltytest checks a [penalty.Penalty] numerically: its Value and Prox against
// each other, and every claim of its [penalty.Description].
package penaltytest

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/claims"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/penalty"
)

// TestPenalty checks p on the given blocks. With none, it takes the groups of a
// [penalty.Grouped] penalty, or makes up some of several sizes. Give blocks if FormOf
// goes by the names of the columns.
//
// The error has a line for each false claim. The line starts with the name of the
// claim, and says where it first failed. A claim is a field of [penalty.Description],
// Groups, or one of these, which has "Proximal." before it if made by a [penalty.Proximal]:
//
//   - Value: it is zero at zero, never negative or NaN, and leaves b as it is.
//   - Prox: no point that is tried has a lower objective than its result.
//   - Concavity: the penalty is convex, or is as concave as its form says.
//   - Slope: a Proximal's slope at zero is proportional to λ.
//
// Value and Prox are not told their block, so they are compared with FormOf only if it
// gives every block the same form. The coefficients are pseudo-random, and the same in
// every run. Passing is evidence, not proof.
func TestPenalty(p penalty.Penalty, blocks ...penalty.Block) error {
	if identity.IsNil(p) {
		return errors.New("penaltytest: the penalty is nil")
	}
	for k, block := range blocks {
		if length(block) < 1 {
			return fmt.Errorf("penaltytest: block %d is empty; give it columns, and 1 or more outputs", k)
		}
	}
	s := &subject{penalty: p, blocks: blocks}
	if s.report.Check("Err", everywhere, s.describe) && s.report.Check("Groups", everywhere, s.chooseBlocks) {
		s.check()
	}
	return s.report.Err(fmt.Sprintf("penaltytest: %s makes false claims:", identity.Name(p)))
}

const everywhere = "any block"

// A subject is a penalty under test.
type subject struct {
	penalty     penalty.Penalty
	description penalty.Description // as a fit would find it
	blocks      []penalty.Block
	report      claims.Report
}

func length(block penalty.Block) int { return len(block.Columns) * block.Outputs }

func (s *subject) describe() error {
	s.description = penalty.Describe(penalty.Resolve(s.penalty))
	return s.description.Err
}

// groupsOf returns p's groups, and whether it is [penalty.Grouped].
func groupsOf(p penalty.Penalty) ([]int, bool) {
	grouped, ok := p.(penalty.Grouped)
	if !ok {
		return nil, false
	}
	return grouped.Groups(), true
}

// chooseBlocks checks the groups, and supplies blocks if the caller gave none.
func (s *subject) chooseBlocks() error {
	of, grouped := groupsOf(s.penalty)
	if j := slices.IndexFunc(of, func(group int) bool { return group < 0 }); j >= 0 {
		return fmt.Errorf("column %d is in group %d; number the groups from 0", j, of[j])
	}
	switch {
	case len(s.blocks) > 0:
		return nil
	case !grouped:
		of = []int{0, 1}
		s.blocks = []penalty.Block{{Columns: []int{0}, Outputs: 3}}
	case len(of) == 0:
		of = []int{0, 1, 1, 2, 2, 2, 2, 2}
	}
	columns := map[int][]int{}
	for j, group := range of {
		columns[group] = append(columns[group], j)
	}
	for _, group := range slices.Backward(slices.Sorted(maps.Keys(columns))) {
		s.blocks = slices.Insert(s.blocks, 0, penalty.Block{Columns: columns[group], Outputs: 1})
	}
	return nil
}

// check tests each block, and then the claims that concern the penalty as a whole.
func (s *subject) check() {
	name := "Form"
	forms := slices.Repeat([]penalty.Form{s.description.Form}, len(s.blocks))
	if formOf := s.description.FormOf; formOf != nil {
		name = "FormOf"
		for k, block := range s.blocks {
			s.report.Check(name, placeOf(block), func() error {
				forms[k] = formOf(block)
				return nil
			})
		}
	}
	uniform := !slices.ContainsFunc(forms, func(f penalty.Form) bool { return !reflect.DeepEqual(f, forms[0]) })
	for k, block := range s.blocks {
		s.checkBlock(block, name, forms[k], uniform)
	}
	_, grouped := groupsOf(s.penalty)
	s.report.Check("Orthonormal", everywhere, func() error {
		return failIf(s.description.Orthonormal && !grouped, "the penalty has no Groups method")
	})
	s.report.Check("WithAlpha", everywhere, s.checkWithAlpha)
	s.report.Check("WithConcavity", everywhere, s.checkWithConcavity)
	s.report.Check("ForCurvature", everywhere, s.checkForCurvature)
	s.report.Check("WithGroups", everywhere, s.checkWithGroups)
	s.report.Check("Of", everywhere, s.checkOf)
}

func placeOf(block penalty.Block) string {
	if block.Outputs == 1 {
		return fmt.Sprint("columns ", block.Columns)
	}
	return fmt.Sprintf("columns %v with %d outputs", block.Columns, block.Outputs)
}

// checkBlock tests the penalty's methods on one block, and the form that the named field
// gives it. If uniform, every block has that form, so the methods must agree with it.
func (s *subject) checkBlock(block penalty.Block, field string, form penalty.Form, uniform bool) {
	place, size := placeOf(block), length(block)
	own := function{size: size, value: s.penalty.Value, prox: s.penalty.Prox}
	// The methods may be as concave as the form that they stand for.
	s.report.Check("Proximal.Concavity", place, func() error {
		own.concavity = max(0, s.description.Form.Concavity(), form.Concavity())
		return nil
	})
	s.report.Check("Value", place, own.checkValue)
	s.report.Check("Prox", place, own.checkProx)
	s.report.Check("Concavity", place, own.checkConvex)

	// A penalty that states no form is known by its methods, which have just been checked.
	if field == "Form" && !s.statesForm() {
		return
	}
	if form.Proximal != nil {
		s.checkProximal(place, form.Proximal, size)
	}
	s.report.Check(field, place, func() error {
		err := checkWeights(form)
		if err != nil || !uniform {
			return err
		}
		_, grouped := groupsOf(s.penalty)
		return own.agrees("the form", functionOf(form, size, grouped))
	})
}

// statesForm reports whether the description's Form came from the penalty itself.
func (s *subject) statesForm() bool {
	describer, ok := penalty.Resolve(s.penalty).(penalty.Describer)
	if !ok {
		return false
	}
	own := describer.Describe()
	return own.Form != penalty.Form{} && (own.Of == nil || identity.SameType[penalty.Penalty](describer, own.Of))
}

func failIf(failed bool, format string, args ...any) error {
	if failed {
		return fmt.Errorf(format, args...)
	}
	return nil
}
