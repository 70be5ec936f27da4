package dataframe

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/lariat-stats/lariat/internal/files/gunzip"
	"github.com/lariat-stats/lariat/internal/files/tempfile"
)

// maxHeldInput is how much of a pipe is kept in memory rather than on disk.
const maxHeldInput = 16 << 20

// open returns the bytes at path in a form that can be read more than once, and
// a function that releases them. A regular file is read in place. Anything else
// is copied, and so is a file of size 0, as those under /proc claim to be.
func open(path string) (*io.SectionReader, func(), error) {
	if path == "-" {
		return spool(os.Stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return io.NewSectionReader(f, 0, info.Size()), func() { f.Close() }, nil
	}
	defer f.Close()
	return spool(f)
}

// spool copies a stream to memory or, if it is long, to a temporary file.
func spool(r io.Reader) (*io.SectionReader, func(), error) {
	head, err := io.ReadAll(io.LimitReader(r, maxHeldInput))
	if err != nil || len(head) < maxHeldInput {
		return io.NewSectionReader(bytes.NewReader(head), 0, int64(len(head))), func() {}, err
	}
	f, err := tempfile.Create("", "lariat-*")
	if err != nil {
		return nil, nil, err
	}
	size, err := io.Copy(f, io.MultiReader(bytes.NewReader(head), r))
	if err != nil {
		f.Discard()
		return nil, nil, err
	}
	return io.NewSectionReader(f, 0, size), f.Discard, nil
}

// A stream is one pass over a file, unpacked if it is gzipped.
type stream struct {
	io.Reader
	file *io.SectionReader
	gzip *gunzip.Reader // nil unless the file is gzipped
}

// newStream starts a pass with a position of its own, so that passes do not
// disturb each other.
func newStream(file *io.SectionReader) (*stream, error) {
	pass := io.NewSectionReader(file, 0, file.Size())
	var magic [len(gunzip.Magic)]byte
	if n, _ := file.ReadAt(magic[:], 0); string(magic[:n]) != gunzip.Magic {
		return &stream{Reader: pass, file: pass}, nil
	}
	limit := gunzip.Limit(file.Size())
	tooLarge := problemf("the file unpacks to more than the limit of %d MiB for its size; "+
		"if it is sound, unpack it first", limit>>20)
	unpacked, err := gunzip.NewReader(bufio.NewReaderSize(pass, 16<<10), limit, tooLarge)
	return &stream{Reader: unpacked, file: pass, gzip: unpacked}, err
}

// share returns roughly what part of the file has been read. For gzip it is at
// least the share of the limit that is used up, so that a size predicted from it
// stays within that limit.
func (s *stream) share() float64 {
	at, _ := s.file.Seek(0, io.SeekCurrent) // cannot fail
	share := float64(at) / float64(s.file.Size())
	if s.gzip != nil {
		share = max(share, float64(s.gzip.Unpacked)/float64(gunzip.Limit(s.file.Size())))
	}
	return share
}

// readUpTo fills the spare capacity of buf, and reports whether r has ended.
func readUpTo(r io.Reader, buf []byte) (_ []byte, ended bool, err error) {
	n, err := io.ReadFull(r, buf[len(buf):cap(buf)])
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return buf[:len(buf)+n], true, nil
	}
	return buf[:len(buf)+n], false, err
}
