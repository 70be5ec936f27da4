package validation_test

import (
	"context"
	"fmt"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
)

// A threshold is chosen out of fold, and then judged on rows that played no part.
func Example() {
	ctx := context.Background()
	res := must(lariat.Model{Formula: "outcome ~ x1 + x2 + x3"}.CV(ctx, train(), cv.Options{Folds: 3}))
	threshold := must(must(res.Validate(ctx, nil)).ThresholdForRecall(0.9))
	fmt.Println(threshold.Reason)

	res = must(res.WithThreshold(threshold))
	fmt.Println(must(must(res.Validate(ctx, test())).Confusion()).Names())
	// Output:
	// chosen on 90 out-of-fold rows for a recall of 0.9
	// [observed predicted[no] predicted[yes] recall precision]
}
