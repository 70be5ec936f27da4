package matfile

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

func FuzzNumPy(f *testing.F)  { fuzz(f, "*.npy") }
func FuzzMarket(f *testing.F) { fuzz(f, "*.mtx") }
func FuzzLIBSVM(f *testing.F) { fuzz(f, "*.svm") }

// millions matches a size that is allowed, but too slow to allocate at every try.
var millions = regexp.MustCompile(`[\s+]0*[1-9]\d{5,7}[\s:]`)

// fuzz checks that whatever is accepted is a sound matrix.
func fuzz(f *testing.F, pattern string) {
	seeds, _ := filepath.Glob(filepath.Join("../../../matrix/testdata", pattern))
	if len(seeds) == 0 {
		f.Fatal("no seeds")
	}
	for _, seed := range seeds {
		data, err := os.ReadFile(seed)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in, err := newInput(bytes.NewReader(data), int64(len(data)))
		if err != nil || millions.Match(data) {
			return
		}
		c, err := in.read(Options{})
		if err != nil {
			return
		}
		n, p := c.store.Dims()
		if n < 1 || p < 1 || c.names != nil && len(c.names) != p || c.labels != nil && len(c.labels) != n {
			t.Fatalf("%d by %d, with %d names and %d labels", n, p, len(c.names), len(c.labels))
		}
		for j := range min(p, 1000) {
			last := -1
			columns.NonZeros(c.store, j, func(i int, v float64) {
				if i <= last || i >= n || c.store.At(i, j) != v && !math.IsNaN(v) {
					t.Fatalf("column %d has %g in row %d, after row %d", j, v, i, last)
				}
				last = i
			})
		}
	})
}
