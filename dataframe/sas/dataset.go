package sas

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// SAS has not published the layout of sas7bdat. The offsets here are from Shotwell and Cummins,
// "SAS7BDAT Database Binary Format". A file is a header and then pages. A page has subheaders,
// which hold the dictionary or one compressed row each, and may have plain rows after them.

// A dataSet is what the header and the subheaders say.
type dataSet struct {
	file  *io.SectionReader
	order binary.ByteOrder
	word  int // the bytes in an integer: 4 or 8

	firstPage       int64
	pageSize, pages int
	unaligned       bool // rows may follow the subheaders' pointers with no padding

	rowWidth, rowCount, columns int
	texts                       [][]byte
	names, formats              [][]byte // references to the texts
	fields                      []field
	expand                      func(row, packed []byte, width int) []byte // nil if rows are not compressed
}

// The signatures of the subheaders.
const (
	rowSize, columnSize, subheaderCounts = 0xf7f7f7f7, 0xf6f6f6f6, 0xfffffc00
	columnText, columnNames              = 0xfffffffd, 0xffffffff
	columnAttributes, columnFormat       = 0xfffffffc, 0xfffffbfe
	columnList                           = 0xfffffffe
)

// encodings names the codes at offset 70 of the header. Those with no name may hold anything.
var encodings = map[byte]string{
	0: "", 20: "", 28: "", 29: "latin1", 30: "latin2", 31: "latin3", 32: "latin4", 33: "cyrillic", 34: "arabic",
	35: "greek", 36: "hebrew", 37: "latin5", 38: "latin6", 39: "tis-620", 40: "iso-8859-15", 43: "IBM437",
	44: "IBM850", 45: "IBM852", 51: "IBM866", 60: "cp1250", 61: "cp1251", 62: "cp1252", 63: "cp1253", 64: "cp1254",
	65: "cp1255", 66: "cp1256", 67: "cp1257", 68: "cp1258", 69: "macintosh", 118: "big5", 123: "big5", 125: "gbk",
	126: "gbk", 128: "gbk", 134: "euc-jp", 136: "euc-kr", 137: "shift_jis", 138: "shift_jis", 140: "euc-kr",
	141: "euc-kr", 142: "euc-kr", 167: "iso-2022-jp", 204: "", 205: "gb18030", 227: "iso-8859-14",
	242: "iso-8859-13", 246: "x-mac-cyrillic", 248: "shift_jis",
}

func openDataSet(file *io.SectionReader) cases.File {
	const wideMark = 0x33
	header := cases.NewCursor(file, nil, 0).Bytes(288)
	d := &dataSet{file: file, order: binary.BigEndian, word: 4}
	if header[32] == wideMark {
		d.word = 8
	}
	if header[37] == 1 {
		d.order = binary.LittleEndian
	}
	sizes := header[196:]
	if header[35] == wideMark {
		sizes = sizes[4:]
	}
	d.firstPage, d.pageSize = int64(d.uint(sizes, 0, 4)), d.uint(sizes, 4, 4)
	cases.Require(d.pageSize >= 256 && d.firstPage+int64(d.pageSize) <= file.Size(), cases.CutShort)
	d.pages = int((file.Size() - d.firstPage) / int64(d.pageSize))
	d.unaligned = bytes.HasPrefix(sizes[16+d.word:], []byte("9.0000M0")) // as Stat/Transfer calls itself
	d.readDictionary()

	name, known := encodings[header[70]]
	if !known {
		name = "SAS's number " + strconv.Itoa(int(header[70]))
	}
	f := cases.File{Encoding: name, Rows: func() cases.Rows { return d.newRowReader() }}
	cases.Require(len(d.names) >= d.columns && len(d.fields) >= d.columns && d.columns >= 0, "it lacks some columns")
	for j, place := range d.fields[:d.columns] {
		var display string
		if j < len(d.formats) {
			display = d.text(d.formats[j])
		}
		f.Variables = append(f.Variables, place.variable(d.text(d.names[j]), display, d.rowWidth, d.number))
	}
	return f
}

// uint decodes the integer of the given size at an offset of b.
func (d *dataSet) uint(b []byte, at, size int) int {
	cases.Require(at+size <= len(b), "a header is too short")
	return cases.Uint(d.order, b[at:at+size])
}

// number decodes a float64 that may lack its last bytes. SAS's missing values are NaNs.
func (d *dataSet) number(stored []byte) float64 {
	if len(stored) == 8 {
		return cases.Float(d.order, stored)
	}
	return math.Float64frombits(uint64(cases.Uint(d.order, stored)) << (64 - 8*len(stored)))
}

// text follows a reference: the number of a text subheader, an offset in it and a length.
func (d *dataSet) text(reference []byte) string {
	k, at, size := d.uint(reference, 0, 2), d.uint(reference, 2, 2), d.uint(reference, 4, 2)
	if size == 0 {
		return ""
	}
	cases.Require(k < len(d.texts) && at+size <= len(d.texts[k]), "a name lies outside its text")
	return string(cases.Trim(d.texts[k][at : at+size]))
}

// readDictionary reads the subheaders up to the first row, and then those of the pages at the
// end, where SAS puts later changes such as new names.
func (d *dataSet) readDictionary() {
	p := d.newPage()
	k := 0
	for reached := false; !reached && k < d.pages; k++ {
		p.load(k)
		reached = d.readSubheaders(p) || p.plainRows() > 0
	}
	amended := d.pages
	for amended > k && (p.load(amended-1) == amendmentPage || p.kind == indexPage) {
		amended--
	}
	for ; amended < d.pages; amended++ {
		p.load(amended)
		d.readSubheaders(p)
	}
}

// readSubheaders adds those of a page to the dictionary, and reports whether it met a row.
func (d *dataSet) readSubheaders(p *page) (metRow bool) {
	w, room := d.word, d.pageSize
	for k := range p.subheaders {
		s := p.subheader(k)
		room -= len(s.data)
		cases.Require(room >= 0, "its subheaders overlap")
		if s.state == packedRow || s.state == deletedRow || d.isPlainRow(s) && !d.isDictionary(s.data) {
			return true
		}
		if s.state != plain || len(s.data) < w {
			continue
		}
		// Lists start after 8 bytes of counts, and are followed by a word and 4 bytes of zeros.
		list := func(size int) (entries [][]byte) {
			for at := w + 8; at+size <= len(s.data)-w-4; at += size {
				entries = append(entries, bytes.Clone(s.data[at:at+size]))
			}
			return entries
		}
		switch d.signature(s.data) {
		case rowSize:
			d.rowWidth, d.rowCount = d.uint(s.data, 5*w, w), d.uint(s.data, 6*w, w)
		case columnSize:
			d.columns = d.uint(s.data, w, w)
		case columnText:
			d.texts = append(d.texts, bytes.Clone(s.data[w:]))
			d.findCompression()
		case columnNames:
			d.names = append(d.names, list(8)...)
		case columnAttributes:
			for _, entry := range list(w + 8) {
				d.fields = append(d.fields, field{d.uint(entry, 0, w), d.uint(entry, w, 4), entry[w+6] == 1})
			}
		case columnFormat:
			at := 3*w + 22
			cases.Require(at+6 <= len(s.data), "a header is too short")
			d.formats = append(d.formats, bytes.Clone(s.data[at:at+6]))
		}
	}
	return false
}

// findCompression looks for its name, which starts the first text.
func (d *dataSet) findCompression() {
	switch start := d.texts[0][:min(len(d.texts[0]), 32)]; {
	case bytes.Contains(start, []byte("SASYZCRL")):
		d.expand = expandRuns
	case bytes.Contains(start, []byte("SASYZCR2")):
		d.expand = expandRoss
	}
}

// signature returns that of a subheader. In a big-endian word of 8 bytes, the negative ones
// are at the end.
func (d *dataSet) signature(subheader []byte) uint32 {
	first := d.order.Uint32(subheader)
	if d.word == 8 && d.order == binary.BigEndian && (first == 0 || first == math.MaxUint32) {
		return d.order.Uint32(subheader[4:])
	}
	return first
}

func (d *dataSet) isDictionary(subheader []byte) bool {
	return len(subheader) >= d.word+8 && slices.Contains([]uint32{
		rowSize, columnSize, subheaderCounts, columnText, columnNames, columnAttributes, columnFormat, columnList,
	}, d.signature(subheader))
}

// isPlainRow reports whether a subheader could be a row that compression did not shorten.
func (d *dataSet) isPlainRow(s subheader) bool {
	return s.state == plain && s.inRows && len(s.data) == d.rowWidth
}
