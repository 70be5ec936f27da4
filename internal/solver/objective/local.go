package objective

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// Local is a source restricted to a working set, in the set's own coordinates.
// These differ from the source's where a group is orthonormalised.
//
// It also holds a quadratic model of the loss. It stores the model's Hessian
// while that pays, and otherwise multiplies by it through the rows.
type Local struct {
	// Diagonal is the Hessian's, and positive. For an orthonormalised group it is an estimate.
	Diagonal []float64

	source   Source
	set      *blocks.Set
	constant bool // the Hessian is the same everywhere
	rotated  bool // some term has a basis
	costs    Costs

	curvature
	held held
	// copies is how many times over the held matrix serves: see [shared].
	copies  int
	implied *implied // nil if the source has no rows
	// classwise is the last choice before implied, until the model is refined.
	classwise *classwise
	refined   bool
	known     int // coordinates whose curvature is up to date

	full, values []float64
	at           []int32
}

// NewLocal restricts source to set. Constant says that its Hessian is.
func NewLocal(source Source, set *blocks.Set, constant bool) *Local {
	l := &Local{source: source, set: set, constant: constant, copies: 1, implied: source.throughRows()}
	most, outputs := len(set.Layout.Scaling.Inverse)+1, set.Layout.Outputs
	l.held = &stored{source: source, most: most * outputs}
	if constant && outputs > 1 && set.Layout.Span == outputs {
		l.held, l.copies = &shared{gram: stored{source: source, most: most}, set: set}, outputs
	}
	if l.implied != nil {
		l.classwise = &classwise{rows: l.implied.rows, set: set}
	}
	l.curvature = l.held
	l.Grown()
	return l
}

// Grown must be called when the set has gained terms.
func (l *Local) Grown() {
	l.source.Select(l.set.Column, l.set.Output)
	l.costs = l.source.Costs()
	l.rotated = l.set.Widest > 1 && slices.ContainsFunc(l.set.Terms, func(t blocks.Term) bool { return t.Basis != nil })
}

// Shrunk must be called when the set has lost terms, with the coordinates kept.
func (l *Local) Shrunk(kept []int32) {
	l.Diagonal = blocks.Keep(l.Diagonal[:l.known], kept)
	l.known = len(l.Diagonal)
	if matrix, ok := l.curvature.(held); ok {
		matrix.keep(kept[:l.known])
	} else {
		l.known = 0
	}
	l.Grown()
}

// Evaluate returns the loss at x and sets its gradient.
func (l *Local) Evaluate(gradient, x []float64) float64 {
	loss := l.source.Evaluate(gradient, l.push(x))
	l.pull(gradient, 0)
	return loss
}

// Extend sets the gradient, at the last point, of the set's terms from first on.
func (l *Local) Extend(gradient []float64, first int) {
	s := l.set
	for lo := int(s.Terms[first].Lo); lo < s.Len(); {
		hi := lo + 1
		for hi < s.Len() && s.Output[hi] == s.Output[lo] {
			hi++
		}
		l.source.Gradient(gradient[lo:hi], s.Column[lo:hi], int(s.Output[lo]))
		lo = hi
	}
	l.pull(gradient, first)
}

// Anchor moves the quadratic model to the last point. Prepare must follow.
func (l *Local) Anchor() {
	l.source.Anchor()
	l.known = 0
}

// Prepare brings the quadratic model up to date with the set and the anchor.
func (l *Local) Prepare() {
	m := l.set.Len()
	if l.known == m {
		return
	}
	if choice := l.choose(); choice != l.curvature {
		if matrix, ok := l.curvature.(held); ok {
			matrix.release()
		}
		l.known, l.curvature = 0, choice
	}
	l.update(m, l.known)
	l.Diagonal = Resize(l.Diagonal, m)
	l.diagonal(l.Diagonal, l.known)
	l.mendDiagonal()
	l.known = m
}

func (l *Local) choose() curvature {
	// An approximation takes about half as many steps again, so it beats a Hessian that costs more passes than this.
	dear := 65 * l.costs.Evaluate
	if l.Approximate() {
		dear *= 0.9 // so that the choice does not flicker
	}
	switch store := l.worthStoring(); {
	case (!store || l.costs.Hessian > dear) && l.worthApproximating():
		return l.classwise
	case store:
		return l.held
	}
	return l.implied
}

// worthStoring weighs a stored Hessian's cost against the passes over the rows
// that it saves before it is stale.
func (l *Local) worthStoring() bool {
	if l.implied == nil {
		return true
	}
	// passes is about how many products a Hessian will serve.
	m, passes := float64(l.set.Len()), 40.0
	switch {
	case l.implied.rows.Stiff && m <= largestStiff:
		return true
	case l.constant:
		passes = 1000
	case l.implied.rows.view.ManyLevels() && m > 50:
		return false // rare levels soon outdate it, and solving a factor at a time takes few passes
	case l.implied.rows.couple != nil && l.set.Layout.Outputs == 1:
		passes = 300 // without it, only the diagonal in η could guide the search
	case l.implied.rows.couple != nil:
		passes = 100 // without it, a factor for each output would leave out their coupling
	}
	slack := 1.0
	if l.Stored() && !l.Approximate() {
		slack = 1.5 // so that the choice does not flicker
	}
	copies, largest := float64(l.copies), float64(largestStored)
	if view := l.implied.rows.view; view.Sparse() || view.ByTerms() {
		largest = largestSparse
	}
	return m/copies <= largest && 0.1*m*m/copies <= slack*l.costs.Evaluate &&
		l.costs.Hessian/(copies*copies) <= slack*passes*l.costs.Evaluate
}

// mendDiagonal makes the new entries of the diagonal positive, and even within each basis.
func (l *Local) mendDiagonal() {
	fresh := l.Diagonal[l.known:]
	for c := l.known; l.rotated && c < l.set.Len(); {
		// The group's columns are standardised, so they curve about as much as its basis.
		t := &l.set.Terms[l.set.Owner[c]]
		if entries := l.Diagonal[t.Lo:t.Hi]; t.Basis != nil && !t.Basis.ByLevels() {
			mean := kernel.Sum(entries) / float64(len(entries))
			for i := range entries {
				entries[i] = mean
			}
		}
		c = int(t.Hi)
	}
	for i, d := range fresh {
		if !(d > 0) {
			fresh[i] = math.Max(1e-12*slices.Max(l.Diagonal), 1e-100)
		}
	}
}

// Stored reports whether the Hessian is held as a matrix.
func (l *Local) Stored() bool { return l.curvature == curvature(l.held) || l.Approximate() }

// Whole reports whether [Local.Row] gives entries between different outputs.
func (l *Local) Whole() bool { return l.Stored() && l.copies == 1 && !l.Approximate() }

// SweepsExactly reports whether [Local.Change] uses the whole Hessian, and not
// just its diagonal in η.
func (l *Local) SweepsExactly() bool { return l.Stored() || l.implied.rows.couple == nil }

// Costs returns the source's costs for the set.
func (l *Local) Costs() Costs {
	if !l.Approximate() {
		return l.costs
	}
	// Most of its extra steps are not for staleness, so a new anchor would save few.
	build, _ := l.classwise.costs()
	return Costs{Evaluate: l.costs.Evaluate, Hessian: 4*build + 10*l.costs.Evaluate}
}

// MultiplyCost estimates the nanoseconds of a product with so many nonzero entries.
func (l *Local) MultiplyCost(entries int) float64 {
	if l.Approximate() {
		_, multiply := l.classwise.costs()
		return multiply
	}
	if l.Stored() {
		return 100 + float64(l.set.Len())*(2+0.1*float64(entries/l.copies))
	}
	return l.costs.Evaluate
}

// EntryCost estimates the nanoseconds for each entry that [Local.Row] gives.
// It is +Inf where Row is not available.
func (l *Local) EntryCost() float64 {
	switch {
	case l.Stored() && l.rotated:
		return 2 * float64(l.set.Widest)
	case l.Stored():
		return 1
	case l.rotated:
		return math.Inf(1)
	}
	if l.rowsFromGram() {
		return 8
	}
	return 1 + l.implied.rows.reading/float64(l.set.Len())
}

// FirstRowCost estimates the nanoseconds of the first [Local.Row] at an anchor, beyond its entries'.
func (l *Local) FirstRowCost() float64 {
	if !l.rowsFromGram() {
		return 0
	}
	return l.implied.rows.view.GramCost(0, 0)
}

func (l *Local) rowsFromGram() bool { return l.ByRuns() && l.implied.rows.separable }

// Multiply sets dst to the Hessian times the vector that is v at the coordinates at.
func (l *Local) Multiply(dst []float64, at []int32, v []float64) {
	at, v = l.pushSparse(at, v)
	l.multiply(dst, at, v)
	l.pull(dst, 0)
}

// Row sets dst to the Hessian's entries in row c, at the coordinates among.
// Unless [Local.Whole], they must all have c's output.
func (l *Local) Row(dst []float64, c int32, among []int32) {
	if !l.rotated {
		l.row(dst, c, among)
		return
	}
	at, v := l.pushSparse([]int32{c}, []float64{1})
	l.multiply(l.full, at, v)
	l.pull(l.full, 0)
	for i, other := range among {
		dst[i] = l.full[other]
	}
}

// Begin starts a sweep of coordinate descent.
func (l *Local) Begin() { l.begin() }

// ChangeAt returns how far the sweep has moved the gradient of a term with one coordinate.
func (l *Local) ChangeAt(c int32) float64 { return l.change(c) }

// ShiftAt moves a term with one coordinate.
func (l *Local) ShiftAt(c int32, delta float64) { l.shift(c, delta) }

// Change sets dst to how far the sweep has moved a term's gradient.
func (l *Local) Change(dst []float64, t *blocks.Term) {
	for i := range dst {
		dst[i] = l.change(t.Lo + int32(i))
	}
	if t.Basis != nil {
		t.Basis.Pull(dst)
	}
}

// Shift moves a term by delta.
func (l *Local) Shift(t *blocks.Term, delta []float64) {
	if t.Basis != nil {
		l.values = append(l.values[:0], delta...)
		delta = l.values
		t.Basis.Push(delta)
	}
	for i, d := range delta {
		if d != 0 {
			l.shift(t.Lo+int32(i), d)
		}
	}
}

// Finish ends a sweep that has moved by v at the coordinates at, and sets dst
// as Multiply would.
func (l *Local) Finish(dst []float64, at []int32, v []float64) {
	at, v = l.pushSparse(at, v)
	l.finish(dst, at, v)
	l.pull(dst, 0)
}

// push returns x in the source's coordinates.
func (l *Local) push(x []float64) []float64 {
	if !l.rotated {
		return x
	}
	l.full = append(l.full[:0], x...)
	l.pushInPlace()
	return l.full
}

func (l *Local) pushInPlace() {
	for i := range l.set.Terms {
		if t := &l.set.Terms[i]; t.Basis != nil && !blocks.IsZero(l.full[t.Lo:t.Hi]) {
			t.Basis.Push(l.full[t.Lo:t.Hi])
		}
	}
}

func (l *Local) pushSparse(at []int32, v []float64) ([]int32, []float64) {
	if !l.rotated {
		return at, v
	}
	l.full = Resize(l.full, l.set.Len())
	clear(l.full)
	for i, c := range at {
		l.full[c] += v[i]
	}
	l.pushInPlace()
	l.at, l.values = Nonzero(l.at, l.values, l.full)
	return l.at, l.values
}

// pull turns a gradient into the set's coordinates, for the terms from first on.
func (l *Local) pull(gradient []float64, first int) {
	for i := first; l.rotated && i < len(l.set.Terms); i++ {
		if t := &l.set.Terms[i]; t.Basis != nil {
			t.Basis.Pull(gradient[t.Lo:t.Hi])
		}
	}
}

// Nonzero overwrites at and values with the places and values of x's nonzero entries.
func Nonzero(at []int32, values, x []float64) ([]int32, []float64) {
	at, values = at[:0], values[:0]
	for c, value := range x {
		if value != 0 {
			at, values = append(at, int32(c)), append(values, value)
		}
	}
	return at, values
}
