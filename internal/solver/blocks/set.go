package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/penalty"
)

// NoBlock is the number of an intercept's block.
const NoBlock int32 = -1

// A Term is one block of a working set.
type Term struct {
	// Mix is the penalty at λ = 1, with its factor. For a single coefficient its Norm is zero.
	mix.Mix
	// Proximal, if not nil, is the penalty, at λ times Factor. Mix is then all zero.
	Proximal penalty.Proximal
	Factor   float64
	// Taper, if not nil, bends the penalty's kink, whose weight at zero is Kink. See [Set.Touch].
	Taper *mix.Taper
	Kink  float64
	Basis *Basis
	Block int32
	// Lo and Hi delimit the block's coordinates.
	Lo, Hi int32
	// Selective is as for [Layout.Selective].
	Selective bool
}

// A Set is a working set: the blocks that a solver is free to move, with their
// coordinates laid end to end. The intercepts come first.
type Set struct {
	Layout *Layout
	Terms  []Term
	// Column, Output and Owner give each coordinate's column, output and term.
	Column, Output, Owner []int32
	// Lower and Upper are each coordinate's bounds, or nil if there are none.
	Lower, Upper []float64
	// Widest is the most coordinates in any term.
	Widest int

	members []int32
	stepped []float64
}

// NewSet returns a working set with an intercept for each of so many outputs.
func NewSet(l *Layout, intercepts int) *Set {
	s := &Set{Layout: l}
	for k := range intercepts {
		s.add(Term{Block: NoBlock}, []int32{columns.Intercept}, k, 1)
	}
	return s
}

// Len returns the number of coordinates.
func (s *Set) Len() int { return len(s.Column) }

// Add appends a block, unless it has no usable columns.
func (s *Set) Add(block int32) {
	l := s.Layout
	group, output := l.Split(block)
	if l.Width(group) == 0 {
		return
	}
	factor, root := l.Weights(group)
	form := l.form(group)
	s.members = l.AppendMembers(s.members[:0], group)
	term := Term{Block: block, Factor: factor, Selective: l.Selective(group), Basis: l.Basis(group)}
	term.Mix = mix.Mix{L1: factor * form.L1, Norm: factor * form.Norm * root, Ridge: factor * form.Ridge * root}
	if len(s.members)*l.Span == 1 {
		term.L1, term.Norm = term.L1+term.Norm, 0
	}
	if factor != 0 {
		term.Proximal = form.Proximal
	}
	if factor != 0 && form.Taper != (penalty.Taper{}) {
		term.Taper, term.Kink = (*mix.Taper)(&form.Taper), term.L1+term.Norm
	}
	s.add(term, s.members, output, l.Span)
}

// add lays out a term's coordinates: its members, for each of span outputs in turn.
func (s *Set) add(term Term, members []int32, output, span int) {
	term.Lo = int32(s.Len())
	for k := output; k < output+span; k++ {
		for _, j := range members {
			s.Column, s.Output = append(s.Column, j), append(s.Output, int32(k))
			s.Owner = append(s.Owner, int32(len(s.Terms)))
			if s.Layout.Bounded() {
				lower, upper := s.Layout.Bounds(j)
				s.Lower, s.Upper = append(s.Lower, lower), append(s.Upper, upper)
			}
		}
	}
	term.Hi = int32(s.Len())
	s.Terms, s.Widest = append(s.Terms, term), max(s.Widest, int(term.Hi-term.Lo))
}

// Remove drops the terms that drop picks, and returns the old indices of the
// coordinates that stay.
func (s *Set) Remove(drop func(t *Term) bool) (kept []int32) {
	terms := s.Terms[:0]
	kept = make([]int32, 0, s.Len())
	for i := range s.Terms {
		if drop(&s.Terms[i]) {
			continue
		}
		t, lo := s.Terms[i], int32(len(kept))
		for c := t.Lo; c < t.Hi; c++ {
			s.Owner[len(kept)] = int32(len(terms))
			kept = append(kept, c)
		}
		t.Lo, t.Hi = lo, int32(len(kept))
		terms = append(terms, t)
	}
	s.Terms, s.Owner = terms, s.Owner[:len(kept)]
	s.Column, s.Output = Keep(s.Column, kept), Keep(s.Output, kept)
	s.Lower, s.Upper = Keep(s.Lower, kept), Keep(s.Upper, kept)
	return kept
}

// Keep closes up x in place, to the elements at the ascending indices kept.
// Indices past its end are ignored.
func Keep[T any](x []T, kept []int32) []T {
	for i, c := range kept {
		if int(c) >= len(x) {
			return x[:i]
		}
		x[i] = x[c]
	}
	return x[:len(kept)]
}

// Bounds returns coordinate c's bounds.
func (s *Set) Bounds(c int32) (lower, upper float64) {
	if s.Lower == nil {
		return math.Inf(-1), math.Inf(1)
	}
	return s.Lower[c], s.Upper[c]
}

// Clamp returns the nearest value to x that coordinate c may take.
func (s *Set) Clamp(c int32, x float64) float64 {
	if s.Lower == nil {
		return x
	}
	return min(max(x, s.Lower[c]), s.Upper[c])
}
