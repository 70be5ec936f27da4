package glmpath

import (
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/solver/footprint"
)

// checkMemory refuses a fit whose vectors, which have an entry for each row and output, cannot be held.
func (f *fit) checkMemory() error {
	outputs := footprint.Outputs(f.family, f.prob.Y)
	switch err := memory.Check(footprint.Rows(f.family, f.rows, f.columns, outputs)); {
	case err == nil:
		return nil
	case f.family.Response == family.ManyClasses:
		return badField("Y", "%d classes on %d rows and %d columns %v; merge the rare classes, use fewer rows, "+
			"or if the response is a quantity choose another family", outputs, f.rows, f.columns, err)
	default:
		return badField("X", "fitting %d rows and %d columns %v; use fewer, or stream the rows", f.rows, f.columns, err)
	}
}

// checkMemory refuses a stream whose square matrices cannot be held, once c's folds are among them.
func (s *stream) checkMemory(c Chunk, fits int) error {
	folds := map[int]bool{}
	for fold := range s.folds {
		folds[fold] = true
	}
	for i := range c.Y.Len() {
		folds[c.fold(i)] = true
	}
	err := memory.Check(footprint.Stream(family.Describe(s.family), s.columns, s.outputs, len(folds), fits))
	if err != nil {
		return badField("X", "streaming %d columns %v; "+
			"use fewer columns, classes, folds or values of α, or fit a sparse or mapped matrix", s.columns, err)
	}
	return nil
}
