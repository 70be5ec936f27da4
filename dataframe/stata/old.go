package stata

import (
	"encoding/binary"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// readOld reads the dictionary of a format up to 115, whose parts simply follow each other.
// Their widths grew from release to release.
func (d *dictionary) readOld(c *cases.Cursor) {
	start := c.Bytes(4)
	d.release, d.order = int(start[0]), binary.LittleEndian
	if start[1] == 1 {
		d.order = binary.BigEndian
	}
	c.Order = d.order
	// from returns a width that changed with the given release.
	from := func(release, after, before int) int {
		if d.release >= release {
			return after
		}
		return before
	}
	nameWidth, labelWidth := from(110, 33, 9), from(108, 81, 32)
	variables := c.Uint(2)
	d.rows = c.Uint(from(103, 4, 2))
	c.Skip(labelWidth + from(105, 18, 0)) // the label and the date of the file
	rowWidth := 0
	for _, code := range c.Bytes(variables) {
		typ := d.oldType(code)
		d.types, rowWidth = append(d.types, typ), rowWidth+width(typ)
	}
	d.names = d.list(c, nameWidth)
	c.Skip(2 * (variables + 1)) // the sort order
	d.formats = d.list(c, from(114, 49, from(105, 12, 7)))
	d.labelSets = d.list(c, nameWidth)
	c.Skip(variables * labelWidth)
	for more := d.release >= 105; more; { // characteristics
		more = c.Uint(1) != 0
		c.Skip(c.Uint(from(110, 4, 2)))
	}
	d.data = c.At()
	for c = d.cursor(d.data + int64(d.rows)*int64(rowWidth)); c.Left() > 4; {
		if d.release >= 108 {
			d.readLabelSet(c, nameWidth)
		} else {
			d.readShortLabels(c)
		}
	}
}

// oldType translates the code of a storage type. Before format 111, numbers have the initial
// of their type, and text has 127 more than its width.
func (d *dictionary) oldType(code byte) int {
	if d.release >= 111 {
		if code > 250 {
			return typeByte - int(code-251)
		}
		return int(code)
	}
	typ, numeric := map[byte]int{'b': typeByte, 'i': typeInt, 'l': typeLong, 'f': typeFloat, 'd': typeDouble}[code]
	if numeric {
		return typ
	}
	cases.Require(code > 127, "a variable has an unknown type")
	return int(code - 127)
}

// readShortLabels reads a set from before format 108: its size and name, the values, and then
// labels of 8 bytes.
func (d *dictionary) readShortLabels(c *cases.Cursor) {
	n := c.Uint(2)
	name, values := string(cases.Terminated(c.Bytes(10)[:9])), c.Bytes(2*n)
	d.labels[name] = map[cases.Code]string{}
	for k := range n {
		value := int16(d.order.Uint16(values[2*k:]))
		d.labels[name][cases.Code{Number: float64(value)}] = string(cases.Terminated(c.Bytes(8)))
	}
}
