package saved

import (
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
)

// hasParameters is true of a custom family too, whose thresholds version 1 would pass over.
func hasParameters(f *modelFile) bool { return len(f.Chosen.Solution.Parameters) > 0 }

// checkParameters refuses solutions whose own parameters do not suit the family. Those of a
// family that is absent need only be alike.
func checkParameters(s *model.Spec, solutions []glmpath.Solution) error {
	count := len(s.ParameterNames())
	_, absent := s.Family.(model.AbsentFamily)
	if absent {
		count = len(solutions[0].Parameters)
	}
	unsuited := func(solution *glmpath.Solution) bool {
		_, err := family.At(s.Family, solution.Parameters)
		return len(solution.Parameters) != count || !allFinite(solution.Parameters) || err != nil && !absent
	}
	if slices.ContainsFunc(solutions, func(solution glmpath.Solution) bool {
		return unsuited(&solution) || solution.Relaxed != nil && unsuited(solution.Relaxed)
	}) {
		return damaged("a solution's thresholds or other parameters do not suit the family %s", s.FamilyName())
	}
	return nil
}
