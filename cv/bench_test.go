package cv_test

import (
	"testing"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

func BenchmarkRun(b *testing.B) {
	for name, prob := range map[string]glmpath.Problem{
		"gaussian-tall": simulate(100_000, 100, 1).gaussian(),
		"binomial-tall": simulate(5000, 57, 1).binomial(),
		"binomial-wide": simulate(38, 3000, 1).binomial(),
	} {
		prob.X = storage.Matrix(storage.Of(prob.X))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(b, prob, cv.Options{})
			}
		})
	}
}
