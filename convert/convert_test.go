package convert_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/convert"
	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/parquet"
	"github.com/lariat-stats/lariat/matrix"
)

const fixtures = "../matrix/testdata/"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, contents string) string {
	path := filepath.Join(t.TempDir(), "source")
	check(t, os.WriteFile(path, []byte(contents), 0o666))
	return path
}

func open(t *testing.T, path string) *matrix.File {
	t.Helper()
	f, err := matrix.Open(path)
	check(t, err)
	t.Cleanup(func() { f.Close() })
	return f
}

func wantConverted(t *testing.T, src string, opts convert.Options, want mat.Matrix, names []string) {
	t.Helper()
	dst := filepath.Join(t.TempDir(), "x.npy")
	check(t, convert.File(t.Context(), dst, src, opts))
	if got := open(t, dst); !got.Mapped() || !mat.Equal(got, want) || !slices.Equal(got.Names(), names) {
		t.Errorf("%s as %v: mapped is %t, the names are %q, and the values\n%v", src, opts.Type, got.Mapped(), got.Names(), mat.Formatted(got))
	}
}

func TestTable(t *testing.T) {
	src, want := save(t, "id;größe;y;smokes\na;-128;1;true\n7;127;;false\n"), mat.NewDense(2, 2, []float64{-128, 1, 127, 0})
	for _, as := range []convert.Type{convert.Float64, convert.Float32, convert.Int8} {
		wantConverted(t, src, convert.Options{Type: as, Drop: []string{"y", "id"}}, want, []string{"größe", "smokes"})
	}
	opts := convert.Options{Type: convert.Float32, Read: []dataframe.Option{dataframe.NoHeader()}}
	wantConverted(t, save(t, "0.1,2\n"), opts, mat.NewDense(1, 2, []float64{float64(float32(0.1)), 2}), []string{"V1", "V2"})
}

// pyarrow wrote the file: an int8 and a float64 column, in two row groups.
func TestParquet(t *testing.T) {
	wantConverted(t, "testdata/numbers.parquet", convert.Options{}, mat.NewDense(3, 2, []float64{1, 0.5, 2, -3, 0, 9}), []string{"a", "b"})
}

func TestArrays(t *testing.T) {
	paths, _ := filepath.Glob(fixtures + "*.npy")
	if len(paths) == 0 {
		t.Fatal("no arrays")
	}
	for _, path := range paths {
		want := open(t, path)
		wantConverted(t, path, convert.Options{Type: convert.Float32}, want, want.Names())
	}
}

func TestTheBytesAreNumPys(t *testing.T) {
	for as, pair := range map[convert.Type][2]string{convert.Float64: {"rows", "f8"}, convert.Float32: {"rows", "f4"}, convert.Int8: {"i8", "i1"}} {
		dst := filepath.Join(t.TempDir(), "x.npy")
		check(t, convert.File(t.Context(), dst, fixtures+pair[0]+".npy", convert.Options{Type: as}))
		got, _ := os.ReadFile(dst)
		if want, err := os.ReadFile(fixtures + pair[1] + ".npy"); err != nil || !slices.Equal(got, want) {
			t.Errorf("%v: got %q; want %q", as, got, want)
		}
	}
}

// wantRefusal checks the error, and that the output and its folder are as they were.
func wantRefusal(t *testing.T, want string, write func(dst string) error) {
	t.Helper()
	dst := save(t, "as it was")
	if err := write(dst); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v; want one with %q", err, want)
	}
	kept, _ := os.ReadFile(dst)
	if files, _ := os.ReadDir(filepath.Dir(dst)); len(files) != 1 || string(kept) != "as it was" {
		t.Errorf("%q: the folder has %v, and the output %q", want, files, kept)
	}
}

func TestFileRefuses(t *testing.T) {
	int8s, float32s := convert.Options{Type: convert.Int8}, convert.Options{Type: convert.Float32}
	rows, err := os.ReadFile(fixtures + "rows.npy")
	check(t, err)
	for want, c := range map[string]struct {
		src  string
		opts convert.Options
	}{
		`row 2, column "b" is 128, and int8`: {save(t, "a,b\n1,2\n3,128\n"), int8s},
		`row 1, column "a" is 0.5`:           {save(t, "a,b\n0.5,2\n"), int8s},
		`row 1, column "b" is 1e+39`:         {save(t, "a,b\n1,1e39\n"), float32s},
		`row 1, column "b" is 1e-50`:         {save(t, "a,b\n1,1e-50\n"), float32s},
		`row 2, column "a" is missing`:       {src: save(t, "a,b\n1,2\nNA,3\n")},
		`row 1, column "b" is infinite`:      {src: save(t, "a,b\n1,Inf\n")},
		`column "a" is of kind text`:         {src: save(t, "a,b\nx,2\ny,3\n")},
		`did you mean "weight"`:              {save(t, "a,weight\n1,2\n"), convert.Options{Drop: []string{"wieght"}}},
		"no columns":                         {save(t, "a,b\n1,2\n"), convert.Options{Drop: []string{"a", "b"}}},
		"no rows":                            {src: save(t, "a,b\n")},
		"rows.npy: row 1, column 1 is 0.25":  {fixtures + "rows.npy", int8s},
		"f8.npy: row 1, column 1 is 0.25":    {fixtures + "f8.npy", int8s},
		"only a table's columns":             {fixtures + "f8.npy", convert.Options{Drop: []string{"a"}}},
		"cut short":                          {src: save(t, string(rows[:len(rows)-1]))},
		"absent":                             {src: "absent"},
		"Type(3) is not a type":              {fixtures + "f8.npy", convert.Options{Type: 3}},
	} {
		wantRefusal(t, want, func(dst string) error { return convert.File(t.Context(), dst, c.src, c.opts) })
	}
	wantRefusal(t, "both the source and the output", func(dst string) error { return convert.File(t.Context(), dst, dst, convert.Options{}) })
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	wantRefusal(t, "canceled", func(dst string) error { return convert.File(ctx, dst, fixtures+"rows.npy", convert.Options{}) })
}

func TestRowsRefuses(t *testing.T) {
	pair := mat.NewDense(2, 2, nil)
	for want, c := range map[string]struct {
		names []string
		last  mat.Matrix
		err   error
	}{
		"the block from row 3 has 3 columns": {last: mat.NewDense(1, 3, nil)},
		"row 3, column 2 is missing":         {last: mat.NewDense(1, 2, []float64{1, math.NaN()})},
		"there are 1 names":                  {names: []string{"a"}},
		"the name of column 2":               {names: []string{"a", strings.Repeat("b", 1025)}},
		"a block is nil":                     {},
		"the caller's":                       {err: errors.New("the caller's")},
	} {
		wantRefusal(t, want, func(dst string) error {
			return convert.Rows(t.Context(), dst, convert.Float64, c.names, func(yield func(mat.Matrix, error) bool) {
				_ = yield(pair, nil) && yield(c.last, c.err)
			})
		})
	}
}

func TestRowsInBoundedMemory(t *testing.T) {
	const blocks, n, p = 14, 1001, 1000 // 112 MB
	data, dst := make([]float64, n*p), filepath.Join(t.TempDir(), "x.npy")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	check(t, convert.Rows(t.Context(), dst, convert.Float64, nil, func(yield func(mat.Matrix, error) bool) {
		for b := range blocks {
			for k := range data {
				data[k] = float64((b*n+k%n)*p + k/n)
			}
			if !yield(matrix.ColMajor(n, p, data)) {
				return
			}
		}
	}))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 68<<20 {
		t.Errorf("allocated %d bytes", used)
	}
	x := open(t, dst)
	for k := blocks*n*p - 1; k >= 0; k -= 997 {
		if got := x.At(k/p, k%p); got != float64(k) {
			t.Fatalf("entry %d is %g", k, got)
		}
	}
}
