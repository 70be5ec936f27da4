// Package npy reads and writes NumPy's .npy format, versions 1 to 3.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Magic starts every array.
const Magic = "\x93NUMPY"

// maxHeader bounds what a header may ask to have allocated. That of a matrix
// needs about a hundred bytes.
const maxHeader = 1 << 16

// ErrTruncated reports a file that ends before its array does.
var ErrTruncated = errors.New("the file is cut short; copy or write it again")

// A Header describes an array of one or two dimensions. A vector is one column.
type Header struct {
	Type          Type
	Rows, Columns int
	// ByColumn says that the values lie in column-major order.
	ByColumn bool
	// Offset is the header's own length.
	Offset int64
}

// Count returns the number of values.
func (h Header) Count() int64 { return int64(h.Rows) * int64(h.Columns) }

// End returns the length of the header and the values together.
func (h Header) End() int64 { return h.Offset + h.Count()*int64(h.Type.Size) }

// Place returns the row and column, from 0, of the value at an index in the file's order.
func (h Header) Place(index int64) (i, j int) {
	if h.ByColumn {
		return int(index % int64(h.Rows)), int(index / int64(h.Rows))
	}
	return int(index / int64(h.Columns)), int(index % int64(h.Columns))
}

// ReadHeader reads the header of an array of numbers, and checks it against the
// most bytes that r can hold.
func ReadHeader(r io.Reader, size int64) (Header, error) {
	h, err := readHeader(r)
	switch {
	case err != nil:
		return h, err
	case h.Type.decoder() == nil:
		return h, fmt.Errorf("the array's type is %s, which is not a real number; save x.astype(float)", h.Type)
	case h.End() > size:
		return h, fmt.Errorf("%d rows by %d columns of %s need %d bytes, and there are at most %d: %w",
			h.Rows, h.Columns, h.Type, h.End(), size, ErrTruncated)
	}
	return h, nil
}

// readHeader reads the header of an array of any type: the magic, a major and a
// minor version, the length of the text, and the text. The length is
// little-endian, of two bytes in version 1 and four after that.
func readHeader(r io.Reader) (Header, error) {
	start := make([]byte, len(Magic)+2)
	if err := fill(r, start); err != nil {
		return Header{}, err
	}
	version := start[len(Magic)]
	if string(start[:len(Magic)]) != Magic || version < 1 || version > 3 {
		return Header{}, errors.New("the array is not in .npy format 1, 2 or 3; write it with numpy.save")
	}
	var word [4]byte
	width := min(2*int(version), len(word))
	if err := fill(r, word[:width]); err != nil {
		return Header{}, err
	}
	length := binary.LittleEndian.Uint32(word[:])
	if length > maxHeader {
		return Header{}, fmt.Errorf("the header claims %d bytes, and the limit is %d; write the file again",
			length, maxHeader)
	}
	text := make([]byte, length)
	if err := fill(r, text); err != nil {
		return Header{}, err
	}
	h, err := parseHeader(string(text))
	h.Offset = int64(len(start) + width + len(text))
	return h, err
}

// The header is a Python dictionary with these three keys, in any order.
var (
	descrKey = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([^'"]*)['"])`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

// parseHeader reads text such as
//
//	{'descr': '<f8', 'fortran_order': True, 'shape': (100, 5), }
//
// With a single row or column the two orders are the same. The size is bounded
// so that [Header.End] cannot overflow.
func parseHeader(text string) (h Header, err error) {
	descr, order := descrKey.FindStringSubmatch(text), orderKey.FindStringSubmatch(text)
	shape := shapeKey.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return h, errors.New("the header does not give a type, an order and a shape; " +
			"write the file again with numpy.save")
	}
	h.Type, err = parseType(descr[1])
	if err != nil {
		return h, err
	}
	// Python 2 put an L after long integers.
	lengths := strings.Fields(strings.NewReplacer(",", " ", "L", " ").Replace(shape[1]))
	if len(lengths) != 1 && len(lengths) != 2 {
		return h, fmt.Errorf("the array has %d dimensions; reshape it to rows by columns", len(lengths))
	}
	dims := [2]int{1, 1}
	for k, length := range lengths {
		value, err := strconv.ParseInt(length, 10, 32)
		if err != nil {
			return h, fmt.Errorf("the array has %.30s rows or columns, and the limit is %d; split it",
				length, math.MaxInt32)
		}
		dims[k] = int(value)
	}
	h.Rows, h.Columns = dims[0], dims[1]
	h.ByColumn = order[1] == "True" || h.Rows <= 1 || h.Columns <= 1
	if h.Count() > math.MaxInt64/2/int64(max(1, h.Type.Size)) {
		return h, fmt.Errorf("the header claims %d rows by %d columns, more than any file holds; write the file again",
			h.Rows, h.Columns)
	}
	return h, nil
}

// appendHeader appends a header of format 1, padded so that the values are
// aligned. The format asks for spaces and a final line feed, to a multiple of 64
// bytes.
func appendHeader(dst []byte, t Type, shape string) []byte {
	const alignment, prefix = 64, len(Magic) + 4
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': True, 'shape': (%s), }", t.descr(), shape)
	text += strings.Repeat(" ", alignment-1-(prefix+len(text))%alignment) + "\n"
	dst = binary.LittleEndian.AppendUint16(append(dst, Magic+"\x01\x00"...), uint16(len(text)))
	return append(dst, text...)
}

// fill reads all of buffer. The header has promised those bytes, so any end is
// [ErrTruncated].
func fill(r io.Reader, buffer []byte) error {
	_, err := io.ReadFull(r, buffer)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return ErrTruncated
	}
	return err
}
