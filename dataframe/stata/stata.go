// Package stata lets [dataframe.Read] and [dataframe.Scan] read Stata's .dta
// files, of every format from 102 to 121 (Stata 18). Import it for that effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/stata"
//
// A variable most of whose distinct values have labels is text, with the labels as
// levels in the order of their codes. [dataframe.AsNumber] gives the codes, and
// [dataframe.AsText] the labels of any variable. The codes . and .a to .z are missing.
// The formats %tc, %tC, %td, %tw, %tm, %tq and %th give the time at which the period starts.
//
// Files from before Stata 14 do not name their encoding. Their text is UTF-8 if it can
// be, and else Windows-1252, unless [dataframe.Encoding] says otherwise.
package stata

import (
	"encoding/binary"
	"io"
	"math"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// The format is described in Stata's "help dta", and its older releases in "help dta_115" and so on.

func init() { format.Stata = open }

// The storage types, as formats from 117 number them. A type up to 2045 is text of that width.
const (
	longestText = 2045
	typeStrL    = 32768
	typeAlias   = 65525
	typeDouble  = 65526
	typeFloat   = 65527
	typeLong    = 65528
	typeInt     = 65529
	typeByte    = 65530
)

var widths = map[int]int{typeStrL: 8, typeDouble: 8, typeFloat: 4, typeLong: 4, typeInt: 2, typeByte: 1}

// A dictionary is what a file says of its variables, in either layout.
type dictionary struct {
	file    *io.SectionReader
	release int
	order   binary.ByteOrder
	rows    int
	data    int64 // the offset of the first row

	types                     []int
	names, formats, labelSets []string
	labels                    map[string]map[cases.Code]string // by set
	longTexts                 func(field []byte) []byte
}

// open is the [format.Columnar].
func open(file *io.SectionReader, request format.Request) (format.Table, error) {
	d := &dictionary{file: file, labels: map[string]map[cases.Code]string{}}
	if c := cases.NewCursor(file, nil, 0); !c.Has("<stata_dta>") {
		d.readOld(c)
	} else if err := d.readTagged(c); err != nil {
		return format.Table{}, err
	}
	var f cases.File
	at := 0
	for j, typ := range d.types {
		start, end := at, at+width(typ)
		at = end
		v := cases.Variable{Name: d.names[j]}
		switch {
		case typ == typeAlias: // Its values are in another file.
			continue
		case typ == typeStrL:
			v.Text = func(row []byte) []byte { return d.longTexts(row[start:end]) }
		case typ <= longestText:
			v.Text = func(row []byte) []byte { return cases.Trim(cases.Terminated(row[start:end])) }
		default:
			v.Number, v.Date, v.Labels = d.number(typ, start), calendar(d.formats[j]), d.labels[d.labelSets[j]]
		}
		f.Variables = append(f.Variables, v)
	}
	f.Rows = func() cases.Rows { return cases.Fixed(d.cursor(d.data), d.rows, at) }
	return f.Table(request)
}

func (d *dictionary) cursor(at int64) *cases.Cursor { return cases.NewCursor(d.file, d.order, at) }

// width returns the bytes that a type takes in a row.
func width(typ int) int {
	if typ <= longestText {
		return typ
	}
	cases.Require(widths[typ] > 0 || typ == typeAlias, "a variable has an unknown type")
	return widths[typ]
}

// number returns the decoder of a numeric field. The highest values of each type stand for
// missing ones: 27 of them from format 113, and one before.
func (d *dictionary) number(typ, at int) func(row []byte) float64 {
	order, codes := d.order, 1.0
	if d.release >= 113 {
		codes = 27
	}
	below := func(x, firstMissing float64) float64 {
		if x >= firstMissing {
			return math.NaN()
		}
		return x
	}
	switch typ {
	case typeByte:
		return func(row []byte) float64 { return below(float64(int8(row[at])), 1<<7-codes) }
	case typeInt:
		return func(row []byte) float64 { return below(float64(int16(order.Uint16(row[at:]))), 1<<15-codes) }
	case typeLong:
		return func(row []byte) float64 { return below(float64(int32(order.Uint32(row[at:]))), 1<<31-codes) }
	case typeFloat:
		return func(row []byte) float64 {
			return below(float64(math.Float32frombits(order.Uint32(row[at:]))), 0x1p127)
		}
	}
	firstMissing := 0x1p1023
	if d.release <= 105 {
		firstMissing = 0x1p333
	}
	return func(row []byte) float64 { return below(cases.Float(order, row[at:]), firstMissing) }
}

// list reads a text of the given width for each variable.
func (d *dictionary) list(c *cases.Cursor, width int) []string {
	texts := make([]string, len(d.types))
	for j := range texts {
		texts[j] = string(cases.Terminated(c.Bytes(width)))
	}
	return texts
}

// readLabelSet reads a set of value labels: its size and name, the number of labels and the
// length of their text, then their offsets in that text, their values, and the text.
func (d *dictionary) readLabelSet(c *cases.Cursor, nameWidth int) {
	const padding, firstMissing = 3, 1<<31 - 27
	c.Skip(4)
	name := string(cases.Terminated(c.Bytes(nameWidth)))
	c.Skip(padding)
	n, size := c.Int32(), c.Int32()
	offsets, values, text := c.Bytes(4*n), c.Bytes(4*n), string(c.Bytes(size))
	set := map[cases.Code]string{}
	for k := range n {
		offset, value := int(d.order.Uint32(offsets[4*k:])), int32(d.order.Uint32(values[4*k:]))
		cases.Require(offset <= size, "a value label lies outside its table")
		if value < firstMissing {
			set[cases.Code{Number: float64(value)}], _, _ = strings.Cut(text[offset:], "\x00")
		}
	}
	if name != "" {
		d.labels[name] = set
	}
}
