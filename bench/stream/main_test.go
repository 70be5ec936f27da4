package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat"
)

func TestEveryFormatRecoversTheSlopesInOnePass(t *testing.T) {
	w := workload{rows: 12_000, columns: 4}
	for _, format := range []string{"parquet", "csv", "none"} {
		data := []lariat.Shard{{Chunks: w.frames}}
		if path := filepath.Join(t.TempDir(), "rows."+format); format != "none" {
			if err := w.write(path); err != nil {
				t.Fatal(err)
			}
			data = lariat.Files([]string{path})
		}
		var out strings.Builder
		// The memory of a test's process is not the benchmark's, so only the report is judged.
		err := measure(t.Context(), w, data, &out)
		_, rest, _ := strings.Cut(out.String(), "passes")
		var passes int
		var worst float64
		if _, scan := fmt.Sscanf(rest, "%d\nslope error %g", &passes, &worst); scan != nil || passes != 1 || worst > 0.05 {
			t.Errorf("%s: error %v, and the report:\n%s", format, err, &out)
		}
	}
}
