package reference_test

import (
	"testing"

	"github.com/lariat-stats/lariat/internal/dev/oracle/reference"
)

func ExampleCases() {
	var t *testing.T // that of the calling test
	for _, c := range reference.Cases(t) {
		if c.CV == nil && len(c.Path) != len(c.Lambda) {
			t.Errorf("%s lacks a solution for some λ", c.Name)
		}
	}
}
