package spss

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A dictionary is what a file says before its rows.
type dictionary struct {
	file          *io.SectionReader
	order         binary.ByteOrder
	compression   int
	count         int // of the rows, or negative if the writer did not know
	bias          float64
	systemMissing float64
	encoding      string
	data          int64 // the offset of the rows

	variables  []*variable
	slots      []*variable    // nil where a text goes on
	longWidths map[string]int // by short name
	budget     int            // how many more value labels may be copied to variables
}

// The types of record.
const (
	variableRecord  = 2
	labelRecord     = 3
	labelledRecord  = 4
	documentRecord  = 6
	extensionRecord = 7
	lastRecord      = 999
)

// The subtypes of extension record that bear on the values.
const (
	machineIntegers, machineFloats, displayParameters = 3, 4, 11
	longNames, veryLongTexts, encodingName            = 13, 14, 20
	longTextLabels, longTextMissing                   = 21, 22
)

func readDictionary(file *io.SectionReader) *dictionary {
	const labelBytes = 64
	d := &dictionary{
		file: file, order: binary.LittleEndian, systemMissing: -math.MaxFloat64,
		longWidths: map[string]int{}, budget: int(format.MaxExpanded(file.Size()) / labelBytes),
	}
	c := cases.NewCursor(file, nil, 0)
	header := c.Bytes(176)
	if header[64] == 0 { // The layout code there is 2 or 3.
		d.order = binary.BigEndian
	}
	c.Order = d.order
	d.compression, d.count = int(d.order.Uint32(header[72:])), int(int32(d.order.Uint32(header[80:])))
	d.bias = cases.Float(d.order, header[84:])
	extensions := map[int][]byte{}
	for record := c.Int32(); record != lastRecord; record = c.Int32() {
		switch record {
		case variableRecord:
			d.readVariable(c)
		case labelRecord:
			d.readLabels(c)
		case documentRecord:
			c.Skip(80 * c.Int32())
		case extensionRecord:
			subtype, size, count := c.Int32(), c.Int32(), c.Int32()
			extensions[subtype] = append(extensions[subtype], c.Bytes(size*count)...)
		default:
			panic("its dictionary has a record of the unknown type " + strconv.Itoa(record))
		}
	}
	c.Skip(4)
	d.data = c.At()
	d.readMachine(extensions)
	d.readMeasures(extensions[displayParameters])
	d.readLongNames(string(extensions[longNames]), string(extensions[veryLongTexts]))
	d.readLongTexts(d.within(extensions[longTextLabels]), d.within(extensions[longTextMissing]))
	return d
}

func (d *dictionary) within(record []byte) *cases.Cursor {
	return cases.NewCursor(io.NewSectionReader(bytes.NewReader(record), 0, int64(len(record))), d.order, 0)
}

// readVariable reads the record of one slot. A negative count of missing values says that the
// first two are the ends of a range.
func (d *dictionary) readVariable(c *cases.Cursor) {
	width, hasLabel, missing, display := c.Int32(), c.Int32(), c.Int32(), c.Int32()
	c.Skip(4) // the write format
	name := string(cases.Trim(c.Bytes(8)))
	cases.Require(width >= -1 && width <= 255 && missing >= -3 && missing <= 3 && missing != -1,
		"a variable's record is impossible")
	if hasLabel != 0 {
		c.Skip((c.Int32() + 3) &^ 3)
	}
	v := &variable{
		name: name, shortName: name, at: slotBytes * len(d.slots), width: width, display: display >> 16 & 0xff,
		low: math.NaN(), high: math.NaN(),
	}
	if missing < 0 {
		v.low, v.high = cases.Float(d.order, c.Bytes(slotBytes)), cases.Float(d.order, c.Bytes(slotBytes))
		missing = -missing - 2
	}
	for range missing {
		v.missing = append(v.missing, c.Bytes(slotBytes))
	}
	if width < 0 {
		d.slots = append(d.slots, nil)
		return
	}
	d.variables, d.slots = append(d.variables, v), append(d.slots, v)
}

// readLabels reads a set of value labels, and the record after it that lists its variables.
func (d *dictionary) readLabels(c *cases.Cursor) {
	var set labelSet
	for range c.Int32() {
		value, size := c.Bytes(slotBytes), c.Uint(1)
		label := c.Bytes(size | 7)[:size] // with the size, it fills whole slots
		set.values, set.labels = append(set.values, value), append(set.labels, string(cases.Trim(label)))
	}
	cases.Require(c.Int32() == labelledRecord, "some value labels have no variables")
	for range c.Int32() {
		slot := c.Int32() - 1
		cases.Require(slot >= 0 && slot < len(d.slots) && d.slots[slot] != nil, "a labelled variable is absent")
		d.slots[slot].labels = append(d.slots[slot].labels, set)
	}
}

// codePages names the encodings that are not "windows-" and their number. Old files say
// 2 or 3, for ASCII, whatever they hold.
var codePages = map[int]string{
	0: "", 2: "", 3: "", 20127: "", 65001: "", 437: "IBM437", 850: "IBM850", 852: "IBM852", 866: "IBM866",
	932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 10000: "macintosh", 20866: "koi8-r", 51932: "euc-jp",
	51949: "euc-kr", 54936: "gb18030",
}

// readMachine finds the encoding, and the number that stands for no value.
func (d *dictionary) readMachine(extensions map[int][]byte) {
	const iso8859 = 28590
	if floats := extensions[machineFloats]; len(floats) >= slotBytes {
		d.systemMissing = cases.Float(d.order, floats)
	}
	d.encoding = string(cases.Trim(extensions[encodingName]))
	page, numbered := 0, false
	if number, isPage := strings.CutPrefix(strings.ToUpper(d.encoding), "CP"); isPage {
		page, _ = strconv.Atoi(number)
		numbered = page > 0
	} else if integers := extensions[machineIntegers]; d.encoding == "" && len(integers) >= 32 {
		page, numbered = int(d.order.Uint32(integers[28:])), true
	}
	switch name, listed := codePages[page]; {
	case !numbered:
	case listed:
		d.encoding = name
	case page > iso8859 && page <= iso8859+16:
		d.encoding = "iso-8859-" + strconv.Itoa(page-iso8859)
	default:
		d.encoding = "windows-" + strconv.Itoa(page)
	}
}

// readMeasures reads two or three integers for each variable, of which the first is its measure.
func (d *dictionary) readMeasures(record []byte) {
	const ordinal = 2
	for j, v := range d.variables {
		if size := len(record) / len(d.variables); size == 8 || size == 12 {
			v.ordinal = d.order.Uint32(record[j*size:]) == ordinal
		}
	}
}

// readLongNames reads two lists of SHORT=value between tabs: the full names, and the widths of
// the texts that are in segments.
func (d *dictionary) readLongNames(names, widths string) {
	long := map[string]string{}
	for pair := range strings.SplitSeq(names, "\t") {
		short, name, _ := strings.Cut(pair, "=")
		long[short] = name
	}
	for _, v := range d.variables {
		if long[v.shortName] != "" {
			v.name = long[v.shortName]
		}
	}
	for pair := range strings.SplitSeq(widths, "\t") {
		short, width, _ := strings.Cut(pair, "=")
		d.longWidths[short], _ = strconv.Atoi(strings.Trim(width, "\x00"))
	}
}

// readLongTexts reads the value labels and the missing values of texts of over 8 bytes. In
// both records, each name and value follows its length.
func (d *dictionary) readLongTexts(labels, missing *cases.Cursor) {
	byName := map[string]*variable{}
	for _, v := range d.variables {
		byName[strings.ToUpper(v.shortName)] = v
	}
	for _, v := range d.variables {
		byName[strings.ToUpper(v.name)] = v
	}
	named := func(c *cases.Cursor) *variable {
		v := byName[strings.ToUpper(string(c.Bytes(c.Int32())))]
		if v == nil || v.width == 0 {
			return &variable{}
		}
		return v
	}
	for c := labels; c.Left() > 0; {
		v := named(c)
		c.Skip(4) // its width
		var set labelSet
		for range c.Int32() {
			set.values = append(set.values, c.Bytes(c.Int32()))
			set.labels = append(set.labels, string(cases.Trim(c.Bytes(c.Int32()))))
		}
		v.labels = append(v.labels, set)
	}
	for c := missing; c.Left() > 0; {
		v, n := named(c), c.Uint(1)
		length := c.Bytes(4)
		for k := range n {
			if k > 0 {
				c.Has(string(length)) // Some writers repeat it.
			}
			v.missing = append(v.missing, c.Bytes(cases.Uint(d.order, length)))
		}
	}
}
