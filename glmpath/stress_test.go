package glmpath_test

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
)

var (
	stressCount     = flag.Uint64("stress", 300, "how many random problems TestStress solves")
	stressFirst     = flag.Uint64("stress-from", 0, "the seed of the first of them")
	stressConcave   = flag.Bool("stress-concave", false, "make every penalty concave that can be")
	stressCompeting = flag.Bool("stress-competing", false, "give competing risks to every survival response that can have them")
	stressEstimated = flag.Bool("stress-estimated", false, "give every family parameters of its own, but for the robust")
)

// TestStress demands that each random problem either passes the independent
// checker or says that it did not converge, and that nearly all converge.
func TestStress(t *testing.T) {
	var failures uint64
	for seed := *stressFirst; seed < *stressFirst+*stressCount; seed++ {
		if !solveAwkward(t, seed) {
			failures++
		}
	}
	t.Logf("%d of %d problems converged at every λ that has a minimum", *stressCount-failures, *stressCount)
	if failures > *stressCount/1000 {
		t.Errorf("%d of %d problems did not converge; at most 0.1%% may fail to", failures, *stressCount)
	}
}

func TestRareProblems(t *testing.T) {
	for about, seed := range map[string]uint64{
		"a Cox fit whose risks span more than float64 does":            5445,
		"a quantile fit with a group that is wholly at its bounds":     1525,
		"an uncentred group with a shifted copy of one of its columns": 8015,
	} {
		if !solveAwkward(t, seed) {
			t.Errorf("%s did not converge", about)
		}
	}
}

// solveAwkward fails the test for an error or a false claim to have converged.
func solveAwkward(t *testing.T, seed uint64) (converged bool) {
	t.Helper()
	d := newDraw(seed)
	d.robust = robustFamily(seed)
	d.estimateIn(seed)
	p, opts := d.awkward()
	if p.Event != nil && p.Start == nil && (*stressCompeting || seed%3 == 1) {
		d.compete(&p)
	}
	about := strings.Join(d.notes, ", ")
	path, err := glmpath.Fit(context.Background(), problemOf(p), opts)
	unconverged := 0
	if err == nil {
		unconverged, err = judge(p, path, 1e-4)
	}
	if err != nil {
		t.Errorf("seed %d (%s): %v", seed, about, err)
		return false
	}
	if unconverged > 0 {
		t.Logf("seed %d (%s): %v", seed, about, path.Warnings)
	}
	// Under a concave penalty a Cox model that orders the events perfectly has no minimum, and its
	// risks leave the range of float64 on the way to the infimum. It must say so.
	unbounded := p.Event != nil && strings.Contains(fmt.Sprint(path.Warnings), "concave penalty lets")
	return unconverged == 0 || unbounded
}
