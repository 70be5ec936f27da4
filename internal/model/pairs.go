package model

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// A search is what a training has if its formula calls pairs().
//
// Its problem is posed on a matrix that stands for the columns of every pair. A result has only the pairs
// that entered, as ordinary terms of its schema: see [Training.Narrow].
type search struct {
	posed  glmpath.Problem
	x      *columns.Paired
	starts map[int]int // the first column in the result of each pair that has entered
}

// Posed returns the problem that is solved. Unless the formula searches for pairs, that is t.Problem.
func (t *Training) Posed() glmpath.Problem {
	if t.search == nil {
		return t.Problem
	}
	return t.search.posed
}

// RefuseSearch returns an error if the formula searches for pairs, which what is named cannot.
func (s *Spec) RefuseSearch(what, reason string) error {
	if s.Schema.Search() == nil {
		return nil
	}
	return BadOption("Formula", "%s cannot use pairs(), since %s; "+
		"find the pairs by cross-validation in memory, and then write them out, as in a:b", what, reason)
}

// posePairs poses the search that the formula asks for, if it has any pair.
func (t *Training) posePairs() error {
	asked, count := t.Schema.Search(), 0
	if asked == nil {
		return nil
	}
	for range asked.Pairs() {
		count++
	}
	if count == 0 {
		return nil
	}
	const pairBytes = 40 // of the list, and of one fit's scores
	if err := memory.Check(pairBytes * float64(count)); err != nil {
		return BadOption("Formula", "searching %d pairs %v; give pairs() fewer variables", count, err)
	}
	variables := Map(asked.Members, func(m formula.Term) columns.Variable {
		return columns.Variable{Start: m.Start, End: m.End}
	})
	pairs, end := make([]columns.Pair, 0, count), len(t.Names)
	for a, b := range asked.Pairs() {
		end += variables[a].Width() * variables[b].Width()
		pairs = append(pairs, columns.Pair{A: int32(a), B: int32(b), End: int32(end)})
	}
	if end > math.MaxInt32 {
		return BadOption("Formula", "the pairs have %d columns in all; pool rare levels, or give pairs() fewer", end)
	}
	t.search = &search{posed: t.Problem, x: columns.NewPaired(storage.Of(t.Problem.X), variables, pairs)}
	t.search.posed.X = storage.Matrix(t.search.x)
	return nil
}

// withPairs returns main with the columns of any pairs that t searches.
func (t *Training) withPairs(main mat.Matrix) mat.Matrix {
	if t.search == nil {
		return main
	}
	return storage.Matrix(columns.NewPaired(storage.Of(main), t.search.x.Variables, t.search.x.Pairs))
}

// Narrow takes a path of the posed problem to an ordinary one. It returns a training whose schema and
// problem have a term for each pair that enters, in order of entry, and the path in those columns.
// Any columns that t has already keep their places. Without a search, both are returned as they are.
func (t *Training) Narrow(path *glmpath.Path) (*Training, *glmpath.Path, error) {
	if t.search == nil {
		return t, path, nil
	}
	wider, err := t.admit(path.Solutions)
	if err != nil {
		return nil, nil, err
	}
	narrow := *path
	narrow.Solutions = Map(path.Solutions, wider.renumber)
	narrow.Scale, err = wider.scales()
	return wider, &narrow, err
}

// admit returns a training that has the pairs of some solutions.
func (t *Training) admit(solutions []glmpath.Solution) (*Training, error) {
	s, spec := *t.search, *t.Spec
	s.starts = map[int]int{}
	maps.Copy(s.starts, t.search.starts)
	var added [][2]int
	end := len(t.Names)
	for _, solution := range solutions {
		for _, run := range s.runs(solution.Support) {
			if _, known := s.starts[run.pair]; run.pair >= 0 && !known {
				s.starts[run.pair], end = end, end+s.x.Start(run.pair+1)-s.x.Start(run.pair)
				added = append(added, [2]int{int(s.x.Pairs[run.pair].A), int(s.x.Pairs[run.pair].B)})
			}
		}
	}
	var err error
	spec.Schema, err = t.Schema.WithPairs(added)
	if err != nil {
		return nil, err
	}
	wider := *t
	wider.Design, err = spec.Schema.Build(t.Frame, formula.BuildOptions{Weights: t.Weights})
	if err != nil {
		return nil, err
	}
	spec.Names, spec.ColumnMeans = spec.Schema.Names(), ColumnMeans{}
	spec.AddMeans(wider.Design, t.Problem.Y, t.rowWeights())
	wider.Spec, wider.search = &spec, &s
	// Only the posed problem can be solved, so this one has no settings for its columns.
	prob := &wider.Problem
	prob.X, prob.Names, prob.PenaltyFactor, prob.Lower, prob.Upper = Predictors(wider.Design), spec.Names, nil, nil, nil
	return &wider, nil
}

// rowWeights returns the weights of the rows apart from those of their classes, or nil for ones.
func (t *Training) rowWeights() []float64 {
	if t.Weights == "" {
		return nil
	}
	return Reserved(t.Design, t.Weights).Floats()
}

// A run is the part of a support, from lo up to hi, that is of one pair, or for −1 of the main columns.
type run struct{ pair, lo, hi int }

func (s *search) runs(support []int) []run {
	first, _ := slices.BinarySearch(support, s.x.Start(0))
	runs := []run{{-1, 0, first}}
	for lo := first; lo < len(support); lo = runs[len(runs)-1].hi {
		pair := s.x.PairOf(support[lo])
		hi, _ := slices.BinarySearch(support, s.x.Start(pair+1))
		runs = append(runs, run{pair, lo, hi})
	}
	return runs
}

// renumber takes a solution of the posed problem to t's columns, which include its pairs.
func (t *Training) renumber(solution glmpath.Solution) glmpath.Solution {
	s := t.search
	runs := s.runs(solution.Support)
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(s.starts[a.pair], s.starts[b.pair]) })
	order, support := make([]int, 0, len(solution.Support)), make([]int, 0, len(solution.Support))
	for _, r := range runs {
		shift := 0
		if r.pair >= 0 {
			shift = s.starts[r.pair] - s.x.Start(r.pair)
		}
		for at := r.lo; at < r.hi; at++ {
			order, support = append(order, at), append(support, solution.Support[at]+shift)
		}
	}
	solution.Support, solution.Columns = support, len(t.Names)
	solution.Slopes = Map(solution.Slopes, func(slopes []float64) []float64 { return numeric.Pick(slopes, order) })
	return solution
}

// scales returns the weighted standard deviation of each of the problem's columns.
func (t *Training) scales() ([]float64, error) {
	shares := slices.Clone(score.Weights(t.Family, t.Problem.Y, t.Problem.Weights))
	floats.Scale(1/floats.Sum(shares), shares)
	view := columns.NewView(storage.Of(t.Problem.X), 1)
	_, err := view.Standardise(context.Background(), shares, make([]float64, len(shares)), true, true)
	return view.SD, err
}
