package matrix_test

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/matrix"
)

// The matrices of testdata/make.py.
var (
	counts   = mat.NewDense(4, 3, []float64{1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 100})
	signed   = mat.NewDense(4, 3, []float64{1, 0, 2, 0, -3, 0, 4, 0, 5, 0, -6, 100})
	quarters = mat.NewDense(4, 3, []float64{0.25, 0, 0.5, 0, -0.75, 0, 1, 0, 1.25, 0, -1.5, 25})
	pattern  = mat.NewDense(4, 3, []float64{1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 1})
	square   = mat.NewDense(3, 3, []float64{1, 2, 0, 2, 0, -3, 0, -3, 4.5})
	skew     = mat.NewDense(3, 3, []float64{0, -2, 0, 2, 0, 3, 0, -3, 0})
)

func TestOpenReadsWhatPythonWrites(t *testing.T) {
	for name, c := range map[string]struct {
		want           mat.Matrix
		mapped, sparse bool
	}{
		"f8.npy": {quarters, true, false}, "f4.npy": {quarters, true, false}, "i1.npy": {signed, true, false},
		"f2.npy": {want: quarters}, "i2.npy": {want: signed}, "i4.npy": {want: signed}, "i8.npy": {want: signed},
		"u1.npy": {want: counts}, "u2.npy": {want: counts}, "u4.npy": {want: counts}, "u8.npy": {want: counts},
		"bool.npy": {want: pattern}, "rows.npy": {want: quarters}, "big-endian.npy": {want: quarters}, "named.npy": {want: quarters},
		"version2.npy": {quarters, true, false}, "version3.npy": {quarters, true, false}, "vector.npy": {quarters.ColView(2), true, false},
		"coordinate.mtx": {quarters, false, true}, "integer.mtx": {signed, false, true}, "pattern.mtx": {pattern, false, true},
		"symmetric.mtx": {square, false, true}, "skew-symmetric.mtx": {skew, false, true},
		"array.mtx": {want: quarters}, "symmetric-array.mtx": {want: square}, "skew-symmetric-array.mtx": {want: skew},
		"from0.svm": {quarters, false, true}, "from1.svm": {quarters, false, true},
	} {
		t.Run(name, func(t *testing.T) {
			f := open(t, filepath.Join("testdata", name))
			wantMatrix(t, f, c.want)
			wantMatrix(t, f.T(), c.want.T())
			if sparse := columns.IsSparse(storage.Of(f)); f.Mapped() != c.mapped || sparse != c.sparse {
				t.Errorf("mapped %t and sparse %t; want %t and %t", f.Mapped(), sparse, c.mapped, c.sparse)
			}
			wantMatrix(t, open(t, save(t, gzipped(fixture(t, name)))), c.want)
		})
	}
}

func TestNamesAndLabels(t *testing.T) {
	if got := open(t, "testdata/named.npy").Names(); !slices.Equal(got, []string{"age", "größe", "rs123"}) {
		t.Errorf("the names are %q", got)
	}
	if got := open(t, "testdata/from0.svm").Labels(); !slices.Equal(got, []float64{1, -1, 1, 2.5}) {
		t.Errorf("the labels are %v", got)
	}
	if f := open(t, save(t, fixture(t, "f8.npy")+fixture(t, "vector.npy"))); f.Names() != nil || f.Labels() != nil {
		t.Errorf("a second array of numbers gave names %q and labels %v", f.Names(), f.Labels())
	}
}

func TestMinColumns(t *testing.T) {
	path := save(t, "1 2:5\n0\n")
	wantMatrix(t, open(t, path, matrix.MinColumns(3)), mat.NewDense(2, 3, []float64{0, 5, 0, 0, 0, 0}))
	wantMatrix(t, open(t, path, matrix.MinColumns(1)), mat.NewDense(2, 2, []float64{0, 5, 0, 0}))
	_, err := matrix.Open(path, matrix.MinColumns(-1))
	wantError(t, err, "MinColumns is -1")
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	for _, name := range []string{"coordinate.mtx", "array.mtx", "from0.svm"} {
		text := fixture(t, name)
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		check(t, err)
		for form, variant := range map[string]string{
			"BOM": "\ufeff" + text, "UTF-16": wide, "upper case": strings.ToUpper(text), "no last line end": strings.TrimSpace(text),
			"CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"),
			"padded": "\n" + strings.NewReplacer("\n", " \n\n ", " ", "\t ").Replace(text),
		} {
			t.Run(name+" "+form, func(t *testing.T) { wantMatrix(t, open(t, save(t, variant)), quarters) })
		}
	}
}

const coordinates = "%%MatrixMarket matrix coordinate real general\n"

func TestEntriesInAnyOrder(t *testing.T) {
	want := mat.NewDense(2, 2, []float64{3, 0, 4, 15})
	wantMatrix(t, open(t, save(t, coordinates+"2 2 4\n2 2 1.5D+1\n2 1 4\n1 1 1\n1 1 2\n")), want)
	wantMatrix(t, open(t, save(t, "+1 1:3\n-1 2:15 1:4 # a note\n")), want)
}

func TestRowMajorArrayOfSeveralBands(t *testing.T) {
	values := make([]float64, 700*201)
	for k := range values {
		values[k] = float64(k)
	}
	if !mat.Equal(open(t, save(t, array("'<f8'", "False", "700, 201", values...))), mat.NewDense(700, 201, values)) {
		t.Error("the values differ")
	}
}

func TestHalfPrecisionExtremes(t *testing.T) {
	f := open(t, save(t, array[int8]("'<f2'", "True", "4,", 1, 0, -1, 0x7b, 0, -4, 0, 0x7e)))
	if got := mat.Col(nil, 0, f); got[0] != 0x1p-24 || got[1] != 65504 || !math.IsInf(got[2], -1) || !math.IsNaN(got[3]) {
		t.Errorf("got %v", got)
	}
}

func TestOpenRefusesAtOnce(t *testing.T) {
	symmetric := strings.Replace(coordinates, "general", "symmetric", 1)
	for _, c := range []struct{ contents, want string }{
		{"", "is empty"},
		{"a,b\n1,2\n", "lariat convert"},
		{"1 2 3\n4 5 6\n", "lariat convert"},
		{"1\n2\n", "lariat convert"},
		{"PAR1\x15", "lariat convert"},
		{"PK\x03\x04", ".npz"},
		{"BZh91AY", "unpack it"},
		{"\x93NUMPY\x04\x00", "format 1, 2 or 3"},
		{"\x93NUMPY\x02\x00\xff\xff\xff\xff", "the limit is 65536"},
		{"\x93NUMPY\x01\x00\x02\x00{}", "does not give a type"},
		{array[int8]("'<f8'", "False", "10000, 10000"), "need 800000128 bytes"},
		{array[int8]("'<f8'", "True", "2000000000, 2000000000"), "more than any file holds"},
		{array[int8]("'<f8'", "True", "3000000000, 1"), "the limit is 2147483647"},
		{gzipped(array[int8]("'<f8'", "True", "100000, 100000")), "over 200 times"},
		{array[int8]("'<f8'", "True", "0, 3"), "is empty"},
		{array[int8]("'|i1'", "True", "1, 1, 1", 1), "3 dimensions"},
		{array[int8]("'|i1'", "True", "1, 1", 1, 2), "longer than its header"},
		{array[int8]("'<c16'", "True", "1, 1"), "complex128"},
		{array[int8]("'|O'", "True", "1, 1"), "object"},
		{array[int8]("[('a', '<f8')]", "True", "1,"), "records"},
		{array[int64]("'<i8'", "False", "2, 2", 0, 0, 1<<53+1, 0), "row 2, column 1 has more digits"},
		{fixture(t, "f8.npy") + array[int64]("'<U2'", "False", "1,", 'a'), "1 names follow a matrix of 3 columns"},
		{"%%MatrixMarket vector coordinate real general\n", "line 1: the banner"},
		{"%%MatrixMarket matrix coordinate complex general\n", `the type is "complex"`},
		{"%%MatrixMarket matrix array real odd\n", `the symmetry is "odd"`},
		{"%%MatrixMarket matrix array real general\n100000 100000\n", "cannot fit"},
		{coordinates, "before the line of sizes"},
		{coordinates + "2 2\n", "line 2: there are 2 sizes"},
		{coordinates + "2 2 9000000000\n", "line 2"},
		{coordinates + "2 2000000000 0\n", "the limit for a file of this size"},
		{coordinates + "2 2 2\n1 1 1\n", "after 1 of its 2 entries"},
		{coordinates + "2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more than"},
		{coordinates + "2 2 1\r\n0 1 1\r\n", `line 3: the row is "0"`},
		{coordinates + "2 2 1\n1 3 1\n", `line 3: the column is "3"`},
		{coordinates + "2 2 1\n1 1\n", "line 3: there are 2 fields"},
		{coordinates + "2 2 1\n1 1 1,5\n", `line 3: "1,5" is not a finite number`},
		{symmetric + "2 3 0\n", "cannot be symmetric"},
		{symmetric + "2 2 2\n1 2 1\n2 1 1\n", "both sides"},
		{"1 1:2\n1 1:nan\n", `line 2: "nan"`},
		{"1 1:2\n1 7\n", `line 2: "7" is not a pair`},
		{"1 2:2 1:1 2:3\n", "index 2 occurs twice"},
		{"1 -1:2\n", `the index is "-1"`},
		{"1,2 1:2\n", "one numeric label"},
		{"1 2000000000:1\n", "the limit for a file of this size"},
	} {
		path := save(t, c.contents)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := matrix.Open(path)
		runtime.ReadMemStats(&after)
		wantError(t, err, c.want)
		wantError(t, err, path)
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
			t.Errorf("%q: allocated %d bytes", c.want, used)
		}
	}
	if _, err := matrix.Open("testdata/absent"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	_, err := matrix.Open("testdata")
	wantError(t, err, "testdata")
}

func TestEveryTruncationIsAnError(t *testing.T) {
	named := fixture(t, "named.npy")
	for _, whole := range []string{fixture(t, "i1.npy"), named, gzipped(named), gzipped(fixture(t, "from1.svm")), gzipped(fixture(t, "array.mtx"))} {
		path := save(t, whole)
		for size := len(whole) - 1; size >= 0; size-- {
			check(t, os.Truncate(path, int64(size)))
			if f, err := matrix.Open(path); err == nil {
				f.Close()
				if whole[:size] != fixture(t, "rows.npy") { // which is complete, though without names
					t.Errorf("accepted %d of %d bytes", size, len(whole))
				}
			}
		}
	}
}
