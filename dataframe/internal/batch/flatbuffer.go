package batch

import (
	"encoding/binary"
)

var little = binary.LittleEndian

// A table is a FlatBuffers table, or an absent one if at is 0. A table starts
// with a signed offset back to its vtable. That holds its own length, the
// table's length and then the offset of each field, all in 16 bits. All else is
// reached by unsigned 32-bit offsets, from the place where they are stored.
type table struct {
	buf []byte
	at  int
}

// follow returns the table or list that the offset at i points to.
func (t table) follow(i int) table { return table{t.buf, i + int(little.Uint32(t.buf[i:]))} }

// slot returns the position of a field, or 0 if it is absent.
func (t table) slot(n int) int {
	if t.at == 0 {
		return 0
	}
	layout := t.buf[t.at-int(int32(little.Uint32(t.buf[t.at:]))):]
	if entry := 4 + 2*n; entry < int(little.Uint16(layout)) && little.Uint16(layout[entry:]) != 0 {
		return t.at + int(little.Uint16(layout[entry:]))
	}
	return 0
}

// child returns the table or list in a field, which may be absent.
func (t table) child(n int) table {
	if i := t.slot(n); i != 0 {
		return t.follow(i)
	}
	return table{buf: t.buf}
}

// hasTag reports whether field n, the tag of a union, has the given value.
func (t table) hasTag(n int, tag byte) bool { return t.slot(n) != 0 && t.buf[t.slot(n)] == tag }

// list returns the positions of a list's elements, having checked that they fit.
// A list is a 32-bit count, followed by elements of the given size.
func (t table) list(n, size int) (elements []int) {
	list := t.child(n)
	if list.at == 0 {
		return nil
	}
	count := int(little.Uint32(t.buf[list.at:]))
	require(count <= (len(t.buf)-list.at)/size)
	for i := range count {
		elements = append(elements, list.at+4+i*size)
	}
	return elements
}
