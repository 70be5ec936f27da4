package dataframe

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
)

// dump spells a frame as "name:kind=cell|cell" for each column.
func dump(f *Frame) string {
	var cols []string
	for _, c := range f.cols {
		cols = append(cols, fmt.Sprintf("%s:%v=%s", c.name, c.kind, strings.Join(c.cells(), "|")))
	}
	return strings.Join(cols, " ")
}

func save(t testing.TB, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write([]byte(s))
	w.Close()
	return b.String()
}

func encoded(enc encoding.Encoding, s string) string {
	out, err := enc.NewEncoder().String(s)
	if err != nil {
		panic(err)
	}
	return out
}

// smallParts makes parts and chunks tiny for the rest of the test.
func smallParts(t testing.TB, part, chunk int) {
	oldPart, oldChunk := partBytes, chunkBytes
	partBytes, chunkBytes = part, chunk
	t.Cleanup(func() { partBytes, chunkBytes = oldPart, oldChunk })
}

func wantFrame(t *testing.T, f *Frame, err error, want string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if got := dump(f); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error = %v\nwant it to contain %s", err, phrase)
		}
	}
}

// A fileCase is a file, and either its frame or phrases of its error.
type fileCase struct {
	name, file string
	opts       []Option
	want       string
	fails      []string
}

func with(opts ...Option) []Option    { return opts }
func says(phrases ...string) []string { return phrases }

// runCases reads each file whole, and then in parts of a few bytes.
func runCases(t *testing.T, cases []fileCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			path := save(t, c.file)
			for _, size := range []int{partBytes, 7} {
				smallParts(t, size, chunkBytes)
				f, err := Read(path, c.opts...)
				if c.fails == nil {
					wantFrame(t, f, err, c.want)
					continue
				}
				if _, ok := errors.AsType[*ReadError](err); !ok {
					t.Fatalf("error = %v, want a *ReadError", err)
				}
				wantError(t, err, append(c.fails, path)...)
			}
		})
	}
}

func section(s string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(s), 0, int64(len(s)))
}
