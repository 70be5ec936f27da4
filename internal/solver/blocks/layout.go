// Package blocks divides a model's coefficients into the blocks that a penalty
// acts on, and knows each block's optimality conditions.
package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/penalty"
)

// A Layout numbers the blocks. A block is one group of columns for one span of
// outputs, and its number is span*Groups + group. Its coordinates run through
// the group's columns for each output in turn. All are on the working scale.
type Layout struct {
	Scaling *columns.Scaling
	Outputs int
	// Span is 1, or Outputs if the responses are grouped.
	Span   int
	Groups int
	// Alpha is the largest weight that any form gives to its kink at zero. Use SetForms.
	Alpha float64
	// HasProximal says that some form is known by its proximal map, and HasWeights that some is not.
	HasProximal, HasWeights bool
	// Concave says that some form is not convex, and HasTaper and HasRidge that one has such a part.
	Concave, HasTaper, HasRidge bool
	// Drift is how many times faster than the level the strong rule takes a score to change.
	Drift float64
	// Factor, Lower and Upper are the problem's own, by column. Each may be nil.
	Factor, Lower, Upper []float64
	// Apart, if not nil, marks the columns whose penalty is no part of the layout. Each is a group, with the
	// factor 0. The caller admits them, and sets their terms' Ridge.
	Apart []bool

	// grouped is nil if each column is its own group.
	grouped []Group
	// forms has one entry, or one for each group.
	forms []form
}

// A Group is a set of columns that enter together.
type Group struct {
	// Members leaves out the columns that are constant, excluded or aliased.
	Members []int32
	// Size is the m of the penalty's √m.
	Size int
	// Basis is nil unless the group is orthonormalised.
	Basis *Basis
}

// NewLayout returns a layout in which each column is a group, and has no penalty.
func NewLayout(scaling *columns.Scaling, outputs, span int) *Layout {
	l := &Layout{Scaling: scaling, Outputs: outputs, Span: span, Groups: len(scaling.Inverse), Drift: 1}
	l.SetForms(penalty.Form{})
	return l
}

// SetGroups groups the columns by their labels, numbering the groups in order
// of appearance.
func (l *Layout) SetGroups(labels []int) {
	number := make(map[int]int)
	l.grouped = []Group{}
	for j, label := range labels {
		g, seen := number[label]
		if !seen {
			g, number[label] = len(l.grouped), len(l.grouped)
			l.grouped = append(l.grouped, Group{})
		}
		if l.Scaling.Inverse[j] != 0 {
			l.grouped[g].Size++
			l.grouped[g].Members = append(l.grouped[g].Members, int32(j))
		}
	}
	l.Groups = len(l.grouped)
}

// Len returns the number of blocks.
func (l *Layout) Len() int { return l.Groups * l.Spans() }

// Spans returns the number of blocks in each group.
func (l *Layout) Spans() int { return l.Outputs / l.Span }

// Split returns a block's group and first output.
func (l *Layout) Split(block int32) (group int32, output int) {
	if int(block) < l.Groups {
		return block, 0
	}
	return block % int32(l.Groups), int(block) / l.Groups * l.Span
}

// Scalar reports whether every block is a single coefficient.
func (l *Layout) Scalar() bool { return l.grouped == nil && l.Span == 1 }

// Grouped returns the groups, or nil if each column is its own.
func (l *Layout) Grouped() []Group { return l.grouped }

// AppendMembers appends the columns of a group.
func (l *Layout) AppendMembers(dst []int32, group int32) []int32 {
	if l.grouped == nil {
		return append(dst, group)
	}
	return append(dst, l.grouped[group].Members...)
}

// Width returns the number of usable columns in a group.
func (l *Layout) Width(group int32) int {
	switch {
	case l.grouped != nil:
		return len(l.grouped[group].Members)
	case l.Scaling.Inverse[group] == 0:
		return 0
	}
	return 1
}

// Basis returns a group's orthonormal basis, or nil if it needs none.
func (l *Layout) Basis(group int32) *Basis {
	if l.grouped == nil {
		return nil
	}
	return l.grouped[group].Basis
}

// Weights returns the penalty factor and the √m of a group that has columns.
func (l *Layout) Weights(group int32) (factor, root float64) {
	first, root := group, 1.0
	if l.grouped != nil {
		first, root = l.grouped[group].Members[0], math.Sqrt(float64(l.grouped[group].Size))
	}
	if l.Factor == nil {
		return 1, root
	}
	return l.Factor[first], root
}

// Penalised reports whether a group has usable columns and a penalty.
func (l *Layout) Penalised(group int32) bool {
	if l.Width(group) == 0 {
		return false
	}
	factor, _ := l.Weights(group)
	return factor != 0
}

// Unpenalised lists the blocks whose penalty factor is zero.
func (l *Layout) Unpenalised() []int32 {
	if l.Factor == nil {
		return nil
	}
	return l.Where(func(group int32) bool { return !l.Penalised(group) })
}

// Where lists, in order, the blocks of the groups that have usable columns and that pick accepts.
// It leaves out those that are apart.
func (l *Layout) Where(pick func(group int32) bool) (list []int32) {
	for block := range int32(l.Len()) {
		if group, _ := l.Split(block); l.Width(group) > 0 && pick(group) {
			if _, apart := l.apartColumn(group); !apart {
				list = append(list, block)
			}
		}
	}
	return list
}

// Bounded reports whether any coefficient has a bound.
func (l *Layout) Bounded() bool { return l.Lower != nil || l.Upper != nil }

// HasBounds reports whether column j has a finite bound.
func (l *Layout) HasBounds(j int32) bool {
	return l.Lower != nil && numeric.Finite(l.Lower[j]) || l.Upper != nil && numeric.Finite(l.Upper[j])
}

// Bounds returns column j's bounds on the working scale.
func (l *Layout) Bounds(j int32) (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if j == columns.Intercept {
		return lower, upper
	}
	if l.Lower != nil {
		lower = l.Lower[j] / l.Scaling.Inverse[j]
	}
	if l.Upper != nil {
		upper = l.Upper[j] / l.Scaling.Inverse[j]
	}
	return lower, upper
}

// Original returns column j's coefficient on the original scale. One that is at
// a bound gets exactly that bound.
func (l *Layout) Original(j int32, coef float64) float64 {
	value := coef * l.Scaling.Inverse[j]
	if !l.Bounded() {
		return value
	}
	lower, upper := l.Bounds(j)
	switch {
	case l.Lower != nil && (coef <= lower || value < l.Lower[j]):
		return l.Lower[j]
	case l.Upper != nil && (coef >= upper || value > l.Upper[j]):
		return l.Upper[j]
	}
	return value
}
