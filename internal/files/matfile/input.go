package matfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
	"github.com/lariat-stats/lariat/internal/files/npy"
)

// Limits on what a file may ask for. docs/large-data.md states them.
const (
	maxLoaded = 2 << 30   // bytes of memory for a .npy file that is not mapped
	maxLine   = 256 << 20 // bytes
	// freeDimension is how many rows or columns a sparse file of any size may
	// claim. Beyond it, the file must have a byte for each.
	freeDimension = 1 << 24
)

// An Input is one pass over a file, unpacked if it is gzipped.
type Input struct {
	*bufio.Reader
	// Size is the most bytes that it can yield.
	Size int64

	gzipped bool
	file    *os.File
	info    os.FileInfo // nil unless the bytes are those of a regular file
}

// OpenInput opens a file or a pipe.
func OpenInput(path string) (*Input, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	size := int64(math.MaxInt64 / gunzip.MaxRatio) // of a pipe: large, but with no overflow in its limit
	info, err := file.Stat()
	regular := err == nil && info.Mode().IsRegular()
	if regular {
		size = info.Size()
	}
	in, err := newInput(file, size)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	in.file = file
	if regular && !in.gzipped {
		in.info = info
	}
	return in, nil
}

// newInput starts a pass over r, which has at most size bytes.
func newInput(r io.Reader, size int64) (*Input, error) {
	in := &Input{Reader: bufio.NewReader(r), Size: size}
	if !in.HasPrefix(gunzip.Magic) {
		return in, nil
	}
	unpacked, err := gunzip.NewReader(in.Reader, gunzip.Limit(size), errExpands)
	return &Input{Reader: bufio.NewReader(unpacked), Size: gunzip.Limit(size), gzipped: true}, err
}

// HasPrefix reports whether the unread bytes start with prefix.
func (in *Input) HasPrefix(prefix string) bool {
	start, _ := in.Peek(len(prefix)) // The next read meets any error again.
	return string(start) == prefix
}

// Close closes the file.
func (in *Input) Close() error { return in.file.Close() }

// read picks a reader by the first bytes. LIBSVM has no signature, so it is what
// remains. Some writers give the Matrix Market banner one % rather than two.
func (in *Input) read(opts Options) (contents, error) {
	switch {
	case in.HasPrefix(npy.Magic):
		return readNumPy(in)
	case in.HasPrefix("PK\x03\x04"):
		return contents{}, errors.New("the file is a zip archive, such as .npz; " +
			"save one array with numpy.save, or a sparse one with scipy.io.mmwrite")
	case in.HasPrefix("PAR1"), in.HasPrefix("ARROW1"):
		return contents{}, errors.New("the file is a table; make it a matrix with lariat convert")
	case in.HasPrefix("BZh"), in.HasPrefix("\xfd7zXZ"), in.HasPrefix("\x28\xb5\x2f\xfd"):
		return contents{}, errors.New("the file is compressed, and not with gzip; unpack it first")
	}
	text := newLines(in)
	if !text.next("#") {
		return contents{}, text.ended("the file is empty")
	}
	if strings.HasSuffix(strings.ToLower(string(text.fields[0])), "%matrixmarket") {
		return readMarket(text, in.Size)
	}
	return readLIBSVM(text, opts)
}

var errExpands = fmt.Errorf("the file would unpack to over %d times its size; if it is sound, unpack it first",
	gunzip.MaxRatio)
