package columns

import (
	"iter"
	"math"
	"slices"
	"unsafe"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// codes give each row's cell in a block. Every vector covers the rows from lo on.
type codes interface {
	at(i int) int32
	// load sets dst to the codes times scale.
	load(dst []int32, scale int32, lo int)
	// gather adds to each row of dst the entries of bySlot for its cells in the blocks, whose
	// codes are all of this type. Scatter adds each row of x to those entries.
	gather(dst, bySlot []float64, blocks []*block, lo int)
	scatter(bySlot, x []float64, blocks []*block, lo int)
	// cross adds each entry of x to table[base + code].
	cross(table, x []float64, base []int32, lo int)
	pick(rows []int) codes
	// widen returns the codes in the narrowest integers that hold so many cells.
	widen(cells int) codes
}

// narrowCodes copies cells, which are all below count, into the narrowest integers that hold them.
func narrowCodes[From int32 | code](cells []From, count int) codes {
	switch {
	case count <= math.MaxUint8+1:
		return convertCodes[uint8](cells)
	case count <= math.MaxUint16+1:
		return convertCodes[uint16](cells)
	}
	return convertCodes[uint32](cells)
}

type code interface{ uint8 | uint16 | uint32 }

type codesOf[T code] []T

func convertCodes[T code, From int32 | code](cells []From) codesOf[T] {
	c := make(codesOf[T], len(cells))
	for i, cell := range cells {
		c[i] = T(cell)
	}
	return c
}

func (c codesOf[T]) at(i int) int32        { return int32(c[i]) }
func (c codesOf[T]) pick(rows []int) codes { return codesOf[T](numeric.Pick(c, rows)) }

func (c codesOf[T]) widen(cells int) codes { return narrowCodes(c, cells) }

func (c codesOf[T]) load(dst []int32, scale int32, lo int) {
	for i, cell := range c[lo:][:len(dst)] {
		dst[i] = int32(cell) * scale
	}
}

// The loops below are most of a pass over a table. Taking several blocks at once hides
// the wait between two rows of one cell, and checking the bounds would double their
// time. No check is needed: the builder has counted each code into its block's cells.

// lanes is how many blocks a loop takes.
const lanes = 4

// evenly cuts the blocks into the fewest lists that a loop can take, of about one length.
func evenly(blocks []*block) iter.Seq[[]*block] {
	loops := max(1, (len(blocks)+lanes-1)/lanes)
	return slices.Chunk(blocks, max(1, (len(blocks)+loops-1)/loops))
}

// A lane is a block's codes from some row on, and its part of a vector by slot.
type lane[T code] struct{ codes, table unsafe.Pointer }

// entry returns that of row i's cell.
func (l lane[T]) entry(i int) *float64 {
	code := *(*T)(unsafe.Add(l.codes, uintptr(i)*unsafe.Sizeof(T(0))))
	return (*float64)(unsafe.Add(l.table, 8*uintptr(code)))
}

// openLanes checks that the blocks have so many rows from lo on, and bySlot all their cells.
func openLanes[T code](blocks []*block, bySlot []float64, lo, length int) (l [lanes]lane[T]) {
	for i, b := range blocks {
		codes := b.codes.(codesOf[T])[lo:][:length]
		l[i] = lane[T]{unsafe.Pointer(unsafe.SliceData(codes)), unsafe.Pointer(&b.part(bySlot)[0])}
	}
	return l
}

func (codesOf[T]) gather(dst, bySlot []float64, blocks []*block, lo int) {
	for some := range evenly(blocks) {
		gatherLanes(dst, openLanes[T](some, bySlot, lo, len(dst)), len(some))
	}
}

func (codesOf[T]) scatter(bySlot, x []float64, blocks []*block, lo int) {
	for some := range evenly(blocks) {
		scatterLanes(x, openLanes[T](some, bySlot, lo, len(x)), len(some))
	}
}

func gatherLanes[T code](dst []float64, l [lanes]lane[T], count int) {
	a, b, c, d := l[0], l[1], l[2], l[3]
	switch count {
	case 1:
		for i := range dst {
			dst[i] += *a.entry(i)
		}
	case 2:
		for i := range dst {
			dst[i] += *a.entry(i) + *b.entry(i)
		}
	case 3:
		for i := range dst {
			dst[i] += *a.entry(i) + *b.entry(i) + *c.entry(i)
		}
	default:
		for i := range dst {
			dst[i] += (*a.entry(i) + *b.entry(i)) + (*c.entry(i) + *d.entry(i))
		}
	}
}

func scatterLanes[T code](x []float64, l [lanes]lane[T], count int) {
	a, b, c, d := l[0], l[1], l[2], l[3]
	switch count {
	case 1:
		for i, v := range x {
			*a.entry(i) += v
		}
	case 2:
		for i, v := range x {
			*a.entry(i) += v
			*b.entry(i) += v
		}
	case 3:
		for i, v := range x {
			*a.entry(i) += v
			*b.entry(i) += v
			*c.entry(i) += v
		}
	default:
		for i, v := range x {
			*a.entry(i) += v
			*b.entry(i) += v
			*c.entry(i) += v
			*d.entry(i) += v
		}
	}
}

func (c codesOf[T]) cross(table, x []float64, base []int32, lo int) {
	c, base = c[lo:][:len(x)], base[:len(x)]
	for i, v := range x {
		table[int(base[i])+int(c[i])] += v
	}
}
