package dataframe

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// maxHeldInput is how much of a pipe is kept in memory rather than on disk.
const maxHeldInput = 16 << 20

// open returns the bytes at path in a form that can be read more than once,
// and a function that releases them.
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
	f, err := os.CreateTemp("", "lariat-*")
	if err != nil {
		return nil, nil, err
	}
	// Where an open file can be removed, not even a killed process leaves it behind.
	removed := os.Remove(f.Name()) == nil
	release := func() {
		f.Close()
		if !removed {
			os.Remove(f.Name())
		}
	}
	size, err := io.Copy(f, io.MultiReader(bytes.NewReader(head), r))
	if err != nil {
		release()
		return nil, nil, err
	}
	return io.NewSectionReader(f, 0, size), release, nil
}

// A stream is one pass over a file, unpacked if it is gzipped.
type stream struct {
	file     *io.SectionReader
	gzip     *gzip.Reader
	unpacked int64
}

func newStream(file *io.SectionReader) (*stream, error) {
	s := &stream{file: io.NewSectionReader(file, 0, file.Size())}
	var magic [2]byte
	if n, _ := file.ReadAt(magic[:], 0); string(magic[:n]) != "\x1f\x8b" {
		return s, nil
	}
	var err error
	if s.gzip, err = gzip.NewReader(bufio.NewReaderSize(s.file, 16<<10)); err != nil {
		return nil, damagedGzip(err)
	}
	return s, nil
}

func (s *stream) Read(p []byte) (int, error) {
	if s.gzip == nil {
		return s.file.Read(p)
	}
	n, err := s.gzip.Read(p)
	s.unpacked += int64(n)
	if limit := format.MaxExpanded(s.file.Size()); s.unpacked > limit {
		return 0, problemf("the file unpacks to more than the limit of %d MiB for its size; if it is sound, unpack it first", limit>>20)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

// share returns roughly what part of the file has been read.
func (s *stream) share() float64 {
	at, _ := s.file.Seek(0, io.SeekCurrent) // cannot fail
	size := s.file.Size()
	return max(float64(at)/float64(size), float64(s.unpacked)/float64(format.MaxExpanded(size)))
}

func damagedGzip(err error) error {
	return problemf("the gzip data are damaged or cut short (%v); copy the file again", err)
}

func problemf(text string, args ...any) *ReadError {
	return &ReadError{Problem: fmt.Sprintf(text, args...)}
}

// readUpTo fills the spare capacity of buf, and reports whether r has ended.
func readUpTo(r io.Reader, buf []byte) (_ []byte, ended bool, err error) {
	n, err := io.ReadFull(r, buf[len(buf):cap(buf)])
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return buf[:len(buf)+n], true, nil
	}
	return buf[:len(buf)+n], false, err
}
