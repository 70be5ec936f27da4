package matrix_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/matrix"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v; want one with %q", err, want)
	}
}

func wantMatrix(t *testing.T, got, want mat.Matrix) {
	t.Helper()
	if !mat.Equal(got, want) {
		t.Errorf("got\n%v\nwant\n%v", mat.Formatted(got), mat.Formatted(want))
	}
}

func fixture(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	check(t, err)
	return string(data)
}

// save writes a file whose name says nothing of its format.
func save(t *testing.T, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x")
	check(t, os.WriteFile(path, []byte(contents), 0o666))
	return path
}

func open(t *testing.T, path string, opts ...matrix.Option) *matrix.File {
	t.Helper()
	f, err := matrix.Open(path, opts...)
	check(t, err)
	t.Cleanup(func() { check(t, f.Close()) })
	return f
}

func gzipped(contents string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write([]byte(contents))
	w.Close()
	return b.String()
}

// array spells a .npy file with a header of 128 bytes.
func array[T float64 | float32 | int8 | int64](descr, fortran, shape string, values ...T) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }", descr, fortran, shape)
	data, _ := binary.Append(fmt.Appendf(nil, "\x93NUMPY\x01\x00\x76\x00%-117s\n", header), binary.LittleEndian, values)
	return string(data)
}
