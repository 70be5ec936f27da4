package glmpath_test

import (
	"context"
	"flag"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
)

var (
	stressCount = flag.Uint64("stress", 300, "how many random problems TestStress solves")
	stressFirst = flag.Uint64("stress-from", 0, "the seed of the first of them")
)

// TestStress demands that each random problem either passes the independent
// checker or says that it did not converge, and that nearly all converge.
func TestStress(t *testing.T) {
	var failures uint64
	for seed := *stressFirst; seed < *stressFirst+*stressCount; seed++ {
		d := newDraw(seed)
		p, opts := d.awkward()
		about := strings.Join(d.notes, ", ")
		path, err := glmpath.Fit(context.Background(), problemOf(p), opts)
		unconverged := 0
		if err == nil {
			unconverged, err = judge(p, path, 1e-4)
		}
		if err != nil {
			t.Errorf("seed %d (%s): %v", seed, about, err)
		}
		if unconverged > 0 {
			failures++
			t.Logf("seed %d (%s): %v", seed, about, path.Warnings)
		}
	}
	t.Logf("%d of %d problems converged at every λ", *stressCount-failures, *stressCount)
	if failures > *stressCount/1000 {
		t.Errorf("%d of %d problems did not converge; at most 0.1%% may fail to", failures, *stressCount)
	}
}
