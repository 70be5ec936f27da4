package spss

import (
	"bufio"
	"compress/zlib"
	"errors"
	"io"
	"math"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// The kinds of compression. A zsav file is bytecode, in blocks that zlib has compressed.
const uncompressed, bytecode, zlibBlocks = 0, 1, 2

// The codes that stand for something other than a small whole number.
const (
	padding, endOfData                 = 0, 252
	verbatim, allBlanks, systemMissing = 253, 254, 255
)

// A rowReader is a [cases.Rows].
type rowReader struct {
	*dictionary
	*cases.Cursor
	in    io.Reader
	row   []byte
	read  int
	block [slotBytes]byte
	codes []byte // those of block that are not used yet
}

// rows starts a pass over the rows.
func (d *dictionary) rows() cases.Rows {
	c := cases.NewCursor(d.file, d.order, d.data)
	r := &rowReader{dictionary: d, Cursor: c, in: c, row: make([]byte, slotBytes*len(d.slots))}
	switch d.compression {
	case uncompressed, bytecode:
	case zlibBlocks:
		c.Skip(8) // where this header is
		end := int64(c.Uint(8))
		c.Skip(8) // the size of the list of blocks, which follows them
		r.in = bufio.NewReader(&blocks{file: c, end: end})
	default:
		panic("its kind of compression is unknown")
	}
	return r
}

// Next returns the next row. The data may end only between rows, and no sooner than declared.
func (r *rowReader) Next() (_ []byte, err error) {
	if r.read == r.count {
		return nil, io.EOF
	}
	if r.compression == uncompressed {
		_, err = io.ReadFull(r.in, r.row)
	} else {
		err = r.expand()
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) && r.read < r.count {
		return nil, errors.New(cases.CutShort)
	}
	r.read++
	return r.row, err
}

// expand decodes a row of bytecode. Each block of 8 codes is followed by the slots that they
// could not stand for.
func (r *rowReader) expand() error {
	for at := 0; at < len(r.row); at += slotBytes {
		code, err := r.nextCode()
		slot := r.row[at : at+slotBytes]
		switch {
		case errors.Is(err, io.EOF) && at == 0:
			return err
		case err != nil:
		case code == verbatim:
			_, err = io.ReadFull(r.in, slot)
		case code == allBlanks:
			copy(slot, "        ")
		case code == systemMissing:
			r.order.PutUint64(slot, math.Float64bits(r.systemMissing))
		default:
			r.order.PutUint64(slot, math.Float64bits(float64(code)-r.bias))
		}
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *rowReader) nextCode() (byte, error) {
	for {
		if len(r.codes) == 0 {
			if _, err := io.ReadFull(r.in, r.block[:]); err != nil {
				return 0, err
			}
			r.codes = r.block[:]
		}
		code := r.codes[0]
		if code == endOfData {
			return 0, io.EOF
		}
		r.codes = r.codes[1:]
		if code != padding {
			return code, nil
		}
	}
}

// blocks unpacks the zlib streams that follow each other up to an offset.
type blocks struct {
	file    *cases.Cursor
	end     int64
	current io.Reader
}

func (b *blocks) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		if b.current == nil {
			if b.file.At() >= b.end {
				return 0, io.EOF
			}
			b.current, err = zlib.NewReader(b.file)
			continue
		}
		n, err = b.current.Read(p)
		if errors.Is(err, io.EOF) {
			b.current, err = nil, nil
		}
	}
	return n, err
}
