package folds_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/folds"
)

func Example() {
	rows, patient := numeric.Sequence(6), []int{7, 7, 3, 3, 9, 9}
	plan := folds.Scheme{Folds: 3, LeaveOneOut: true}.Plan(folds.NewUnits(rows, patient), make([]int, 6))
	fmt.Println(plan.Divide(0, rows))
	// Output: [0 1 4 5] [2 3]
}

// digits writes a digit for each row's fold, a dash for none, and a space between repeats.
func digits(repeats ...[]int) string {
	return strings.NewReplacer("] [", " ", "-1", "-", " ", "", "[", "", "]", "").Replace(fmt.Sprint(repeats))
}

// The expected values were recorded from the first release.
func TestSeedsKeepTheirFolds(t *testing.T) {
	var rows, ofRow, ofGroup []int
	plain, strata, groups := make([]int, 24), make([]int, 24), make([]int, 24)
	stream := folds.Stream{Folds: 4, Seed: 5}
	for i := range 24 {
		if i != 5 {
			rows = append(rows, i)
		}
		if i%4 == 1 {
			strata[i] = 1
		}
		groups[i] = 2000 - i*i%13*300
		ofRow = append(ofRow, stream.OfRow(int64(1000+i)))
	}
	for _, label := range "abcdefghijkl" {
		ofGroup = append(ofGroup, stream.OfGroup(string(label)))
	}
	plan := func(s folds.Scheme, groupOf, stratumOf []int) string {
		return digits(s.Plan(folds.NewUnits(rows, groupOf), stratumOf).FoldOf...)
	}
	for want, got := range map[string]string{
		"02031-120322201132003311 12033-100220202113120313": plan(folds.Scheme{Folds: 4, Seed: 7, Repeats: 2}, nil, plain),
		"01122-200111002012102012 11220-100021001202210112": plan(folds.Scheme{Folds: 3, Seed: 1, Repeats: 2}, nil, strata),
		"01202-110202101202011020 02121-000121202121000012": plan(
			folds.Scheme{Folds: 3, Seed: 2, Repeats: 2}, groups, strata),

		"-0-0------00-0-0--0-----": plan(folds.Scheme{Folds: 1, Holdout: 0.3, Seed: 3}, nil, strata),
		"--0-----0--0---0--0--0--": plan(folds.Scheme{Folds: 1, Holdout: 0.3, Seed: 3}, groups, strata),
		"-------00000011111122222": plan(folds.Scheme{Folds: 3, Ordered: true}, nil, strata),
		"------------------000000": plan(folds.Scheme{Folds: 1, Holdout: 0.25, Ordered: true}, nil, strata),
		"65324-110423565324011042": plan(folds.Scheme{Folds: 7, LeaveOneOut: true}, groups, strata),
		"01010-011100-10100111010": digits(folds.NewUnits(rows, nil).Halves(strata, 9, 2)),
		"111-0-0000-11111-000000-": digits(folds.NewUnits(rows, groups).Halves(strata, 9, 2)),
		"230130122301230112303012": digits(ofRow),
		"203331033203":             digits(ofGroup),

		"[[8 18 21 6 7 19 20 1 12 14] [3 10 16 23 0 13] [4 9 17 22 2 11 15]]": fmt.Sprint(
			folds.NewUnits(rows, groups).Batches(3, 4, 1)),
	} {
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
