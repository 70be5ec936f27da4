package glmpath_test

import (
	"math"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

func readings(path *glmpath.Path) (passes float64) {
	for _, s := range path.Solutions {
		passes += s.Screening.Passes
	}
	return passes
}

// Near the end of such a path most columns pass the strong rule, and hardly any enter.
func TestSquarePathsKeepTheirWorkDown(t *testing.T) {
	_, work := mustCount(t, manySignals(family.Binomial{}, 900, 900, 0.2), glmpath.Options{})
	if work.Admissions > 1450 {
		t.Errorf("%d columns are admitted, want at most 1450", work.Admissions)
	}
	if 10*work.Products > work.Iterations {
		t.Errorf("%d of %d iterations read the Hessian, though its factor is exact", work.Products, work.Iterations)
	}
}

// A rule of the user's reads the columns themselves, and so shows what the sketch must lead to.
func TestSketchSavesReadingsAndChangesNothing(t *testing.T) {
	prob := manySignals(family.Gaussian{}, 100, 3000, 0.2)
	prob.Penalty = penalty.MCP{}
	factors := make([]float64, 3000)
	for j := range factors {
		factors[j] = 0.8 + float64(j%5)/10
	}
	for _, prob.PenaltyFactor = range [][]float64{nil, factors} {
		got, want := mustFit(t, prob, glmpath.Options{}), mustFit(t, prob, glmpath.Options{Screen: screen.None})
		if passes := readings(got); passes > 14 && kernel.QuickBytes() {
			t.Errorf("X is read %.1f times, want at most 14", passes)
		}
		for k, s := range got.Solutions {
			if math.Abs(s.Explained-want.Solutions[k].Explained) > 1e-9 {
				t.Fatalf("at λ = %g it explains %g, want %g", s.Lambda, s.Explained, want.Solutions[k].Explained)
			}
		}
	}
}
