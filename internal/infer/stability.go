package infer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/storage"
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
	Warnings         []string
}

// Bound limits the expected number of false selections among the terms of at
// least the given frequency (Shah and Samworth 2013, Theorem 1). A false one is
// a term that a half selects no more often than a draw at random would. There is
// no bound, and so NaN, at a frequency of 1/2 or less.
func (s *Stability) Bound(frequency float64) float64 {
	if frequency <= 0.5 {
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
	units := newUnits(prob, opts.Cluster)
	if len(units.rows) < 4 {
		return nil, badField("X", "it has %d rows or groups of positive weight; stability selection needs at least 4", len(units.rows))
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
	warn := func(count int, format string, args ...any) {
		if count > 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%d of the %d halves ", count, len(halves))+fmt.Sprintf(format, args...))
		}
	}
	warn(failed, "could not be fitted, and count as selecting nothing: %v", cause)
	warn(unconverged, "did not converge; raise the iteration limit or the tolerance")
	warn(dense, "had too many terms at the first λ, as under ridge, and took those with the largest standardised coefficients")
	return nil
}

// A selector picks the first terms to enter a path.
type selector struct {
	termOf   []int
	competes []bool
	size     int
	path     glmpath.Options
}

func newSelector(prob glmpath.Problem, opts StabilityOptions) (*Stability, *selector, error) {
	terms := slices.Max(opts.TermOf) + 1
	s := &Stability{Frequency: make([]float64, terms), Competes: make([]bool, terms), Size: opts.Size}
	widths, unpenalised := make([]int, terms), 0
	for j, term := range opts.TermOf {
		switch factor := factorOf(prob, j); {
		case factor == 0:
			unpenalised++
			s.Frequency[term] = 1
		case !math.IsInf(factor, 1):
			widths[term]++
		}
	}
	for term, width := range widths {
		if s.Frequency[term] == 1 {
			unpenalised, widths[term] = unpenalised+width, 0
		} else if s.Competes[term] = width > 0; width > 0 {
			s.Candidates++
		}
	}
	if s.Size == 0 {
		s.Size = max(1, int(math.Sqrt((2*opts.Cutoff-1)*float64(s.Candidates)+1e-9)))
	}
	switch {
	case s.Candidates < 2:
		return nil, nil, badField("X", "stability selection needs at least two penalised terms to choose between, and there are %d", s.Candidates)
	case s.Size < 0 || s.Size >= s.Candidates:
		return nil, nil, badField("Size", "it is %d; give from 1 to %d, which is one fewer than the penalised terms", s.Size, s.Candidates-1)
	}
	sel := &selector{termOf: opts.TermOf, competes: s.Competes, size: s.Size, path: opts.Path}
	// A model with more columns than the widest terms have must have too many terms.
	sel.path.MaxNonzero, sel.path.Relax, sel.path.Threads, sel.path.Progress = unpenalised, false, 1, nil
	for _, width := range slices.Sorted(slices.Values(widths))[terms-s.Size:] {
		sel.path.MaxNonzero += width
	}
	return s, sel, nil
}

// A selection is what one half chose.
type selection struct {
	terms              []int
	unconverged, dense bool
	err                error
}

func (s *selector) run(ctx context.Context, prob glmpath.Problem) (chosen selection) {
	path, err := glmpath.Fit(ctx, prob, s.path)
	if err != nil {
		return selection{err: err}
	}
	s.take(&chosen, path)
	if len(chosen.terms) == s.size || path.Stop != glmpath.TooLarge {
		return chosen
	}
	// Several terms entered at once, in the model that the path left out.
	const gridRatio = 0.9
	next, solved := s.path, len(path.Solutions)
	switch {
	case len(next.Lambda) > 0:
		next.Lambda = slices.Sorted(slices.Values(next.Lambda))[len(next.Lambda)-1-solved:][:1]
	case solved == 0:
		next.Lambda = []float64{path.LambdaMax}
	case solved == 1:
		next.Lambda = []float64{gridRatio * path.Solutions[0].Lambda}
	default:
		next.Lambda = []float64{path.Solutions[solved-1].Lambda * path.Solutions[1].Lambda / path.Solutions[0].Lambda}
	}
	next.MaxNonzero, chosen.dense = 0, solved == 0
	if path, err = glmpath.Fit(ctx, prob, next); err != nil {
		return selection{err: err}
	}
	s.take(&chosen, path)
	return chosen
}

// take adds terms in order of entry, and those that enter together in order of size.
func (s *selector) take(chosen *selection, path *glmpath.Path) {
	for _, solution := range path.Solutions {
		if len(chosen.terms) == s.size {
			return
		}
		chosen.unconverged = chosen.unconverged || !solution.Converged
		size := make(map[int]float64)
		for i, j := range solution.Support {
			if term := s.termOf[j]; s.competes[term] && !slices.Contains(chosen.terms, term) {
				for _, slopes := range solution.Slopes {
					size[term] = math.Hypot(size[term], slopes[i]*path.Scale[j])
				}
			}
		}
		entering := slices.SortedFunc(maps.Keys(size), func(a, b int) int { return cmp.Or(cmp.Compare(size[b], size[a]), a-b) })
		chosen.terms = append(chosen.terms, entering[:min(len(entering), s.size-len(chosen.terms))]...)
	}
}
