package claims_test

import (
	"errors"
	"fmt"

	"github.com/lariat-stats/lariat/internal/base/claims"
)

func Example() {
	var report claims.Report
	report.Check("Even", "at 2", func() error { return nil })
	report.Check("Even", "at 3", func() error { return errors.New("1 is left over") })
	report.Check("Even", "at 5", func() error { return errors.New("1 is left over") })
	report.Check("Defined", "at 0", func() error { panic("no value") })
	fmt.Println(report.Err("false claims:"))
	// Output:
	// false claims:
	// Even: at 3: 1 is left over
	// Defined: at 0: panic: no value
}
