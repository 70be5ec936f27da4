package format_test

import (
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func TestMergeOrders(t *testing.T) {
	for given, want := range map[string]string{
		"high; low mid; mid high": "low mid high",
		"low high; low mid high":  "low mid high",
		"1 10; 2":                 "1 2 10",
		"a c; b":                  "a b c",
		"1 10 2":                  "1 10 2",
		"z a; a z":                "z a",
	} {
		var parts [][]string
		for part := range strings.SplitSeq(given, ";") {
			parts = append(parts, strings.Fields(part))
		}
		if got := strings.Join(format.MergeOrders(parts...), " "); got != want {
			t.Errorf("%s merge as %s, want %s", given, got, want)
		}
	}
}
