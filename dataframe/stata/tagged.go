package stata

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"sync"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// The entries of the map, which gives the offset of each section.
const (
	mapTypes, mapNames, mapFormats, mapLabelSets = 2, 3, 5, 6
	mapData, mapLongTexts, mapLabels, mapEntries = 9, 10, 11, 14
)

// A layout has the widths in bytes that differ among the formats from 117.
type layout struct {
	variables, rows, labelLength int // in the header
	name, format                 int
	// A long text is known by a variable and a row. A field has 8 bytes for the two.
	textVariable int
}

var layouts = map[int]layout{
	117: {2, 4, 1, 33, 49, 4},
	118: {2, 8, 2, 129, 57, 2},
	119: {4, 8, 2, 129, 57, 3},
	120: {2, 8, 2, 129, 57, 2},
	121: {4, 8, 2, 129, 57, 3},
}

func expect(c *cases.Cursor, tags string) {
	if !c.Has(tags) {
		panic("it lacks " + tags)
	}
}

// readTagged reads the dictionary of a format from 117, whose sections are marked as in XML.
func (d *dictionary) readTagged(c *cases.Cursor) error {
	expect(c, "<header><release>")
	d.release, _ = strconv.Atoi(string(c.Bytes(3)))
	l, known := layouts[d.release]
	if !known {
		return &dataframe.ReadError{Problem: fmt.Sprintf("the file is in Stata's format %d, which is not known; "+
			"write it with saveold", d.release)}
	}
	expect(c, "</release><byteorder>")
	d.order = binary.LittleEndian
	if string(c.Bytes(3)) == "MSF" {
		d.order = binary.BigEndian
	}
	c.Order = d.order
	expect(c, "</byteorder><K>")
	variables := c.Uint(l.variables)
	expect(c, "</K><N>")
	d.rows = c.Uint(l.rows)
	expect(c, "</N><label>")
	c.Skip(c.Uint(l.labelLength))
	expect(c, "</label><timestamp>")
	c.Skip(c.Uint(1))
	expect(c, "</timestamp></header><map>")
	offsets := c.Bytes(8 * mapEntries)
	section := func(entry int, tag string) *cases.Cursor {
		c := d.cursor(int64(d.order.Uint64(offsets[8*entry:])))
		expect(c, tag)
		return c
	}

	c = section(mapTypes, "<variable_types>")
	for range variables {
		d.types = append(d.types, c.Uint(2))
	}
	d.names = d.list(section(mapNames, "<varnames>"), l.name)
	d.formats = d.list(section(mapFormats, "<formats>"), l.format)
	d.labelSets = d.list(section(mapLabelSets, "<value_label_names>"), l.name)
	d.data = section(mapData, "<data>").At()
	for c = section(mapLabels, "<value_labels>"); c.Has("<lbl>"); expect(c, "</lbl>") {
		d.readLabelSet(c, l.name)
	}
	expect(c, "</value_labels>")
	index := sync.OnceValue(func() map[textKey]extent { return indexLongTexts(section(mapLongTexts, "<strls>"), l) })
	d.longTexts = func(field []byte) []byte {
		key := textKey{cases.Uint(d.order, field[:l.textVariable]), cases.Uint(d.order, field[l.textVariable:])}
		return d.longText(key, index())
	}
	return nil
}

// A textKey names a long text (a strL) by the cell in which it first occurs. Zeros are no text.
type textKey struct{ variable, row int }

// An extent is a stretch of the file.
type extent struct {
	at   int64
	size int
}

// indexLongTexts finds the long texts, which follow the rows, without keeping them.
func indexLongTexts(c *cases.Cursor, l layout) map[textKey]extent {
	index := map[textKey]extent{}
	for c.Has("GSO") {
		key := textKey{c.Uint(4), c.Uint(l.rows)}
		c.Skip(1) // whether it is text or binary
		size := c.Uint(4)
		index[key] = extent{c.At(), size}
		c.Skip(size)
	}
	return index
}

func (d *dictionary) longText(key textKey, index map[textKey]extent) []byte {
	e, found := index[key]
	cases.Require(found || key == textKey{}, "a long text is absent")
	text := make([]byte, e.size)
	if _, err := d.file.ReadAt(text, e.at); err != nil {
		panic(err)
	}
	return cases.Trim(text)
}
