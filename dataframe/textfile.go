package dataframe

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/transform"
)

const (
	headBytes    = 64 << 10 // enough to tell the format and the encoding
	maxLineBytes = 64 << 20
)

// partBytes is the size of a unit of parallel work. It fits a core's cache.
// Tests shrink it, to put the joins between parts inside small files.
var partBytes = 512 << 10

// A textFile is a file that can be read as UTF-8 any number of times, though
// only once at a time.
type textFile struct {
	file    *io.SectionReader
	decoder transform.Transformer // nil for UTF-8
	mark    int                   // bytes of byte-order mark
}

// A cutter returns the length of the whole records at the start of data.
type cutter func(data []byte) int

// parts returns a reader of whole records, about size bytes at a time, that
// starts below the first skip lines. What follows a part's last whole record is
// carried over to the next. The size doubles until a record fits, as far as
// maxLineBytes.
func (t textFile) parts(skip, size int, cut cutter) (partReader, error) {
	raw, err := newStream(t.file)
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, raw, int64(t.mark)); err != nil {
		return nil, err
	}
	decoded := &counter{Reader: raw}
	if t.decoder != nil {
		decoded.Reader = transform.NewReader(raw, t.decoder)
	}
	r := bufio.NewReader(decoded)
	if err := skipLines(r, skip); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var carried []byte
	given := 0.0
	return func(p *part) (err error) {
		p.data = append(p.data[:0], carried...)
		for want := size; ; want *= 2 {
			if want <= len(p.data) {
				continue
			}
			var filled []byte
			p.data = slices.Grow(p.data, want-len(p.data))
			filled, p.last, err = readUpTo(r, p.data[:len(p.data):want])
			if err != nil {
				return err
			}
			p.data, p.share = p.data[:len(filled)], 1
			if p.last {
				return nil
			}
			if end := cut(p.data); end > 0 {
				p.data, carried = p.data[:end], append(carried[:0], p.data[end:]...)
				given += float64(end)
				p.share = raw.share() * given / decoded.n
				return nil
			}
			if want >= maxLineBytes {
				return &ReadError{Line: 1, Problem: fmt.Sprintf("the line is longer than the limit of %d MiB, "+
					"or opens a quote that is never closed", maxLineBytes>>20)}
			}
		}
	}, nil
}

// A counter counts the bytes read through it.
type counter struct {
	io.Reader
	n float64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += float64(n)
	return n, err
}

// sample returns whole lines from below the first skip: enough to tell the
// layout, even of a very wide file.
func (t textFile) sample(skip int) ([]byte, error) {
	const enoughLines, enoughBytes = 50, 2 << 20
	next, err := t.parts(skip, headBytes, cutLines)
	if err != nil {
		return nil, err
	}
	var text []byte
	var p part
	for lines := 0; !p.last && lines < enoughLines && (len(text) < enoughBytes || lines < 3); {
		if err := next(&p); err != nil {
			return nil, place{line: skip + lines}.shift(err)
		}
		text = append(text, p.data...)
		lines += countLines(p.data)
	}
	return text, nil
}
