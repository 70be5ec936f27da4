package infer

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/penalty"
)

// StabilityOptions apply to [Stabilise]. None has a default here, except Size.
type StabilityOptions struct {
	// TermOf gives each column's term, from 0.
	TermOf []int
	// Cluster gives each row's cluster, whose rows stay in one half; it may be nil.
	Cluster []int
	Pairs   int
	// Size is how many terms each half selects. If it is 0, it is the most that
	// keeps the bound at Cutoff within one false selection.
	Size   int
	Cutoff float64
	Seed   uint64
	// Path applies to each half, apart from Threads and Progress, which apply to the whole.
	Path glmpath.Options
}

// Stability holds how often each term was selected.
type Stability struct {
	// Frequency is 1 for an unpenalised term and 0 for an excluded one.
	Frequency []float64
	// Competes says which terms are neither. Candidates counts them.
	Competes         []bool
	Candidates, Size int
	// Penalty is the one that the halves used.
	Penalty  penalty.Penalty
	Warnings []string

	unbounded bool // whether that penalty favours some terms for their width alone
}

// Bound limits the expected number of false selections among the terms of at least
// the frequency τ (Shah and Samworth 2013, Theorem 1). If each half selects q of p,
//
//	bound = q² / ((2τ − 1)·p).
//
// A false term is one that a half selects no more often than a draw at random would.
// There is no bound, and so NaN, at a frequency of 1/2 or less, or if terms without
// effect have very uneven chances.
func (s *Stability) Bound(frequency float64) float64 {
	if frequency <= 0.5 || s.unbounded {
		return math.NaN()
	}
	return float64(s.Size*s.Size) / (float64(s.Candidates) * (2*frequency - 1))
}

// Stabilise splits the rows into halves again and again, and counts how often
// each term is among the first to enter a half's path. A half is the whole
// problem with zero weights on the other rows, so X is not copied.
func Stabilise(ctx context.Context, prob glmpath.Problem, opts StabilityOptions) (*Stability, error) {
	return storage.Guard(prob.X, func() (*Stability, error) { return countSelections(ctx, prob, opts) })
}

// countSelections is [Stabilise] on a matrix that is safe to read. The two halves of
// a pair draw the same split from their own generator, so that they are complementary
// whichever threads run them.
func countSelections(ctx context.Context, prob glmpath.Problem, opts StabilityOptions) (*Stability, error) {
	if prob.X != nil {
		prob.X = storage.Matrix(storage.Of(prob.X)) // so that any copy is made once
	}
	if err := validate(ctx, &prob, opts.Path.Threads); err != nil {
		return nil, err
	}
	s, sel, err := newSelector(prob, opts)
	if err != nil {
		return nil, err
	}
	s.Penalty = prob.Penalty
	if sel.isUneven() {
		s.selectWholeTerms(ctx, prob, opts)
		prob.Penalty = s.Penalty
	}
	units := newUnits(prob, opts.Cluster)
	if len(units.rows) < 4 {
		return nil, badField("X", "it has %d rows or groups of positive weight; "+
			"stability selection needs at least 4", len(units.rows))
	}
	halves := make([]selection, 2*opts.Pairs)
	err = runTasks(ctx, opts.Path.Threads, len(halves), opts.Path.Progress, func(task int) error {
		half := prob
		half.Weights = units.half(rand.New(rand.NewPCG(opts.Seed, uint64(task/2))), task%2)
		halves[task] = sel.run(ctx, half)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, s.tally(halves)
}

// tally turns the halves' selections into frequencies, and their troubles into
// warnings. It fails only if every half did.
func (s *Stability) tally(halves []selection) error {
	counts := make([]int, len(s.Frequency))
	var failed, unconverged, dense int
	var cause error
	for _, h := range halves {
		for _, term := range h.terms {
			counts[term]++
		}
		switch {
		case h.err != nil:
			failed, cause = failed+1, cmp.Or(cause, h.err)
		case h.unconverged:
			unconverged++
		case h.dense:
			dense++
		}
	}
	if failed == len(halves) {
		return cause
	}
	for term, count := range counts {
		if s.Competes[term] {
			s.Frequency[term] = float64(count) / float64(len(halves))
		}
	}
	warn := func(count int, what string) {
		if count > 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%d of the %d halves %s", count, len(halves), what))
		}
	}
	warn(failed, fmt.Sprint("could not be fitted, and count as selecting nothing: ", cause))
	warn(unconverged, "did not converge; raise the iteration limit or the tolerance")
	warn(dense, "had too many terms at the first λ, as under ridge, "+
		"and took those with the largest standardised coefficients")
	return nil
}

// selectWholeTerms finds a penalty under which a term of many columns is no likelier
// to enter by chance than a term of one. Under the lasso, a factor has a chance for
// each level, and so is among the first in nearly every half. The group lasso weighs
// a term's χ² against its degrees of freedom.
//
// If the penalty has no such counterpart, or the problem does not admit it, the
// penalty stays and the bound is withdrawn.
func (s *Stability) selectWholeTerms(ctx context.Context, prob glmpath.Problem, opts StabilityOptions) {
	resolved := penalty.Resolve(prob.Penalty)
	d := penalty.Describe(resolved)
	_, grouped := resolved.(penalty.Grouped)
	switch mixture := d.FormOf == nil && d.Form.Proximal == nil; {
	case mixture && grouped && d.Form.L1 == 0:
		return
	case mixture && !grouped && d.Form.Concavity() == 0:
		selecting := d.Form.L1 + d.Form.Norm
		prob.Penalty = penalty.GroupElasticNet{Of: opts.TermOf, Alpha: selecting / (selecting + d.Form.Ridge)}
		if validate(ctx, &prob, opts.Path.Threads) == nil {
			s.Penalty = prob.Penalty
			return
		}
	}
	s.unbounded = true
	s.Warnings = append(s.Warnings, "there is no bound on false selections, because this penalty favours terms "+
		"of many columns, such as a factor of many levels; use the group lasso, with one penalty factor for "+
		"each term and no limits on its coefficients")
}
