package infer

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
)

// A selector picks the first terms to enter a path.
type selector struct {
	termOf []int
	widths []int // by term: its penalised columns, or 0 if it does not compete
	size   int
	path   glmpath.Options
}

// newSelector finds the terms that compete, and settles how many a half selects.
// A term with any unpenalised column is always in the model, so it does not compete.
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
		} else if width > 0 {
			s.Competes[term] = true
			s.Candidates++
		}
	}
	if s.Size == 0 {
		// The bound q²/((2τ − 1)·p) is at most 1 up to this q.
		s.Size = max(1, int(math.Sqrt((2*opts.Cutoff-1)*float64(s.Candidates)+1e-9)))
	}
	switch {
	case s.Candidates < 2:
		return nil, nil, badField("X", "stability selection needs at least two penalised terms to choose between, "+
			"and there are %d", s.Candidates)
	case s.Size < 0 || s.Size >= s.Candidates:
		return nil, nil, badField("Size", "it is %d; give from 1 to %d, which is one fewer than the penalised terms",
			s.Size, s.Candidates-1)
	}
	sel := &selector{termOf: opts.TermOf, widths: widths, size: s.Size, path: opts.Path}
	// A model with more columns than the widest terms have must have too many terms.
	sel.path.MaxNonzero, sel.path.Relax, sel.path.Threads, sel.path.Progress = unpenalised, false, 1, nil
	for _, width := range slices.Sorted(slices.Values(widths))[terms-s.Size:] {
		sel.path.MaxNonzero += width
	}
	return s, sel, nil
}

// isUneven reports whether one competing term has over twice the columns of another.
func (s *selector) isUneven() bool {
	widest := slices.Max(s.widths)
	return slices.ContainsFunc(s.widths, func(width int) bool { return width > 0 && widest > 2*width })
}

// A selection is what one half chose.
type selection struct {
	terms              []int
	unconverged, dense bool
	err                error
}

// run follows the path of one half until it has enough terms.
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
	// That model is solved alone, at the next λ of the grid, and its terms are ranked by size.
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
	path, err = glmpath.Fit(ctx, prob, next)
	if err != nil {
		return selection{err: err}
	}
	s.take(&chosen, path)
	return chosen
}

// take adds terms in order of entry. Those that enter together are ordered by the
// root mean square of their standardised coefficients.
func (s *selector) take(chosen *selection, path *glmpath.Path) {
	for _, solution := range path.Solutions {
		if len(chosen.terms) == s.size {
			return
		}
		chosen.unconverged = chosen.unconverged || !solution.Converged
		size := make(map[int]float64)
		for i, j := range solution.Support {
			term := s.termOf[j]
			if s.widths[term] > 0 && !slices.Contains(chosen.terms, term) {
				for _, slopes := range solution.Slopes {
					size[term] = math.Hypot(size[term], slopes[i]*path.Scale[j]/math.Sqrt(float64(s.widths[term])))
				}
			}
		}
		entering := slices.SortedFunc(maps.Keys(size), func(a, b int) int {
			return cmp.Or(cmp.Compare(size[b], size[a]), a-b)
		})
		chosen.terms = append(chosen.terms, entering[:min(len(entering), s.size-len(chosen.terms))]...)
	}
}
