// Package frametest checks what the readers of binary formats make of a file.
package frametest

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/dataframe"
)

// Spell gives a line for each column of a table in chunks: its name, its kind, any declared
// levels, and its cells. A column whose chunks differ in more than their cells has more lines.
func Spell(chunks ...*dataframe.Frame) string {
	var heads []string
	cells := map[string][]string{}
	for _, f := range chunks {
		for _, name := range f.Names() {
			c, _ := f.Column(name) // The name is its own.
			head := name + " " + c.Kind().String()
			if c.IsOrdered() {
				head += " " + strings.Join(c.Order(), "<")
			} else if c.Order() != nil {
				head += " " + strings.Join(c.Order(), ",")
			}
			if c.IsIndex() {
				head += " index"
			}
			if !slices.Contains(heads, head) {
				heads = append(heads, head)
			}
			for i := range c.Len() {
				cells[head] = append(cells[head], c.Cell(i))
			}
		}
	}
	for j, head := range heads {
		heads[j] += ": " + strings.Join(cells[head], "|")
	}
	return strings.Join(heads, "\n")
}

// Check fails unless both Read and Scan give what [Spell] spells as want, but for tabs.
func Check(t *testing.T, path, want string, opts ...dataframe.Option) {
	t.Helper()
	whole, err := dataframe.Read(path, opts...)
	if err != nil {
		t.Error(err)
		return
	}
	var chunks []*dataframe.Frame
	for chunk, err := range dataframe.Scan(path, opts...) {
		if err != nil {
			t.Fatal(err)
		}
		chunks = append(chunks, chunk)
	}
	want = strings.TrimPrefix(strings.ReplaceAll(want, "\t", ""), "\n")
	if read, scanned := Spell(whole), Spell(chunks...); read != want || scanned != want {
		t.Errorf("%s is read as\n%s\nand scanned as\n%s\nwant\n%s", path, read, scanned, want)
	}
}

// Refused fails unless reading gives a [dataframe.ReadError] that contains want.
func Refused(t *testing.T, path, want string, opts ...dataframe.Option) {
	t.Helper()
	_, err := dataframe.Read(path, opts...)
	if _, ok := errors.AsType[*dataframe.ReadError](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: the error is %v, want %q in it", path, err, want)
	}
}

// Save writes a file that lasts as long as the test, and returns its path.
func Save(t testing.TB, file []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Load returns the contents of a file, unpacked if it is gzipped.
func Load(t testing.TB, path string) []byte {
	t.Helper()
	file, err := os.ReadFile(path)
	if unpacked, notGzip := gzip.NewReader(bytes.NewReader(file)); notGzip == nil {
		file, err = io.ReadAll(unpacked)
	}
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// Fuzz checks that any change to the files that match a pattern gives a frame or a
// [dataframe.ReadError].
func Fuzz(f *testing.F, pattern string) {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		f.Fatalf("no file matches %s", pattern)
	}
	for _, path := range paths {
		f.Add(Load(f, path))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		_, err := dataframe.Read(Save(t, file))
		if _, ok := errors.AsType[*dataframe.ReadError](err); err != nil && !ok {
			t.Errorf("%v is not a *ReadError", err)
		}
	})
}

// CheckCuts fails if a file that is cut short is read as anything but an error or the whole.
// Its first bytes are kept, without which it would be taken for text.
func CheckCuts(t *testing.T, path string) {
	t.Helper()
	file := Load(t, path)
	whole, err := dataframe.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	for size := len(file) - 1; size > 100; size -= 1 + len(file)/100 {
		f, err := dataframe.Read(Save(t, file[:size]))
		_, refused := errors.AsType[*dataframe.ReadError](err)
		if !refused && (err != nil || Spell(f) != Spell(whole)) {
			t.Errorf("%s cut to %d bytes is misread; the error is %v", path, size, err)
		}
	}
}
