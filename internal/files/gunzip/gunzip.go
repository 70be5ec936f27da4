// Package gunzip unpacks gzip data up to a limit, so that a small file cannot
// fill the memory or the disk.
package gunzip

import (
	"compress/gzip"
	"fmt"
	"io"
)

// Magic starts every gzip stream (RFC 1952).
const Magic = "\x1f\x8b"

// MaxRatio is how many times its own size a large file may unpack to. Deflate
// can reach about 1,000, which tables of data seldom approach.
const MaxRatio = 200

// Limit returns how many bytes a file of the given size may unpack to. The first
// 256 MiB are allowed whatever the size.
func Limit(size int64) int64 { return max(256<<20, MaxRatio*size) }

// A Reader yields the unpacked bytes of a gzip stream.
type Reader struct {
	// Unpacked counts the bytes so far.
	Unpacked int64

	gzip     *gzip.Reader
	limit    int64
	tooLarge error
}

// NewReader reads the gzip header from r. Reading more than limit bytes from the
// result fails with tooLarge, and any other failure is a [DamagedError].
func NewReader(r io.Reader, limit int64, tooLarge error) (*Reader, error) {
	unpacker, err := gzip.NewReader(r)
	if err != nil {
		return nil, DamagedError{err}
	}
	return &Reader{gzip: unpacker, limit: limit, tooLarge: tooLarge}, nil
}

// Read implements [io.Reader]. The checksum is verified only at the end.
func (r *Reader) Read(p []byte) (int, error) {
	n, err := r.gzip.Read(p)
	r.Unpacked += int64(n)
	if r.Unpacked > r.limit {
		return 0, r.tooLarge
	}
	if err != nil && err != io.EOF {
		err = DamagedError{err}
	}
	return n, err
}

// A DamagedError reports a stream that cannot be unpacked. It does not wrap its
// cause, since callers would take [io.ErrUnexpectedEOF] for the end of the data.
type DamagedError struct{ cause error }

func (e DamagedError) Error() string {
	return fmt.Sprintf("the gzip data are damaged or cut short (%v); copy the file again", e.cause)
}
