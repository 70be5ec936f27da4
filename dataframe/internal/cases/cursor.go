package cases

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
)

// CutShort is the fault of a file that ends before what it declares.
const CutShort = "it declares more than it holds"

// A Cursor reads a file from some point on. It checks every length against the size of the
// file before it sets memory aside, and panics with any fault, for format.Try to catch.
type Cursor struct {
	Order binary.ByteOrder
	file  *io.SectionReader
	in    *bufio.Reader
	at    int64
}

// NewCursor returns a cursor at the given offset.
func NewCursor(file *io.SectionReader, order binary.ByteOrder, at int64) *Cursor {
	Require(at >= 0 && at <= file.Size(), CutShort)
	size := int(min(64<<10, file.Size()-at))
	return &Cursor{order, file, bufio.NewReaderSize(io.NewSectionReader(file, at, file.Size()-at), size), at}
}

// Require panics with the fault unless the file is sound.
func Require(sound bool, fault string) {
	if !sound {
		panic(fault)
	}
}

// At returns the offset of the next byte.
func (c *Cursor) At() int64 { return c.at }

// Left returns the number of bytes from there to the end.
func (c *Cursor) Left() int64 { return c.file.Size() - c.at }

// Share returns the part of the file that lies behind.
func (c *Cursor) Share() float64 { return float64(c.at) / float64(c.file.Size()) }

// Read implements [io.Reader].
func (c *Cursor) Read(p []byte) (int, error) {
	n, err := c.in.Read(p)
	c.at += int64(n)
	return n, err
}

// ReadByte implements [io.ByteReader], so that a decompressor takes no more than is its own.
func (c *Cursor) ReadByte() (byte, error) {
	b, err := c.in.ReadByte()
	if err == nil {
		c.at++
	}
	return b, err
}

// Fill reads the whole of p, and returns it.
func (c *Cursor) Fill(p []byte) []byte {
	Require(int64(len(p)) <= c.Left(), CutShort)
	if _, err := io.ReadFull(c, p); err != nil {
		panic(err)
	}
	return p
}

// Bytes returns the next n bytes in a new slice.
func (c *Cursor) Bytes(n int) []byte {
	Require(n >= 0 && int64(n) <= c.Left(), CutShort)
	return c.Fill(make([]byte, n))
}

// Skip passes over n bytes.
func (c *Cursor) Skip(n int) {
	Require(n >= 0 && int64(n) <= c.Left(), CutShort)
	if _, err := c.in.Discard(n); err != nil {
		panic(err)
	}
	c.at += int64(n)
}

// Has reports whether the given text is next, and if so passes over it.
func (c *Cursor) Has(text string) bool {
	next, _ := c.in.Peek(len(text))
	if string(next) == text {
		c.Skip(len(text))
	}
	return string(next) == text
}

// Uint returns an unsigned integer of the given size in bytes.
func (c *Cursor) Uint(size int) int { return Uint(c.Order, c.Bytes(size)) }

// Int32 returns a signed integer of 4 bytes.
func (c *Cursor) Int32() int { return int(int32(c.Uint(4))) }

// Uint decodes an unsigned integer of up to 8 bytes. One of 2⁶³ or more comes out negative.
func Uint(order binary.ByteOrder, b []byte) (n int) {
	for i := range b {
		if order == binary.LittleEndian {
			i = len(b) - 1 - i
		}
		n = n<<8 | int(b[i])
	}
	return n
}

// Float decodes a float64.
func Float(order binary.ByteOrder, b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }

// Fixed returns a pass over n rows of a positive width that follow each other from c.
func Fixed(c *Cursor, n, width int) Rows {
	Require(n >= 0 && width > 0 && int64(n) <= c.Left()/int64(width), CutShort)
	return &fixed{c, n, make([]byte, min(n, 1)*width)}
}

type fixed struct {
	*Cursor
	left int
	row  []byte
}

func (f *fixed) Next() ([]byte, error) {
	if f.left == 0 {
		return nil, io.EOF
	}
	f.left--
	return f.Fill(f.row), nil
}
