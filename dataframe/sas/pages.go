package sas

import (
	"errors"
	"io"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

// The kinds of page, and the flag for one with deleted rows. Any other has only subheaders.
const (
	dataPage, mixedPage, amendmentPage, indexPage = 0x100, 0x200, 0x400, 0x9000
	hasDeleted                                    = 0x80
)

// The states of a subheader. Any other is a fragment of one on the next page.
const plain, packedRow, deletedRow = 0, 4, 5

// A page holds one page at a time. It starts with four words, then its kind, the number of its
// rows and subheaders together, and the number of subheaders. A pointer to each follows.
type page struct {
	*dataSet
	data                     []byte
	kind, blocks, subheaders int
	deletions                bool
}

type subheader struct {
	data   []byte
	state  byte
	inRows bool // it is of the type that rows are
}

func (d *dataSet) newPage() *page { return &page{dataSet: d, data: make([]byte, d.pageSize)} }

// load reads the page at index k, and returns its kind.
func (p *page) load(k int) int {
	if _, err := p.file.ReadAt(p.data, p.firstPage+int64(k)*int64(p.pageSize)); err != nil {
		panic(err)
	}
	at := 4 * p.word
	flags := p.uint(p.data, at, 2)
	p.kind, p.deletions = flags&0xf00, flags&hasDeleted != 0
	p.blocks, p.subheaders = p.uint(p.data, at+2, 2), p.uint(p.data, at+4, 2)
	if flags&indexPage == indexPage {
		p.kind = indexPage
	}
	if p.kind == indexPage || p.kind == dataPage {
		p.subheaders = 0
	}
	return p.kind
}

// pointer returns the offset of the pointer at index k, which is three words long.
func (p *page) pointer(k int) int { return 4*p.word + 8 + 3*p.word*k }

func (p *page) subheader(k int) subheader {
	w, pointer := p.word, p.pointer(k)
	at, size := p.uint(p.data, pointer, w), p.uint(p.data, pointer+w, w)
	s := subheader{state: byte(p.uint(p.data, pointer+2*w, 1)), inRows: p.uint(p.data, pointer+2*w+1, 1) == 1}
	if size != 0 && (s.state == plain || s.state == packedRow) {
		cases.Require(at >= 0 && size > 0 && at <= len(p.data)-size, "a subheader lies outside its page")
		s.data = p.data[at : at+size : at+size]
	}
	return s
}

// plainRows returns the number of rows that follow the pointers.
func (p *page) plainRows() int {
	if p.kind == dataPage || p.kind == mixedPage {
		return max(0, p.blocks-p.subheaders)
	}
	return 0
}

// firstRow returns the offset of those rows, which SAS rounds up to a multiple of 8.
func (p *page) firstRow() int {
	at := p.pointer(p.subheaders)
	if at%8 != 0 && (!p.unaligned || len(cases.Trim(p.data[at:at+4])) == 0) {
		return at + 4
	}
	return at
}

// isDeleted reports whether the plain row at index i is. A bit for each row follows the rows,
// after a gap whose size is the page's fourth word.
func (p *page) isDeleted(i int) bool {
	if !p.deletions {
		return false
	}
	bits := p.firstRow() + p.plainRows()*p.rowWidth + p.uint(p.data, 3*p.word, p.word)
	return p.uint(p.data, bits+i/8, 1)&(0x80>>(i%8)) != 0
}

// A rowReader is a [cases.Rows].
type rowReader struct {
	*page
	loaded int // pages
	block  int // the next of this page: a subheader, or a plain row after them
	seen   int // rows, with those that are deleted
	row    []byte
}

func (d *dataSet) newRowReader() *rowReader {
	// A row fits in a page, or would if it were compressed as far as it can be.
	const mostCompressed = 1 << 11
	cases.Require(d.rowWidth > 0 && d.rowWidth/mostCompressed <= d.pageSize && d.rowCount >= 0, cases.CutShort)
	return &rowReader{page: d.newPage()}
}

func (r *rowReader) Share() float64 {
	blocks := r.subheaders + r.plainRows()
	return (float64(r.loaded) - float64(blocks-r.block)/float64(max(1, blocks))) / float64(r.pages)
}

func (r *rowReader) Next() ([]byte, error) {
	for r.seen < r.rowCount {
		if r.block == r.subheaders+r.plainRows() {
			if r.loaded == r.pages {
				return nil, errors.New(cases.CutShort)
			}
			r.load(r.loaded)
			r.loaded, r.block = r.loaded+1, 0
			continue
		}
		r.block++
		if row := r.rowAt(r.block - 1); row != nil {
			return row, nil
		}
	}
	return nil, io.EOF
}

// rowAt returns a block of the page if it is a row that has not been deleted.
func (r *rowReader) rowAt(block int) []byte {
	if i := block - r.subheaders; i >= 0 {
		r.seen++
		at := r.firstRow() + i*r.rowWidth
		cases.Require(at+r.rowWidth <= len(r.data), "a row lies outside its page")
		if r.isDeleted(i) {
			return nil
		}
		return r.data[at : at+r.rowWidth]
	}
	switch s := r.subheader(block); {
	case s.state == deletedRow:
		r.seen++
	case s.state == packedRow && len(s.data) > 0:
		r.seen++
		cases.Require(r.expand != nil, "its kind of compression is unknown")
		r.row = r.expand(r.row[:0], s.data, r.rowWidth)
		cases.Require(len(r.row) == r.rowWidth, "a compressed row has the wrong length")
		return r.row
	case r.expand != nil && r.isPlainRow(s) && r.kind != amendmentPage && (r.seen > 0 || !r.isDictionary(s.data)):
		r.seen++
		return s.data
	}
	return nil
}
