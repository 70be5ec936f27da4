package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// An element is a type in which an array is stored. Its value is its size in bytes.
type element int

const (
	i8  element = 1
	f32 element = 4
	f64 element = 8
)

// A chunk is a run of whole registers' worth of entries, of which the last may be cut short.
type chunk struct {
	index Register // the entry from which registers are counted
	first int
	count int
	tail  *tail
}

// A tail marks the lanes of a register that lie within an array. The others are never touched in memory.
type tail struct {
	lanes Register // how many
	mask  Register // an opmask, or on AVX2 a vector
}

func newTail(lanes Register) *tail {
	ones := integer(-1)
	if target == avx512 {
		mask := K()
		BZHIQ(lanes, ones, ones)
		KMOVW(ones.As32(), mask)
		return &tail{lanes, mask}
	}
	mask, width := YMM(), copyOf(lanes)
	SHLQ(U8(3), width)
	BZHIQ(width, ones, ones)
	VMOVQ(ones, mask.AsX())
	VPMOVSXBQ(mask.AsX(), mask)
	return &tail{lanes, mask}
}

// stream runs body over entries 0 to n, on unroll registers at a time while that many remain.
func stream(n Op, unroll int, body func(chunk)) { streamFrom(integer(0), n, unroll, body) }

func streamFrom(i Register, n Op, unroll int, body func(chunk)) {
	if unroll > 1 {
		steps(i, n, unroll*target.lanes, func() { body(chunk{index: i, count: unroll}) })
	}
	steps(i, n, target.lanes, func() { body(chunk{index: i, count: 1}) })
	left := copyOf(n)
	SUBQ(i, left)
	unless(JE, func() { body(chunk{index: i, count: 1, tail: newTail(left)}) })
}

// part returns register u of the chunk as a chunk of its own.
func (c chunk) part(u int) chunk {
	one := chunk{index: c.index, first: c.first + u, count: 1}
	if u == c.count-1 {
		one.tail = c.tail
	}
	return one
}

// in locates the start of the chunk in an array.
func (c chunk) in(array Register, e element) Mem {
	return item(array, c.index, int(e)).Offset(c.first * target.lanes * int(e))
}

func (c chunk) load(array Register) vec { return c.widen(array, f64) }

// inPlace reports whether to use the chunk straight from memory. That saves a load instruction,
// which matters with narrow registers.
func (c chunk) inPlace(e element) bool { return target == avx2 && e == f64 && c.tail == nil }

// shortOf returns centre less a chunk of one register that is used in place.
func (c chunk) shortOf(centre vec, array Register) vec {
	return build(1, func(_ int, dst VecVirtual) { VSUBPD(c.in(array, f64), centre[0], dst) })
}

// widen loads the chunk as float64 values. Lanes past the end are zero.
func (c chunk) widen(array Register, e element) vec {
	return build(c.count, func(u int, dst VecVirtual) {
		one := c.part(u)
		switch m := one.in(array, e); e {
		case f64:
			one.tail.load64(m, dst)
		case f32:
			one.tail.load32(m, dst)
		case i8:
			one.tail.load8(m, dst)
		}
	})
}

func (c chunk) store(array Register, v vec) {
	for u, x := range v {
		one := c.part(u)
		switch m := one.in(array, f64); {
		case one.tail == nil:
			VMOVUPD(x, m)
		case target == avx512:
			VMOVUPD(x, one.tail.mask, m)
		default:
			VMASKMOVPD(x, one.tail.mask, m)
		}
	}
}

// clip clears the lanes of v that lie past the end.
func (c chunk) clip(v vec) vec {
	switch last := v[len(v)-1]; {
	case c.tail == nil:
	case target == avx512:
		VMOVAPD_Z(last, c.tail.mask, last)
	default:
		VANDPD(c.tail.mask, last, last)
	}
	return v
}

// In the methods below, a nil tail stands for a whole register.

func (t *tail) load64(m Mem, dst VecVirtual) {
	switch {
	case t == nil:
		VMOVUPD(m, dst)
	case target == avx512:
		VMOVUPD_Z(m, t.mask, dst)
	default:
		VMASKMOVPD(m, t.mask, dst)
	}
}

func (t *tail) load32(m Mem, dst VecVirtual) {
	switch {
	case t == nil:
		VCVTPS2PD(m, dst)
	case target == avx512:
		VCVTPS2PD_Z(m, t.mask, dst)
	default:
		t.loadHalf(m, dst.AsX())
		VCVTPS2PD(dst.AsX(), dst)
	}
}

// loadHalf loads 32-bit entries under an AVX2 mask, which conversion narrows: a NaN keeps its sign.
func (t *tail) loadHalf(m Mem, dst Register) {
	VCVTPD2PSY(t.mask, dst)
	VMASKMOVPS(m, dst, dst)
}

func (t *tail) load8(m Mem, dst VecVirtual) {
	if target == avx512 {
		if t == nil {
			VPMOVSXBQ(m, dst)
		} else {
			VPMOVSXBQ_Z(m, t.mask, dst)
		}
		VCVTQQ2PD(dst, dst)
		return
	}
	x := dst.AsX()
	if t == nil {
		VPMOVSXBD(m, x)
	} else {
		VPXOR(x, x, x)
		t.eachLane(func(i int) { VPINSRB(U8(i), m.Offset(i), x, x) })
		VPMOVSXBD(x, x)
	}
	VCVTDQ2PD(x, dst)
}

// eachLane stands in for the byte masks that AVX2 lacks.
func (t *tail) eachLane(body func(i int)) {
	for i := range target.lanes - 1 {
		CMPQ(t.lanes, U8(i))
		unless(JLE, func() { body(i) })
	}
}
